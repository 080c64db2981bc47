package prepare

import (
	"cmp"
	"maps"
	"slices"

	"meshmatch/solver/internal/geometry/vec"
)

// Rims lists the boundary loops of those of some input faces that are not painted, longest first, without
// repairing them. Loops that touch are one. A loop is missing surface only if it borders paint or is marked so.
func (w *Welded) Rims(of []int) []Hole {
	r := &w.state
	var faces [][3]int
	for _, face := range of {
		f, kept := slices.BinarySearchFunc(r.sources, face, func(s source, face int) int { return cmp.Compare(s.face, face) })
		if kept && !r.painted[face] {
			faces = append(faces, r.faces[f])
		}
	}
	// Counting odd edges gives each vertex an even number of them, so that every walk comes home.
	odd := map[[2]int]bool{}
	for h := range int32(3 * len(faces)) {
		from, to := ends(faces, h)
		edge := [2]int{min(from, to), max(from, to)}
		if odd[edge] = !odd[edge]; !odd[edge] {
			delete(odd, edge)
		}
	}
	along := map[int][]int{}
	for _, edge := range slices.SortedFunc(maps.Keys(odd), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		along[edge[0]], along[edge[1]] = append(along[edge[0]], edge[1]), append(along[edge[1]], edge[0])
	}
	var rims []Hole
	for _, start := range slices.Sorted(maps.Keys(along)) {
		if len(along[start]) == 0 {
			continue
		}
		rim := Hole{Vertex: start, Loop: circuit(along, start)}
		for i, v := range rim.Loop {
			rim.Length += vec.Distance(r.input.Vertices[v], r.input.Vertices[rim.Loop[(i+1)%len(rim.Loop)]])
			rim.Painted = rim.Painted || w.touchesPaint[v]
		}
		rim.Missing = rim.Painted || r.marks.Missing[start]
		rims = append(rims, rim)
	}
	slices.SortStableFunc(rims, func(a, b Hole) int { return cmp.Compare(b.Length, a.Length) })
	return rims
}

// circuit walks, and removes, every edge that can be reached from a vertex (Hierholzer, 1873).
func circuit(along map[int][]int, start int) (loop []int) {
	for path := []int{start}; len(path) > 0; {
		v := path[len(path)-1]
		if len(along[v]) == 0 {
			loop, path = append(loop, v), path[:len(path)-1]
			continue
		}
		to := along[v][0]
		back := slices.Index(along[to], v)
		along[v], along[to], path = along[v][1:], slices.Delete(along[to], back, back+1), append(path, to)
	}
	return loop[:len(loop)-1]
}
