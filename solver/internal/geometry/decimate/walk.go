package decimate

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// Walker finds closest points by stepping from face to face, so that it cannot
// jump to a part that is near in space but far along the surface.
// It is safe for concurrent use.
type Walker struct {
	Mesh     *mesh.Mesh
	Topology *mesh.Topology
	// Normals holds the unit normal of each face, or zero.
	Normals []r3.Vec
}

// NewWalker indexes m, which must not change afterwards.
func NewWalker(m *mesh.Mesh) *Walker {
	w := &Walker{Mesh: m, Topology: mesh.NewTopology(m), Normals: make([]r3.Vec, len(m.Faces))}
	for f := range m.Faces {
		w.Normals[f], _ = halfedge.Measure(m.Corners(f))
	}
	return w
}

// Closest walks from a face to a locally closest point to q. It shuns faces that
// look against normal, such as the other side of a thin sheet. A zero normal shuns none.
func (w *Walker) Closest(start int, q, normal r3.Vec) mesh.SurfacePoint {
	best, least := w.rate(start, q, normal)
	for previous := -1; best.Face != previous; {
		previous = best.Face
		if w.settled(best, normal) {
			break
		}
		for _, v := range w.Mesh.Faces[previous] {
			for _, h := range w.Topology.Outgoing(v) {
				if f := int(h) / 3; f != previous {
					if p, cost := w.rate(f, q, normal); cost < least {
						best, least = p, cost
					}
				}
			}
		}
	}
	return best
}

// settled reports whether p lies inside a face that looks the right way, so that no neighbour can be better.
func (w *Walker) settled(p mesh.SurfacePoint, normal r3.Vec) bool {
	const margin = 1e-9
	return p.Weights[0] > margin && p.Weights[1] > margin && p.Weights[2] > margin && r3.Dot(w.Normals[p.Face], normal) >= 0
}

// Project returns the closest point to a point p of another mesh, whose vertices lie at the given places
// on this one. A corner on a sharp rim may lead to the wrong side, so the walk starts from each if need be.
func (w *Walker) Project(other *Walker, p mesh.SurfacePoint, places []mesh.SurfacePoint) mesh.SurfacePoint {
	q, normal, first := other.Mesh.Position(p), other.Normals[p.Face], Heaviest(other.Mesh, p)
	best := w.Closest(places[first].Face, q, normal)
	for _, v := range other.Mesh.Faces[p.Face] {
		if v == first || w.settled(best, normal) {
			continue
		}
		_, least := w.rate(best.Face, q, normal)
		if found, cost := w.rate(w.Closest(places[v].Face, q, normal).Face, q, normal); cost < least {
			best = found
		}
	}
	return best
}

// rate returns the point of a face closest to q, and its squared distance raised by how far the face looks away.
func (w *Walker) rate(face int, q, normal r3.Vec) (mesh.SurfacePoint, float64) {
	p, cost := w.Mesh.Closest(face, q)
	if away := -r3.Dot(w.Normals[face], normal); away > 0 {
		a, b, c := w.Mesh.Corners(face)
		cost += away * (r3.Norm2(r3.Sub(b, a)) + r3.Norm2(r3.Sub(c, a)))
	}
	return p, cost
}

// Heaviest returns the vertex of m that has the greatest weight in p.
func Heaviest(m *mesh.Mesh, p mesh.SurfacePoint) int {
	corner := 0
	for k, weight := range p.Weights {
		if weight > p.Weights[corner] {
			corner = k
		}
	}
	return m.Faces[p.Face][corner]
}
