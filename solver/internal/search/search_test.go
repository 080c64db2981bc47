package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

var draft = Options{Given: fit.Given{Effort: shape.Draft}}

func find(ctx context.Context, a, b *shape.Shape, options Options) ([]answer.Answer, error) {
	s, err := Begin(ctx, a, b, options)
	if err != nil {
		return nil, err
	}
	return s.Finish(ctx)
}

func TestSearchForCreatures(t *testing.T) {
	c := shapetest.Creatures(t)

	t.Run("stops at a cancel and leaves the shapes usable", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if _, err := find(ctx, c.A, c.B, Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})

	t.Run("ranks the truth first", func(t *testing.T) {
		var progress []float64
		var preview shape.Map
		ranked := shapetest.Must(find(t.Context(), c.A, c.B, Options{
			Progress: func(f float64) { progress = append(progress, f) }, Preview: func(a *answer.Answer) { preview = shapetest.Must(a.Between(t.Context(), c.Full)) },
		}))
		if e := shapetest.Error(c.Full, shapetest.Must(ranked[0].Between(t.Context(), c.Full)), c.Truth); e > 0.02 || answer.Close(ranked) {
			t.Errorf("error %g, close %v", e, answer.Close(ranked))
		}
		if len(ranked) < 2 || ranked[0].Distance != 0 || ranked[1].Distance < 0.05 ||
			!slices.IsSortedFunc(ranked, func(g, h answer.Answer) int { return cmp.Compare(g.Score, h.Score) }) {
			t.Errorf("%d hypotheses are not distinct and in order", len(ranked))
		}
		if !slices.IsSorted(progress) || progress[len(progress)-1] != 1 || len(preview.AToB) != len(c.Truth.AToB) {
			t.Errorf("progress %v, and a preview of %d vertices", progress, len(preview.AToB))
		}
	})

	t.Run("keeps its first answers once the deadline has passed", func(t *testing.T) {
		steps := 0
		s := shapetest.Must(Begin(t.Context(), c.A, c.B, Options{Deadline: time.Unix(1, 0), Progress: func(float64) { steps++ }}))
		begun := steps
		if ranked := shapetest.Must(s.Finish(t.Context())); len(ranked) == 0 || steps != begun+1 {
			t.Errorf("%d answers, after %d more steps", len(ranked), steps-begun)
		}
	})

	t.Run("does not depend on the threads", func(t *testing.T) {
		run := func(threads int) []answer.Answer {
			return shapetest.Must(find(parallel.WithThreads(t.Context(), threads), c.A, c.B, draft))
		}
		if !slices.EqualFunc(run(1), run(4), func(a, b answer.Answer) bool { return a.Score == b.Score && reflect.DeepEqual(a.Coarse, b.Coarse) }) {
			t.Error("the hypotheses differ")
		}
	})
}

// An ellipsoid matches itself equally well in four ways, so only its stance or the user can decide.
func TestTheUserDecidesBetweenSymmetricAnswers(t *testing.T) {
	ellipsoid := func(sphere *mesh.Mesh) *mesh.Mesh {
		return zoo.Moved(sphere, func(p r3.Vec) r3.Vec { return r3.Vec{X: 3 * p.X, Y: 1.7 * p.Y, Z: p.Z} })
	}
	m := ellipsoid(zoo.Sphere(3))
	s := shapetest.New(t, m)
	full := shapetest.Must(shape.FullPair(t.Context(), s, s))
	halfTurn := zoo.Moved(m, func(p r3.Vec) r3.Vec { return r3.Vec{X: -p.X, Y: -p.Y, Z: p.Z} })
	turned := shapetest.Closest(halfTurn.Vertices, m)
	oblique := m.NearestVertex(shapetest.Closest([]r3.Vec{{X: 2, Y: 1, Z: 0.5}}, m)[0])

	remeshed := ellipsoid(zoo.Moved(zoo.Sphere(3), r3.NewRotation(1, r3.Vec{X: 1, Y: 2, Z: 3}).Rotate))
	if upright := shapetest.Must(find(t.Context(), s, shapetest.New(t, remeshed), draft)); answer.Close(upright) || upright[0].Evidence.Tilt > 0.05 {
		t.Errorf("standing alike does not decide between %+v and %+v", upright[0].Evidence, upright[1].Evidence)
	}
	undecided := shapetest.Must(find(t.Context(), s, shapetest.New(t, zoo.Turned(remeshed)), draft))
	if !answer.Close(undecided) {
		t.Fatalf("without a hint the best of %d hypotheses is clear", len(undecided))
	}
	// A half turn moves the ends of one of the two longer axes most.
	if p := m.Position(answer.PinHints(undecided)[0]); math.Abs(p.X) < 2.7 && math.Abs(p.Y) < 1.5 {
		t.Errorf("the disputed point is %v", p)
	}
	for _, c := range []struct {
		name  string
		given fit.Given
		want  []mesh.SurfacePoint
	}{
		{"aligned", fit.Given{Aligned: true}, m.VertexPoints()},
		{"pin", fit.Given{Pins: []shape.Pin{{A: full.A.Points[oblique], B: turned[oblique]}}}, turned},
		{"features", fit.Given{Features: shape.Features{A: wideFeatures(halfTurn), B: wideFeatures(m)}}, turned},
	} {
		c.given.Effort = shape.Draft
		ranked := shapetest.Must(find(t.Context(), s, s, Options{Given: c.given}))
		if e := shapetest.Error(full, shapetest.Must(ranked[0].Between(t.Context(), shapetest.Must(shape.FullPair(t.Context(), ranked[0].On.A.Shape, ranked[0].On.B.Shape)))), shape.Map{AToB: c.want, BToA: c.want}); e > 0.02 || answer.Close(ranked) {
			t.Errorf("%s: error %g, close %v", c.name, e, answer.Close(ranked))
		}
	}
}

// wideFeatures returns many smooth functions of the position, far from zero as a network's may be.
func wideFeatures(m *mesh.Mesh) [][]float32 {
	rows := make([][]float32, len(m.Vertices))
	for v, p := range m.Vertices {
		for k := range 40 {
			direction := r3.Vec{X: math.Sin(float64(k)), Y: math.Cos(float64(2 * k)), Z: math.Sin(float64(3 * k))}
			rows[v] = append(rows[v], float32(100+math.Sin(r3.Dot(direction, p)/2)))
		}
	}
	return rows
}

func TestSearchCopesWithATetrahedronAndATorus(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{"tetrahedron": zoo.Tetrahedron(), "torus": zoo.Torus(16, 8)} {
		a, b := shapetest.New(t, m), shapetest.New(t, zoo.Turned(m))
		best := shapetest.Must(find(t.Context(), a, b, draft))[0]
		images, onB := shapetest.Must(best.Between(t.Context(), shapetest.Must(shape.FullPair(t.Context(), best.On.A.Shape, best.On.B.Shape)))).AToB, b.Surface.Mesh
		for _, face := range m.Faces {
			before := r3.Norm(r3.Sub(m.Vertices[face[0]], m.Vertices[face[1]]))
			after := r3.Norm(r3.Sub(onB.Position(images[face[0]]), onB.Position(images[face[1]])))
			if !(math.Abs(after/before-1) < 0.4) || math.IsNaN(best.Score) {
				t.Fatalf("%s: an edge of %g became %g, with score %g", name, before, after, best.Score)
			}
		}
	}
}
