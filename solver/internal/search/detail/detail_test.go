package detail

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func shapeOf(t *testing.T, m *mesh.Mesh) *shape.Shape {
	t.Helper()
	surface, err := prepare.Repair(t.Context(), m, prepare.Marks{})
	if err != nil {
		t.Fatal(err)
	}
	return shape.New(surface)
}

// improved starts from the map that takes each vertex to the nearest point.
func improved(t *testing.T, a, b *shape.Shape, options Options) (start, end shape.Map) {
	t.Helper()
	nearest := func(from, onto *shape.Shape) (images []mesh.SurfacePoint) {
		for _, p := range from.Surface.Mesh.Vertices {
			images = append(images, onto.Surface.NearestReal(p))
		}
		return images
	}
	start = shape.Map{AToB: nearest(a, b), BToA: nearest(b, a)}
	end, err := Improve(t.Context(), shapetest.Must(shape.FullPair(t.Context(), a, b)), start, options)
	if err != nil {
		t.Fatal(err)
	}
	return start, end
}

// pierced is a ball with a hole of some height over its top. Its rim is a true circle.
func pierced(subdivisions int, height float64) *mesh.Mesh {
	ball, _ := zoo.Cut(zoo.Sphere(subdivisions), func(p r3.Vec) bool { return p.Z < height })
	topology := mesh.NewTopology(ball)
	for h := range 3 * len(ball.Faces) {
		if p := &ball.Vertices[topology.From(h)]; topology.Twin(h) < 0 {
			*p = r3.Add(r3.Vec{Z: height}, r3.Scale(math.Sqrt(1-height*height), r3.Unit(r3.Vec{X: p.X, Y: p.Y})))
		}
	}
	return ball
}

func TestOpeningsMeetRimToRimIfTheyAreNearOrPaired(t *testing.T) {
	for name, c := range map[string]struct {
		height float64
		pairs  [][2]int
		meet   bool
	}{"near": {0.83, nil, true}, "apart": {0.6, nil, false}, "apart, but paired": {0.6, [][2]int{{0, 0}}, true}} {
		a, b := shapeOf(t, pierced(4, 0.8)), shapeOf(t, pierced(3, c.height))
		_, m := improved(t, a, b, Options{HolePairs: c.pairs})
		worst := 0.0
		for side, s := range [2]*shape.Shape{a, b} {
			for _, v := range s.Surface.Holes[0].Loop {
				image := [2][]mesh.SurfacePoint{m.AToB, m.BToA}[side][s.Surface.Mesh.NearestVertex(s.Surface.FromInput[v])]
				worst = max(worst, math.Abs([2]*shape.Shape{b, a}[side].Surface.Mesh.Position(image).Z-[2]float64{c.height, 0.8}[side]))
			}
		}
		if worst < 1e-9 != c.meet {
			t.Errorf("%s: a vertex of one rim lands %.3g from the other", name, worst)
		}
	}
}

// wart is a ball whose faces crowd around its top, with a small bump there at some x.
func wart(x float64) (m *mesh.Mesh, tip int) {
	const crowding, width = 5, 0.05
	m = zoo.Moved(zoo.Sphere(4), func(p r3.Vec) r3.Vec {
		p = r3.Unit(r3.Vec{X: 2 * p.X, Y: 2 * p.Y, Z: crowding*(1+p.Z) - (1-p.Z)/crowding})
		return r3.Scale(1+width*math.Exp(-r3.Norm2(r3.Sub(p, r3.Vec{X: x, Z: 1}))/(width*width)), p)
	})
	for v, p := range m.Vertices {
		if r3.Norm2(p) > r3.Norm2(m.Vertices[tip]) {
			tip = v
		}
	}
	return m, tip
}

func TestASmallFeatureFindsItsLikeAndTheRestStays(t *testing.T) {
	a, tipA := wart(0)
	b, tipB := wart(0.05)
	start, m := improved(t, shapeOf(t, a), shapeOf(t, b), Options{})
	before, forth, back := vec.Distance(b.Position(start.AToB[tipA]), b.Vertices[tipB]), vec.Distance(b.Position(m.AToB[tipA]), b.Vertices[tipB]), vec.Distance(a.Position(m.BToA[tipB]), a.Vertices[tipA])
	if max(forth, back) > before/2 {
		t.Errorf("the tips land %.3f and %.3f apart, of %.3f at first", forth, back, before)
	}
	for v, p := range a.Vertices {
		if p.Z < 0.5 && m.AToB[v] != start.AToB[v] {
			t.Fatalf("vertex %d, on the plain side, has moved", v)
		}
	}
}

func TestWhatLiesAroundAPinMovesWithIt(t *testing.T) {
	ball := zoo.Sphere(4)
	s, locator := shapeOf(t, ball), mesh.NewLocator(ball)
	top, aside := r3.Vec{Z: 1}, r3.Unit(r3.Vec{X: 0.15, Z: 1})
	_, m := improved(t, s, s, Options{Pins: []shape.Pin{{A: locator.Nearest(top, nil), B: locator.Nearest(aside, nil)}}})
	for v, p := range ball.Vertices {
		if moved := ball.Position(m.AToB[v]).X - p.X; vec.Distance(p, top) < 0.15 && math.Abs(moved-aside.X) > 0.02 {
			t.Errorf("vertex %d moves by %.3f, and the pin by %.3f", v, moved, aside.X)
		}
	}
}

func TestTheEdgeOfAnOverlapMayCrossAFeature(t *testing.T) {
	ball, _ := wart(0)
	s := shapeOf(t, ball)
	for _, edge := range []float64{-0.04, 0, 0.03} {
		images := ball.VertexPoints()
		for v, p := range ball.Vertices {
			if p.X < edge {
				images[v] = mesh.Nowhere()
			}
		}
		m, err := Improve(t.Context(), shapetest.Must(shape.FullPair(t.Context(), s, s)), shape.Map{AToB: images, BToA: images}, Options{})
		if err != nil {
			t.Fatal(err)
		}
		for v, image := range slices.Concat(m.AToB, m.BToA) {
			if v %= len(images); image.Exists() != images[v].Exists() || image.Exists() && !(vec.Distance(ball.Position(image), ball.Vertices[v]) < 0.02) {
				t.Fatalf("with the edge at %v, vertex %d goes from %v to %v", edge, v, images[v], image)
			}
		}
	}
}
