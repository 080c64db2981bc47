package align

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func drawVector(t *rapid.T, name string) r3.Vec {
	v := rapid.SliceOfN(rapid.IntRange(-100, 100), 3, 3).Draw(t, name)
	return r3.Scale(0.01, r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])})
}

func TestDescendFindsTheClosestPointOfAConvexMesh(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Sphere(2)).Full(t.Context()))
	e, locator := NewEmbedding(l, columnsPerSpace), mesh.NewLocator(l.Mesh)
	for v, p := range l.Mesh.Vertices {
		put(e.Row(v), p, r3.Vec{})
	}
	e.Update()
	rapid.Check(t, func(t *rapid.T) {
		q := r3.Scale(0.3, r3.Unit(r3.Add(drawVector(t, "direction"), r3.Vec{X: 0.005})))
		row := make([]float32, len(e.Row(0)))
		put(row, q, r3.Vec{})
		got, squared := e.Descend(row, rapid.Int32Range(0, int32(len(l.Points)-1)).Draw(t, "start"))
		want := l.Mesh.Position(locator.Nearest(q, nil))
		if r3.Norm(r3.Sub(l.Mesh.Position(got), want)) > 1e-3 || math.Abs(float64(squared)-r3.Norm2(r3.Sub(want, q))) > 1e-6 {
			t.Fatalf("got %v at %g, want %v", l.Mesh.Position(got), squared, want)
		}
	})
}

func TestAnchorsAloneTurnALevelRigidly(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Sphere(2)).Full(t.Context()))
	turn := r3.NewRotation(0.5, r3.Vec{X: 1, Y: 2})
	var anchors []anchor
	for face := 0; face < len(l.Mesh.Faces); face += 70 {
		p := mesh.SurfacePoint{Face: face, Weights: [3]float64{0.5, 0.3, 0.2}}
		anchors = append(anchors, anchor{point: p, place: turn.Rotate(l.Mesh.Position(p))})
	}
	b := shapetest.Must(newBender(t.Context(), l, l.Mesh.Vertices, anchors))
	if err := b.setStiffness(t.Context(), Stiffness{Reach: 1000, Joint: 0.1}); err != nil {
		t.Fatal(err)
	}
	for range 200 {
		b.step(l.Mesh.Vertices)
	}
	for v, p := range l.Mesh.Vertices {
		if d := r3.Norm(r3.Sub(b.positions[v], turn.Rotate(p))); d > 1e-3 {
			t.Fatalf("vertex %d is %g from its place", v, d)
		}
	}
}

func TestFreeGrowthStaysBoundedOnSlivers(t *testing.T) {
	needle := zoo.Moved(zoo.Sphere(2), func(p r3.Vec) r3.Vec { return r3.Vec{X: 40*p.X + 30*p.Y, Y: p.Y, Z: p.Z} })
	l := shapetest.Must(shapetest.New(t, needle).Full(t.Context()))
	b := shapetest.Must(newBender(t.Context(), l, l.Mesh.Vertices, nil))
	if err := b.setStiffness(t.Context(), Stiffness{Reach: 0.05, Joint: 0.02, Growth: 1, Yield: 0.05}); err != nil {
		t.Fatal(err)
	}
	for range 50 {
		b.step(l.Mesh.Vertices)
	}
	for v, p := range l.Mesh.Vertices {
		if d := r3.Norm(r3.Sub(b.positions[v], p)); !(d < 1e-3) {
			t.Fatalf("vertex %d moved by %g from its rest", v, d)
		}
	}
}

func TestUpsampleAndFitEachImproveARoughMap(t *testing.T) {
	ctx, c := t.Context(), shapetest.Creatures(t)
	pair := shapetest.Must(shape.ResampledPair(ctx, c.A, c.B, shape.CoarseFaces))
	truth := shapetest.Must(shape.Move(ctx, c.Truth, c.Full, pair))
	rough := shapetest.Roughened(pair, truth, 0.05)
	fit := shapetest.Must(NewFit(ctx, pair, rough, nil, shape.Features{}))
	stage := Stage{Stiffness: Stiffness{Reach: 0.04, Joint: 0.03}, Rounds: 10, Settle: 3, Normals: 0.04, Features: 1, Momentum: 0.7}
	if err := fit.Run(ctx, slices.Repeat([]Stage{stage}, 2), nil); err != nil {
		t.Fatal(err)
	}
	before := shapetest.Error(pair, rough, truth)
	for name, m := range map[string]shape.Map{"fit": fit.Map(), "upsample": shapetest.Must(Upsample(ctx, pair, rough, []int{20, 30, 40, 60, 80}))} {
		if after := shapetest.Error(pair, m, truth); after > before/2 {
			t.Errorf("%s took the error from %g to %g", name, before, after)
		}
	}
}
