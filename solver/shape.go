package solver

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/internal/prepare"
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// Shape is a mesh made ready for matching. It keeps what is costly to compute,
// so matching it again is faster. It is safe for concurrent use.
type Shape struct {
	input   *mesh.Mesh
	surface *prepare.Surface
	marks   Marks

	// byGenus caches the work on the surface, and on its copies with fewer handles.
	byGenus lazy.Map[int, *shape.Shape]
}

// Prepare repairs a private copy of m into one closed surface. The mesh must not change afterwards.
// It fails if m has no area, an index out of range or a coordinate that is not a number, or if the marks do not fit it.
func Prepare(ctx context.Context, m *mesh.Mesh, marks Marks) (*Shape, error) {
	missing := make(map[int]bool, len(marks.Loops))
	for _, v := range slices.Sorted(maps.Keys(marks.Loops)) {
		kind := marks.Loops[v]
		if kind != HoleMissing && kind != HoleGap {
			return nil, fmt.Errorf("the loop at vertex %d is marked %q: use %q or %q", v, kind, HoleMissing, HoleGap)
		}
		missing[v] = kind == HoleMissing
	}
	surface, err := prepare.Repair(ctx, m, prepare.Marks{Missing: missing, Faces: marks.Faces, Part: marks.Part})
	if err != nil {
		return nil, err
	}
	return &Shape{input: m, surface: surface, marks: marks}, nil
}

// Info describes the mesh and its repairs. The caller must not change the lists of indices and places in it.
func (s *Shape) Info() Info {
	info := Info{Genus: s.surface.Genus()}
	for i, part := range s.surface.Parts {
		role := PartCarried
		if slices.Contains(s.marks.LeftOut, i) {
			role = PartLeftOut
		} else if i == s.marks.Part {
			role = PartMatched
		}
		info.Parts = append(info.Parts, Part{Faces: part.Faces, Area: part.Area, Role: role})
	}
	for _, hole := range s.surface.Holes {
		kind := HoleGap
		if hole.Missing {
			kind = HoleMissing
		}
		info.Holes = append(info.Holes, Hole{Vertex: hole.Vertex, Loop: hole.Loop, Length: hole.Length, Kind: kind, Painted: hole.Painted})
	}
	for _, note := range s.surface.Notes {
		info.Repairs = append(info.Repairs, Repair(note))
	}
	return info
}

// Patches returns the faces that close the holes, in the input's coordinates. It has none for a closed mesh.
func (s *Shape) Patches() *mesh.Mesh { return s.surface.Patches() }

// withGenus returns the cache of the surface, with handles cut until at most the given number is left.
func (s *Shape) withGenus(ctx context.Context, genus int) (*shape.Shape, error) {
	return s.byGenus.Get(ctx, genus, func() (*shape.Shape, error) {
		surface, err := s.surface.WithGenus(ctx, genus)
		if err != nil {
			return nil, err
		}
		return shape.New(surface), nil
	})
}
