package solver

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func tipPins() []Pin {
	a, b := creatures()[0].input, creatures()[1].input
	nearest := func(m *mesh.Mesh, p r3.Vec) int { return m.NearestVertex(mesh.NewLocator(m).Nearest(p, nil)) }
	var pins []Pin
	for i, tip := range zoo.CreatureTips(0) {
		pins = append(pins, Pin{A: nearest(a, tip), B: nearest(b, zoo.CreatureTips(testBend)[i])})
	}
	return pins
}

func TestPinsAreMetExactly(t *testing.T) {
	a, b, pins := creatures()[0].input, creatures()[1].input, tipPins()
	for _, noRefine := range []bool{false, true} {
		result := matchCreatures(t, Options{Pins: append(pins, pins[0]), NoRefine: noRefine})
		for _, pin := range pins {
			if b.Position(result.AToB[pin.A]) != b.Vertices[pin.B] || a.Position(result.BToA[pin.B]) != a.Vertices[pin.A] {
				t.Errorf("%+v is not met", pin)
			}
		}
		if warns(result, "contradict") {
			t.Errorf("true pins gave the warnings %q", result.Warnings)
		}
	}
}

func TestStrainedPinsAreNamedAndKept(t *testing.T) {
	a, pins := creatures()[0].input, tipPins()
	topology := mesh.NewTopology(a)
	besideHead := topology.To(int(topology.Outgoing(pins[0].A)[0]))
	m, err := newMatch(t.Context(), creatures()[0], creatures()[1], Options{Pins: []Pin{pins[0], pins[1], {A: besideHead, B: pins[5].B}}})
	if err != nil || len(m.pins) != 3 || !warns(&m.result, "Pins 1 and 3 seem to contradict") {
		t.Errorf("got %v, with the warnings %q", err, m.result.Warnings)
	}
}

func TestTheInitialTriangleHasItsTruePartnerFirstAndIsKept(t *testing.T) {
	a, b, options := creatures()[0], creatures()[1], Options{Quality: QualityDraft}
	face, err := InitialFace(t.Context(), a, options)
	if err != nil {
		t.Fatal(err)
	}
	partners, err := Partners(t.Context(), a, b, face, options)
	if err != nil || len(partners) < 2 || partners[0].MinMarginal != 0 || partners[1].MinMarginal < 0 {
		t.Fatalf("got %v, %v", partners, err)
	}
	start, partner := a.input.Position(prepare.MiddleOf(face)), b.input.Position(prepare.MiddleOf(partners[0].Face))
	if off := r3.Norm(r3.Sub(partner, zoo.Bend(start, testBend))) / math.Sqrt(b.input.Area()); off > 0.12 {
		t.Errorf("the best partner is %.2f from the true one", off)
	}
	coarse := matchCreatures(t, Options{Seed: &Seed{FaceA: face, FaceB: partners[0].Face}}).Coarse
	faceAt := func(m *mesh.Mesh, p r3.Vec) []int {
		return slices.Sorted(slices.Values(m.Faces[mesh.NewLocator(m).Nearest(p, nil).Face][:]))
	}
	onA, onB := faceAt(coarse.A, start), faceAt(coarse.B, partner)
	if !slices.ContainsFunc(coarse.Triangles, func(p ProductTriangle) bool {
		return slices.Equal(slices.Sorted(slices.Values(p.A[:])), onA) && slices.Equal(slices.Sorted(slices.Values(p.B[:])), onB)
	}) {
		t.Error("the solution lacks the initial triangle")
	}
}

func TestBadOptionsAreNamed(t *testing.T) {
	a, b := mustPrepare(zoo.Octahedron()), mustPrepare(zoo.Tetrahedron())
	rows := func(count int, row ...float32) [][]float32 { return slices.Repeat([][]float32{row}, count) }
	for want, options := range map[string]Options{
		"cannot have 3 faces":                    {Faces: 3},
		`no quality "best"`:                      {Quality: "best"},
		"pin 2 names vertex 4 of B":              {Pins: []Pin{{0, 0}, {1, 4}}},
		"pin 2 names face 9 of A":                {Pins: []Pin{{0, 0}}, SurfacePins: []SurfacePin{{prepare.MiddleOf(9), prepare.MiddleOf(0)}}},
		"pin 1 has the weights [0 0 0] on B":     {SurfacePins: []SurfacePin{{A: prepare.MiddleOf(0)}}},
		"pins 1 and 2 contradict":                {SurfacePins: []SurfacePin{{prepare.MiddleOf(0), prepare.MiddleOf(0)}, {prepare.MiddleOf(0), prepare.MiddleOf(1)}}},
		"curve 1 has fewer than two points on A": {Curves: []CurvePair{{}}},
		"curve 1 names face -1 of A":             {Curves: []CurvePair{{A: []mesh.SurfacePoint{mesh.Nowhere(), mesh.Nowhere()}}}},
		"pins 1 and 3 contradict":                {Pins: []Pin{{0, 0}, {1, 1}, {0, 2}}},
		"two points of A to one point of B":      {Pins: []Pin{{0, 0}, {1, 0}}},
		"names face 8 of A":                      {Seed: &Seed{FaceA: 8}},
		"names face 4 of B":                      {Seed: &Seed{FaceB: 4}},
		"features are missing for one mesh":      {FeaturesA: rows(6, 1)},
		"have 5 rows, but B has 4 vertices":      {FeaturesA: rows(6, 1), FeaturesB: rows(5, 1)},
		"vertex 0 of B has 2 features":           {FeaturesA: rows(6, 1), FeaturesB: rows(4, 1, 2)},
		"vertex 0 of A has the feature NaN":      {FeaturesA: rows(6, float32(math.NaN())), FeaturesB: rows(4, 1)},
		"there is no hypothesis 1: this match":   {Hypothesis: 1, Dense: true},
	} {
		if _, err := MatchShapes(t.Context(), a, b, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestASizeThatCannotFitIsRefusedWithOneThatWould(t *testing.T) {
	const available = 1 << 30
	m := &match{Options: Options{Dense: true, Faces: 2000}, inputA: creatures()[0].bodies[0], inputB: creatures()[1].bodies[0]}
	err := m.fitsIn(available)
	for m.fitsIn(available) != nil {
		m.Faces--
	}
	if err == nil || !strings.Contains(err.Error(), strconv.Itoa(m.Faces)+" faces would fit") {
		t.Errorf("got %v, but %d faces fit", err, m.Faces)
	}
}
