package prepare

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// repaired returns the Surface of m after checking all that Repair promises of any input.
func repaired(t failer, m *mesh.Mesh, marks Marks) *Surface {
	t.Helper()
	s, err := Repair(context.Background(), m, marks)
	if err != nil {
		t.Fatalf("Repair: %v", err)
	}
	checkSurface(t, m, s)
	return s
}

func checkSurface(t failer, m *mesh.Mesh, s *Surface) {
	t.Helper()
	if err := zoo.CheckClosed(s.Mesh); err != nil || len(s.Hole) != len(s.Mesh.Faces) || math.IsNaN(s.Mesh.Area()) {
		t.Fatalf("the surface is unsound: %v, area %g", err, s.Mesh.Area())
	}
	size := r3.Norm(m.Bounds().Size())
	for f := range s.Mesh.Faces {
		if s.InputFace(f) < 0 {
			continue
		}
		p := mesh.SurfacePoint{Face: f, Weights: [3]float64{0.5, 0.375, 0.125}}
		q := s.PointToInput(p)
		if s.PointFromInput(q) != p || vec.Distance(m.Position(q), s.Mesh.Position(p)) > 1e-4*size {
			t.Fatalf("face %d does not lead to the input and back", f)
		}
	}
}

// inputMap turns a map between two Surfaces into one between their inputs.
func inputMap(from *Surface, images []mesh.SurfacePoint, onto *Surface) []mesh.SurfacePoint {
	result := make([]mesh.SurfacePoint, len(from.FromInput))
	for v, p := range from.FromInput {
		result[v] = onto.PointToInput(from.ImageOf(p, images, onto))
	}
	return result
}

func noted(s *Surface, words string) bool {
	return slices.ContainsFunc(s.Notes, func(n Note) bool { return strings.Contains(n.Description, words) && len(n.Places) > 0 })
}

func shifted(m *mesh.Mesh, scale float64, by r3.Vec) *mesh.Mesh {
	return zoo.Moved(m, func(p r3.Vec) r3.Vec { return r3.Add(r3.Scale(scale, p), by) })
}

func withFaces(m *mesh.Mesh, faces ...[3]int) *mesh.Mesh {
	m.Faces = append(m.Faces, faces...)
	return m
}

func withVertices(m *mesh.Mesh, vertices ...r3.Vec) *mesh.Mesh {
	m.Vertices = append(m.Vertices, vertices...)
	return m
}

// merged makes one vertex of the two in each pair.
func merged(m *mesh.Mesh, pairs ...[2]int) *mesh.Mesh {
	for _, pair := range pairs {
		for f := range m.Faces {
			if k := slices.Index(m.Faces[f][:], pair[1]); k >= 0 {
				m.Faces[f][k] = pair[0]
			}
		}
	}
	return m
}

func TestSoundMeshIsKeptExactly(t *testing.T) {
	shuffled, _ := zoo.Shuffle(zoo.Creature(10, 1), 1)
	for _, m := range []*mesh.Mesh{zoo.Tetrahedron(), zoo.Torus(12, 6), shuffled} {
		if s := repaired(t, m, Marks{}); !cmp.Equal(s.Mesh, m) || len(s.Notes) > 0 || s.Partial() {
			t.Errorf("a mesh of %d faces changed: %v", len(m.Faces), s.Notes)
		}
	}
}

func TestRepairRestoresTheSphere(t *testing.T) {
	sphere := func() *mesh.Mesh { return zoo.Sphere(2) }
	first, last := sphere().Faces[0], len(sphere().Vertices)
	mixed, noisy := sphere(), zoo.Soup(sphere())
	for f := 0; f < len(mixed.Faces); f += 3 {
		slices.Reverse(mixed.Faces[f][:])
	}
	for v := range noisy.Vertices {
		noisy.Vertices[v].X += 1e-6 * float64(v%7)
	}
	gap := sphere()
	gap.Faces = gap.Faces[1:]
	for note, m := range map[string]*mesh.Mesh{
		"Welded 798 vertices":       zoo.Soup(sphere()),
		"Welded 798 vertices to":    noisy,
		"uses a vertex twice":       withFaces(sphere(), [3]int{4, 4, 9}),
		"Dropped 320 duplicate":     withFaces(sphere(), zoo.InsideOut(sphere()).Faces...),
		"1 unused vertex":           withVertices(sphere(), r3.Vec{X: 2}),
		"Split 1 edge":              withFaces(withVertices(sphere(), r3.Vec{Z: 0.5}), [3]int{first[0], first[1], last}),
		"Split 1 vertex":            merged(zoo.Join(sphere(), shifted(zoo.Tetrahedron(), 0.1, r3.Vec{X: 1.2})), [2]int{0, last}),
		"Turned over 107 faces":     mixed,
		"right side out":            zoo.InsideOut(sphere()),
		"Filled 1 small gap, which": gap,
	} {
		t.Run(note, func(t *testing.T) {
			s := repaired(t, m, Marks{})
			if !noted(s, note) || s.Partial() || len(s.Mesh.Faces) != 320 || math.Abs(zoo.Volume(s.Mesh)-zoo.Volume(sphere())) > 1e-3 {
				t.Errorf("%d faces, volume %g, notes %v", len(s.Mesh.Faces), zoo.Volume(s.Mesh), s.Notes)
			}
			for v, p := range inputMap(s, s.Mesh.VertexPoints(), s) {
				if !p.Exists() || vec.Distance(m.Position(p), m.Vertices[v]) > math.Abs(r3.Norm(m.Vertices[v])-1)+0.03 {
					t.Fatalf("the identity takes vertex %d to %v", v, p)
				}
			}
		})
	}
}

func TestSheetsThatTouchAlongEdgesAreUnzipped(t *testing.T) {
	m := zoo.Sphere(2)
	near, far := m.Faces[0], m.Faces[zoo.FacesWhere(m, func(p r3.Vec) bool { return r3.Dot(p, m.Vertices[0]) < -0.9 })[0]]
	s := repaired(t, merged(m, [2]int{near[0], far[0]}, [2]int{near[1], far[1]}), Marks{})
	if s.Genus() != 0 || len(s.sources) != 320 || !noted(s, "Split 1 edge") {
		t.Errorf("genus %d with %d faces kept: %v", s.Genus(), len(s.sources), s.Notes)
	}
}

func TestOneSidedSurfaceIsCut(t *testing.T) {
	if s := repaired(t, zoo.OpenMoebiusStrip(24), Marks{}); !noted(s, "one-sided") || len(s.sources) != 192 {
		t.Errorf("%d faces kept: %v", len(s.sources), s.Notes)
	}
}

func TestSheetHangingByOneVertexIsKept(t *testing.T) {
	m := zoo.Join(zoo.OpenSheet(4), shifted(zoo.OpenSheet(4), 0.5, r3.Vec{X: 1, Y: 1}), shifted(zoo.OpenSheet(4), 0.4, r3.Vec{X: 1.5, Y: 1.5}))
	if s := repaired(t, m, Marks{}); len(s.sources) != len(m.Faces) || s.Genus() != 0 {
		t.Errorf("%d faces kept, genus %d", len(s.sources), s.Genus())
	}
}

func TestOpenSheetKeepsItsWinding(t *testing.T) {
	bowl := zoo.Moved(zoo.OpenSheet(8), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: -p.X * (1 - p.X) * p.Y * (1 - p.Y)} })
	if s := repaired(t, bowl, Marks{}); s.Mesh.AreaNormal(0).Z <= 0 {
		t.Error("the sheet was turned over")
	}
}

func TestPartCanBeChosen(t *testing.T) {
	m := zoo.Join(shifted(zoo.Torus(8, 5), 0.1, r3.Vec{X: 3}), zoo.Sphere(1))
	w, err := Weld(t.Context(), m, Marks{})
	if err != nil {
		t.Fatal(err)
	}
	if s := repaired(t, m, Marks{Part: 1}); s.Genus() != 1 || len(w.Parts) != 2 || len(w.Parts[1].Faces) != 80 || w.Parts[0].Area < w.Parts[1].Area {
		t.Errorf("genus %d, %d parts", s.Genus(), len(w.Parts))
	}
}

func TestBadInputIsNamed(t *testing.T) {
	for want, c := range map[string]struct {
		mesh  *mesh.Mesh
		marks Marks
	}{
		"no faces":             {mesh: &mesh.Mesh{Vertices: []r3.Vec{{}}}},
		"vertex 4 is at (NaN":  {mesh: withVertices(zoo.Tetrahedron(), r3.Vec{X: math.NaN()})},
		"vertex 4 is at (+Inf": {mesh: withVertices(zoo.Tetrahedron(), r3.Vec{X: math.Inf(1), Y: math.NaN()})},
		"face 4 uses vertex 4": {mesh: withFaces(zoo.Tetrahedron(), [3]int{0, 1, 4})},
		"no area":              {mesh: shifted(zoo.Tetrahedron(), 0, r3.Vec{})},
		"face -1 is marked":    {zoo.Tetrahedron(), Marks{Faces: []int{-1}}},
		"loop at vertex 9":     {zoo.Tetrahedron(), Marks{Missing: map[int]bool{9: true}}},
		"part 1 is chosen":     {zoo.Tetrahedron(), Marks{Part: 1}},
		"Erase some":           {zoo.Tetrahedron(), Marks{Faces: []int{0, 1, 2, 3}}},
	} {
		if _, err := Repair(t.Context(), c.mesh, c.marks); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestCancelIsNotRemembered(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Repair(cancelled, zoo.Sphere(2), Marks{}); !errors.Is(err, context.Canceled) {
		t.Errorf("Repair: %v", err)
	}
	s := repaired(t, zoo.Sphere(2), Marks{})
	if _, err := s.Level(cancelled, 100); !errors.Is(err, context.Canceled) {
		t.Errorf("Level: %v", err)
	}
	if l, err := s.Level(t.Context(), 100); err != nil || len(l.Mesh.Faces) != 100 {
		t.Errorf("Level after a cancel: %v", err)
	}
}

func TestAnyDamageIsRepaired(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := zoo.Join(rapid.SampledFrom([]*mesh.Mesh{zoo.Sphere(1), zoo.Torus(7, 5), zoo.OpenSheet(5), zoo.Octahedron()}).Draw(t, "mesh"))
		vertex, face := rapid.IntRange(0, len(m.Vertices)-1), rapid.IntRange(0, len(m.Faces)-1)
		var marks Marks
		for _, damage := range rapid.SliceOfN(rapid.IntRange(0, 5), 0, 60).Draw(t, "damage") {
			f, u, v, w := face.Draw(t, "f"), vertex.Draw(t, "u"), vertex.Draw(t, "v"), vertex.Draw(t, "w")
			switch damage {
			case 0:
				withFaces(m, [3]int{u, v, w})
			case 1:
				m.Faces[f][0] = u
			case 2:
				slices.Reverse(m.Faces[f][:])
			case 3:
				merged(m, [2]int{u, v})
			case 4:
				m.Vertices[u] = m.Vertices[v]
			case 5:
				marks.Faces = append(marks.Faces, f)
			}
		}
		s, err := Repair(t.Context(), m, marks)
		if err != nil {
			t.Skip("nothing is left")
		}
		checkSurface(t, m, s)
		if s, err = s.WithGenus(t.Context(), 0); err != nil || s.Genus() != 0 {
			t.Fatalf("WithGenus: %v", err)
		}
		checkSurface(t, m, s)
		checkedLevel(t, s, s.Resampled, 2*rapid.IntRange(2, 100).Draw(t, "faces"))
	})
}
