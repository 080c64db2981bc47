package solver

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/internal/search/guide"
	"meshmatch/solver/mesh"
)

// Shape is a mesh made ready for matching. It keeps what is costly to compute,
// so matching it again is faster. It is safe for concurrent use.
type Shape struct {
	input    *mesh.Mesh
	assembly *assembly.Assembly
	bodies   []*body
	marks    Marks

	vertexPoints func() []mesh.SurfacePoint
	guideModel   lazy.Value[*guide.Model]
	symmetry     lazy.Value[*symmetry]
}

// body is a separate body of a Shape, with the work done on its surface.
type body struct {
	*assembly.Body
	// firstHole is the index in Info.Holes at which the body's holes start.
	firstHole int
	// shapes caches the work on the surface, and on its copies that are unglued or have fewer handles.
	shapes lazy.Map[*prepare.Surface, *shape.Shape]
	turned lazy.Value[*body]
}

// Prepare repairs a private copy of m into one closed surface for each separate body. The mesh must not change afterwards.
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
	whole, err := assembly.New(ctx, m, assembly.Marks{
		Marks:    prepare.Marks{Missing: missing, Faces: slices.Clone(marks.Faces), Part: marks.Part},
		OnlyPart: marks.OnlyPart || marks.Part != 0, LeftOut: slices.Clone(marks.LeftOut),
	})
	if err != nil {
		return nil, err
	}
	marks.Loops, marks.Faces, marks.LeftOut = maps.Clone(marks.Loops), slices.Clone(marks.Faces), slices.Clone(marks.LeftOut)
	s, holes := &Shape{input: m, assembly: whole, marks: marks, vertexPoints: sync.OnceValue(m.VertexPoints)}, 0
	for _, b := range whole.Bodies {
		s.bodies, holes = append(s.bodies, &body{Body: b, firstHole: holes}), holes+len(b.Holes)
	}
	return s, nil
}

// Info describes the mesh and its repairs. The caller must not change the lists of indices and places in it.
func (s *Shape) Info() Info {
	var info Info
	for _, part := range s.assembly.Parts {
		role := [...]PartRole{assembly.Matched: PartMatched, assembly.Carried: PartCarried, assembly.LeftOut: PartLeftOut}[part.Role]
		info.Parts = append(info.Parts, Part{Faces: part.Faces, Area: part.Area, Role: role})
	}
	for _, b := range s.bodies {
		info.Genus += b.Surface.Genus()
		for _, hole := range b.Holes {
			kind := HoleGap
			if hole.Missing {
				kind = HoleMissing
			}
			info.Holes = append(info.Holes, Hole{Vertex: hole.Vertex, Loop: hole.Loop, Length: hole.Length, Kind: kind, Painted: hole.Painted})
		}
	}
	for _, note := range s.assembly.Notes() {
		info.Repairs = append(info.Repairs, Repair(note))
	}
	return info
}

// Patches returns the faces that close the holes, in the input's coordinates. It has none for a closed mesh.
func (s *Shape) Patches() *mesh.Mesh {
	all := &mesh.Mesh{}
	for _, b := range s.bodies {
		appendMesh(all, b.Patches())
	}
	return all
}

func appendMesh(to, m *mesh.Mesh) {
	first := len(to.Vertices)
	to.Vertices = append(to.Vertices, m.Vertices...)
	for _, face := range m.Faces {
		to.Faces = append(to.Faces, [3]int{first + face[0], first + face[1], first + face[2]})
	}
}

// CarryParts corrects, in place, the positions that a map with these images has moved the vertices to, as in a
// wrap or a morph. Eyes, teeth and other parts that are not matched surface keep their shape and move with their
// surroundings, and hidden layers stay under what covers them.
func (s *Shape) CarryParts(ctx context.Context, positions []r3.Vec, images []mesh.SurfacePoint) error {
	if len(positions) != len(s.input.Vertices) || len(images) != len(positions) {
		return errors.New("the positions or the map belong to another mesh")
	}
	return s.assembly.Carry(ctx, positions, images)
}

// bodyFor returns the Shape's record of a body of its assembly, or nil for nil.
func (s *Shape) bodyFor(b *assembly.Body) *body {
	if b == nil {
		return nil
	}
	return s.bodies[slices.Index(s.assembly.Bodies, b)]
}

// bodyAt returns the body of a vertex, or nil if its part is left out.
func (s *Shape) bodyAt(vertex int) *body {
	return s.bodyFor(s.assembly.BodyOf(s.assembly.PartAt(vertex)))
}

// bodyOf is bodyAt for a face.
func (s *Shape) bodyOf(face int) *body { return s.bodyFor(s.assembly.BodyOf(s.assembly.PartOf(face))) }

// patchOf returns the hole of the body's surface for an index into Info.Holes, or -1.
func (b *body) patchOf(hole int) int {
	if hole -= b.firstHole; hole < 0 || hole >= len(b.Holes) {
		return -1
	}
	return b.Holes[hole].Patch
}

// shapeOf returns the cache of the body's surface, or of a copy of it, with handles cut until at most the given number is left.
func (b *body) shapeOf(ctx context.Context, surface *prepare.Surface, genus int) (*shape.Shape, error) {
	surface, err := surface.WithGenus(ctx, genus)
	if err != nil {
		return nil, err
	}
	return b.shapes.Get(ctx, surface, func() (*shape.Shape, error) { return shape.New(surface), nil })
}

// turnedOver returns the body with its sheet wound the other way.
func (b *body) turnedOver(ctx context.Context) (*body, error) {
	return b.turned.Get(ctx, func() (*body, error) {
		turned, err := b.TurnedOver(ctx)
		return &body{Body: turned, firstHole: b.firstHole}, err
	})
}
