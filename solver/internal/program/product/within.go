package product

import (
	"context"
	"slices"

	"meshmatch/solver/internal/parallel"
)

// Within returns in ascending order the wanted variables whose corners all lie among some vertices, where those of B are
// numbered after those of A. It passes over the faces of A that skipFace names. After a cancel it may lack some.
func (s *Space) Within(ctx context.Context, vertices []int32, skipFace func(face int32) bool, wanted func(variable int32, terms *Terms) bool) []int32 {
	cells, walks, allowed := s.walksAmong(vertices)
	cells = slices.DeleteFunc(cells, func(c int32) bool { return s.cells[c].Face >= 0 && skipFace(s.cells[c].Face) })
	const cellsPerTask = 256
	found := make([][]int32, len(cells)/cellsPerTask+1)
	_ = parallel.Ranges(ctx, len(cells), cellsPerTask, func(from, to int) {
		var kept []int32
		var terms Terms
		for _, c := range cells[from:to] {
			first, last := int32(s.CellStart[c]), int32(s.CellStart[c+1])
			for i := 0; i < len(walks) && first+walks[i] < last; i++ {
				if s.spell(int(c), int(walks[i]), &terms); wanted(first+walks[i], &terms) {
					kept = append(kept, first+walks[i])
				}
			}
			for v := first; v < last && !s.Dense(); v++ {
				if allowed[s.walkOf[v]] && wanted(v, &s.Terms[v]) {
					kept = append(kept, v)
				}
			}
		}
		found[from/cellsPerTask] = kept
	})
	return slices.Concat(found...)
}

// walksAmong lists the cells of A among some vertices, and marks the walks of B. In a dense space it lists those too.
func (s *Space) walksAmong(vertices []int32) (cells, walks []int32, allowed []bool) {
	offset := int32(len(s.A.Mesh.Vertices))
	inside, allowed := make([]bool, int(offset)+len(s.B.Mesh.Vertices)), make([]bool, len(s.walks))
	for _, v := range vertices {
		inside[v] = true
	}
	stays := func(side *Side, in []bool, w *Walk) bool { return in[side.From[w.Arcs[1]]] && in[side.From[w.Arcs[2]]] }
	for _, v := range vertices {
		if v < offset {
			cells = append(cells, s.cellsFrom[v]...)
			continue
		}
		for _, w := range s.walksFrom[v-offset] {
			if allowed[w] = stays(s.B, inside[offset:], &s.walks[w]); allowed[w] && s.Dense() {
				walks = append(walks, w)
			}
		}
	}
	cells = slices.DeleteFunc(cells, func(c int32) bool { return !stays(s.A, inside, &s.cells[c]) })
	slices.Sort(cells)
	slices.Sort(walks)
	return cells, walks, allowed
}
