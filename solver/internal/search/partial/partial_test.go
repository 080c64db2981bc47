package partial

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

// capAndSphere returns the unit sphere below Z = 0.5, and the whole one.
func capAndSphere(t *testing.T, faces int) shape.Pair {
	part, _ := zoo.Cut(zoo.Sphere(4), func(p r3.Vec) bool { return p.Z < 0.5 })
	of := func(m *mesh.Mesh) *shape.Shape {
		return shape.New(shapetest.Must(prepare.Repair(t.Context(), m, prepare.Marks{})))
	}
	return shapetest.Must(shape.ResampledPair(t.Context(), of(part), of(zoo.Sphere(4)), faces))
}

func TestScanIsNotMisledByTheCut(t *testing.T) {
	pair := capAndSphere(t, 6000)
	both := shapetest.Must(newScans(t.Context(), pair, 1, Options{}))
	unit := math.Sqrt(pair.A.Source.Mesh.Area()) / both[0].size
	for v, p := range pair.A.Source.Mesh.Vertices {
		if inland := both[0].inland[v]; inland >= 0 {
			if want := (math.Asin(0.5) - math.Asin(p.Z)) / unit; math.Abs(inland-want) > 0.02+0.15*want {
				t.Fatalf("vertex %d is %.3f from the cut, want %.3f", v, inland, want)
			}
			if got, want := both[0].curvatures[broad][v], both[1].curvatures[broad][0]; math.Abs(got-want) > 0.02 {
				t.Fatalf("vertex %d has curvature %.3f, but the whole sphere has %.3f", v, got, want)
			}
		}
	}
}

func TestGridFindsNearVertices(t *testing.T) {
	p := shapetest.Must(shapetest.Must(newScans(t.Context(), capAndSphere(t, 2000), 1, Options{})).pieces(t.Context(), coarseEdge))[0]
	g, random := newGrid(p), rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		q := r3.Vec{X: random.Float64() - 0.5, Y: random.Float64() - 0.5, Z: random.Float64() - 0.5}
		least := distance(q, p.Vertices[argmax(len(p.Vertices), func(v int) float64 { return -distance(q, p.Vertices[v]) })])
		if v := g.nearest(q); v < 0 && least < 0.1 || v >= 0 && distance(q, p.Vertices[v]) > least+0.035 {
			t.Fatalf("at %v the grid has vertex %d, but one is %.3f away", q, v, least)
		}
	}
}

func TestBestPoseRecoversAMotion(t *testing.T) {
	m := zoo.Tetrahedron()
	moved := zoo.Turned(m)
	p := bestPose(m.Vertices, moved.Vertices)
	back := p.inverse()
	for v, x := range m.Vertices {
		if distance(p.apply(x), moved.Vertices[v]) > 1e-5 || distance(back.apply(moved.Vertices[v]), x) > 1e-5 {
			t.Fatalf("vertex %d goes to %v", v, p.apply(x))
		}
	}
}

func TestCompleteMatchesThePatchToWhatIsMissing(t *testing.T) {
	pair := capAndSphere(t, 600)
	below := func(from, to *shape.Level) (images []mesh.SurfacePoint) {
		locator := mesh.NewLocator(to.Source.Mesh)
		for _, p := range from.Source.Mesh.Vertices {
			if images = append(images, mesh.Nowhere()); p.Z < 0.45 {
				images[len(images)-1] = locator.Nearest(p, nil)
			}
		}
		return images
	}
	m := shapetest.Must(Complete(t.Context(), pair, shape.Map{AToB: below(pair.A, pair.B), BToA: below(pair.B, pair.A)}))
	pairs := Band(pair, m)
	for v, image := range m.AToB {
		a, b := pair.A.Source.Mesh, pair.B.Source.Mesh
		if !image.Exists() || distance(b.Position(image), a.Vertices[v]) > 0.35 || distance(a.Position(m.BToA[pair.B.Heaviest(image)]), a.Vertices[v]) > 0.35 {
			t.Fatalf("vertex %d at %v goes to %v", v, a.Vertices[v], image)
		}
		if !slices.Contains(pairs[v], int32(pair.B.Heaviest(image))) {
			t.Fatalf("the band lacks the image of vertex %d", v)
		}
	}
}
