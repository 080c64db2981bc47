package refine

import (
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
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestRefine(t *testing.T) {
	c := shapetest.Creatures(t)
	rough := shapetest.Roughened(c.Full, c.Truth, 0.04)
	scanned := func(given fit.Given) *fit.Scans {
		return shapetest.Must(fit.Scan(t.Context(), c.A, c.B, given.AreaRatio(c.A, c.B), given))
	}

	t.Run("is accurate, smooth and reversible", func(t *testing.T) {
		var progress []float64
		m := shapetest.Must(Refine(t.Context(), scanned(fit.Given{}), c.Full, rough, false, func(f float64) { progress = append(progress, f) }))
		e, measures := shapetest.Error(c.Full, m, c.Truth), shapetest.Must(Measure(t.Context(), c.A, c.B, m))
		if e > 0.01 || measures.Folded > 0.002 || measures.RoundTrip > 0.002 {
			t.Errorf("error %g, folded %g, round trip %g", e, measures.Folded, measures.RoundTrip)
		}
		if !slices.IsSorted(progress) || progress[len(progress)-1] != 1 {
			t.Errorf("progress %v", progress)
		}
	})

	t.Run("keeps a pin and takes its neighbours along", func(t *testing.T) {
		const v = 400
		pin := shape.Pin{A: c.Full.A.Points[v], B: rough.AToB[v]}
		m := shapetest.Must(Refine(t.Context(), scanned(fit.Given{Pins: []shape.Pin{pin}, Effort: shape.Draft}), c.Full, c.Truth, false, nil))
		if m.AToB[v] != pin.B {
			t.Errorf("the pinned vertex went to %v, want %v", m.AToB[v], pin.B)
		}
		onB := c.Full.B.Mesh
		shift := r3.Sub(onB.Position(pin.B), onB.Position(c.Truth.AToB[v]))
		for _, h := range c.Full.A.Topology.Outgoing(v) {
			u := c.Full.A.Topology.To(int(h))
			if share := r3.Dot(r3.Sub(onB.Position(m.AToB[u]), onB.Position(c.Truth.AToB[u])), shift) / r3.Norm2(shift); share < 0.3 {
				t.Errorf("neighbour %d followed by only %.2f of %g", u, share, r3.Norm(shift))
			}
		}
	})

	t.Run("does not depend on the threads", func(t *testing.T) {
		run := func(threads int) shape.Map {
			return shapetest.Must(Refine(parallel.WithThreads(t.Context(), threads), scanned(fit.Given{Effort: shape.Draft}), c.Full, rough, false, nil))
		}
		if !reflect.DeepEqual(run(1), run(4)) {
			t.Error("the maps differ")
		}
	})

	t.Run("stops in the round after a cancel", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		rounds := 0
		if _, err := Refine(ctx, scanned(fit.Given{}), c.Full, rough, false, func(float64) { rounds++; cancel() }); !errors.Is(err, context.Canceled) || rounds != 1 {
			t.Errorf("got %v after %d rounds", err, rounds)
		}
	})
}

func identity(m *mesh.Mesh) shape.Map {
	return shape.Map{AToB: m.VertexPoints(), BToA: m.VertexPoints()}
}

func TestMeasureKnownMaps(t *testing.T) {
	sphere := zoo.Sphere(2)
	s, mirrored, partial := shapetest.New(t, sphere), identity(sphere), identity(sphere)
	for v, p := range sphere.Vertices {
		mirrored.AToB[v] = shapetest.Closest([]r3.Vec{{X: -p.X, Y: p.Y, Z: p.Z}}, sphere)[0]
		if p.Z < 0 {
			partial.AToB[v], partial.BToA[v] = mesh.Nowhere(), mesh.Nowhere()
		}
	}
	nothing := slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, len(sphere.Vertices))
	for _, c := range []struct {
		name                          string
		m                             shape.Map
		folded, roundTrip, confidence float64
	}{
		{"identity", identity(sphere), 0, 0, 1},
		{"half", partial, 0, 0, 1},
		// A point returns from twice its distance to the mirror, which is half the radius on average.
		{"mirrored one way", mirrored, 1, 1 / math.Sqrt(4*math.Pi), 0},
		{"nothing", shape.Map{AToB: nothing, BToA: nothing}, 0, 0, 0},
	} {
		got := shapetest.Must(Measure(t.Context(), s, s, c.m))
		if math.Abs(got.Folded-c.folded) > 1e-9 || math.Abs(got.RoundTrip-c.roundTrip) > 0.01 || math.Abs(got.Stretch-1) > 0.01 {
			t.Errorf("%s: folded %g, round trip %g, stretch %g", c.name, got.Folded, got.RoundTrip, got.Stretch)
		}
		for v, image := range c.m.AToB {
			want := c.confidence
			if !image.Exists() {
				want = 0
			}
			if math.Abs(float64(got.ConfidenceA[v])-want) > 1e-6 {
				t.Fatalf("%s: vertex %d has confidence %g, want %g", c.name, v, got.ConfidenceA[v], want)
			}
		}
	}
}

func TestStretchIgnoresSizeButNotShape(t *testing.T) {
	sphere := zoo.Sphere(2)
	stretch := func(x, y, z float64) float64 {
		other := zoo.Moved(sphere, func(p r3.Vec) r3.Vec { return r3.Vec{X: x * p.X, Y: y * p.Y, Z: z * p.Z} })
		return shapetest.Must(Measure(t.Context(), shapetest.New(t, sphere), shapetest.New(t, other), identity(sphere))).Stretch
	}
	if larger, longer := stretch(3, 3, 3), stretch(3, 1, 1); math.Abs(larger-1) > 1e-9 || longer < 1.2 || longer > 1.8 {
		t.Errorf("a larger sphere has stretch %g, and a longer one %g", larger, longer)
	}
}

func TestUntangleRemovesFoldsAndLeavesTheRest(t *testing.T) {
	sphere := zoo.Sphere(3)
	s, m := shapetest.New(t, sphere), identity(sphere)
	u, v := sphere.Faces[0][0], sphere.Faces[0][1]
	m.AToB[u], m.AToB[v] = m.AToB[v], m.AToB[u]
	before := shapetest.Must(Measure(t.Context(), s, s, m)).Folded
	if err := Untangle(t.Context(), shapetest.Must(shape.FullPair(t.Context(), s, s)), m, nil); err != nil {
		t.Fatal(err)
	}
	if after := shapetest.Must(Measure(t.Context(), s, s, m)).Folded; before == 0 || after != 0 {
		t.Errorf("the folded share went from %g to %g", before, after)
	}
	if !slices.Equal(m.BToA, sphere.VertexPoints()) {
		t.Error("the direction without folds changed")
	}
}
