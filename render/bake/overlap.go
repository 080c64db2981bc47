package bake

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/internal/texel"
)

// overlapGrid is the side of the grid on which overlaps are looked for.
const overlapGrid = 1 << 9

// sharing is how much of the target's surface shows texels that belong to another place, as shares of its area.
type sharing struct {
	shared float64
	// clashing is the surface that wants another colour than it would get.
	clashing float64
}

// measureSharing probes the surface evenly, and asks of each probe which other place has its texel.
func (b *baker) measureSharing() (found sharing) {
	const probes, apart, clash = 20_000, 0.02, 0.12 // a count; a share of the model's size; a step in sRGB
	area, owed := b.Target.Area(), 0.0
	pieces := make([][]int, len(b.pages))
	for i, piece := range b.mapping.Pieces {
		page := b.materialPages[b.baked.FaceMaterials[piece.Face]]
		pieces[page] = append(pieces[page], i)
	}
	for _, onPage := range pieces {
		owners := b.texelOwners(onPage)
		for _, i := range onPage {
			probe := brush{piece: &b.mapping.Pieces[i]}
			uvs, ok := b.pieceUVs(probe.piece)
			corners := [3]r3.Vec{b.place(&probe, [3]float64{1}), b.place(&probe, [3]float64{1: 1}), b.place(&probe, [3]float64{2: 1})}
			for owed += probes * r3.Norm(r3.Triangle(corners).Normal()) / 2 / area; owed >= 1 && b.ctx.Err() == nil; owed-- {
				weights := scattered(owed)
				at := inGrid(blendUVs(uvs[0], uvs[1], uvs[2], &weights))
				cell := int(at.Y)*overlapGrid + int(at.X)
				if owners[cell] == nil { // the layout is finer than the grid here
					owners[cell] = newOwner(probe.piece, texel.Triangle{inGrid(uvs[0]), inGrid(uvs[1]), inGrid(uvs[2])})
				}
				owner := owners[cell]
				if other := owner.weights(at); ok && r3.Norm(r3.Sub(b.place(&probe, weights), b.place(owner, other))) > apart*math.Sqrt(area) {
					if found.shared += 1.0 / probes; b.colorStep(probe.piece, owner.piece, &weights, &other) > clash {
						found.clashing += 1.0 / probes
					}
				}
			}
		}
	}
	return found
}

// scattered returns barycentric weights that spread evenly as n counts down.
func scattered(n float64) [3]float64 {
	const plastic = 1.324717957 // whose powers give a sequence of low discrepancy
	u, v := math.Mod(n/plastic, 1), math.Mod(n/(plastic*plastic), 1)
	if u+v > 1 {
		u, v = 1-u, 1-v
	}
	return [3]float64{1 - u - v, u, v}
}

func inGrid(uv r2.Vec) r2.Vec {
	fold := func(x float64) float64 { return min(x-math.Floor(x), 1-1e-9) * overlapGrid }
	return r2.Vec{X: fold(uv.X), Y: fold(-uv.Y)}
}

func (b *baker) place(on *brush, weights [3]float64) r3.Vec {
	return b.Target.Position(on.onTarget(&weights))
}

// texelOwners gives each cell of the grid the first of some pieces that covers its centre.
func (b *baker) texelOwners(pieces []int) []*brush {
	owners := make([]*brush, overlapGrid*overlapGrid)
	for _, i := range slices.Backward(pieces) {
		uvs, ok := b.pieceUVs(&b.mapping.Pieces[i])
		if !ok || b.ctx.Err() != nil {
			continue
		}
		for _, t := range texel.Tiles(uvs, overlapGrid) {
			owner := newOwner(&b.mapping.Pieces[i], t)
			eachCell(&t, func(cell int) { owners[cell] = owner })
		}
	}
	return owners
}

func newOwner(piece *surface.Piece, t texel.Triangle) *brush {
	owner := &brush{piece: piece, stamp: &stamp{Triangle: t}}
	owner.setGradients()
	return owner
}

// eachCell visits the cells of the grid whose centres a triangle covers.
func eachCell(t *texel.Triangle, visit func(cell int)) {
	firstRow, endRow := t.Rows(0, overlapGrid)
	for y := firstRow; y < endRow; y++ {
		for x, end := t.Span(y, 0, overlapGrid); x < end; x++ {
			visit(y*overlapGrid + x)
		}
	}
}

// colorStep returns how far apart the colours lie that two places want. One without a partner takes any.
func (b *baker) colorStep(p, q *surface.Piece, inP, inQ *[3]float64) float64 {
	if !p.Matched || !q.Matched {
		return 0
	}
	wanted := func(piece *surface.Piece, weights *[3]float64) r3.Vec {
		anchors := b.anchors(piece)
		point, _ := b.mapping.Source.Project(anchors[0].Face, surface.Blend(&anchors, weights), surface.Reach(anchors[0], anchors[1], anchors[2]))
		c := toColor(b.source.baseColor(b.source.spot(point)))
		return r3.Vec{X: float64(c.R), Y: float64(c.G), Z: float64(c.B)}
	}
	return r3.Norm(r3.Sub(wanted(p, inP), wanted(q, inQ))) / math.MaxUint8
}

// overlappedArea returns the UV area of some faces that falls where one of them already lies.
func (b *baker) overlappedArea(faces []int) float64 {
	taken, overlapped := make([]bool, overlapGrid*overlapGrid), 0
	for i := 0; i < len(faces) && b.ctx.Err() == nil; i++ {
		uvs, ok := b.faceUVs(faces[i])
		if !ok {
			continue
		}
		for _, t := range texel.Tiles(uvs, overlapGrid) {
			eachCell(&t, func(cell int) {
				if taken[cell] {
					overlapped++
				}
				taken[cell] = true
			})
		}
	}
	return float64(overlapped) / (overlapGrid * overlapGrid)
}
