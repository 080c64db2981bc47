package fit

import (
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/mesh"
)

// embedding places each vertex of a level in a space of any dimension, and its faces between them.
// Its searches use scratch space, so only one may run at a time.
type embedding struct {
	level *shape.Level

	width int
	rows  []float32
	// The ring of vertex v lies from first[v] to first[v+1] in these, in the order of its outgoing halfedges.
	first, neighbours []int32
	// before is the place in the ring of the third corner of a halfedge's face.
	before []int32
	// lengths holds the squared length of each halfedge.
	lengths []float32
	scratch []float32
}

// newEmbedding returns an embedding of a level with all vertices at the origin.
func newEmbedding(level *shape.Level, width int) *embedding {
	n, topology := len(level.Points), level.Topology
	e := &embedding{level: level, first: []int32{0}, lengths: make([]float32, 3*len(level.Mesh.Faces)), scratch: make([]float32, n)}
	for v := range n {
		for _, h := range topology.Outgoing(v) {
			e.neighbours = append(e.neighbours, int32(topology.To(int(h))))
		}
		e.first = append(e.first, int32(len(e.neighbours)))
		for _, h := range topology.Outgoing(v) {
			third := level.Mesh.Faces[h/3][(h+2)%3]
			e.before = append(e.before, int32(slices.Index(e.ring(v), int32(third))))
		}
	}
	e.reset(width)
	return e
}

// reset moves all vertices to the origin of a space of at least width dimensions.
func (e *embedding) reset(width int) {
	e.width = kernel.Padded(width)
	size := e.width * len(e.level.Points)
	e.rows = slices.Grow(e.rows[:0], size)[:size]
	clear(e.rows)
}

// row returns the coordinates of a vertex. After changing rows, call update.
func (e *embedding) row(v int) []float32 { return e.rows[v*e.width : (v+1)*e.width] }

func (e *embedding) ring(v int) []int32 { return e.neighbours[e.first[v]:e.first[v+1]] }

// update measures the edges, which descend needs.
func (e *embedding) update() {
	for v := range e.level.Points {
		lengths := e.distances(e.ring(v), e.row(v))
		for k, h := range e.level.Topology.Outgoing(v) {
			e.lengths[h] = lengths[k]
		}
	}
}

func (e *embedding) distances(vertices []int32, q []float32) []float32 {
	kernel.SquaredDistances(e.scratch, e.rows, q[:e.width], vertices)
	return e.scratch[:len(vertices)]
}

func smallest(values []float32) (index int, value float32) {
	value = values[0]
	for i, x := range values {
		if x < value {
			index, value = i, x
		}
	}
	return index, value
}

// descend walks along edges towards q, from the nearest of some vertices. It returns the
// closest point of the faces around the vertex where it stops, and its squared distance.
func (e *embedding) descend(q []float32, starts ...int32) (mesh.SurfacePoint, float32) {
	k, least := smallest(e.distances(starts, q))
	for v := int(starts[k]); ; {
		around := e.distances(e.ring(v), q)
		k, nearer := smallest(around)
		if !(nearer < least) {
			return e.closestAround(v, least, around)
		}
		v, least = int(e.ring(v)[k]), nearer
	}
}

// closestAround finds the closest point from the squared distances to a vertex and to its ring alone.
func (e *embedding) closestAround(v int, atCentre float32, around []float32) (mesh.SurfacePoint, float32) {
	best, greatest, before := e.level.Points[v], float32(0), e.before[e.first[v]:]
	for k, h := range e.level.Topology.Outgoing(v) {
		face, corner := uint32(h)/3, uint32(h)%3
		next, last := (corner+1)%3, (corner+2)%3
		uu, far, vv := e.lengths[h], e.lengths[3*face+next], e.lengths[3*face+last]
		uq, vq := (uu+atCentre-around[k])/2, (vv+atCentre-around[before[k]])/2
		if uq <= 0 && vq <= 0 {
			continue
		}
		if s, t, gain := closestInCorner(uu, (uu+vv-far)/2, vv, uq, vq); gain > greatest {
			best, greatest = mesh.SurfacePoint{Face: int(face)}, gain
			total := max(1, float64(s)+float64(t))
			best.Weights[next], best.Weights[last] = float64(s)/total, float64(t)/total
			best.Weights[corner] = max(0, 1-best.Weights[next]-best.Weights[last])
		}
	}
	return best, max(atCentre-greatest, 0)
}

// closestInCorner returns the point s·u + t·v of a triangle that is closest to q, given their dot products,
// and by how much its squared distance is less than that of the origin, which must be the nearest corner.
func closestInCorner(uu, uv, vv, uq, vq float32) (s, t, gain float32) {
	det := uu*vv - uv*uv
	s, t = vv*uq-uv*vq, uu*vq-uv*uq
	switch {
	case s > 0 && t > 0 && det > 1e-6*uu*vv:
		if s+t > det {
			det = s + t
		}
		s, t = s/det, t/det
	case uq > 0 && (vq <= 0 || uq*uq*vv > vq*vq*uu):
		s, t = uq/uu, 0
	default:
		s, t = 0, vq/vv
	}
	return s, t, s*(2*uq-s*uu-2*t*uv) + t*(2*vq-t*vv)
}
