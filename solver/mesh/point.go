package mesh

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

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
	return mix(m.Vertices, &m.Faces[p.Face], p.Weights[0], p.Weights[1], p.Weights[2])
}

// Interpolate returns the value at p of a vector given at each vertex. The point must exist.
func (m *Mesh) Interpolate(values []r3.Vec, p SurfacePoint) r3.Vec {
	return mix(values, &m.Faces[p.Face], p.Weights[0], p.Weights[1], p.Weights[2])
}

// mix takes its weights in registers. A SurfacePoint would be copied through memory, which stalls.
func mix(values []r3.Vec, f *[3]int, u, v, w float64) r3.Vec {
	a, b, c := &values[f[0]], &values[f[1]], &values[f[2]]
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
	f := &m.Faces[face]
	s, t, squared := vec.ClosestInTriangle(&m.Vertices[f[0]], &m.Vertices[f[1]], &m.Vertices[f[2]], q)
	return SurfacePoint{Face: face, Weights: [3]float64{max(0, 1-s-t), s, t}}, squared
}
