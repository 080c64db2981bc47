package fit

import (
	"slices"
)

// Pruned returns a copy of the fit that has only the core of its overlap: the
// largest connected piece of the share that is least strained and agrees best.
func (f *Fit) Pruned(share float64) *Fit {
	g := newFit(f.Pieces())
	if f.Empty() {
		return g
	}
	g.pinned = f.pinned
	a, b := f.sides[0], f.sides[1]
	core := a.core(share)
	for i, s := range g.sides {
		copy(s.bent, f.sides[i].bent)
		copy(s.ahead, f.sides[i].bent)
		copy(s.free, f.sides[i].free)
	}
	for v, inside := range core {
		if inside {
			g.sides[0].enter(v, a.images[v])
		}
	}
	for u, state := range b.states {
		if state == mutual && core[a.Level.Heaviest(b.images[u])] {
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
	return s.Level.LargestConnected(func(v int) bool { return s.states[v] == mutual && trouble[v] <= limit })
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
			trouble[v] = s.strain(v, 1) + max(own-image, image-own)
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
