package decimate

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/vec"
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
	k.from(start)
	return k.best
}

// walk is the search for one closest point.
type walk struct {
	*Walker
	q, normal r3.Vec
	best      mesh.SurfacePoint
	least     float64
}

func (k *walk) from(start int) {
	k.weigh(start, true)
	for from := -1; k.best.Face != from && !k.settled(); {
		// A crease or a sliver may hide a better face behind it.
		if from = k.best.Face; !k.stepOver(from) && k.best.Face == from {
			for _, v := range &k.Mesh.Faces[from] {
				k.tryAround(v, from)
			}
		}
	}
}

// weigh takes the closest point of a face if it is the first, or the best so far. Its squared distance is raised by how far the face looks away.
func (k *walk) weigh(face int, first bool) {
	f, vertices := &k.Mesh.Faces[face], k.Mesh.Vertices
	a, b, c := &vertices[f[0]], &vertices[f[1]], &vertices[f[2]]
	s, t, cost := vec.ClosestInTriangle(a, b, c, k.q)
	if away := -r3.Dot(k.Normals[face], k.normal); away > 0 {
		cost += away * (r3.Norm2(r3.Sub(*b, *a)) + r3.Norm2(r3.Sub(*c, *a)))
	}
	if weights := &k.best.Weights; first || cost < k.least {
		k.best.Face, weights[0], weights[1], weights[2], k.least = face, max(0, 1-s-t), s, t, cost
	}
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
	k.weigh(face, false)
	return r3.Dot(k.Normals[face], k.Normals[from]) > leastCosine && r3.Dot(k.Normals[from], k.normal) >= 0
}

// margin is the weight up to which a point counts as on an edge.
const margin = 1e-9

// settled reports whether the best point lies inside a face that looks the right way, so that no neighbour can be better.
func (k *walk) settled() bool {
	p := &k.best
	return p.Weights[0] > margin && p.Weights[1] > margin && p.Weights[2] > margin && r3.Dot(k.Normals[p.Face], k.normal) >= 0
}

// Project returns the closest point to a point p of another mesh, whose vertices lie at the given places
// on this one. A corner on a sharp rim may lead to the wrong side, so the walk starts from each if need be.
func (w *Walker) Project(other *Walker, p mesh.SurfacePoint, places []mesh.SurfacePoint) mesh.SurfacePoint {
	best, first := walk{Walker: w, q: other.Mesh.Position(p), normal: other.Normals[p.Face]}, Heaviest(other.Mesh, p)
	best.from(places[first].Face)
	for _, v := range &other.Mesh.Faces[p.Face] {
		if v == first || best.settled() {
			continue
		}
		again := walk{Walker: w, q: best.q, normal: best.normal}
		if again.from(places[v].Face); again.least < best.least {
			best = again
		}
	}
	return best.best
}

// Heaviest returns the vertex of m that has the greatest weight in p.
func Heaviest(m *mesh.Mesh, p mesh.SurfacePoint) int {
	return heaviest(&m.Faces[p.Face], p.Weights[0], p.Weights[1], p.Weights[2])
}

// heaviest has no branch, as none could be predicted.
func heaviest(face *[3]int, u, v, w float64) int {
	one := func(yes bool) (n int) {
		if yes {
			n = 1
		}
		return n
	}
	return face[[...]uint8{0, 1, 0, 1, 0, 1, 2, 2}[one(v > u)|one(w > u)<<1|one(w > v)<<2]]
}
