package solver

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

var provedDraft = Options{Quality: QualityDraft, Faces: 100, OneToOne: OneToOneOn}

// wantCommonIsTheMap checks that both exported maps are those of the common triangulation, and so each other's inverse.
func wantCommonIsTheMap(t *testing.T, r *Result, a, b *mesh.Mesh, scope Scope) {
	t.Helper()
	if r.Common == nil || r.Common.Scope != scope {
		t.Fatalf("want the scope %q, got %q and the warnings %q", scope, r.Guarantee(), r.Warnings)
	}
	check := func(from, to, laidFrom, laidTo *mesh.Mesh, images []mesh.SurfacePoint) {
		for v, image := range images {
			i := slices.Index(laidFrom.Vertices, from.Vertices[v])
			if image.Exists() != (i >= 0) || i >= 0 && r3.Norm(r3.Sub(to.Position(image), laidTo.Vertices[i])) > 1e-9 {
				t.Fatalf("vertex %d goes to %v, and is vertex %d of the common triangulation", v, image, i)
			}
		}
	}
	check(a, b, r.Common.A, r.Common.B, r.AToB)
	check(b, a, r.Common.B, r.Common.A, r.BToA)
}

func TestAOneToOneMapCoversBothMeshesAndMeetsItsPins(t *testing.T) {
	a, b, options := creatures()[0], creatures()[1], provedDraft
	nearest := func(m *mesh.Mesh, p r3.Vec) int { return m.NearestVertex(mesh.NewLocator(m).Nearest(p, nil)) }
	pin := Pin{nearest(a.input, zoo.CreatureTips(0)[0]), nearest(b.input, zoo.CreatureTips(testBend)[0])}
	options.Pins, options.OneToOne = []Pin{pin}, OneToOneAuto
	r := consistentMatch(t, a, b, options)
	wantCommonIsTheMap(t, r, a.input, b.input, ScopeMeshes)
	if math.Abs(r.Common.A.Area()-a.input.Area()) > 1e-9 || math.Abs(r.Common.B.Area()-b.input.Area()) > 1e-9 {
		t.Error("the common triangulation does not have the areas of the meshes")
	}
	if b.input.Position(r.AToB[pin.A]) != b.input.Vertices[pin.B] {
		t.Errorf("the pin goes to %v", r.AToB[pin.A])
	}
}

func TestAPartIsOneToOneOnItsOverlap(t *testing.T) {
	whole, options := creatures()[0], provedDraft
	part, _ := zoo.Cut(zoo.Creature(12, 0), func(p r3.Vec) bool { return p.X > -0.3 })
	options.Scale, options.Aligned = ScaleSame, true
	r := consistentMatch(t, whole, mustPrepare(part), options)
	wantCommonIsTheMap(t, r, whole.input, part, ScopeOverlap)
	if share := r.Common.B.Area() / part.Area(); share < 0.85 || slices.Contains(r.Common.FacesB, -1) {
		t.Errorf("it covers %.2f of the part, or some of its patch", share)
	}
}

func TestTheScopeOwnsUpToWhatWasNotMatched(t *testing.T) {
	ball := zoo.Sphere(2)
	pierced := &mesh.Mesh{Vertices: ball.Vertices, Faces: ball.Faces[1:]}
	for _, c := range []struct {
		model *mesh.Mesh
		want  Scope
	}{
		{zoo.Soup(ball), ScopeMeshes},
		{zoo.Join(ball, zoo.Ball(r3.Vec{X: 5}, 0.8, 2)), ScopeMeshes},
		{pierced, ScopeRepaired},
		{zoo.Join(ball, zoo.Ball(r3.Vec{X: 1}, 0.1, 1)), ScopeRepaired},
		{zoo.Join(ball, zoo.Ball(r3.Vec{X: 1.2}, 0.9, 2)), ScopeShell},
	} {
		s := mustPrepare(c.model)
		if r := consistentMatch(t, s, s, provedDraft); r.Common == nil || r.Common.Scope != c.want {
			t.Errorf("want the scope %q, got %q and the warnings %q", c.want, r.Guarantee(), r.Warnings)
		}
	}
}

func TestAMapThatCannotBeProvedStaysTheFittedOne(t *testing.T) {
	m, err := newMatch(t.Context(), creatures()[0], creatures()[1], provedDraft)
	if err != nil {
		t.Fatal(err)
	}
	m.result.Consistent = true
	m.estimate = shape.Map{AToB: nowhere(m.a.Surface.Mesh), BToA: nowhere(m.b.Surface.Mesh)}
	if err := m.makeOneToOne(t.Context()); err != nil || m.result.Common != nil || !strings.Contains(strings.Join(m.result.Warnings, " "), "this is the fitted map") {
		t.Errorf("got %v, %q and the warnings %q", err, m.result.Guarantee(), m.result.Warnings)
	}
}

func TestTheDefaultIsOneToOneWhereThatIsQuickOrTheQualityFine(t *testing.T) {
	small, large := mustPrepare(zoo.Sphere(1)), mustPrepare(zoo.Torus(160, 80))
	for i, c := range []struct {
		a       *Shape
		options Options
		want    bool
	}{
		{small, Options{}, true},
		{small, Options{NoRefine: true}, false},
		{small, Options{Quality: QualityFine, OneToOne: OneToOneOff}, false},
		{large, Options{}, false},
		{large, Options{Quality: QualityFine}, true},
		{large, Options{NoRefine: true, OneToOne: OneToOneOn}, true},
	} {
		m, err := newMatch(t.Context(), c.a, c.a, c.options)
		if err != nil || (m.oneToOneStages() != nil) != c.want {
			t.Errorf("case %d: want %v, or %v", i, c.want, err)
		}
	}
}

func TestNoSeamIsOpenedIfTheWholeMapIsAskedFor(t *testing.T) {
	for choice, want := range map[OneToOne]bool{OneToOneAuto: true, OneToOneOn: false} {
		m, err := newMatch(t.Context(), creatures()[0], creatures()[1], Options{OneToOne: choice})
		if err == nil {
			_, err = unglue(0)(t.Context(), m, false)
		}
		if err != nil || m.unglued[0] != want {
			t.Errorf("with %q, want a try at opening seams: %v, or %v", choice, want, err)
		}
	}
}
