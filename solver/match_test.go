package solver

import (
	"bytes"
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/previews"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

const testBend = 0.5

// creatures are two poses in two meshings, prepared once for all tests.
var creatures = sync.OnceValue(func() [2]*Shape {
	return [2]*Shape{mustPrepare(zoo.Creature(11, 0)), mustPrepare(zoo.Creature(12, testBend))}
})

func mustPrepare(m *mesh.Mesh) *Shape {
	s, err := Prepare(context.Background(), m, Marks{})
	if err != nil {
		panic(err)
	}
	return s
}

func consistentMatch(t *testing.T, a, b *Shape, options Options) *Result {
	t.Helper()
	if options.OneToOne == "" { // most tests are about the fitted map
		options.OneToOne = OneToOneOff
	}
	result, err := MatchShapes(t.Context(), a, b, options)
	if err != nil {
		t.Fatal(err)
	}
	if !result.Consistent || result.LowerBound > result.Energy {
		t.Fatalf("consistent is %v, the bound %v and the energy %v", result.Consistent, result.LowerBound, result.Energy)
	}
	return result
}

// newMatch returns the match of the largest bodies, ready to run.
func newMatch(ctx context.Context, a, b *Shape, options Options) (*match, error) {
	whole, err := newWholeMatch(ctx, a, b, options)
	if err != nil {
		return nil, err
	}
	return whole.matches[0], nil
}

func matchCreatures(t *testing.T, options Options) *Result {
	t.Helper()
	options.Quality = QualityDraft
	return consistentMatch(t, creatures()[0], creatures()[1], options)
}

// creatureError is the mean distance from the true image, in % of √area.
func creatureError(result *Result) float64 {
	a, b, sum := creatures()[0].input, creatures()[1].input, 0.0
	for v, image := range result.AToB {
		sum += r3.Norm(r3.Sub(b.Position(image), zoo.Bend(a.Vertices[v], testBend)))
	}
	return 100 * sum / float64(len(a.Vertices)) / math.Sqrt(b.Area())
}

func warns(result *Result, text string) bool {
	return slices.ContainsFunc(result.Warnings, func(warning string) bool { return strings.Contains(warning, text) })
}

func TestEachRouteFindsTheTrueMap(t *testing.T) {
	for _, test := range []struct {
		name      string
		options   Options
		faces     int
		scope     BoundScope
		mostError float64
	}{
		{"default", Options{}, 400, BoundBand, 2},
		{"no refinement", Options{NoRefine: true, Faces: 600}, 600, BoundBand, 4},
		{"dense", Options{Dense: true, NoRefine: true}, 100, BoundFull, 7},
		{"elastic", Options{Energy: EnergyElastic, Faces: 300}, 300, BoundBand, 3},
		{"paper", Options{Method: MethodPaper, NoRefine: true}, 100, BoundFull, 8},
	} {
		t.Run(test.name, func(t *testing.T) {
			result := matchCreatures(t, test.options)
			if got := creatureError(result); got > test.mostError {
				t.Errorf("the error is %.2f, want at most %v", got, test.mostError)
			}
			if len(result.Coarse.A.Faces) != test.faces || result.BoundScope != test.scope {
				t.Errorf("solved at %d faces with scope %q", len(result.Coarse.A.Faces), result.BoundScope)
			}
		})
	}
}

func TestAMirroredCopyIsNeverMatchedByReflection(t *testing.T) {
	a := creatures()[0]
	b := mustPrepare(zoo.Mirror(a.input))
	for _, options := range []Options{{Quality: QualityDraft}, {Energy: EnergyElastic, Faces: 80, NoRefine: true}} {
		result := consistentMatch(t, a, b, options)
		// The reflection takes each vertex to the one of the same number. It has no distortion, and turns every face over.
		reflected := 0
		for v, image := range result.AToB {
			if b.input.NearestVertex(image) == v {
				reflected++
			}
		}
		if reflected > len(result.AToB)/5 || result.Measures.Folded > 0.6 {
			t.Errorf("energy %q: %d of %d vertices are reflected, and %.2f is folded", options.Energy, reflected, len(result.AToB), result.Measures.Folded)
		}
	}
}

func TestThreadsAndCachesDoNotChangeTheResult(t *testing.T) {
	cached := matchCreatures(t, Options{Threads: 1, OneToOne: OneToOneOn})
	fresh, err := Match(t.Context(), creatures()[0].input, creatures()[1].input, Options{Quality: QualityDraft, Threads: 5, OneToOne: OneToOneOn, Progress: func(Progress) {}})
	if err != nil {
		t.Fatal(err)
	}
	if !cmp.Equal(cached, fresh, cmpopts.IgnoreFields(Result{}, "Stages")) {
		t.Errorf("the results differ: energies %v and %v", cached.Energy, fresh.Energy)
	}
}

func TestOneTriangulationIsMatchedExactly(t *testing.T) {
	posed, renumbered := zoo.Shuffle(zoo.Turned(zoo.Creature(11, 0.8)), 3)
	result := consistentMatch(t, creatures()[0], mustPrepare(posed), Options{Quality: QualityDraft})
	for v, image := range result.AToB {
		if posed.Position(image) != posed.Vertices[renumbered[v]] {
			t.Fatalf("vertex %d maps to %v, want vertex %d", v, image, renumbered[v])
		}
	}
}

func TestSmallShapesOfAnyGenusEndConsistent(t *testing.T) {
	for name, pair := range map[string][2]*mesh.Mesh{
		"tetrahedra":       {zoo.Tetrahedron(), zoo.Tetrahedron()},
		"4 and 320 faces":  {zoo.Tetrahedron(), zoo.Sphere(2)},
		"tori":             {zoo.Torus(20, 8), zoo.Turned(zoo.Torus(15, 11))},
		"torus and sphere": {zoo.Torus(20, 8), zoo.Sphere(2)},
	} {
		t.Run(name, func(t *testing.T) {
			result := consistentMatch(t, mustPrepare(pair[0]), mustPrepare(pair[1]), Options{Quality: QualityDraft, Faces: 120})
			if warns(result, "genus") != (zoo.Genus(pair[0]) != zoo.Genus(pair[1])) {
				t.Errorf("the warnings are %q", result.Warnings)
			}
		})
	}
}

func TestTheLastResortIsConsistentAndSaysSo(t *testing.T) {
	m, err := newMatch(t.Context(), creatures()[0], creatures()[1], Options{Quality: QualityDraft})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(m.propose(t.Context()), m.lift(t.Context()), m.solveRemeshed(t.Context()), m.finish(t.Context())); err != nil {
		t.Fatal(err)
	}
	if !m.result.Consistent || !warns(&m.result, "laid along the map") {
		t.Errorf("consistent is %v, with the warnings %q", m.result.Consistent, m.result.Warnings)
	}
}

func TestACoarserSolutionLeadsBackToAllTheFaces(t *testing.T) {
	const faces = 400
	m, err := newMatch(t.Context(), creatures()[0], creatures()[1], Options{Quality: QualityDraft})
	if err != nil {
		t.Fatal(err)
	}
	pair, err := shape.LevelPair(t.Context(), m.a, m.b, faces)
	if err := errors.Join(err, m.propose(t.Context()), m.lift(t.Context()), m.solveByWayOfFewer(t.Context(), pair, faces), m.finish(t.Context())); err != nil {
		t.Fatal(err)
	}
	if got := len(m.result.Coarse.A.Faces); !m.result.Consistent || got != faces || warns(&m.result, "rounding") {
		t.Errorf("consistent is %v at %d faces, with the warnings %q", m.result.Consistent, got, m.result.Warnings)
	}
}

func TestALargeSurfaceIsMatchedByWayOfItsWorkingLevel(t *testing.T) {
	const bend = 0.3
	a, b := zoo.Subdivide(zoo.Creature(64, 0)), zoo.Creature(30, bend)
	if len(a.Faces) <= shape.WorkingFaces {
		t.Fatalf("%d faces are too few", len(a.Faces))
	}
	previewed := false
	result, err := Match(previews.Without(t.Context()), a, b, Options{
		Quality: QualityDraft, Progress: func(p Progress) { previewed = previewed || p.Preview != nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	sum := 0.0
	for v, image := range result.AToB {
		sum += r3.Norm(r3.Sub(b.Position(image), zoo.Bend(a.Vertices[v], bend)))
	}
	if mean := sum / float64(len(a.Vertices)) / math.Sqrt(b.Area()); mean > 0.02 || previewed {
		t.Errorf("the error is %v, and previewed is %v", mean, previewed)
	}
}

func TestProgressRisesToOneAndCarriesAPreview(t *testing.T) {
	var reports []Progress
	result := matchCreatures(t, Options{Progress: func(p Progress) { reports = append(reports, p) }})
	for i, p := range reports[1:] {
		if p.Fraction < reports[i].Fraction || p.Stage == "" {
			t.Fatalf("%+v follows %+v", p, reports[i])
		}
	}
	first, last := slices.IndexFunc(reports, func(p Progress) bool { return p.Preview != nil }), reports[len(reports)-1]
	if first < 0 || reports[first].Stage != reports[0].Stage || len(reports[first].Preview.AToB) != len(result.AToB) {
		t.Error("the first stage gave no preview")
	}
	if last.Fraction != 1 || last.Energy != result.Energy || last.Bound != result.LowerBound {
		t.Errorf("the last report is %+v", last)
	}
}

func TestACancelEndsTheStageThatItFallsIn(t *testing.T) {
	for _, at := range []float64{0, 0.6, 0.93} {
		ctx, cancel := context.WithCancel(t.Context())
		var cancelledIn string
		_, err := MatchShapes(ctx, creatures()[0], creatures()[1], Options{Quality: QualityDraft, Progress: func(p Progress) {
			if cancelledIn == "" && p.Fraction >= at {
				cancelledIn = p.Stage
				cancel()
			} else if cancelledIn != "" && p.Stage != cancelledIn {
				t.Errorf("%q began after a cancel in %q", p.Stage, cancelledIn)
			}
		}})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancel at %v gave %v", at, err)
		}
	}
}

func TestAPassedTimeLimitStillGivesAConsistentResult(t *testing.T) {
	for _, dense := range []bool{false, true} {
		result := matchCreatures(t, Options{TimeLimit: time.Nanosecond, Dense: dense})
		if !warns(result, "time limit") || creatureError(result) > 6 {
			t.Errorf("dense %v: the error is %.2f, with the warnings %q", dense, creatureError(result), result.Warnings)
		}
	}
}

func TestTheBaselineSaysWhetherItFinished(t *testing.T) {
	var program bytes.Buffer
	options := Options{Method: MethodLPRounding, Energy: EnergyElastic, Faces: 40, NoRefine: true, LP: &program}
	// All rotations of a sphere are equally good, so no variable is above one half.
	sphere := mustPrepare(zoo.Sphere(0))
	result, err := MatchShapes(t.Context(), sphere, sphere, options)
	if err != nil || result.Consistent || !warns(result, "incomplete") {
		t.Errorf("the solution is not reported as incomplete: %v", err)
	}
	if !strings.HasSuffix(program.String(), "End\n") {
		t.Error("the program was not written")
	}
	options.LP = nil
	consistentMatch(t, creatures()[0], creatures()[0], options)
}
