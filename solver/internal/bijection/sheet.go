package bijection

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// sheet is a subdivision of a base mesh, or of a region of it. The parent of a face is the base's face that it lies in.
type sheet struct {
	net.Net
	base [][3]int
	// places and space hold where each vertex lies on the base, and in space.
	places []place
	space  []r3.Vec
	// names holds for each vertex of an opened sheet its number in the closed one, or net.None if it is new.
	names []int
}

// newSheet returns a mesh as its own subdivision.
func newSheet(faces [][3]int, space []r3.Vec) *sheet {
	s, parents := &sheet{base: faces, space: slices.Clone(space)}, make([]int, len(faces))
	for f := range parents {
		parents[f] = f
	}
	for v := range space {
		s.places = append(s.places, corner(v))
	}
	s.Net = net.New(len(space), slices.Clone(faces), parents)
	return s
}

// open cuts a region loose along its labelled edges.
func (s *sheet) open(faces []int) *sheet {
	opened, origins := s.Open(faces)
	t := &sheet{Net: opened, base: s.base, places: make([]place, len(origins)), space: make([]r3.Vec, len(origins)), names: origins}
	for v, origin := range origins {
		if t.places[v], t.space[v] = s.places[origin], s.space[origin]; s.names != nil {
			t.names[v] = s.names[origin]
		}
	}
	return t
}

// reopen cuts an opened sheet along the edges that were labelled since.
func (s *sheet) reopen() {
	all := make([]int, len(s.Faces))
	for f := range all {
		all[f] = f
	}
	*s = *s.open(all)
}

// position returns where a place on the sheet's own vertices lies in space.
func (s *sheet) position(p place) (position r3.Vec) {
	for i, v := range p.vertices[:p.count] {
		position = r3.Add(position, r3.Scale(p.weights[i], s.space[v]))
	}
	return position
}

// onBase turns a place on the sheet's own vertices into one on the base.
func (s *sheet) onBase(p place) (based place) {
	for i, v := range p.vertices[:p.count] {
		based.add(s.places[v], p.weights[i])
	}
	return based
}

// onBaseAt returns a vertex as a point of the base.
func (s *sheet) onBaseAt(v int) mesh.SurfacePoint {
	return s.places[v].at(s.base, s.Parents[s.Corner(v).Face])
}

// insert returns the vertex at a place on the sheet's own vertices, and splits an edge or a face to make it.
func (s *sheet) insert(p place) int {
	if p.count == 1 {
		return int(p.vertices[0])
	}
	v := len(s.places)
	if s.places, s.space = append(s.places, s.onBase(p)), append(s.space, s.position(p)); s.names != nil {
		s.names = append(s.names, net.None)
	}
	if p.count == 2 {
		s.SplitEdge(s.Between(int(p.vertices[0]), int(p.vertices[1])), v)
	} else {
		s.SplitFace(s.homes(p)[0], v)
	}
	return v
}

// along returns the place at a fraction of a halfedge.
func (s *sheet) along(h int, t float64) place { return between(corner(s.From(h)), corner(s.To(h)), t) }

func (s *sheet) length(h int) float64 { return vec.Distance(s.space[s.From(h)], s.space[s.To(h)]) }

func (s *sheet) mesh() *mesh.Mesh { return &mesh.Mesh{Vertices: s.space, Faces: s.Faces} }

// homes returns the two faces at a place on an edge, or the one at a place inside a face. The others are net.None.
func (s *sheet) homes(p place) [2]int {
	homes := [2]int{net.None, net.None}
	for h := range s.Around(int(p.vertices[0])) {
		if p.liesIn(&s.Faces[h/3]) && p.count > 1 {
			homes = [2]int{h / 3, homes[0]}
		}
	}
	return homes
}

// splitWhere halves each unlabelled edge between two vertices that the test picks.
func (s *sheet) splitWhere(picked func(a, b int) bool) {
	var edges []place
	for h, twin := range s.Twins {
		if h < twin && s.Labels[h] == net.None && picked(s.From(h), s.To(h)) {
			edges = append(edges, s.along(h, 0.5))
		}
	}
	for _, middle := range edges {
		s.insert(middle)
	}
}

// spread returns the vertices not yet reached that are some steps along open halfedges from the seeds.
func (s *sheet) spread(seeds []int, steps int, reached []bool, open func(h int) bool) (found []int) {
	visit := func(v int) {
		if !reached[v] {
			reached[v], found = true, append(found, v)
		}
	}
	for _, v := range seeds {
		visit(v)
	}
	for first := 0; steps > 0 && first < len(found); steps-- {
		front := found[first:]
		first = len(found)
		for _, v := range front {
			for h := range s.Around(v) {
				if open(h) {
					visit(s.To(h))
				}
			}
		}
	}
	return found
}

func everywhere(int) bool { return true }

// finder turns points of the base into points of a sheet that does not change meanwhile.
type finder struct {
	*sheet
	children map[int][]int
}

func (s *sheet) finder() finder {
	f := finder{s, make(map[int][]int, len(s.Parents))}
	for face, parent := range s.Parents {
		f.children[parent] = append(f.children[parent], face)
	}
	return f
}

// find returns no place for a point that the sheet does not cover.
func (f finder) find(p mesh.SurfacePoint) place {
	const onEdge = 1e-9
	for _, face := range f.children[p.Face] {
		var corners [3]r3.Vec
		for k, v := range f.Faces[face] {
			w, _ := f.places[v].in(&f.base[p.Face])
			corners[k] = r3.Vec{X: w[0], Y: w[1], Z: w[2]}
		}
		var weights [3]float64
		for k := range weights {
			weights[k] = r3.Dot(r3.Vec{X: p.Weights[0], Y: p.Weights[1], Z: p.Weights[2]}, r3.Cross(corners[(k+1)%3], corners[(k+2)%3]))
		}
		if sum := weights[0] + weights[1] + weights[2]; sum > 0 && slices.Min(weights[:]) >= -onEdge*sum {
			return placeIn(f.Faces[face], normalised(weights, onEdge*sum))
		}
	}
	return place{}
}

// normalised returns weights with a sum of one, without those up to a least.
func normalised(weights [3]float64, least float64) [3]float64 {
	sum := 0.0
	for k, w := range weights {
		if w <= least {
			weights[k] = 0
		}
		sum += weights[k]
	}
	return [3]float64{weights[0] / sum, weights[1] / sum, weights[2] / sum}
}

// fractions returns how far along a path each of its vertices lies, from 0 to 1. No two are equal.
func (s *sheet) fractions(path []int) []float64 {
	const evenShare, least = 1e-4, 1e-300
	sums, last := make([]float64, len(path)), len(path)-1
	for i := 1; i <= last; i++ {
		sums[i] = sums[i-1] + vec.Distance(s.space[path[i-1]], s.space[path[i]]) + least
	}
	for i := range last {
		sums[i] = (1-evenShare)*sums[i]/sums[last] + evenShare*float64(i)/float64(last)
	}
	sums[last] = 1
	return sums
}
