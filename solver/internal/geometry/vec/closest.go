package vec

import "gonum.org/v1/gonum/spatial/r3"

// ClosestInTriangle returns the weights of b and c in the point of a triangle that is closest to q, and its squared distance.
func ClosestInTriangle(a, b, c *r3.Vec, q r3.Vec) (s, t, squared float64) {
	ab, ac, aq := r3.Sub(*b, *a), r3.Sub(*c, *a), r3.Sub(q, *a)
	s, t = closestInTriangle(r3.Dot(ab, ab), r3.Dot(ab, ac), r3.Dot(ac, ac), r3.Dot(ab, aq), r3.Dot(ac, aq))
	return s, t, r3.Norm2(r3.Sub(aq, r3.Add(r3.Scale(s, ab), r3.Scale(t, ac))))
}

// closestInTriangle minimises |s·u + t·v − q|² over the unit triangle, given the dot products.
func closestInTriangle(uu, uv, vv, uq, vq float64) (s, t float64) {
	det := uu*vv - uv*uv
	if s, t = vv*uq-uv*vq, uu*vq-uv*uq; det > 1e-14*uu*vv && s >= 0 && t >= 0 && s+t <= det {
		return s / det, t / det
	}
	value := func(s, t float64) float64 { return s*(s*uu+2*t*uv-2*uq) + t*(t*vv-2*vq) }
	s, t = unitRatio(uq, uu), 0
	if along := unitRatio(vq, vv); value(0, along) < value(s, t) {
		s, t = 0, along
	}
	if along := unitRatio(vq-uq+uu-uv, uu-2*uv+vv); value(1-along, along) < value(s, t) {
		s, t = 1-along, along
	}
	return s, t
}

// unitRatio returns a/b held within 0 and 1.
func unitRatio(a, b float64) float64 {
	switch {
	case a <= 0:
		return 0
	case a >= b:
		return 1
	}
	return a / b
}
