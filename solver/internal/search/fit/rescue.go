package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// offshoot places a vertex outside the overlap by where it leaves the overlap, in the space
// of A, and how far it is from there. Neither depends on the way its limb points.
type offshoot struct {
	vertex int
	root   r3.Vec
	depth  float64
}

// rescue matches stray limbs by their offshoots, and bends them onto each other.
// Growth alone stalls at a joint that is bent much further on one shape than on the other.
func (f *Fit) rescue(ctx context.Context, st Stage) error {
	if st.Rescues == 0 || f.full || f.Empty() {
		return nil
	}
	offshoots := map[*side][]offshoot{f.sides[0]: f.sides[0].offshoots(), f.sides[1]: f.sides[1].offshoots()}
	pair, bend := func(s *side) { s.pairOffshoots(offshoots[s], offshoots[s.other]) }, func(s *side) { s.bend(st, 0) }
	for range st.Rescues {
		if err := f.both(ctx, pair, bend, bend); err != nil {
			return err
		}
	}
	return nil
}

// offshoots lists the stray vertices, and those of patches, which take up what has no partner. The shallowest come first.
func (s *side) offshoots() (listed []offshoot) {
	all := make([]offshoot, len(s.Vertices))
	for _, v := range s.queue {
		switch {
		case s.hops[v] > 0:
			if all[v] = s.offshoot(int(v), all); s.states[v] == stray || s.Inland[v] < 0 {
				listed = append(listed, all[v])
			}
		case s.own == 0:
			all[v].root = s.Vertices[v]
		default:
			all[v].root = s.landings[v].place
		}
	}
	slices.SortStableFunc(listed, func(a, b offshoot) int { return cmp.Compare(a.depth, b.depth) })
	return listed
}

// offshoot continues from the neighbours that are nearer to the overlap.
func (s *side) offshoot(v int, all []offshoot) offshoot {
	o, count := offshoot{vertex: v, depth: math.Inf(1)}, 0.0
	for _, u := range s.neighbours(v) {
		if s.hops[u] < s.hops[v] {
			o.root, count = r3.Add(o.root, all[u].root), count+1
			o.depth = min(o.depth, all[u].depth+vec.Distance(s.Vertices[u], s.Vertices[v]))
		}
	}
	o.root = r3.Scale(1/count, o.root)
	return o
}

func (s *side) pairOffshoots(own, others []offshoot) {
	const limit, normals, curvatures, guides, leastHops = 0.15, 0.02, 0.05, 0.15, 2
	other, level := s.other, 0
	for _, o := range own {
		v := o.vertex
		if s.hops[v] < leastHops || s.states[v] != stray {
			continue
		}
		best, least, normal := -1, vec.Square(limit), s.bentNormal(v)
		// weigh reports whether an offshoot whose depth is further off could still be better.
		weigh := func(p *offshoot) bool {
			deeper := vec.Square(o.depth - p.depth)
			cost := r3.Norm2(r3.Sub(o.root, p.root))/2 + deeper
			if cost >= least {
				return deeper < least
			}
			cost += vec.Square(normals)*r3.Norm2(r3.Sub(normal, other.Normals[p.vertex])) +
				vec.Square(curvatures*(s.Roundness[Blurred][v]-other.Roundness[Blurred][p.vertex])) +
				vec.Square(guides)*s.Disobedience(v, other.Piece, p.vertex)
			if cost < least {
				best, least = p.vertex, cost
			}
			return true
		}
		for level < len(others) && others[level].depth < o.depth {
			level++
		}
		for up, down := level-1, level; up >= 0 || down < len(others); up, down = up-1, down+1 {
			if up >= 0 && !weigh(&others[up]) {
				up = -1
			}
			if down < len(others) && !weigh(&others[down]) {
				down = len(others)
			}
		}
		if s.trust[v] = 0; best >= 0 {
			s.images[v], s.trust[v] = other.Level.Points[best], other.solid[best]*s.solid[v]*(1-least/vec.Square(limit))
			s.land(v)
		}
	}
}
