package halfedge

import (
	"testing"

	"pgregory.net/rapid"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestEditsKeepTheTopology(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		start := rapid.SampledFrom([]*mesh.Mesh{zoo.Tetrahedron(), zoo.Sphere(0), zoo.Torus(4, 3)}).Draw(t, "mesh")
		m := New(start)
		for range 40 {
			h := rapid.IntRange(0, m.Halfedges()-1).Draw(t, "halfedge")
			switch edit := rapid.IntRange(0, 4).Draw(t, "edit"); {
			case !m.Live(h):
			case edit == 0:
				m.Split(h)
			case edit == 1 && m.CanFlip(h):
				m.Flip(h)
			case m.CanCollapse(h):
				m.Collapse(h)
			}
			edited, _ := m.Compact()
			if err := zoo.CheckClosed(edited); err != nil || zoo.Genus(edited) != zoo.Genus(start) || len(edited.Faces) != m.Faces() {
				t.Fatalf("%v, genus %d, %d faces counted as %d", err, zoo.Genus(edited), len(edited.Faces), m.Faces())
			}
		}
	})
}
