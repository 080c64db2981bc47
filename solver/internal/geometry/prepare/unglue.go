package prepare

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Unglued returns s slit along its seams, or s itself if it has none. Each side of a seam gets a patch for the
// surface that the contact hid, so an arm that was glued to the trunk hangs from the shoulder again.
// The vertices and faces of s keep their numbers, and a last Note says what was done.
func (s *Surface) Unglued(ctx context.Context) (*Surface, error) {
	return s.unglued.Get(ctx, func() (*Surface, error) {
		topology := mesh.NewTopology(s.Mesh)
		seams := findSeams(ctx, s.Mesh, topology)
		if len(seams) == 0 {
			return s, ctx.Err()
		}
		m := &mesh.Mesh{Vertices: slices.Clone(s.Mesh.Vertices), Faces: slices.Clone(s.Mesh.Faces)}
		var log notebook
		var loops [][]int
		contact, area := 0.0, s.Mesh.Area()
		for _, seam := range seams {
			loops, contact = append(loops, slit(m, topology, seam)...), contact+spannedArea(s.Mesh, seam)/area
			log.add(openedSeam, m.Vertices[seam[len(seam)/2]])
		}
		fixed, patches := len(m.Vertices), make([]patch, len(loops))
		for i, loop := range loops {
			patches[i] = patch{loop: loop, first: len(m.Faces), last: len(m.Faces) + len(loop), length: pathLength(m, loop), area: spannedArea(m, loop)}
			fan(m, loop)
		}
		m, _ = shapePatches(ctx, m, fixed, patches, true)
		return &Surface{
			Mesh: m, Hole: slices.Concat(s.Hole, slices.Repeat([]int{-1}, len(m.Faces)-len(s.Hole))), Holes: s.Holes, Contact: contact,
			Notes: slices.Concat(s.Notes, log.notes()), numbering: s.numbering, walker: decimate.NewWalker(m),
		}, ctx.Err()
	})
}

// slit opens a mesh along a path. It returns a loop for each side, closed by one chord between the path's ends.
func slit(m *mesh.Mesh, topology *mesh.Topology, path []int) [][]int {
	left, last := slices.Clone(path), len(path)-1
	for i := 1; i < last; i++ {
		left[i] = splitVertex(m, topology, path[i-1], path[i], path[i+1])
	}
	from, to := m.Vertices[path[last]], m.Vertices[path[0]]
	chord := make([]int, 1+int(float64(last)*vec.Distance(from, to)/pathLength(m, path)))
	for i := range chord {
		chord[i] = len(m.Vertices)
		m.Vertices = append(m.Vertices, r3.Add(from, r3.Scale(float64(i+1)/float64(len(chord)+1), r3.Sub(to, from))))
	}
	left = append(left, chord...)
	slices.Reverse(left)
	return [][]int{left, slices.Concat(path, chord)}
}

func pathLength(m *mesh.Mesh, path []int) (length float64) {
	for i, v := range path[1:] {
		length += vec.Distance(m.Vertices[path[i]], m.Vertices[v])
	}
	return length
}
