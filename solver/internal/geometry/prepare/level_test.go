package prepare

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// checkedLevel returns a level of s after checking all that is promised of any level.
func checkedLevel(t failer, s *Surface, get func(context.Context, int) (*Level, error), faces int) *Level {
	t.Helper()
	l, err := get(context.Background(), faces)
	if err != nil {
		t.Fatalf("level %d: %v", faces, err)
	}
	if err := zoo.CheckClosed(l.Mesh); err != nil || zoo.Genus(l.Mesh) != s.Genus() || math.IsNaN(l.Mesh.Area()) {
		t.Fatalf("level %d: %v, genus %d", faces, err, zoo.Genus(l.Mesh))
	}
	if l.parent != nil && len(l.Mesh.Faces) != faces {
		t.Fatalf("level %d has %d faces", faces, len(l.Mesh.Faces))
	}
	if len(l.ToSurface) != len(l.Mesh.Vertices) || len(l.Hole) != len(l.Mesh.Faces) {
		t.Fatalf("level %d has maps of the wrong length", faces)
	}
	return l
}

func fromSurface(l *Level) (places []mesh.SurfacePoint) {
	surface := l
	for surface.parent != nil {
		surface = surface.parent
	}
	for v := range surface.Mesh.Vertices {
		places = append(places, l.PlaceOf(v, surface))
	}
	return places
}

func qualities(m *mesh.Mesh) (worst, median float64) {
	all := make([]float64, len(m.Faces))
	for f := range all {
		_, all[f] = halfedge.Measure(m.Corners(f))
	}
	slices.Sort(all)
	return all[0], all[len(all)/2]
}

func TestLevelsAreWellShapedInAnyUnits(t *testing.T) {
	creature := zoo.Creature(16, 1)
	for i, m := range []*mesh.Mesh{
		creature, shifted(creature, 1e-30, r3.Vec{}), shifted(creature, 1e30, r3.Vec{}), shifted(zoo.Soup(creature), 1, r3.Vec{X: 1e8}),
		zoo.Torus(400, 8), zoo.OpenTube(600, 1),
	} {
		s := repaired(t, m, Marks{})
		for _, faces := range []int{200, 1000} {
			l := checkedLevel(t, s, s.Level, faces)
			if worst, median := qualities(l.Mesh); worst < 0.15 || median < 0.85 || l.Mesh.Area() < 0.85*s.Mesh.Area() {
				t.Errorf("mesh %d at %d faces: qualities %.2f and %.2f, %.2f of the area", i, faces, worst, median, l.Mesh.Area()/s.Mesh.Area())
			}
		}
	}
}

func TestCoarseMeshesAreRefined(t *testing.T) {
	for i, m := range []*mesh.Mesh{zoo.Tetrahedron(), zoo.Torus(5, 3), zoo.OpenTube(24, 1), zoo.OpenSheet(2)} {
		s := repaired(t, m, Marks{})
		if l := checkedLevel(t, s, s.Level, 2000); l.Mesh != s.Mesh {
			t.Errorf("Level changed mesh %d", i)
		}
		l := checkedLevel(t, s, s.Resampled, 2000)
		if worst, median := qualities(l.Mesh); len(l.Mesh.Faces) != 2000 || worst < 0.05 || median < 0.85 || l.Mesh.Area() < 0.85*s.Mesh.Area() {
			t.Errorf("mesh %d: qualities %.2f and %.2f, %.2f of the area", i, worst, median, l.Mesh.Area()/s.Mesh.Area())
		}
	}
}

func TestFlatSheetsGetAnInside(t *testing.T) {
	triangle := &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}}, Faces: [][3]int{{0, 1, 2}}}
	for i, m := range []*mesh.Mesh{triangle, zoo.OpenSheet(1), zoo.OpenSheet(10)} {
		s := repaired(t, m, Marks{})
		l := checkedLevel(t, s, s.Resampled, 6000)
		if worst, _ := qualities(l.Mesh); worst < 0.1 || zoo.Volume(l.Mesh) < 0.01 {
			t.Errorf("mesh %d: worst quality %.2f, volume %.3f", i, worst, zoo.Volume(l.Mesh))
		}
	}
}

func TestNeedleIsResampled(t *testing.T) {
	s := repaired(t, zoo.Moved(zoo.Octahedron(), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: 1e-16 * p.Y, Z: 1e-16 * p.Z} }), Marks{})
	checkedLevel(t, s, s.Resampled, 200)
}

func TestLimbsAndPatchesSurvive(t *testing.T) {
	m := zoo.Creature(20, 0.5)
	s := repaired(t, m, Marks{Faces: []int{len(m.Faces) / 2}})
	l := checkedLevel(t, s, s.Level, 200)
	locator := mesh.NewLocator(l.Mesh)
	for i, tip := range zoo.CreatureTips(0.5) {
		if gap := vec.Distance(tip, l.Mesh.Position(locator.Nearest(tip, nil))); gap > 0.1 {
			t.Errorf("limb %d is %.2f shorter", i, gap)
		}
	}
	if !slices.Contains(l.Hole, 0) {
		t.Error("the patch is gone")
	}
}

func TestMapsStayOnTheirSideOfAThinPlate(t *testing.T) {
	plate := zoo.Moved(zoo.Sphere(5), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: 0.002*p.Z + 0.3*p.X*p.X} })
	s := repaired(t, plate, Marks{})
	l := checkedLevel(t, s, s.Level, 200)
	normals := plate.VertexNormals()
	for v, p := range fromSurface(l) {
		if at := plate.Vertices[v]; math.Hypot(at.X, at.Y) < 0.8 {
			back := l.OnSurface(p)
			if r3.Dot(l.Mesh.AreaNormal(p.Face), normals[v]) < 0 || r3.Dot(plate.AreaNormal(back.Face), normals[v]) < 0 || vec.Distance(plate.Position(back), at) > 0.05 {
				t.Fatalf("vertex %d at %v changes sides or returns to %v", v, at, plate.Position(back))
			}
		}
	}
}

func TestMapsDoNotJumpBetweenLimbsThatCross(t *testing.T) {
	// Bending a long rod through more than a full turn puts its two ends in the same place.
	rod := zoo.Moved(zoo.Sphere(5), func(p r3.Vec) r3.Vec {
		sin, cos := math.Sincos(4.5 * p.Z)
		return r3.Vec{X: (1 + 0.3*p.X) * sin, Y: 0.3 * p.Y, Z: (1 + 0.3*p.X) * cos}
	})
	s, straight := repaired(t, rod, Marks{}), zoo.Sphere(5)
	l := checkedLevel(t, s, s.Level, 300)
	for v, p := range fromSurface(l) {
		if drift := math.Abs(straight.Position(l.OnSurface(p)).Z - straight.Vertices[v].Z); drift > 0.1 {
			t.Fatalf("vertex %d drifts by %.2f along the rod", v, drift)
		}
	}
}

func TestLevelsDoNotDependOnOrder(t *testing.T) {
	m, sizes := zoo.Creature(26, 0), []int{100, 600, 2000}
	inTurn, atOnce := repaired(t, m, Marks{}), repaired(t, m, Marks{})
	var running sync.WaitGroup
	for _, faces := range slices.Backward(sizes) {
		running.Go(func() { _, _ = atOnce.Level(t.Context(), faces) })
	}
	running.Wait()
	for _, faces := range sizes {
		a, b := checkedLevel(t, inTurn, inTurn.Level, faces), checkedLevel(t, atOnce, atOnce.Level, faces)
		if !cmp.Equal(a.Mesh, b.Mesh) || !slices.Equal(fromSurface(a), fromSurface(b)) {
			t.Errorf("level %d differs", faces)
		}
	}
}

func BenchmarkRepairAndLevels(b *testing.B) {
	for _, m := range []*mesh.Mesh{zoo.Creature(23, 1), zoo.Creature(50, 1), zoo.Subdivide(zoo.Subdivide(zoo.Creature(39, 1)))} {
		b.Run(fmt.Sprint(len(m.Faces)), func(b *testing.B) {
			for b.Loop() {
				s, err := Repair(b.Context(), m, Marks{})
				for _, faces := range []int{200, 1000} {
					if err == nil {
						_, err = s.Level(b.Context(), faces)
					}
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
