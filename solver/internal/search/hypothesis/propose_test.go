package hypothesis

import (
	"cmp"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestProposeForCreatures(t *testing.T) {
	c := shapetest.Creatures(t)

	t.Run("stops at a cancel and leaves the shapes usable", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if _, err := Propose(ctx, c.A, c.B, Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})

	t.Run("ranks the truth first", func(t *testing.T) {
		var progress []float64
		var preview shape.Map
		ranked := shapetest.Must(Propose(t.Context(), c.A, c.B, Options{
			Progress: func(f float64) { progress = append(progress, f) }, Preview: func(m shape.Map) { preview = m },
		}))
		if e := shapetest.Error(c.Full, shapetest.Must(ranked[0].Map(t.Context())), c.Truth); e > 0.02 || Close(ranked) {
			t.Errorf("error %g, close %v", e, Close(ranked))
		}
		if len(ranked) < 2 || ranked[0].Distance != 0 || ranked[1].Distance < sameDistance ||
			!slices.IsSortedFunc(ranked, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) }) {
			t.Errorf("%d hypotheses are not distinct and in order", len(ranked))
		}
		if !slices.IsSorted(progress) || progress[len(progress)-1] != 1 || len(preview.AToB) != len(c.Truth.AToB) {
			t.Errorf("progress %v, and a preview of %d vertices", progress, len(preview.AToB))
		}
	})

	t.Run("does not depend on the threads", func(t *testing.T) {
		run := func(threads int) []Hypothesis {
			return shapetest.Must(Propose(parallel.WithThreads(t.Context(), threads), c.A, c.B, Options{Effort: shape.Draft}))
		}
		if !reflect.DeepEqual(run(1), run(4)) {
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
	if upright := shapetest.Must(Propose(t.Context(), s, shapetest.New(t, remeshed), Options{Effort: shape.Draft})); Close(upright) || upright[0].tilt > 0.05 {
		t.Errorf("standing alike does not decide: the tilt is %g", upright[0].tilt)
	}
	undecided := shapetest.Must(Propose(t.Context(), s, shapetest.New(t, zoo.Turned(remeshed)), Options{Effort: shape.Draft}))
	if !Close(undecided) {
		t.Fatalf("without a hint the best of %d hypotheses is clear", len(undecided))
	}
	// A half turn moves the ends of one of the two longer axes most.
	if p := m.Position(Dispute(undecided[0], undecided[1])); math.Abs(p.X) < 2.7 && math.Abs(p.Y) < 1.5 {
		t.Errorf("the disputed point is %v", p)
	}
	for _, c := range []struct {
		name    string
		options Options
		want    []mesh.SurfacePoint
	}{
		{"aligned", Options{Aligned: true}, m.VertexPoints()},
		{"pin", Options{Pins: []shape.Pin{{A: full.A.Points[oblique], B: turned[oblique]}}}, turned},
		{"features", Options{FeaturesA: wideFeatures(halfTurn), FeaturesB: wideFeatures(m)}, turned},
	} {
		c.options.Effort = shape.Draft
		ranked := shapetest.Must(Propose(t.Context(), s, s, c.options))
		if e := shapetest.Error(full, shapetest.Must(ranked[0].Map(t.Context())), shape.Map{AToB: c.want, BToA: c.want}); e > 0.02 || Close(ranked) {
			t.Errorf("%s: error %g, close %v", c.name, e, Close(ranked))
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

func TestProposeCopesWithATetrahedronAndATorus(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{"tetrahedron": zoo.Tetrahedron(), "torus": zoo.Torus(16, 8)} {
		a, b := shapetest.New(t, m), shapetest.New(t, zoo.Turned(m))
		best := shapetest.Must(Propose(t.Context(), a, b, Options{Effort: shape.Draft}))[0]
		images, onB := shapetest.Must(best.Map(t.Context())).AToB, b.Surface.Mesh
		for _, face := range m.Faces {
			before := r3.Norm(r3.Sub(m.Vertices[face[0]], m.Vertices[face[1]]))
			after := r3.Norm(r3.Sub(onB.Position(images[face[0]]), onB.Position(images[face[1]])))
			if !(math.Abs(after/before-1) < 0.4) || math.IsNaN(best.Score) {
				t.Fatalf("%s: an edge of %g became %g, with score %g", name, before, after, best.Score)
			}
		}
	}
}

func TestLevelsTooLargeForTheProgramGetTheirCheapestPartners(t *testing.T) {
	m := zoo.Sphere(3)
	s := shapetest.New(t, m)
	full := shapetest.Must(shape.FullPair(t.Context(), s, s))
	features := wideFeatures(m)
	got := shapetest.Must(shapetest.Must(describedPrices(t.Context(), full, Options{FeaturesA: features, FeaturesB: features})).solve(t.Context()))
	if !slices.Equal(got.AToB, full.B.Points) || !slices.Equal(got.BToA, full.A.Points) {
		t.Error("equal features do not give the identity")
	}
}
