package bake

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/render/internal/surface"
	"meshmatch/render/internal/texel"
	"meshmatch/solver/mesh"
)

const (
	// sampleBudget bounds the samples of an image, however often the source repeats its texture.
	sampleBudget = 1 << 27
	// mostStretch is how many typical steps a texel may span for its piece to be continued beyond its edges.
	mostStretch = 4
)

// brush is a stamp made ready for shading.
type brush struct {
	*stamp
	piece   *surface.Piece
	anchors [3]surface.Anchor
	reach   float64
	// gradients turn an offset from corner 0 into the weights of corners 1 and 2.
	gradients [2]r2.Vec
	// continued says that samples outside the triangle go on over the surface, which hides the
	// target's seams. A sliver in the layout would throw them far, so they are held on its edge.
	continued bool
	// outermost says that samples take the look of whatever covers the point that they fall on.
	outermost bool
	// samples is how many a texel takes along each side.
	samples int
	// face is where on the source the last sample fell, and searched says that no walk led there.
	searched bool
	face     int
	slope    slope
}

func (s *shader) newBrush(stamp *stamp) brush {
	b := brush{stamp: stamp, piece: &s.mapping.Pieces[stamp.piece], samples: 2, slope: slope{face: -1}}
	if b.setGradients(); !b.piece.Matched {
		return b
	}
	b.anchors = s.anchors(b.piece)
	b.outermost = s.mapping.Layers != nil && !s.apart[b.piece.Face] && !s.mapping.IsExact(int(b.piece.Face))
	toB, toC := r3.Sub(b.anchors[1].Position, b.anchors[0].Position), r3.Sub(b.anchors[2].Position, b.anchors[0].Position)
	step := math.Sqrt(max(
		r3.Norm2(r3.Add(r3.Scale(b.gradients[0].X, toB), r3.Scale(b.gradients[1].X, toC))),
		r3.Norm2(r3.Add(r3.Scale(b.gradients[0].Y, toB), r3.Scale(b.gradients[1].Y, toC))),
	))
	b.continued = b.Area() != 0 && step <= mostStretch*s.typicalStep
	b.reach, b.face = surface.Reach(b.anchors[0], b.anchors[1], b.anchors[2])+texel.Margin*s.typicalStep, b.anchors[0].Face
	detail := max(s.source.detail(b.anchors[0].Face), s.source.detail(b.anchors[1].Face), s.source.detail(b.anchors[2].Face))
	b.samples = samplesPerSide(step*detail, s.Size)
	return b
}

func (b *brush) setGradients() {
	if area := b.Area(); area != 0 {
		toB, toC := r2.Sub(b.Triangle[1], b.Triangle[0]), r2.Sub(b.Triangle[2], b.Triangle[0])
		b.gradients = [2]r2.Vec{r2.Scale(0.5/area, r2.Vec{X: toC.Y, Y: -toC.X}), r2.Scale(0.5/area, r2.Vec{X: -toB.Y, Y: toB.X})}
	}
}

// samplesPerSide gives a texel a sample for each texel of the source that it spans, and at least
// four unless it is much smaller than they are.
func samplesPerSide(span float64, size int) int {
	const magnified, most = 0.5, 32
	if !(span > magnified) {
		return 1
	}
	affordable := math.Floor(math.Sqrt(sampleBudget) / float64(size))
	return int(max(2, min(math.Round(span), affordable, most)))
}

// weights returns the barycentric weights in the piece of a point of the image.
func (b *brush) weights(p r2.Vec) [3]float64 {
	offset := r2.Sub(p, b.Triangle[0])
	u, v := r2.Dot(b.gradients[0], offset), r2.Dot(b.gradients[1], offset)
	if b.continued || u > 0 && v > 0 && u+v < 1 {
		return [3]float64{1 - u - v, u, v}
	}
	weights, _ := b.Closest(p)
	return weights
}

// onTarget turns weights in the piece into a point of its face.
func (b *brush) onTarget(weights *[3]float64) mesh.SurfacePoint {
	p := mesh.SurfacePoint{Face: int(b.piece.Face)}
	for k, corner := range b.piece.Corners {
		for c, weight := range corner {
			p.Weights[c] += weights[k] * float64(weight)
		}
	}
	return p
}

// slope is how a texel lies on a face of the source.
type slope struct {
	face int
	// across and down are its sides in the source's UVs.
	across, down r2.Vec
	// least holds the barycentric weights that its centre needs for the face's UVs to hold all over it.
	least [3]float64
}

func (s *shader) slopeAt(b *brush, centre r2.Vec, face int) slope {
	var weights [3][3]float64
	for i, offset := range [3]r2.Vec{{}, {X: 1}, {Y: 1}} {
		var facing bool
		if weights[i], facing = s.mapping.Source.PlaneWeights(face, surface.Blend(&b.anchors, new(b.weights(r2.Add(centre, offset))))); !facing {
			return slope{face: face, least: [3]float64{math.Inf(1)}}
		}
	}
	const overhang = 0.5 // away from seams, a face's UVs hold well enough some way beyond it
	found := slope{face: face}
	for k := range found.least {
		weights[1][k], weights[2][k] = weights[1][k]-weights[0][k], weights[2][k]-weights[0][k]
		if found.least[k] = (math.Abs(weights[1][k]) + math.Abs(weights[2][k])) / 2; !s.touchesSeam[face] {
			found.least[k] -= overhang
		}
	}
	uvs, _ := s.Source.CornerUVs(face)
	found.across, found.down = blendUVs(uvs[0], uvs[1], uvs[2], &weights[1]), blendUVs(uvs[0], uvs[1], uvs[2], &weights[2])
	return found
}
