package shape_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestAMapSurvivesAVisitToOtherLevels(t *testing.T) {
	ctx, c := t.Context(), shapetest.Creatures(t)
	m, on := c.Truth, c.Full
	for _, next := range []shape.Pair{shapetest.Must(shape.LevelPair(ctx, c.A, c.B, 1000)), shapetest.Must(shape.ResampledPair(ctx, c.A, c.B, 2000)), c.Full} {
		m, on = shapetest.Must(shape.Move(ctx, m, on, next)), next
	}
	if e := shapetest.Error(c.Full, m, c.Truth); e > 0.005 {
		t.Errorf("the map moved by %g", e)
	}
}

func TestCarryInterpolatesAndRespectsMissingImages(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Sphere(2)).Full(t.Context()))
	p := mesh.SurfacePoint{Face: 5, Weights: [3]float64{0.5, 0.3, 0.2}}
	images, corners := l.Mesh.VertexPoints(), l.Mesh.Faces[p.Face]
	if got := l.Carry(p, images, l); r3.Norm(r3.Sub(l.Mesh.Position(got), l.Mesh.Position(p))) > 1e-9 {
		t.Errorf("the identity carries %v to %v", p, got)
	}
	images[corners[2]] = mesh.Nowhere()
	if !l.Carry(p, images, l).Exists() {
		t.Error("a far corner without an image took the point's away")
	}
	images[corners[0]] = mesh.Nowhere()
	if l.Carry(p, images, l).Exists() || l.Carry(mesh.Nowhere(), images, l).Exists() {
		t.Error("a point without a partner got an image")
	}
}

// sphereRadius is that of a sphere of unit area.
var sphereRadius = 1 / math.Sqrt(4*math.Pi)

func TestGeodesicsOnASphereAreArcs(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Sphere(3)).Full(t.Context()))
	table := shapetest.Must(shapetest.Must(l.Geodesics(t.Context())).Table(t.Context()))
	for u := 0; u < len(table); u += 50 {
		for v, got := range table[u] {
			want := sphereRadius * math.Acos(max(-1, min(1, r3.Cos(l.Mesh.Vertices[u], l.Mesh.Vertices[v]))))
			if math.Abs(float64(got)-want) > 0.05*want+1e-6 {
				t.Fatalf("from %d to %d is %g, want %g", u, v, got, want)
			}
		}
	}
}

func TestDescriptorsOfASphere(t *testing.T) {
	d := shapetest.Must(shapetest.New(t, zoo.Turned(zoo.Sphere(4))).Descriptors(t.Context()))
	if got := d.Spectrum.Values[1]; math.Abs(got/(8*math.Pi)-1) > 0.01 {
		t.Errorf("the first eigenvalue is %g, want 8π", got)
	}
	for v := range d.Level.Points {
		if thickness := math.Exp(d.Thickness[v]); math.Abs(thickness/sphereRadius-1) > 0.05 {
			t.Fatalf("vertex %d has thickness %g, for radius %g", v, thickness, sphereRadius)
		}
	}
}

func TestTheTableHoldsTheDistancesFromEachVertex(t *testing.T) {
	l := shapetest.Must(shapetest.New(t, zoo.Creature(20, 0.4)).Level(t.Context(), 300))
	geodesics := shapetest.Must(l.Geodesics(t.Context()))
	for v, row := range shapetest.Must(l.DistanceTable(t.Context())) {
		for u, want := range geodesics.From(l.Points[v]) {
			if math.Abs(float64(row[u]-want)) > 1e-5 {
				t.Fatalf("from %d to %d is %v, want %v", v, u, row[u], want)
			}
		}
	}
}
