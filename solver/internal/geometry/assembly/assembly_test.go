package assembly

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

var usual = zoo.Build{Head: 1, Limbs: 1}

func assembled(t *testing.T, marks Marks, pieces ...*mesh.Mesh) *Assembly {
	t.Helper()
	return shapetest.Must(New(t.Context(), zoo.Join(pieces...), marks))
}

func roles(a *Assembly, pieces []*mesh.Mesh) (found []Role) {
	first := 0
	for _, piece := range pieces {
		found, first = append(found, a.PartAt(first).Role), first+len(piece.Vertices)
	}
	return found
}

func TestAPuppetIsOneShellWithItsEyesAndToothCarried(t *testing.T) {
	t.Parallel()
	pieces := zoo.Puppet(usual)
	a := assembled(t, Marks{}, pieces...)
	want := append(slices.Repeat([]Role{Matched}, zoo.LeftEye), Carried, Carried, Carried)
	if got := roles(a, pieces); !slices.Equal(got, want) {
		t.Errorf("the roles are %v, want %v", got, want)
	}
	b := a.Bodies[0]
	if len(a.Bodies) != 1 || !b.HasShell() || b.Surface.Partial() || b.Surface.Genus() != 0 {
		t.Fatalf("%d bodies, shell %v, partial %v, genus %d", len(a.Bodies), b.HasShell(), b.Surface.Partial(), b.Surface.Genus())
	}
	side, own := Side{b, b.Surface}, b.Surface.Mesh.VertexPoints()
	gap, seen := 0.0, 0.0
	for v, image := range shapetest.Must(side.Images(t.Context(), own, side)) {
		if !a.hidden(v) {
			gap, seen = gap+vec.Distance(a.Model.Position(image), a.Model.Vertices[v]), seen+1
		}
	}
	if gap/seen > 0.1*b.cover.cell {
		t.Errorf("by way of the shell, a seen vertex moves %g cells", gap/seen/b.cover.cell)
	}
}

func TestOneGoodSurfaceIsMatchedAsItIs(t *testing.T) {
	t.Parallel()
	head := zoo.Sphere(3)
	holed, _ := zoo.Cut(head, func(p r3.Vec) bool { return p.Y < 0.99 })
	patch, _ := zoo.Cut(zoo.Ball(r3.Vec{}, 1.001, 3), func(p r3.Vec) bool { return p.Y >= 0.99 })
	pieces := []*mesh.Mesh{holed, zoo.Ball(r3.Vec{Z: 0.95}, 0.15, 1), zoo.Ball(r3.Vec{X: 4}, 0.1, 1), patch}
	a := assembled(t, Marks{}, pieces...)
	if got := roles(a, pieces); len(a.Bodies) != 1 || a.Bodies[0].HasShell() || !slices.Equal(got, []Role{Matched, Carried, Carried, Matched}) {
		t.Errorf("%d bodies, shell %v, roles %v", len(a.Bodies), a.Bodies[0].HasShell(), got)
	}
}

func TestWhatIsCutOffStaysMissing(t *testing.T) {
	t.Parallel()
	upper := func(m *mesh.Mesh) *mesh.Mesh {
		part, _ := zoo.Cut(m, func(p r3.Vec) bool { return p.Y > 0.3 })
		return part
	}
	sheet := func(x float64) *mesh.Mesh {
		return zoo.Moved(zoo.OpenSheet(8), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X + x, Y: p.Y, Z: 0.1 * math.Sin(3*(p.X+x))} })
	}
	puppet := zoo.Puppet(usual)
	skirt := zoo.Moved(zoo.OpenTube(24, 4), func(p r3.Vec) r3.Vec {
		return r3.Vec{X: p.Y * (0.4 - 0.05*p.Z), Y: 0.15*p.Z - 0.4, Z: p.X * (0.4 - 0.05*p.Z)}
	})
	for name, c := range map[string]struct {
		pieces  []*mesh.Mesh
		partial bool
	}{
		"a bust":                  {[]*mesh.Mesh{upper(puppet[zoo.Trunk]), puppet[zoo.Head]}, true},
		"a scan in two fragments": {[]*mesh.Mesh{sheet(0), sheet(1.005)}, true},
		"a figure in a skirt":     {append(puppet, skirt), false},
	} {
		a := assembled(t, Marks{}, c.pieces...)
		b := a.Bodies[0]
		listed := slices.ContainsFunc(b.Holes, func(h Hole) bool { return h.Missing && h.Patch >= 0 })
		if len(a.Bodies) != 1 || !b.HasShell() || b.Surface.Partial() != c.partial || listed != c.partial {
			t.Errorf("%s: %d bodies, shell %v, partial %v, a missing loop listed %v", name, len(a.Bodies), b.HasShell(), b.Surface.Partial(), listed)
		}
		if !c.partial {
			continue
		}
		gaps := map[int]bool{}
		for _, hole := range b.Holes {
			gaps[hole.Vertex] = false
		}
		if assembled(t, Marks{Marks: prepare.Marks{Missing: gaps}}, c.pieces...).Bodies[0].Surface.Partial() {
			t.Errorf("%s stays partial with every loop marked as a gap", name)
		}
	}
}

func TestPaintWorksOnAnyPiece(t *testing.T) {
	t.Parallel()
	m, hand := zoo.Join(zoo.Puppet(usual)...), func(p r3.Vec) bool { return p.X > 0.6 }
	a := assembled(t, Marks{Marks: prepare.Marks{Faces: zoo.FacesWhere(m, hand)}}, m)
	b := a.Bodies[0]
	if len(b.Holes) != 1 || !b.Holes[0].Painted || !b.Surface.Partial() {
		t.Fatalf("the holes are %v", b.Holes)
	}
	for v, p := range m.Vertices {
		if math.Abs(p.X-0.6) > 0.06 && b.Places[v].Exists() == hand(p) {
			t.Fatalf("the vertex at %v has the place %v", p, b.Places[v])
		}
	}
}

func TestCarriedPartsKeepTheirShapeAndHiddenLayersStayHidden(t *testing.T) {
	t.Parallel()
	const growth = 3
	pieces := []*mesh.Mesh{zoo.Sphere(3), zoo.Ball(r3.Vec{}, 0.97, 3), zoo.Ball(r3.Vec{Z: 0.95}, 0.15, 1)}
	a, owners := assembled(t, Marks{}, pieces...), zoo.Owners(pieces...)
	positions := make([]r3.Vec, len(a.Model.Vertices))
	for v, p := range a.Model.Vertices {
		positions[v] = r3.Scale(growth, r3.Unit(p)) // all on the outer surface, as a map lays them
	}
	if err := a.Carry(t.Context(), positions, a.Model.VertexPoints()); err != nil {
		t.Fatal(err)
	}
	for v, p := range a.Model.Vertices {
		underEye := owners[v] == 1 && p.Z > 0.9
		if gap := vec.Distance(positions[v], r3.Scale(growth, p)); gap > 0.01*growth && !underEye {
			t.Fatalf("a vertex of piece %d is off by %g", owners[v], gap)
		}
	}
}

func TestBadMarksAreNamed(t *testing.T) {
	m := zoo.Join(zoo.Sphere(1), zoo.Ball(r3.Vec{X: 5}, 0.9, 1))
	for want, marks := range map[string]Marks{
		"part 2 is left out":     {LeftOut: []int{2}},
		"every part is left out": {LeftOut: []int{0, 1}},
		"Take it back in":        {OnlyPart: true, LeftOut: []int{0}},
		"Erase some":             {Marks: prepare.Marks{Faces: zoo.FacesWhere(m, func(r3.Vec) bool { return true })}},
	} {
		if _, err := New(t.Context(), m, marks); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
