package partial

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// pruned returns a copy of the fit that has only the core of its overlap: the
// largest connected piece of the share that is least strained and agrees best.
func (f *fit) pruned(share float64) *fit {
	g := newFit(pieces{f.sides[0].piece, f.sides[1].piece})
	if f.empty() {
		return g
	}
	g.pinned = f.pinned
	a, b := f.sides[0], f.sides[1]
	core := a.core(share)
	for i, s := range g.sides {
		copy(s.bent, f.sides[i].bent)
		copy(s.ahead, f.sides[i].bent)
		copy(s.rotations, f.sides[i].rotations)
	}
	for v, inside := range core {
		if inside {
			g.sides[0].enter(v, a.images[v])
		}
	}
	for u, state := range b.states {
		if state == mutual && core[a.level.Heaviest(b.images[u])] {
			g.sides[1].enter(u, b.images[u])
		}
	}
	g.sides[0].spread()
	g.sides[1].spread()
	return g
}

// core marks the largest connected piece of the given share of the overlap that has the least trouble.
func (s *side) core(share float64) []bool {
	trouble := s.trouble()
	var sorted []float64
	for v, state := range s.states {
		if state == mutual {
			sorted = append(sorted, trouble[v])
		}
	}
	slices.Sort(sorted)
	limit := sorted[int(share*float64(len(sorted)))]
	return largestConnected(s.level.Topology, len(trouble), func(v int) bool { return s.states[v] == mutual && trouble[v] <= limit })
}

// trouble rates the surroundings of each vertex by their strain and by how their relief disagrees.
func (s *side) trouble() []float64 {
	const ofStray, ofBeyond, smoothings = 1, 0.25, 3
	trouble := make([]float64, len(s.Vertices))
	for v, state := range s.states {
		if trouble[v] = ofStray; state == beyond {
			trouble[v] = ofBeyond
		} else if state == mutual {
			own, image := s.reliefs(v)
			trouble[v] = s.strain(v) + max(own-image, image-own)
		}
	}
	for range smoothings {
		previous := slices.Clone(trouble)
		for v := range trouble {
			for _, u := range s.neighbours(v) {
				trouble[v] += previous[u]
			}
			trouble[v] /= float64(1 + len(s.neighbours(v)))
		}
	}
	return trouble
}

// strain is how far the edges at a vertex are from being only turned, relative to their length.
func (s *side) strain(v int) float64 {
	off, length := 0.0, tiny
	for _, u := range s.neighbours(v) {
		edge := r3.Scale(s.scale, r3.Sub(s.Vertices[u], s.Vertices[v]))
		off, length = off+distance(r3.Sub(s.bent[u], s.bent[v]), s.rotations[v].Apply(edge)), length+distance(edge, r3.Vec{})
	}
	return off / length
}
