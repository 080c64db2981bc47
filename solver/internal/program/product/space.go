package product

import (
	"context"
	"sort"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Space is the integer program over all product triangles of two meshes, or over a band of them.
//
// Rows 1 to F_A project onto the faces of A, the next F_B onto those of B, and the rest are the
// boundary operator. Variables come cell by cell of A (see Side.cells), and in a dense space
// they follow the order of Side.walks of B within a cell.
type Space struct {
	Program
	A, B *Side
	// CellStart holds the first variable of each cell of A, and then the number of variables.
	CellStart []int

	cells, walks []Walk
	// cellsFrom and walksFrom list them by their first corner.
	cellsFrom, walksFrom [][]int32
	walkOf               []int32 // of each variable; nil in a dense space
	rows                 *edgeRows
	spelling
}

const cellsPerTask = 64

// NewSpace builds the program for two closed, oriented manifolds.
func NewSpace(ctx context.Context, a, b *mesh.Mesh, band Band, cost Cost) (*Space, error) {
	s := withRows(a, b, band)
	if band != nil {
		if err := s.selectWalks(ctx, band); err != nil {
			return nil, err
		}
		s.Terms = make([]Terms, s.CellStart[len(s.cells)])
	}
	s.Cost = make([]float32, s.CellStart[len(s.cells)])
	return s, parallel.Ranges(ctx, len(s.cells), cellsPerTask, func(first, last int) { s.fill(first, last, cost) })
}

// Unpriced returns the whole product space without its costs.
func Unpriced(a, b *mesh.Mesh) *Space { return withRows(a, b, nil) }

func withRows(a, b *mesh.Mesh, band Band) *Space {
	s := Layout(a, b)
	s.cellsFrom, s.walksFrom = s.A.byStart(s.cells), s.B.byStart(s.walks)
	s.Demands = len(a.Faces) + len(b.Faces)
	s.rows = newEdgeRows(s.A, s.B, band, s.Demands+1)
	if s.Rows = s.rows.end; band == nil {
		s.dense, s.spelling = s, newSpelling(s)
	}
	return s
}

// Layout returns a dense space that knows its variables, but not their costs and rows.
func Layout(a, b *mesh.Mesh) *Space {
	s := &Space{A: newSide(a), B: newSide(b)}
	s.cells, s.walks = s.A.cells(), s.B.walks()
	s.CellStart = make([]int, len(s.cells)+1)
	for c := range s.cells {
		s.CellStart[c+1] = s.CellStart[c] + s.partners(c)
	}
	return s
}

// Halves returns the sides of the product triangles: those on A by cell, and those on B in their order within a dense cell.
func (s *Space) Halves() (onA, onB []Half) { return s.A.halves(s.cells), s.B.halves(s.walks) }

// Dense reports whether the space holds every product triangle.
func (s *Space) Dense() bool { return s.walkOf == nil }

// DenseVariables returns the size of the whole product space of two closed meshes of genus 0.
func DenseVariables(facesA, facesB int) int {
	return 21*facesA*facesB + (facesA/2+2)*facesB + (facesB/2+2)*facesA
}

// partners returns how many of B's walks, from the first on, a cell of A can be matched to.
// A degenerate cell needs a face, and a vertex looks the same from each of the face's corners.
func (s *Space) partners(cell int) int {
	switch faces := len(s.A.Mesh.Faces); {
	case cell < faces:
		return len(s.walks)
	case cell < 4*faces:
		return s.B.Halfedges()
	}
	return len(s.B.Mesh.Faces)
}

// selectWalks keeps for each cell the walks whose three corners lie in the band.
func (s *Space) selectWalks(ctx context.Context, band Band) error {
	walksFrom, cornersB := s.walksFrom, make([][3]int32, len(s.walks))
	for w, walk := range s.walks {
		cornersB[w] = s.B.corners(walk)
	}
	kept := make([][]int32, len(s.cells))
	err := parallel.Ranges(ctx, len(s.cells), cellsPerTask, func(first, last int) {
		second, third := newMarks(len(walksFrom)), newMarks(len(walksFrom))
		for c := first; c < last; c++ {
			corners, limit := s.A.corners(s.cells[c]), int32(s.partners(c))
			second.reset(band[corners[1]])
			third.reset(band[corners[2]])
			for _, b := range band[corners[0]] {
				for _, w := range walksFrom[b] {
					if w < limit && second.has(cornersB[w][1]) && third.has(cornersB[w][2]) {
						kept[c] = append(kept[c], w)
					}
				}
			}
		}
	})
	for c := range kept {
		s.CellStart[c+1] = s.CellStart[c] + len(kept[c])
	}
	s.walkOf = make([]int32, s.CellStart[len(kept)])
	for c := range kept {
		copy(s.walkOf[s.CellStart[c]:], kept[c])
	}
	return err
}

func (s *Space) fill(firstCell, lastCell int, cost Cost) {
	var edges [EdgeSlots][]Term
	for k := range edges {
		edges[k] = make([]Term, len(s.B.From))
	}
	for c := firstCell; c < lastCell; c++ {
		cell := s.cells[c]
		for k := 0; k < len(edges) && !s.Dense(); k++ {
			s.rows.spread(cell.Arcs[k], edges[k])
		}
		triangle := Triangle{A: s.A.corners(cell), FaceA: cell.Face}
		for v := s.CellStart[c]; v < s.CellStart[c+1]; v++ {
			walk := s.walk(c, v)
			for k, arc := range &walk.Arcs {
				triangle.B[k] = s.B.From[arc]
			}
			if triangle.FaceB = walk.Face; !s.Dense() {
				t := &s.Terms[v]
				t[0], t[1], t[2] = edges[0][walk.Arcs[0]], edges[1][walk.Arcs[1]], edges[2][walk.Arcs[2]]
				t[SlotFaceA], t[SlotFaceB] = s.FaceTermA(cell.Face), s.FaceTermB(walk.Face)
			}
			s.Cost[v] = cost(triangle)
		}
	}
}

func (s *Space) cellOf(variable int32) int {
	if !s.Dense() {
		return sort.SearchInts(s.CellStart, int(variable)+1) - 1
	}
	first := 0
	for _, kind := range [...]int{len(s.A.Mesh.Faces), 4 * len(s.A.Mesh.Faces)} {
		if int(variable) >= s.CellStart[kind] {
			first = kind
		}
	}
	return first + int(uint32(int(variable)-s.CellStart[first])/uint32(s.partners(first)))
}

func (s *Space) walk(cell, variable int) *Walk {
	if s.Dense() {
		return &s.walks[variable-s.CellStart[cell]]
	}
	return &s.walks[s.walkOf[variable]]
}

// Triangle returns the product triangle of a variable.
func (s *Space) Triangle(variable int32) Triangle {
	c := s.cellOf(variable)
	cell, walk := s.cells[c], s.walk(c, int(variable))
	return Triangle{A: s.A.corners(cell), B: s.B.corners(*walk), FaceA: cell.Face, FaceB: walk.Face}
}

// FaceTermA returns the demand that a face of A be covered, or None for face -1.
func (s *Space) FaceTermA(face int32) Term { return Plus(int(face) + 1) }

// FaceTermB returns the demand that a face of B be covered, or None for face -1.
func (s *Space) FaceTermB(face int32) Term {
	if face < 0 {
		return None
	}
	return Plus(len(s.A.Mesh.Faces) + int(face) + 1)
}

// EdgeTerms sets terms[arcB] to the term of each product edge that pairs arcA with an arc of B.
func (s *Space) EdgeTerms(arcA int32, terms []Term) { s.rows.spread(arcA, terms) }

// marks is a set of small integers that is cheap to replace.
type marks struct {
	stamps []int32
	now    int32
}

func newMarks(size int) *marks { return &marks{stamps: make([]int32, size)} }

func (m *marks) reset(members []int32) {
	m.now++
	for _, i := range members {
		m.stamps[i] = m.now
	}
}

func (m *marks) has(i int32) bool { return m.stamps[i] == m.now }
