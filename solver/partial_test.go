package solver_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// cutCreature is a posed part of the creature that knows where each vertex is at rest.
type cutCreature struct {
	posed, rest *mesh.Mesh
	keep        func(r3.Vec) bool
}

func newCutCreature(resolution int, bend float64, keep func(r3.Vec) bool) cutCreature {
	rest, _ := zoo.Cut(zoo.Creature(resolution, 0), keep)
	return cutCreature{posed: zoo.Moved(rest, func(p r3.Vec) r3.Vec { return zoo.Bend(p, bend) }), rest: rest, keep: keep}
}

func (c cutCreature) turned(scale float64) cutCreature {
	c.posed = zoo.Moved(zoo.Turned(c.posed), func(p r3.Vec) r3.Vec { return r3.Scale(scale, p) })
	return c
}

func uncut(r3.Vec) bool           { return true }
func withoutHead(p r3.Vec) bool   { return p.X < 0.6 || p.Y < -0.2 }
func withoutTail(p r3.Vec) bool   { return p.X > -0.8 || p.Y < -0.3 }
func frontHalf(p r3.Vec) bool     { return p.X > 0 }
func withoutOneLeg(p r3.Vec) bool { return withoutTail(p) && (p.X > 0 || p.Y > -0.5 || p.Z > 0) }

// checkOverlap fails unless the images have a mean error below 3% of √area, and are given for the true overlap.
func checkOverlap(t *testing.T, from, onto cutCreature, images []mesh.SurfacePoint) {
	t.Helper()
	var sum, both, either float64
	for v, p := range from.rest.Vertices {
		if images[v].Exists() && onto.keep(p) {
			sum, both = sum+r3.Norm(r3.Sub(onto.rest.Position(images[v]), p)), both+1
		}
		if images[v].Exists() || onto.keep(p) {
			either++
		}
	}
	const rootOfArea = 2.5
	if miss, iou := sum/both/rootOfArea, both/either; !(miss < 0.03 && iou > 0.9) {
		t.Errorf("mean error %.3f, intersection over union %.2f", miss, iou)
	}
}

func matchParts(t *testing.T, a, b *mesh.Mesh, options solver.Options) *solver.Result {
	t.Helper()
	options.Quality = solver.QualityDraft
	result, err := solver.Match(t.Context(), a, b, options)
	if err != nil || !result.Consistent {
		t.Fatalf("no consistent result for %d and %d faces: %v", len(a.Faces), len(b.Faces), err)
	}
	return result
}

func warnedOf(result *solver.Result, words string) bool {
	return slices.ContainsFunc(result.Warnings, func(w string) bool { return strings.Contains(w, words) })
}

func TestPartsAreMatchedWithoutGuidance(t *testing.T) {
	headless, lame := newCutCreature(18, 0, withoutHead), newCutCreature(15, 0.8, withoutOneLeg)
	half, whole := newCutCreature(18, 0.6, frontHalf), newCutCreature(15, 0, uncut)
	for name, c := range map[string]struct {
		a, b    cutCreature
		options solver.Options
	}{
		"part to part":   {a: headless, b: lame.turned(1)},
		"part to whole":  {a: half.turned(1), b: whole},
		"whole to part":  {a: whole, b: half.turned(1), options: solver.Options{Scale: solver.ScaleSame}},
		"other units":    {a: headless, b: lame.turned(100)},
		"nearby units":   {a: headless, b: lame.turned(2.54)},
		"not refined":    {a: headless, b: lame.turned(1), options: solver.Options{NoRefine: true, Faces: 1000}},
		"standing alike": {a: headless, b: lame, options: solver.Options{Aligned: true}},
	} {
		t.Run(name, func(t *testing.T) {
			result := matchParts(t, c.a.posed, c.b.posed, c.options)
			checkOverlap(t, c.a, c.b, result.AToB)
			checkOverlap(t, c.b, c.a, result.BToA)
			if warnedOf(result, "share units") != strings.Contains(name, "units") || warnedOf(result, "rounding") {
				t.Errorf("warnings: %q", result.Warnings)
			}
		})
	}
}

func TestLeftOverLegsAreNotMatchedToEachOther(t *testing.T) {
	withoutHindLeg := func(side float64) func(r3.Vec) bool {
		return func(p r3.Vec) bool { return p.X > 0 || p.Y > -0.45 || side*p.Z < 0 }
	}
	a, b := newCutCreature(16, 0, withoutHindLeg(1)), newCutCreature(15, 0.6, withoutHindLeg(-1))
	checkOverlap(t, a, b, matchParts(t, a.posed, b.posed, solver.Options{}).AToB)
}

func TestPaintedFacesHaveNoPartner(t *testing.T) {
	a, b := newCutCreature(15, 0, uncut), newCutCreature(13, 0.5, uncut)
	painted := zoo.FacesWhere(a.rest, func(p r3.Vec) bool { return !withoutTail(p) })
	shapeA, errA := solver.Prepare(t.Context(), a.posed, solver.Marks{Faces: painted})
	shapeB, errB := solver.Prepare(t.Context(), b.posed, solver.Marks{})
	if errA != nil || errB != nil {
		t.Fatal(errA, errB)
	}
	for _, options := range []solver.Options{{}, {Patches: solver.PatchesSurface}, {Dense: true, Faces: 100}} {
		options.Quality = solver.QualityDraft
		result, err := solver.MatchShapes(t.Context(), shapeA, shapeB, options)
		if err != nil || !result.Consistent {
			t.Fatalf("%+v: %v", options, err)
		}
		for v, p := range a.rest.Vertices {
			if p.X < -1 && result.AToB[v].Exists() {
				t.Fatalf("%+v: painted vertex %d has a partner", options, v)
			}
		}
		if slices.ContainsFunc(result.BToA, func(p mesh.SurfacePoint) bool { return slices.Contains(painted, p.Face) }) {
			t.Fatalf("%+v: a painted face is an image", options)
		}
	}
}

// A tube matches itself either way up and at any angle, so only the guidance can decide.
func TestGuidanceDecidesBetweenEqualAnswers(t *testing.T) {
	a, b := zoo.OpenTube(30, 20), zoo.OpenTube(36, 20)
	height := func(m *mesh.Mesh, sign float64) (rows [][]float32) {
		for _, p := range m.Vertices {
			rows = append(rows, []float32{float32(sign * (p.Z - 2))})
		}
		return rows
	}
	if result := matchParts(t, a, zoo.Turned(b), solver.Options{Scale: solver.ScaleSame}); !warnedOf(result, "disagree") || len(result.PinHints) == 0 || len(result.Hypotheses) < 2 {
		t.Errorf("warnings %q, hints %v, hypotheses %v", result.Warnings, result.PinHints, result.Hypotheses)
	}
	for name, c := range map[string]struct {
		options solver.Options
		turned  bool
	}{
		"pin":       {solver.Options{Pins: []solver.Pin{{A: 3, B: 17}}}, true},
		"hole pair": {solver.Options{HolePairs: []solver.HolePair{{A: 0, B: 1}}}, true},
		"same hole": {solver.Options{HolePairs: []solver.HolePair{{A: 1, B: 1}}}, false},
		"features":  {solver.Options{FeaturesA: height(a, 1), FeaturesB: height(b, -1)}, true},
	} {
		c.options.Scale = solver.ScaleSame
		const low = 3 // the vertex at height 0.6
		image := matchParts(t, a, b, c.options).AToB[low]
		if want := map[bool]float64{false: 0.6, true: 3.4}[c.turned]; !image.Exists() || math.Abs(b.Position(image).Z-want) > 0.4 {
			t.Errorf("%s: the image is %v, want it at height %g", name, image, want)
		}
	}
}

func TestUnlikeOpenMeshesEndConsistent(t *testing.T) {
	triangle := &mesh.Mesh{Vertices: []r3.Vec{{}, {X: 1}, {Y: 1}}, Faces: [][3]int{{0, 1, 2}}}
	for _, pair := range [][2]*mesh.Mesh{{triangle, zoo.Sphere(3)}, {zoo.OpenSheet(20), zoo.Torus(30, 12)}, {zoo.OpenMoebiusStrip(80), zoo.OpenSheet(20)}} {
		matchParts(t, pair[0], pair[1], solver.Options{Scale: solver.ScaleSame, Faces: 100})
	}
}

func TestPartialMatchIgnoresThreadsAndStopsOnCancel(t *testing.T) {
	a, b := newCutCreature(12, 0, withoutHead).posed, newCutCreature(13, 0.5, withoutTail).posed
	one, three := matchParts(t, a, b, solver.Options{Threads: 1}), matchParts(t, a, b, solver.Options{Threads: 3})
	if !slices.Equal(one.AToB, three.AToB) || !slices.Equal(one.Coarse.Triangles, three.Coarse.Triangles) {
		t.Error("the result depends on the threads")
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := solver.Match(ctx, a, b, solver.Options{Progress: func(p solver.Progress) {
		if p.Fraction > 0.05 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancel: %v", err)
	}
}

func TestBadMarksAreNamed(t *testing.T) {
	tube := zoo.OpenTube(8, 2)
	if _, err := solver.Prepare(t.Context(), tube, solver.Marks{Loops: map[int]solver.HoleKind{0: "open"}}); err == nil || !strings.Contains(err.Error(), `"open"`) {
		t.Errorf("an unknown kind: %v", err)
	}
	if _, err := solver.Match(t.Context(), tube, tube, solver.Options{HolePairs: []solver.HolePair{{B: 2}}}); err == nil || !strings.Contains(err.Error(), "hole 2 of B") {
		t.Errorf("a hole out of range: %v", err)
	}
}

func BenchmarkPartialMatch(b *testing.B) {
	for _, resolution := range []int{23, 50, 158} {
		headless, tailless := newCutCreature(resolution, 0, withoutHead).posed, newCutCreature(resolution+1, 0.8, withoutTail).posed
		b.Run(strconv.Itoa(len(headless.Faces)), func(b *testing.B) {
			for b.Loop() {
				if _, err := solver.Match(b.Context(), headless, tailless, solver.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
