// Package surface carries points from one mesh to another, between the vertices that a match gives.
package surface

import (
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// facesPerCheck is how many faces a loop handles before it looks whether it was cancelled.
const facesPerCheck = 4096

// Surface is a mesh with its seams welded. Faces and their corners keep their numbers and order.
// It is safe for concurrent use.
type Surface struct {
	*mesh.Mesh
	// Welded gives the vertex that each of the input's vertices became.
	Welded []int
	// Neighbours gives the face across the edge opposite each corner, or -1.
	Neighbours [][3]int32
	// Flipped marks the faces that wind against most of their part.
	Flipped []bool

	// Absent is nil, or marks the faces that no search may end on. They must be whole parts.
	Absent []bool

	// parts numbers the connected part of each face.
	parts     []int32
	partCount int32
	normals   []r3.Vec
	locator   func() *mesh.Locator
}

// New welds the vertices of m that lie in one place.
func New(ctx context.Context, m *mesh.Mesh) (*Surface, error) {
	s := &Surface{Mesh: &mesh.Mesh{Faces: make([][3]int, len(m.Faces))}}
	s.weld(m)
	if err := s.connect(ctx); err != nil {
		return nil, err
	}
	s.orient()
	s.normals = s.Oriented().VertexNormals()
	s.locator = sync.OnceValue(func() *mesh.Locator { return mesh.NewLocator(s.Mesh) })
	return s, ctx.Err()
}

func (s *Surface) weld(m *mesh.Mesh) {
	const cellsAcross = 1e6
	box := m.Bounds()
	scale := cellsAcross / max(r3.Norm(box.Size()), math.SmallestNonzeroFloat32)
	numbers := make(map[r3.Vec]int, len(m.Vertices))
	s.Welded = make([]int, len(m.Vertices))
	for v, p := range m.Vertices {
		cell := r3.Scale(scale, r3.Sub(p, box.Min))
		cell = r3.Vec{X: math.Round(cell.X), Y: math.Round(cell.Y), Z: math.Round(cell.Z)}
		number, known := numbers[cell]
		if !known {
			number, s.Vertices = len(s.Vertices), append(s.Vertices, p)
			numbers[cell] = number
		}
		s.Welded[v] = number
	}
	for f, face := range m.Faces {
		s.Faces[f] = [3]int{s.Welded[face[0]], s.Welded[face[1]], s.Welded[face[2]]}
	}
}

// connect pairs the faces of each edge two by two, whichever way they wind.
func (s *Surface) connect(ctx context.Context) error {
	s.Neighbours = slices.Repeat([][3]int32{{-1, -1, -1}}, len(s.Faces))
	open := map[[2]int32]int{}
	for f, face := range s.Faces {
		if f%facesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if face[0] == face[1] || face[1] == face[2] || face[2] == face[0] {
			continue
		}
		for k := range face {
			from, to := int32(face[(k+1)%3]), int32(face[(k+2)%3])
			edge := [2]int32{min(from, to), max(from, to)}
			if other, waits := open[edge]; waits {
				s.Neighbours[f][k], s.Neighbours[other/3][other%3] = int32(other/3), int32(f)
				delete(open, edge)
			} else {
				open[edge] = 3*f + k
			}
		}
	}
	return nil
}

func (s *Surface) orient() {
	s.Flipped, s.parts = make([]bool, len(s.Faces)), make([]int32, len(s.Faces))
	seen := make([]bool, len(s.Faces))
	for start := range s.Faces {
		if seen[start] {
			continue
		}
		part, flipped := []int{start}, 0
		seen[start] = true
		for i := 0; i < len(part); i++ {
			f := part[i]
			s.parts[f] = s.partCount
			for k, other := range s.Neighbours[f] {
				if other < 0 || seen[other] {
					continue
				}
				from := s.Corner(int(other), s.Faces[f][(k+1)%3])
				runsAlike := s.Faces[other][(from+1)%3] == s.Faces[f][(k+2)%3]
				if s.Flipped[other] = s.Flipped[f] != runsAlike; s.Flipped[other] {
					flipped++
				}
				seen[other], part = true, append(part, int(other))
			}
		}
		s.partCount++
		for i := 0; 2*flipped > len(part) && i < len(part); i++ {
			s.Flipped[part[i]] = !s.Flipped[part[i]]
		}
	}
}

func (s *Surface) present(face int) bool { return s.Absent == nil || !s.Absent[face] }

// Corner returns which corner of a face a welded vertex is, or -1.
func (s *Surface) Corner(face, vertex int) int { return slices.Index(s.Faces[face][:], vertex) }

// Oriented returns the mesh with corners 1 and 2 of each flipped face swapped.
func (s *Surface) Oriented() *mesh.Mesh {
	oriented := &mesh.Mesh{Vertices: s.Vertices, Faces: slices.Clone(s.Faces)}
	for f, face := range s.Faces {
		if s.Flipped[f] {
			oriented.Faces[f] = [3]int{face[0], face[2], face[1]}
		}
	}
	return oriented
}

// Sign returns -1 for a flipped face, and otherwise 1.
func (s *Surface) Sign(face int) float64 {
	if s.Flipped[face] {
		return -1
	}
	return 1
}
