package bake

import (
	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/surface"
	"meshmatch/render/internal/texel"
	"meshmatch/solver/mesh"
)

// solidAlpha is the least alpha that is stored as full.
const solidAlpha = 254.5 / 255

// shader works out the texels of one band after another.
type shader struct {
	*page
	band    texel.Band
	brushes []brush
	sums    [kindCount]texel.Sum
	spot    spot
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

func (s *shader) shadeTexel(b *brush, x, y int) {
	clear(s.sums[:len(s.layers)])
	samples := s.addWholeTexel(b, r2.Vec{X: float64(x) + 0.5, Y: float64(y) + 0.5})
	for i := range samples * samples {
		s.addSample(b, r2.Vec{X: float64(x) + (float64(i%samples)+0.5)/float64(samples), Y: float64(y) + (float64(i/samples)+0.5)/float64(samples)})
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

// addWholeTexel projects just the centre of a texel, and spreads its samples in the source's UVs.
// That is several times faster, but wrong where the texel may reach over a seam. It then adds
// nothing, and returns how many samples along each side are to be projected one by one.
func (s *shader) addWholeTexel(b *brush, centre r2.Vec) int {
	if !b.continued {
		return b.samples
	}
	weights := b.weights(centre)
	point, samples := s.project(b, &weights), b.samples
	if b.searched { // a search is slow, and the match is torn here anyway
		const mostSearches = 3
		if samples = min(samples/2, mostSearches); samples > 1 {
			return samples
		}
		samples = 1
	}
	if point.Face != b.slope.face {
		b.slope = s.slopeAt(b, centre, point.Face)
	}
	if w, least := &point.Weights, &b.slope.least; samples > 1 && (w[0] < least[0] || w[1] < least[1] || w[2] < least[2]) {
		return samples
	}
	s.source.moveSpot(&s.spot, &point)
	s.spot.footprint.Across, s.spot.footprint.Down, s.spot.footprint.Samples = b.slope.across, b.slope.down, samples
	s.addSpot(s.source, b, &weights)
	return 0
}

func (s *shader) project(b *brush, weights *[3]float64) mesh.SurfacePoint {
	ray := surface.Blend(&b.anchors, weights)
	point, searched := s.mapping.Source.Project(b.face, ray, b.reach)
	if b.face, b.searched = point.Face, searched; b.outermost {
		return s.mapping.Layers.Seen(ray, point, s.source.opaque)
	}
	return point
}

func (s *shader) addSample(b *brush, at r2.Vec) {
	switch weights := b.weights(at); {
	case b.piece.Matched:
		s.source.moveSpot(&s.spot, new(s.project(b, &weights)))
		s.addSpot(s.source, b, &weights)
	case s.keeps(int(b.piece.Face)):
		s.own.moveSpot(&s.spot, new(b.onTarget(&weights)))
		s.addSpot(s.own, b, &weights)
	default:
		s.addFill(b.onTarget(&weights))
	}
}

// addSpot adds the values at the shader's spot on a model, for the sample at some weights in a piece.
func (s *shader) addSpot(l *look, b *brush, weights *[3]float64) {
	for i := range s.layers {
		layer := &s.layers[i]
		value := l.value(layer.kind, &s.spot)
		switch {
		case layer.kind == normal:
			value = s.normals.carry(value, s.spot.SurfacePoint, b.onTarget(weights), b.piece.Matched)
		case layer.encoding.Translucent && s.spot.paint.Opaque:
			value.A = 1
		case layer.encoding.Translucent && value.A < solidAlpha && min(weights[0], weights[1], weights[2]) > 0:
			s.seeThrough[s.baked.FaceMaterials[b.piece.Face]*len(s.paints)+s.spot.paint.number].Store(true)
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
