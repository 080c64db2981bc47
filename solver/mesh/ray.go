package mesh

import "gonum.org/v1/gonum/spatial/r3"

// Cast returns the first point, and its distance, where a ray meets either side of a face that accept allows.
// A nil accept allows all. Distances are in units of the direction's length, and lie between 0 and reach.
// The point does not exist if the ray meets none.
func (l *Locator) Cast(origin, direction r3.Vec, reach float64, accept func(face int) bool) (SurfacePoint, float64) {
	search := raySearch{
		Locator: l, origin: origin, direction: direction, accept: accept, first: Nowhere(), reach: reach,
		inverse: r3.Vec{X: 1 / direction.X, Y: 1 / direction.Y, Z: 1 / direction.Z},
	}
	if len(l.nodes) > 0 {
		search.visit(0)
	}
	return search.first, search.reach
}

type raySearch struct {
	*Locator
	origin, direction, inverse r3.Vec
	accept                     func(face int) bool
	first                      SurfacePoint
	reach                      float64
}

func (s *raySearch) visit(index int32) {
	node := &s.nodes[index]
	if node.right == 0 {
		for _, f := range s.faces[node.first:node.last] {
			s.meet(f)
		}
		return
	}
	near, far := index+1, node.right
	toNear, toFar := s.entry(near), s.entry(far)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear < s.reach {
		s.visit(near)
	}
	if toFar < s.reach {
		s.visit(far)
	}
}

// entry returns the distance at which the ray enters the box of a node, or the reach if it does not.
func (s *raySearch) entry(index int32) float64 {
	box := &s.nodes[index].box
	from, to := within(0, s.reach, box.Min.X-s.origin.X, box.Max.X-s.origin.X, s.inverse.X)
	from, to = within(from, to, box.Min.Y-s.origin.Y, box.Max.Y-s.origin.Y, s.inverse.Y)
	if from, to = within(from, to, box.Min.Z-s.origin.Z, box.Max.Z-s.origin.Z, s.inverse.Z); from > to {
		return s.reach
	}
	return from
}

// within narrows a span of a ray to a slab. A ray in the slab's wall gives NaN, which narrows nothing.
func within(from, to, low, high, inverse float64) (float64, float64) {
	if inverse < 0 {
		low, high = high, low
	}
	if t := low * inverse; t > from {
		from = t
	}
	if t := high * inverse; t < to {
		to = t
	}
	return from, to
}

// meet is the test of Möller and Trumbore (1997), a little generous so that no ray slips between two faces.
func (s *raySearch) meet(face int) {
	const slack = 1e-9
	a, b, c := s.mesh.Corners(face)
	ab, ac, offset := r3.Sub(b, a), r3.Sub(c, a), r3.Sub(s.origin, a)
	p := r3.Cross(s.direction, ac)
	scale := 1 / r3.Dot(ab, p)
	u := r3.Dot(offset, p) * scale
	if !(u >= -slack && u <= 1+slack) {
		return
	}
	q := r3.Cross(offset, ab)
	v, distance := r3.Dot(s.direction, q)*scale, r3.Dot(ac, q)*scale
	if v >= -slack && u+v <= 1+slack && distance > 0 && distance < s.reach && (s.accept == nil || s.accept(face)) {
		s.first, s.reach = SurfacePoint{Face: face, Weights: [3]float64{max(0, 1-u-v), max(0, u), max(0, v)}}, distance
	}
}
