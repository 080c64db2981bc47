package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// state says how a vertex stands to the overlap.
type state uint8

const (
	// A stray vertex has no partner although no cut accounts for that. While an overlap grows, its front is stray.
	stray state = iota
	// A mutual vertex is in the overlap: its image maps back to it.
	mutual
	// A vertex is beyond if it lies on a patch, or past a cut of the other piece.
	beyond
)

// overlap is where the vertices of one side stand.
type overlap struct {
	states []state
	// trust is how strongly a vertex is drawn to its image.
	trust []float64
	// queue lists the vertices by their hops, the number of edges to the overlap.
	// That path leads through a vertex's parent and ends at its root.
	queue, hops, parents, roots []int32
	// excluded marks the vertices that a coarser fit found to be beyond. They are never stray.
	excluded []bool
}

const unreached = math.MaxInt32

func newOverlap(n int) overlap {
	return overlap{
		states: make([]state, n), trust: make([]float64, n), excluded: make([]bool, n),
		hops: slices.Repeat([]int32{unreached}, n), parents: make([]int32, n), roots: make([]int32, n),
	}
}

// judge finds the mutual vertices. It changes nothing that the other side reads meanwhile.
func (s *side) judge() {
	for v := range s.states {
		if s.states[v] = stray; s.isMutual(v) {
			s.states[v] = mutual
		}
	}
}

func (s *side) isMutual(v int) bool {
	const leastFacing = 0.6
	image, other := &s.images[v], s.other
	if !image.Exists() || s.Inland[v] < 0 || s.pastCut(v) || r3.Dot(s.bentNormal(v), other.Interpolate(other.Normals, *image)) < leastFacing {
		return false
	}
	var back r3.Vec
	total := 0.0
	for k, u := range &other.Faces[image.Face] {
		if other.images[u].Exists() {
			back, total = vec.AddScaled(back, image.Weights[k], other.landings[u].place), total+image.Weights[k]
		}
	}
	const returnEdges, leastTolerance, gapTolerance = 0.77, 0.025, 1.5
	tolerance := max(returnEdges*max(s.Edge, other.Edge), leastTolerance)
	return total > 0 && vec.Distance(r3.Scale(1/total, back), s.Vertices[v]) < tolerance && s.gap(v) < gapTolerance*tolerance
}

// classify makes the mutual vertices the overlap, and sorts the others by whether it ends at a cut next to them.
func (s *side) classify(pinned bool) {
	s.queue = s.queue[:0]
	for v, state := range s.states {
		if s.hops[v] = unreached; state == mutual {
			s.join(v)
		}
	}
	if pinned {
		s.holdPins()
	}
	s.spread()
}

// enter puts a vertex in the overlap, unless it is there already.
func (s *side) enter(v int, image mesh.SurfacePoint) {
	if s.hops[v] == unreached {
		s.images[v] = image
		s.land(v)
		s.join(v)
	}
}

func (s *side) join(v int) {
	s.states[v], s.roots[v], s.hops[v], s.queue = mutual, int32(v), 0, append(s.queue, int32(v))
}

func (s *side) holdPins() {
	for i, pin := range s.pins {
		s.enter(s.Level.Heaviest(pin), s.other.pins[i])
	}
}

// spread goes on from the vertices that have entered to all others, nearest first.
func (s *side) spread() {
	clear(s.trust)
	for i := 0; i < len(s.queue); i++ {
		v := s.queue[i]
		for _, u := range s.neighbours(int(v)) {
			if s.hops[u] == unreached {
				s.states[u], s.parents[u], s.roots[u], s.hops[u], s.queue = stray, v, s.roots[v], s.hops[v]+1, append(s.queue, u)
				if s.Inland[u] < 0 || s.other.cut && (s.states[v] == beyond || s.isBeyond(int(u))) {
					s.states[u] = beyond
				}
			}
		}
		if s.states[v] != beyond && s.images[v].Exists() {
			const onRim, doubtfulGap = 0.3, 0.05
			s.trust[v] = s.solid[v] * clamp(onRim+s.inlandOfImage(int(v))/s.other.Edge, 0, 1) / (1 + vec.Square(s.gap(int(v))/doubtfulGap))
		}
	}
}

// isBeyond is for a real vertex outside the overlap that has its root.
func (s *side) isBeyond(v int) bool {
	const shoreEdges, leastShore = 0.7, 0.015
	return s.excluded[v] || s.images[v].Exists() && s.pastCut(v) ||
		s.inlandOfImage(int(s.roots[v])) < max(shoreEdges*s.other.Edge, leastShore)
}

// pastCut reports whether a vertex's image is on a patch, or is only the rim of the cut that the vertex overhangs.
func (s *side) pastCut(v int) bool {
	inland := s.inlandOfImage(v)
	return inland < 0 || inland < s.other.Edge && inland < s.gap(v)-s.other.Edge/3
}

// gap returns how far a vertex is from its image, once bent.
func (s *side) gap(v int) float64 { return vec.Distance(s.ahead[v], s.landings[v].place) }

func (s *side) inlandOfImage(v int) float64 { return s.landings[v].inland }

// image returns the partner of a vertex. A stray one that has none takes that of its root.
func (s *side) image(v int) mesh.SurfacePoint {
	// Vertices just outside keep their images, so that the cut itself decides between the vertices of a finer mesh.
	const margin, overhang = 2, 0.6
	switch {
	case s.hops[v] == unreached || s.states[v] == beyond && (s.hops[v] > margin || !s.images[v].Exists() || s.gap(v) > max(0, s.inlandOfImage(v))+overhang*s.other.Edge):
		return mesh.Nowhere()
	case s.images[v].Exists():
		return s.images[v]
	}
	return s.images[s.roots[v]]
}
