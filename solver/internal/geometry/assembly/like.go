package assembly

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// PairParts changes a map from a body to another: each carried part goes to the like part there, or has no partner.
// Pins are pairs of vertices. They choose a part's partner, and one that ends on matched surface lets the part follow that.
func (b *Body) PairParts(ctx context.Context, images []mesh.SurfacePoint, onto *Body, pins [][2]int) error {
	if b.marks.OnlyPart || len(b.parts) == 1 {
		return nil
	}
	pinned := map[*Part]*Part{}
	for _, pin := range pins {
		pinned[b.PartAt(pin[0])] = onto.PartAt(pin[1])
	}
	m, vertices := b.motionOf(images, func(v int) r3.Vec { return onto.Model.Position(images[v]) }), b.verticesByPart()
	return parallel.For(ctx, len(b.parts), func(k int) {
		i := b.parts[k]
		part := &b.Parts[i]
		partner := pinned[part]
		if part.Role != Carried || partner != nil && partner.Role == Matched {
			return
		}
		for _, v := range vertices[i] {
			images[v] = mesh.Nowhere()
		}
		if m == nil {
			return
		}
		move := m.around(&part.spread)
		if partner == nil {
			partner = onto.likest(part, &move)
		}
		if partner == nil {
			return
		}
		move.From, move.To, move.Scale = part.spread.Centre, partner.spread.Centre, partner.spread.Radius()/max(part.spread.Radius(), math.SmallestNonzeroFloat32)
		locator := onto.locatorOf(partner)
		for _, v := range vertices[i] {
			if p := locator.Nearest(move.Apply(b.Model.Vertices[v]), nil); !b.barred[v] && onto.usable(partner.Faces[p.Face]) {
				images[v] = mesh.SurfacePoint{Face: partner.Faces[p.Face], Weights: p.Weights}
			}
		}
	})
}

// locatorOf numbers faces as part.Faces does.
func (a *Assembly) locatorOf(part *Part) *mesh.Locator {
	piece := &mesh.Mesh{Vertices: a.Model.Vertices, Faces: make([][3]int, len(part.Faces))}
	for i, f := range part.Faces {
		piece.Faces[i] = a.Model.Faces[f]
	}
	return mesh.NewLocator(piece)
}

// likest returns the carried part that is nearest in place, size and build to a part of another model after a move, or nil.
func (b *Body) likest(part *Part, move *rigid.Similarity) *Part {
	// Each term is 1 where it alone rules a part out. A match may be off by slack, over the root of the area.
	const slack, farRadii, sizeRatio, buildGap = 0.04, 1.5, 2.5, 0.3
	if b.marks.OnlyPart {
		return nil
	}
	var likest *Part
	least, centre, radius := 1.0, move.Apply(part.spread.Centre), move.Scale*part.spread.Radius()
	for _, i := range b.parts {
		other := &b.Parts[i]
		if other.Role != Carried {
			continue
		}
		own := other.spread.Radius()
		place := vec.Distance(centre, other.spread.Centre) / max(farRadii*own, slack*math.Sqrt(b.Area))
		size, build := math.Log(own/radius)/math.Log(sizeRatio), 0.0
		for k, width := range other.spread.Widths {
			build = math.Hypot(build, (width/own-part.spread.Widths[k]/part.spread.Radius())/buildGap)
		}
		// An iris lies within its eyeball: what shows should go to what shows.
		showing := math.Abs(other.seen/other.Area - part.seen/part.Area)
		if unlike := place*place + size*size + build*build + showing*showing; unlike < least {
			likest, least = other, unlike
		}
	}
	return likest
}
