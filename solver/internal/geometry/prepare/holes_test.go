package prepare

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestLoopsAreSortedAndMarked(t *testing.T) {
	m, _ := zoo.Cut(zoo.Sphere(4), func(p r3.Vec) bool { return p.Z < 0.8 })
	m.Faces = m.Faces[:len(m.Faces)-1]
	s := repaired(t, m, Marks{})
	if len(s.Holes) != 2 || !s.Holes[0].Missing || s.Holes[1].Missing || m.Vertices[s.Holes[0].Vertex].Z < 0.7 {
		t.Fatalf("holes: %v", s.Holes)
	}
	for _, p := range s.Patches(func(int) bool { return true }).Vertices {
		if math.Abs(r3.Norm(p)-1) > 0.06 {
			t.Fatalf("the patch leaves the sphere at %v", p)
		}
	}
	s = repaired(t, m, Marks{Missing: map[int]bool{s.Holes[0].Vertex: false, s.Holes[1].Loop[2]: true}})
	for f := len(m.Faces); f < len(s.Mesh.Faces); f++ {
		if top := centre(s.Mesh, f).Z > 0; s.PointToInput(MiddleOf(f)).Exists() != top || (s.Hole[f] == 1) == top {
			t.Fatalf("face %d ignores the marks", f)
		}
	}
}

func TestPaintedFacesHaveNoImage(t *testing.T) {
	m := zoo.Sphere(3)
	band := zoo.FacesWhere(m, func(p r3.Vec) bool { return p.Z > 0.4 && p.Z < 0.8 })
	s, whole := repaired(t, m, Marks{Faces: band}), repaired(t, m, Marks{})
	if len(s.Holes) != 1 || !s.Holes[0].Painted || !s.Holes[0].Missing || !noted(s, "cut off") {
		t.Fatalf("holes %v, notes %v", s.Holes, s.Notes)
	}
	onto := func(from, to *Surface) []mesh.SurfacePoint {
		return inputMap(from, mapPoints(t.Context(), len(from.Mesh.Vertices), func(v int) mesh.SurfacePoint {
			return to.locator().Nearest(from.Mesh.Vertices[v], nil)
		}), to)
	}
	kept, _ := zoo.Cut(m, func(p r3.Vec) bool { return p.Z <= 0.4 })
	for _, images := range [][]mesh.SurfacePoint{onto(s, whole), onto(whole, s)} {
		matched := 0
		for v, p := range images {
			if p.Exists() && vec.Distance(m.Position(p), m.Vertices[v]) < 1e-9 {
				matched++
			} else if p.Exists() && m.Vertices[v].Z > 0.7 {
				t.Errorf("vertex %d has an image", v)
			}
		}
		if matched != len(kept.Vertices) {
			t.Errorf("%d vertices are matched, want the %d outside the paint", matched, len(kept.Vertices))
		}
	}
}

func TestEyeFollowsItsOpenSocket(t *testing.T) {
	for _, c := range []struct {
		rim     float64
		follows bool
	}{{0.99, true}, {0.8, false}} {
		head, _ := zoo.Cut(zoo.Sphere(4), func(p r3.Vec) bool { return p.Z < c.rim })
		s := repaired(t, zoo.Join(head, shifted(zoo.Octahedron(), 0.02, r3.Vec{Z: 1})), Marks{})
		if !s.Partial() || s.FromInput[len(head.Vertices)].Exists() != c.follows {
			t.Errorf("with the rim at %g the eye is at %v", c.rim, s.FromInput[len(head.Vertices)])
		}
	}
}

func TestAwkwardLoopsAreClosed(t *testing.T) {
	spiral, _ := zoo.Cut(zoo.Sphere(4), func(p r3.Vec) bool {
		return math.Abs(p.Z) > 0.8 || math.Sin(math.Atan2(p.Y, p.X)+9*p.Z) < 0.6
	})
	touching, _ := zoo.Cut(zoo.Sphere(3), func(p r3.Vec) bool { return p.Z < 0.7 || p.X*p.Y < 0 })
	triangle := &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}}, Faces: [][3]int{{0, 1, 2}}}
	for i, m := range []*mesh.Mesh{spiral, touching, triangle, zoo.OpenSheet(1), zoo.OpenSheet(40), zoo.OpenTube(300, 2)} {
		if s := repaired(t, m, Marks{}); s.Genus() != 0 || len(s.sources) != len(m.Faces) || !s.Partial() || s.Patches(func(int) bool { return true }).Area() > 1.4*m.Area() {
			t.Errorf("mesh %d: genus %d, %d faces kept, patches of area %g on %g", i, s.Genus(), len(s.sources), s.Patches(func(int) bool { return true }).Area(), m.Area())
		}
	}
}

// tunnelled returns a sphere with a triangular tunnel of the given width between each pair of faces.
func tunnelled(width float64, pairs ...[2]int) *mesh.Mesh {
	m := zoo.Sphere(2)
	mouth := func(f int) (inner [3]int) {
		outer, middle := m.Faces[f], centre(m, f)
		for k, v := range outer {
			inner[k] = len(m.Vertices)
			withVertices(m, r3.Add(middle, r3.Scale(width, r3.Sub(m.Vertices[v], middle))))
		}
		m.Faces[f] = [3]int{}
		joinRings(m, outer, inner)
		return inner
	}
	for _, pair := range pairs {
		a, b := mouth(pair[0]), mouth(pair[1])
		joinRings(m, a, [3]int{b[0], b[2], b[1]})
	}
	return m
}

func joinRings(m *mesh.Mesh, a, b [3]int) {
	for k := range 3 {
		withFaces(m, [3]int{a[k], a[(k+1)%3], b[k]}, [3]int{a[(k+1)%3], b[(k+1)%3], b[k]})
	}
}

func TestTinyHandlesAreRemoved(t *testing.T) {
	if s := repaired(t, tunnelled(0.1, [2]int{0, 9}, [2]int{50, 200}, [2]int{100, 300}), Marks{}); s.Genus() != 0 || !noted(s, "3 tiny handles") {
		t.Errorf("genus %d: %v", s.Genus(), s.Notes)
	}
}

func TestLargeHandlesAreCutOnRequest(t *testing.T) {
	m := tunnelled(0.8, [2]int{0, 9}, [2]int{50, 200}, [2]int{100, 300})
	s := repaired(t, m, Marks{})
	for genus := range 4 {
		cut, err := s.WithGenus(t.Context(), genus)
		if err != nil || cut.Genus() != genus || noted(cut, "narrowest") != (genus < 3) {
			t.Fatalf("genus %d: %v", genus, err)
		}
		checkSurface(t, m, cut)
	}
}

func TestTorusIsCutAroundItsTube(t *testing.T) {
	cut, err := repaired(t, zoo.Torus(40, 16), Marks{}).WithGenus(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	if caps, want := cut.Patches(func(int) bool { return true }).Area(), 2*math.Pi*0.4*0.4; math.Abs(caps-want) > 0.05*want {
		t.Errorf("the caps have area %g, want %g", caps, want)
	}
}
