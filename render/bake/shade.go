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

// shader works out the texels of one band after another.
type shader struct {
	*page
	band    texel.Band
	brushes []brush
	sums    [kindCount]texel.Sum
}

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
	// samples is how many a texel takes along each side.
	samples int
	// face is where on the source the last sample fell.
	face int
}

func (s *shader) shadeBand(band int) {
	first, end := band*rowsPerBand, min((band+1)*rowsPerBand, s.Size)
	s.band.Reset(s.Size, first, end)
	s.brushes = s.brushes[:0]
	for i, number := range s.bands[band] {
		b := s.newBrush(&s.stamps[number])
		s.brushes = append(s.brushes, b)
		s.band.Add(&b.Triangle, int32(i), s.rank(b.piece))
	}
	for y := first; y < end && s.ctx.Err() == nil; y++ {
		owners := s.band.Row(y)
		s.padding.SetRow(y, owners)
		for x, owner := range owners {
			if owner != texel.Uncovered {
				s.shadeTexel(&s.brushes[owner], x, y)
			}
		}
	}
}

// rank lets matched surface win where UVs overlap, and then the half that is not mirrored.
func (s *shader) rank(piece *surface.Piece) int {
	rank := 1
	if piece.Matched {
		rank += 2
	}
	if s.uvArea(int(piece.Face)) > 0 {
		rank++
	}
	return rank
}

func (s *shader) newBrush(stamp *stamp) brush {
	b := brush{stamp: stamp, piece: &s.mapping.Pieces[stamp.piece], samples: 2}
	if area := b.Area(); area != 0 {
		toB, toC := r2.Sub(b.Triangle[1], b.Triangle[0]), r2.Sub(b.Triangle[2], b.Triangle[0])
		b.gradients = [2]r2.Vec{r2.Scale(0.5/area, r2.Vec{X: toC.Y, Y: -toC.X}), r2.Scale(0.5/area, r2.Vec{X: -toB.Y, Y: toB.X})}
	}
	if !b.piece.Matched {
		return b
	}
	b.anchors = s.anchors(b.piece)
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

func (s *shader) shadeTexel(b *brush, x, y int) {
	clear(s.sums[:len(s.layers)])
	spacing := 1 / float64(b.samples)
	for row := range b.samples {
		for column := range b.samples {
			weights := b.weights(r2.Vec{X: float64(x) + (float64(column)+0.5)*spacing, Y: float64(y) + (float64(row)+0.5)*spacing})
			switch {
			case b.piece.Matched:
				point := s.mapping.Source.Project(b.face, surface.Blend(&b.anchors, weights), b.reach)
				b.face = point.Face
				s.addLook(s.source, point, b, &weights)
			case s.own != nil:
				s.addLook(s.own, b.onTarget(&weights), b, &weights)
			default:
				s.addFill(b.onTarget(&weights))
			}
		}
	}
	for i := range s.layers {
		value := s.sums[i].Mean()
		if s.layers[i].kind == normal {
			value = renormalised(value)
		}
		s.canvases[i].Set(y*s.Size+x, value)
	}
	if s.mask != nil && b.piece.Matched {
		s.mask.Set(y*s.Size+x, grey(1))
	}
}

// addLook adds the values at a point of a model, for the sample at some weights in a piece.
func (s *shader) addLook(l *look, point mesh.SurfacePoint, b *brush, weights *[3]float64) {
	spot := l.spot(point)
	for i := range s.layers {
		layer := &s.layers[i]
		value := l.value(layer.kind, &spot)
		if layer.kind == normal {
			value = s.normals.carry(value, point, b.onTarget(weights), b.piece.Matched)
		} else if layer.encoding.Translucent && spot.paint.Opaque {
			value[3] = 1
		}
		s.sums[i].Add(value, 1, layer.encoding.Translucent)
	}
}

func (s *shader) addFill(point mesh.SurfacePoint) {
	for i, layer := range s.layers {
		if layer.fill == nil {
			s.sums[i].Add(flatNormal, 1, false)
			continue
		}
		for k, v := range s.mapping.Target.Faces[point.Face] {
			s.sums[i].Add(layer.fill[v], float32(point.Weights[k]), layer.encoding.Translucent)
		}
	}
}
