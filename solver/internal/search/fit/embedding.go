package fit

import (
	"slices"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/mesh"
)

// rings holds the faces round each vertex of a level. It never changes.
type rings struct {
	level *shape.Level
	// The fans of vertex v lie from first[v] to first[v+1]. They are not measured.
	first []int32
	fans  []kernel.Fan
	// halfedges holds for each face of a fan the one that leaves its centre.
	halfedges [][kernel.Lanes]int32
}

func newRings(level *shape.Level) *rings {
	r, topology := &rings{level: level, first: []int32{0}}, level.Topology
	for v := range level.Points {
		h := int(topology.Outgoing(v)[0])
		for left := len(topology.Outgoing(v)); left > 0; left -= kernel.Lanes - 1 {
			fan := kernel.Fan{Centre: int32(v), Faces: int32(min(left, kernel.Lanes-1))}
			var halfedges [kernel.Lanes]int32
			for k := range fan.Ring {
				if fan.Ring[k], halfedges[k] = int32(topology.To(h)), int32(h); k < int(fan.Faces) {
					h = topology.Twin(halfedge.Previous(h))
				}
			}
			r.fans, r.halfedges = append(r.fans, fan), append(r.halfedges, halfedges)
		}
		r.first = append(r.first, int32(len(r.fans)))
	}
	return r
}

// embedding places each vertex of a level in a space of any dimension, and its faces between them.
type embedding struct {
	*rings
	width    int
	rows     []float32
	measured []kernel.Fan
}

// newEmbedding returns an embedding with all vertices at the origin.
func newEmbedding(r *rings, width int) *embedding {
	e := &embedding{rings: r, measured: slices.Clone(r.fans)}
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

// update measures the edges, which descend needs.
func (e *embedding) update() { kernel.MeasureFans(e.measured, e.rows, e.width) }

// mostStarts is the number of vertices that descend chooses from.
const mostStarts = 3

// descend walks along edges towards q, from the nearest of some vertices. It sets the closest
// point of the faces around the vertex where it stops, and returns its squared distance.
func (e *embedding) descend(closest *mesh.SurfacePoint, q []float32, starts []int32) float32 {
	var distances [mostStarts]float32
	kernel.SquaredDistances(distances[:], e.rows, q, starts)
	next, least := starts[0], distances[0]
	for i, start := range starts {
		if distances[i] < least {
			next, least = start, distances[i]
		}
	}
	var best, survey kernel.Survey
	v, h := int32(-1), int32(0)
	for next != v {
		atCentre := least
		v, best.Gain = next, 0
		for i := e.first[v]; i < e.first[v+1]; i++ {
			fan := &e.measured[i]
			if fan.Survey(&survey, e.rows, q, atCentre); survey.Distance < least {
				next, least = fan.Ring[survey.Nearest], survey.Distance
			} else if survey.Gain > best.Gain {
				best, h = survey, e.halfedges[i][survey.Face]
			}
		}
	}
	if best.Gain == 0 {
		*closest = e.level.Points[v]
		return least
	}
	corner, s, t := uint32(h)%3, float64(best.S), float64(best.T)
	if s+t > 1 {
		s, t = s/(s+t), t/(s+t)
	}
	closest.Face = int(uint32(h) / 3)
	closest.Weights[corner], closest.Weights[(corner+1)%3], closest.Weights[(corner+2)%3] = max(0, 1-s-t), s, t
	return max(least-best.Gain, 0)
}
