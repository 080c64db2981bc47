package energy

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func ownFace(m *mesh.Mesh) product.Triangle {
	corners := [3]int32{int32(m.Faces[0][0]), int32(m.Faces[0][1]), int32(m.Faces[0][2])}
	return product.Triangle{A: corners, B: corners}
}

func doubled(m *mesh.Mesh) *mesh.Mesh {
	return zoo.Moved(m, func(p r3.Vec) r3.Vec { return r3.Scale(2, p) })
}

func TestMembraneOfKnownDeformations(t *testing.T) {
	m := zoo.Octahedron()
	area, same := m.FaceArea(0), ownFace(m)
	collapsed := product.Triangle{A: same.A, FaceB: -1}
	for _, test := range []struct {
		name      string
		got, want float64
	}{
		{"rigid", membrane(m, m)(same), 0},
		{"doubled", membrane(m, doubled(m))(same), area*(4+4-0.75*math.Log(16)-1.25) + 4*area*(0.25+1.0/64+0.75*math.Log(16)-1.25)},
		{"collapsed", membrane(m, m)(collapsed), 2 * area * (-0.75*(math.Log(1e-7)-1) - 1.25)},
	} {
		if !scalar.EqualWithinAbs(test.got, test.want, 1e-9) {
			t.Errorf("%s: %v, want %v", test.name, test.got, test.want)
		}
	}
}

func TestCurvatureOfASphere(t *testing.T) {
	m := doubled(zoo.Sphere(3))
	if got := floats.Sum(mixedAreas(m)); !scalar.EqualWithinRel(got, m.Area(), 1e-12) {
		t.Errorf("the mixed areas add up to %v, want %v", got, m.Area())
	}
	for v, curvature := range meanCurvature(m) {
		if !scalar.EqualWithinRel(curvature, 0.5, 0.01) {
			t.Fatalf("vertex %d has curvature %v, want 0.5", v, curvature)
		}
	}
}

func TestElasticHasMeanSix(t *testing.T) {
	a, b := zoo.Torus(5, 4), zoo.Sphere(0)
	cost, err := Elastic(t.Context(), a, b, nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	mean, err := product.Mean(t.Context(), a, b, func(p product.Triangle) float64 { return float64(cost(p)) })
	if err != nil || !scalar.EqualWithinRel(mean, 6, 1e-5) {
		t.Errorf("the mean is %v, %v, want 6", mean, err)
	}
}

func TestDescriptorAndPins(t *testing.T) {
	m := zoo.Octahedron()
	cost := Descriptor{Pair: func(_, _ int32) float32 { return 2 }, Stretch: 0.5, Degenerate: 0.3}.Cost(m, doubled(m))
	same := ownFace(m)
	collapsed := product.Triangle{A: same.A, FaceB: -1}
	for _, test := range []struct {
		name      string
		got, want float32
	}{
		{"two faces", cost(same), 4},
		{"a face and a vertex", cost(collapsed), 2 + 0.5 + 0.3},
		{"a pin that is met", Pinned(cost, [][2]int32{{same.A[0], same.B[0]}})(same), 4},
		{"a pin that is missed at both ends", Pinned(cost, [][2]int32{{same.A[0], same.B[1]}})(same), 6},
	} {
		if math.Abs(float64(test.got-test.want)) > 1e-5 {
			t.Errorf("%s: %v, want %v", test.name, test.got, test.want)
		}
	}
}

func TestDenseCostsAgreeWithCost(t *testing.T) {
	a, b := zoo.Sphere(1), zoo.Torus(5, 4)
	prices := make([]float32, len(a.Vertices)*len(b.Vertices))
	for i := range prices {
		prices[i] = float32(i*i%17) / 5
	}
	d := Descriptor{Pair: func(x, y int32) float32 { return prices[int(x)*len(b.Vertices)+int(y)] }, Stretch: 0.7, Degenerate: 0.3}
	space, cost := product.Layout(a, b), d.Cost(a, b)
	costs, err := (&Table{Prices: prices, Stretch: d.Stretch, Degenerate: d.Degenerate}).DenseCosts(t.Context(), space)
	if err != nil {
		t.Fatal(err)
	}
	if want := space.CellStart[len(space.CellStart)-1]; len(costs) != want {
		t.Fatalf("%d costs, want %d", len(costs), want)
	}
	for v, got := range costs {
		if want := cost(space.Triangle(int32(v))); math.Abs(float64(got-want)) > 1e-4 {
			t.Fatalf("variable %d costs %g, want %g", v, got, want)
		}
	}
}
