package detail

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// rim is the edge of an opening. A place on it is a number from 0 to its count of edges.
type rim struct {
	side *side
	// halfedges run along it in order, in the faces beside the opening.
	halfedges []int
	// lengths holds the way to the start of each, and at last the whole length.
	lengths []float64
	// places holds where the start of each lies on the partner.
	places []float64
}

// findRims returns the edges of all holes. Those of small gaps are lost when a level is decimated.
func (s *side) findRims() (rims []*rim) {
	const fewestEdges = 6
	filled := s.filled
	seen := make([]bool, 3*len(s.open))
	onRim := func(h int) bool { return !seen[h] && !filled(h/3) && filled(s.Topology.Twin(h)/3) }
	for first := range seen {
		r := &rim{side: s, lengths: []float64{0}}
		for h := first; onRim(h); {
			from, to := s.Topology.From(h), s.Topology.To(h)
			seen[h], r.halfedges = true, append(r.halfedges, h)
			r.lengths = append(r.lengths, r.length()+vec.Distance(s.Mesh.Vertices[from], s.Mesh.Vertices[to]))
			for _, next := range s.Topology.Outgoing(to) {
				if onRim(int(next)) {
					h = int(next)
				}
			}
		}
		if len(r.halfedges) >= fewestEdges && r.length() > 0 {
			rims = append(rims, r)
		}
	}
	return rims
}

// filled reports whether a face closes a hole of either kind.
func (s *side) filled(face int) bool {
	surface := s.Shape.Surface
	return s.Source.Hole[face] >= 0 || s.Source.Mesh == surface.Mesh && surface.InputFace(face) < 0
}

func (r *rim) length() float64 { return r.lengths[len(r.lengths)-1] }

func (r *rim) vertex(i int) int { return r.side.Topology.From(r.halfedges[i%len(r.halfedges)]) }

func (r *rim) point(place float64) mesh.SurfacePoint {
	i := int(place)
	h := r.halfedges[i%len(r.halfedges)]
	p := mesh.SurfacePoint{Face: h / 3}
	p.Weights[h%3], p.Weights[(h+1)%3] = 1-(place-float64(i)), place-float64(i)
	return p
}

// atShare returns the place that lies a share of the way round, which may be more than once.
func (r *rim) atShare(share float64) float64 {
	length := (share - math.Floor(share)) * r.length()
	i, onVertex := slices.BinarySearch(r.lengths, length)
	if onVertex {
		return float64(i % len(r.halfedges))
	}
	return float64(i) - (r.lengths[i]-length)/(r.lengths[i]-r.lengths[i-1])
}

// slide returns the place that is locally nearest to q, with the vertices at some positions. It keeps to its own lip of a shut mouth.
func (r *rim) slide(place float64, positions []r3.Vec, q r3.Vec) float64 {
	n := len(r.halfedges)
	onEdge := func(i int) (place, squared float64) {
		from := positions[r.vertex(i)]
		along := r3.Sub(positions[r.vertex(i+1)], from)
		t := min(max(r3.Dot(r3.Sub(q, from), along)/(r3.Norm2(along)+tiny*tiny), 0), 1)
		return float64(i) + t, r3.Norm2(r3.Sub(vec.AddScaled(from, t, along), q))
	}
	i := int(place) % n
	best, least := onEdge(i)
	for _, step := range [2]int{1, n - 1} {
		for {
			next, squared := onEdge((i + step) % n)
			if squared >= least {
				break
			}
			i, best, least = (i+step)%n, next, squared
		}
	}
	return best
}

// landings returns where the map takes the rim's vertices. One without an image takes that of the nearest that has one, if that is near.
func (r *rim) landings(other *side) []r3.Vec {
	const mostVisits = 400
	s, landings := r.side, make([]r3.Vec, len(r.halfedges))
	for i := range landings {
		near := []int{r.vertex(i)}
		for k := 0; ; k++ {
			if k == len(near) || k == mostVisits {
				return nil
			}
			if image := s.images[near[k]]; image.Exists() {
				landings[i] = other.Mesh.Position(image)
				break
			}
			for _, h := range s.Topology.Outgoing(near[k]) {
				if u := s.Topology.To(int(h)); !s.open[h/3] && !slices.Contains(near, u) {
					near = append(near, u)
				}
			}
		}
	}
	return landings
}

// gapTo returns the mean distance from some places to the rim.
func (r *rim) gapTo(places []r3.Vec) float64 {
	if places == nil {
		return math.Inf(1)
	}
	const samples = 32
	sum, positions := 0.0, r.side.Mesh.Vertices
	for k := range samples {
		q, nearest := places[k*len(places)/samples], 0
		for i := range r.halfedges {
			if r3.Norm2(r3.Sub(positions[r.vertex(i)], q)) < r3.Norm2(r3.Sub(positions[r.vertex(nearest)], q)) {
				nearest = i
			}
		}
		sum += vec.Distance(r.side.Mesh.Position(r.point(r.slide(float64(nearest), positions, q))), q)
	}
	return sum / samples
}

// pairRims pairs the openings that the user has paired, and those that the map lays on each other all round.
// Two cuts through one limb lie farther apart than that.
func pairRims(sides [2]*side, given [][2]int) {
	// Of a rim's length, and of √area. A user's pair may be far off, but is no pair of like openings if it lies two diameters away.
	const nearShare, nearest, givenShare, mostRatio, mostRims = 0.16, 0.03, 0.6, 3, 64
	// The eye sockets of a whole body say little about the rest of it.
	const longRims = 0.5
	var rims [2][]*rim
	var landings [2][][]r3.Vec
	for i, s := range sides {
		rims[i] = s.findRims()
	}
	for i := range sides {
		if len(rims[1-i]) == 0 {
			return
		}
		slices.SortStableFunc(rims[i], func(p, q *rim) int { return cmp.Compare(q.length(), p.length()) })
		for _, r := range rims[i][:min(len(rims[i]), mostRims)] {
			landings[i] = append(landings[i], r.landings(sides[1-i]))
		}
	}
	for i, ofA := range landings[0] {
		onA, partner, least := rims[0][i], -1, 1.0
		for k, ofB := range landings[1] {
			onB := rims[1][k]
			allowed := func(r *rim) float64 { return min(nearShare*r.length(), nearest) }
			if slices.ContainsFunc(given, func(holes [2]int) bool { return onA.borders(holes[0]) && onB.borders(holes[1]) }) {
				allowed = func(r *rim) float64 { return givenShare * r.length() }
			} else if onA.painted() || onB.painted() || max(onA.length()/onB.length(), onB.length()/onA.length()) > mostRatio {
				continue
			}
			if gap := max(onB.gapTo(ofA)/allowed(onB), onA.gapTo(ofB)/allowed(onA)); gap < least && onB.places == nil {
				partner, least = k, gap
			}
		}
		if partner >= 0 {
			onA.join(rims[1][partner], ofA)
		}
	}
	for i, s := range sides {
		length := 0.0
		for _, r := range s.rims {
			length += r.length()
		}
		s.whole = length > longRims && !slices.ContainsFunc(rims[i], func(r *rim) bool { return r.places == nil && r.hole() >= 0 })
	}
}

// painted reports whether the rim is only where a person's paint ends.
func (r *rim) painted() bool {
	hole := r.hole()
	return hole >= 0 && r.side.Shape.Surface.Holes[hole].Painted
}

// hole returns the index of the missing surface that lies beyond the rim, or -1 for a gap.
func (r *rim) hole() int { return r.side.Source.Hole[r.side.Topology.Twin(r.halfedges[0])/3] }

// borders reports whether this is the rim of a hole of the surface.
func (r *rim) borders(hole int) bool {
	s := r.side
	if own := r.hole(); own >= 0 {
		return own == hole
	}
	surface := s.Shape.Surface
	p := surface.FromInput[surface.Holes[hole].Vertex]
	return p.Exists() && slices.ContainsFunc(r.halfedges, func(h int) bool { return s.Topology.From(h) == s.Heaviest(p) })
}

// join lays two rims on each other evenly by length, turned to agree best with where the first one lands now.
func (r *rim) join(other *rim, landings []r3.Vec) {
	const turns = 200
	turn, least := 0.0, math.Inf(1)
	for k := range turns {
		misfit := 0.0
		for i, q := range landings {
			p := other.point(other.atShare(r.lengths[i]/r.length() + float64(k)/turns))
			misfit += (r.lengths[i+1] - r.lengths[i]) * vec.Distance(other.side.Mesh.Position(p), q)
		}
		if misfit < least {
			turn, least = float64(k)/turns, misfit
		}
	}
	r.lay(other, turn)
	other.lay(r, -turn)
}

func (r *rim) lay(partner *rim, turn float64) {
	s := r.side
	var inside []int
	for i, h := range r.halfedges {
		r.places = append(r.places, partner.atShare(r.lengths[i]/r.length()+turn))
		s.images[r.vertex(i)], inside = partner.point(r.places[i]), append(inside, s.Topology.Twin(h)/3)
	}
	for ; len(inside) > 0; inside = inside[1:] {
		if f := inside[0]; !s.open[f] && s.filled(f) {
			s.open[f], inside = true, append(inside, s.Topology.Twin(3*f)/3, s.Topology.Twin(3*f+1)/3, s.Topology.Twin(3*f+2)/3)
		}
	}
	s.rims = append(s.rims, r)
}
