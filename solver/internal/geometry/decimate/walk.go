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
	k := walk{Walker: w, q: q, normal: normal}
	k.best, k.least = w.rate(start, q, normal)
	for from := -1; k.best.Face != from && !w.settled(k.best, normal); {
		// A crease or a sliver may hide a better face behind it.
		if from = k.best.Face; !k.stepOver(from) && k.best.Face == from {
			for _, v := range &w.Mesh.Faces[from] {
				k.tryAround(v, from)
			}
		}
	}
	return k.best
}

// walk is the search for one closest point.
type walk struct {
	*Walker
	q, normal r3.Vec
	best      mesh.SurfacePoint
	least     float64
}

// stepOver tries the faces that share the edge or the corner of a face where the best point lies.
// It reports whether the surface is smooth there, and looks the right way.
func (k *walk) stepOver(from int) (smooth bool) {
	weights := &k.best.Weights
	for corner := range 3 {
		next, last := (corner+1)%3, (corner+2)%3
		switch {
		case weights[last] > margin:
		case weights[next] <= margin:
			return k.tryAround(k.Mesh.Faces[from][corner], from)
		case weights[corner] > margin:
			twin := k.Topology.Twin(3*from + corner)
			return twin >= 0 && k.try(twin/3, from)
		}
	}
	return false
}

func (k *walk) tryAround(v, from int) (smooth bool) {
	smooth = true
	for _, h := range k.Topology.Outgoing(v) {
		if f := int(h) / 3; f != from && !k.try(f, from) {
			smooth = false
		}
	}
	return smooth
}

func (k *walk) try(face, from int) (smooth bool) {
	const leastCosine = 0.7
	if p, cost := k.rate(face, k.q, k.normal); cost < k.least {
		k.best, k.least = p, cost
	}
	return r3.Dot(k.Normals[face], k.Normals[from]) > leastCosine && r3.Dot(k.Normals[from], k.normal) >= 0
}

// margin is the weight up to which a point counts as on an edge.
const margin = 1e-9

// settled reports whether p lies inside a face that looks the right way, so that no neighbour can be better.
func (w *Walker) settled(p mesh.SurfacePoint, normal r3.Vec) bool {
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
	if p.Weights[1] > p.Weights[0] {
		corner = 1
	}
	if p.Weights[2] > p.Weights[corner] {
		corner = 2
	}
	return m.Faces[p.Face][corner]
}
