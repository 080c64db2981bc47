// Package prepare turns a mesh as people have it into the closed manifolds that matching needs,
// and keeps the way back to the user's own numbering.
package prepare

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/mesh"
)

// Marks say which parts of the input count as surface.
type Marks struct {
	// Missing overrides the default kind of a boundary loop, named by one of its
	// vertices: true is missing surface, false a small gap.
	Missing map[int]bool
	// Faces are painted as missing surface.
	Faces []int
	// Part indexes Welded.Parts.
	Part int
	// TurnOver winds a sheet the other way.
	TurnOver bool
}

// Surface is a repaired copy of an input mesh. It never changes and is safe for concurrent use.
type Surface struct {
	// Mesh is one closed, connected, outward manifold in the input's coordinates, without unused vertices.
	// Its first faces are those kept from the input, in order. The rest close holes.
	Mesh *mesh.Mesh
	// Hole gives each face of a patch over missing surface its index in Holes, and any other face -1.
	Hole []int
	// Holes lists the boundary loops that were closed, longest first.
	Holes []Hole
	Notes []Note
	// Sheet says that the surface is too open to have an inside, so that only its winding tells its sides apart.
	Sheet bool
	// Contact is the share of the area that its seams spanned, if it was Unglued.
	Contact float64

	numbering
	walker   *decimate.Walker
	levels   lazy.Map[levelKey, *Level]
	variants lazy.Map[int, *Surface]
	unglued  lazy.Value[*Surface]
}

// Hole is a boundary loop of the input, in the input's vertex numbers.
type Hole struct {
	// Vertex names the loop in Marks.Missing.
	Vertex int
	Loop   []int
	Length float64
	// Missing is false for a small gap, whose patch counts as surface.
	Missing bool
	// Painted says that the loop borders Marks.Faces.
	Painted bool
}

// Part is a connected piece of the input.
type Part struct {
	Faces []int
	Area  float64
}

// Note reports one kind of repair.
type Note struct {
	Description string
	// Places holds some of the positions where it was made.
	Places []r3.Vec
}

// Moved returns s with its vertices at other places. A point of one is that point of the other.
func (s *Surface) Moved(vertices []r3.Vec) *Surface {
	m := &mesh.Mesh{Vertices: vertices, Faces: s.Mesh.Faces}
	return &Surface{Mesh: m, Hole: s.Hole, Holes: s.Holes, numbering: s.numbering, walker: decimate.NewWalker(m)}
}

// Genus returns the number of handles of s.Mesh.
func (s *Surface) Genus() int { return genus(s.Mesh) }

func genus(m *mesh.Mesh) int { return (2 - len(m.Vertices) + len(m.Faces)/2) / 2 }

// Partial reports whether any hole is missing surface.
func (s *Surface) Partial() bool { return s.LongestMissing() >= 0 }

// LongestMissing returns the index of the longest hole that is missing surface, or -1.
func (s *Surface) LongestMissing() int {
	return slices.IndexFunc(s.Holes, func(hole Hole) bool { return hole.Missing })
}

// RealArea returns the area without the patches over missing surface.
func (s *Surface) RealArea() (area float64) {
	for f, hole := range s.Hole {
		if hole < 0 {
			area += s.Mesh.FaceArea(f)
		}
	}
	return area
}

// HoleCentre returns the point of the patch of a hole that is nearest to the middle of its loop.
// For a gap it may lie beside the patch.
func (s *Surface) HoleCentre(hole int) mesh.SurfacePoint {
	var middle r3.Vec
	for _, v := range s.Holes[hole].Loop {
		middle = r3.Add(middle, r3.Scale(1/float64(len(s.Holes[hole].Loop)), s.input.Vertices[v]))
	}
	return s.locator().Nearest(middle, func(f int) bool { return s.Hole[f] == hole || !s.Holes[hole].Missing })
}

// Patches returns the faces that close holes, as a mesh of their own: those whose entry in Hole is wanted.
func (s *Surface) Patches(wanted func(hole int) bool) *mesh.Mesh {
	var faces [][3]int
	for f := len(s.sources); f < len(s.Hole); f++ {
		if wanted(s.Hole[f]) {
			faces = append(faces, s.Mesh.Faces[f])
		}
	}
	patches, _ := withoutUnused(s.Mesh.Vertices, faces)
	return patches
}

// repairer carries one input through the steps of Repair.
type repairer struct {
	input *mesh.Mesh
	marks Marks
	// faces holds the input faces that are still kept, and sources where each came from.
	faces   [][3]int
	sources []source
	// welded gives each input vertex the one that stands for it.
	welded []int
	parts  []Part
	// painted and detached are by input face. A detached face is one that painting cut off.
	painted, detached []bool
	// origin gives each vertex of the stitched mesh its input vertex.
	origin  []int
	log     notebook
	surface *Surface
}

// source is the input face behind a kept face. A reversed face has its last two corners swapped.
type source struct {
	face     int
	reversed bool
}

// Repair builds the Surface of input, which must not change afterwards. An input that already is a
// closed, connected, outward manifold without tiny handles keeps its vertices and faces exactly.
func Repair(ctx context.Context, input *mesh.Mesh, marks Marks) (*Surface, error) {
	welded, err := Weld(ctx, input, marks)
	if err != nil {
		return nil, err
	}
	return welded.Repair(ctx, marks.Part)
}

// Repair builds the Surface of one part.
func (w *Welded) Repair(ctx context.Context, part int) (*Surface, error) {
	r := w.state
	r.marks.Part, r.surface = part, &Surface{}
	r.faces, r.sources, r.detached = slices.Clone(r.faces), slices.Clone(r.sources), make([]bool, len(r.input.Faces))
	if err := r.run(ctx, r.choosePart, r.stitch, r.closeHoles, r.removeTinyHandles, r.number); err != nil {
		return nil, err
	}
	r.surface.Notes = r.log.notes()
	return r.surface, nil
}

func (r *repairer) run(ctx context.Context, steps ...func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), err)
		}
	}
	return nil
}

// keep drops every face for which wanted is false.
func (r *repairer) keep(wanted func(f int) bool) {
	kept := 0
	for f := range r.faces {
		if wanted(f) {
			r.faces[kept], r.sources[kept] = r.faces[f], r.sources[f]
			kept++
		}
	}
	r.faces, r.sources = r.faces[:kept], r.sources[:kept]
}

// reverse turns face f over.
func (r *repairer) reverse(f int) {
	r.faces[f][1], r.faces[f][2] = r.faces[f][2], r.faces[f][1]
	r.sources[f].reversed = !r.sources[f].reversed
}

func centre(m *mesh.Mesh, face int) r3.Vec {
	a, b, c := m.Corners(face)
	return r3.Scale(1.0/3, r3.Add(a, r3.Add(b, c)))
}

// withoutUnused returns the mesh of some faces. Its vertex v is vertices[original[v]].
func withoutUnused(vertices []r3.Vec, faces [][3]int) (m *mesh.Mesh, original []int) {
	used := make([]bool, len(vertices))
	for _, face := range faces {
		used[face[0]], used[face[1]], used[face[2]] = true, true, true
	}
	m = &mesh.Mesh{Faces: make([][3]int, len(faces))}
	renumbered := make([]int, len(vertices))
	for v, p := range vertices {
		if used[v] {
			renumbered[v] = len(original)
			m.Vertices, original = append(m.Vertices, p), append(original, v)
		}
	}
	for f, face := range faces {
		m.Faces[f] = [3]int{renumbered[face[0]], renumbered[face[1]], renumbered[face[2]]}
	}
	return m, original
}
