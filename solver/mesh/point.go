package mesh

import "gonum.org/v1/gonum/spatial/r3"

// SurfacePoint is a place on a mesh: a face and the barycentric weights of its corners.
type SurfacePoint struct {
	Face    int // negative for no place
	Weights [3]float64
}

// Nowhere returns the image of a vertex that has no partner.
func Nowhere() SurfacePoint { return SurfacePoint{Face: -1} }

// Exists reports whether p is a place on a mesh.
func (p SurfacePoint) Exists() bool { return p.Face >= 0 }

// Position returns where p lies in space. The point must exist.
func (m *Mesh) Position(p SurfacePoint) r3.Vec {
	return m.Interpolate(m.Vertices, p)
}

// Interpolate returns the value at p of a vector given at each vertex. The point must exist.
func (m *Mesh) Interpolate(values []r3.Vec, p SurfacePoint) r3.Vec {
	f := &m.Faces[p.Face]
	a, b, c := &values[f[0]], &values[f[1]], &values[f[2]]
	u, v, w := p.Weights[0], p.Weights[1], p.Weights[2]
	return r3.Vec{X: u*a.X + v*b.X + w*c.X, Y: u*a.Y + v*b.Y + w*c.Y, Z: u*a.Z + v*b.Z + w*c.Z}
}

// NearestVertex returns the corner of p's face that is closest to p, or -1 for no place.
func (m *Mesh) NearestVertex(p SurfacePoint) int {
	if !p.Exists() {
		return -1
	}
	position := m.Position(p)
	nearest, least := -1, 0.0
	for k, v := range m.Faces[p.Face] {
		// Corners may lie at one place, and a point that is one of them stays that one.
		if d := r3.Norm2(r3.Sub(m.Vertices[v], position)); nearest < 0 || d < least || d == 0 && p.Weights[k] == 1 {
			nearest, least = v, d
		}
	}
	return nearest
}

// VertexPoints returns each vertex as a point of its first face, and no place for an unused one.
func (m *Mesh) VertexPoints() []SurfacePoint {
	points := make([]SurfacePoint, len(m.Vertices))
	for v := range points {
		points[v] = Nowhere()
	}
	for f, face := range m.Faces {
		for corner, v := range face {
			if !points[v].Exists() {
				points[v].Face = f
				points[v].Weights[corner] = 1
			}
		}
	}
	return points
}

// Closest returns the point of a face that is closest to q, and its squared distance.
func (m *Mesh) Closest(face int, q r3.Vec) (SurfacePoint, float64) {
	a, b, c := m.Corners(face)
	ab, ac, aq := r3.Sub(b, a), r3.Sub(c, a), r3.Sub(q, a)
	s, t := closestInTriangle(r3.Dot(ab, ab), r3.Dot(ab, ac), r3.Dot(ac, ac), r3.Dot(ab, aq), r3.Dot(ac, aq))
	offset := r3.Sub(aq, r3.Add(r3.Scale(s, ab), r3.Scale(t, ac)))
	return SurfacePoint{Face: face, Weights: [3]float64{max(0, 1-s-t), s, t}}, r3.Norm2(offset)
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
