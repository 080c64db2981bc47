package align

import (
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// Embedding places each vertex of a level in a space of any dimension, and its faces between them.
type Embedding struct {
	Level *shape.Level
	Width int
	// Rows holds Width coordinates for each vertex.
	Rows []float32

	neighbours [][]int32
}

// NewEmbedding returns an embedding with all vertices at the origin. It rounds width up to suit vector instructions.
func NewEmbedding(level *shape.Level, width int) *Embedding {
	width = (width + 3) &^ 3
	e := &Embedding{Level: level, Width: width, Rows: make([]float32, width*len(level.Points))}
	all := make([]int32, 0, 3*len(level.Mesh.Faces))
	for v := range level.Points {
		first := len(all)
		for _, h := range level.Topology.Outgoing(v) {
			all = append(all, int32(level.Topology.To(int(h))))
		}
		e.neighbours = append(e.neighbours, all[first:])
	}
	return e
}

// Row returns the coordinates of a vertex.
func (e *Embedding) Row(v int) []float32 { return e.Rows[v*e.Width : (v+1)*e.Width] }

// Distance returns the squared distance from a vertex to q.
func (e *Embedding) Distance(v int, q []float32) float32 { return squaredDistance(e.Row(v), q) }

// NearestVertex returns the vertex closest to q. It tries them all.
func (e *Embedding) NearestVertex(q []float32) int {
	nearest, least := 0, e.Distance(0, q)
	for v := range e.neighbours {
		if d := e.Distance(v, q); d < least {
			nearest, least = v, d
		}
	}
	return nearest
}

// Descend walks along edges from a vertex towards q. It returns the closest point
// of the faces around the vertex where it stops, and its squared distance.
func (e *Embedding) Descend(v int, q []float32) (mesh.SurfacePoint, float32) {
	least := e.Distance(v, q)
	for previous := -1; previous != v; {
		previous = v
		for _, u := range e.neighbours[previous] {
			if d := e.Distance(int(u), q); d < least {
				v, least = int(u), d
			}
		}
	}
	best, centre, atCentre := e.Level.Points[v], e.Row(v), least
	for _, h := range e.Level.Topology.Outgoing(v) {
		face, corner := int(h/3), int(h%3)
		next, last := (corner+1)%3, (corner+2)%3
		corners := &e.Level.Mesh.Faces[face]
		s, t, gain := closestInCorner(centre, e.Row(corners[next]), e.Row(corners[last]), q)
		if atCentre-gain < least {
			best, least = mesh.SurfacePoint{Face: face}, atCentre-gain
			best.Weights[corner], best.Weights[next], best.Weights[last] = max(0, 1-float64(s)-float64(t)), float64(s), float64(t)
		}
	}
	return best, max(least, 0)
}

// closestInCorner returns the point a + s·(b − a) + t·(c − a) of a triangle that is
// closest to q, and by how much its squared distance is less than that of a.
func closestInCorner(a, b, c, q []float32) (s, t, gain float32) {
	var uu, uv, vv, uq, vq float32
	b, c, q = b[:len(a)], c[:len(a)], q[:len(a)]
	for k, origin := range a {
		u, v, w := b[k]-origin, c[k]-origin, q[k]-origin
		uu, uv, vv, uq, vq = uu+u*u, uv+u*v, vv+v*v, uq+u*w, vq+v*w
	}
	if uq <= 0 && vq <= 0 {
		return 0, 0, 0
	}
	det := uu*vv - uv*uv
	s, t = vv*uq-uv*vq, uu*vq-uv*uq
	switch {
	case s > 0 && t > 0 && det > 1e-6*uu*vv:
		s, t = s/max(det, s+t), t/max(det, s+t)
	case uq > 0 && (vq <= 0 || uq*uq*vv > vq*vq*uu):
		s, t = min(1, uq/uu), 0
	default:
		s, t = 0, min(1, vq/vv)
	}
	return s, t, s*(2*uq-s*uu-2*t*uv) + t*(2*vq-t*vv)
}

func squaredDistance(p, q []float32) float32 {
	var even, odd float32
	for len(p) >= 4 && len(q) >= 4 {
		a, b, c, d := p[0]-q[0], p[1]-q[1], p[2]-q[2], p[3]-q[3]
		even, odd = even+(a*a+b*b), odd+(c*c+d*d)
		p, q = p[4:], q[4:]
	}
	return even + odd
}
