package shell

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func allFaces(m *mesh.Mesh) []int { return zoo.FacesWhere(m, func(r3.Vec) bool { return true }) }

func around(t *testing.T, m *mesh.Mesh) (*mesh.Mesh, float64) {
	t.Helper()
	hull, cell, err := Around(t.Context(), m, allFaces(m))
	if err != nil {
		t.Fatal(err)
	}
	if err := zoo.CheckClosed(hull); err != nil || zoo.Volume(hull) <= 0 {
		t.Fatalf("the shell is unsound: %v, volume %g", err, zoo.Volume(hull))
	}
	return hull, cell
}

func TestTheShellLiesJustOutsideTheUnion(t *testing.T) {
	left, right := r3.Vec{X: -0.6}, r3.Vec{X: 0.6}
	hull, cell := around(t, zoo.Join(zoo.Ball(left, 1, 3), zoo.InsideOut(zoo.Ball(right, 1, 3)), zoo.Ball(r3.Vec{}, 0.3, 1)))
	for _, p := range hull.Vertices {
		if height := min(r3.Norm(r3.Sub(p, left)), r3.Norm(r3.Sub(p, right))) - 1; height < 0 || height > 2*cell {
			t.Fatalf("a vertex lies %g cells outside", height/cell)
		}
	}
}

func TestTheShellDoesNotLeakThroughANeck(t *testing.T) {
	jar, _ := zoo.Cut(zoo.Sphere(3), func(p r3.Vec) bool { return p.Y < 0.95 })
	if hull, _ := around(t, jar); zoo.Volume(hull) < 0.9*4*math.Pi/3 {
		t.Errorf("the shell holds %g: it lines the inside", zoo.Volume(hull))
	}
}

func TestAnyHeapOfTrianglesGetsOneManifold(t *testing.T) {
	for seed := range uint64(4) {
		random, heap := rand.New(rand.NewPCG(seed, 1)), &mesh.Mesh{}
		point := func(size float64) r3.Vec {
			return r3.Vec{X: size * random.Float64(), Y: size * random.Float64() / 4, Z: size * random.Float64() / 4}
		}
		for f := range 1 + 40*int(seed) {
			corner := point(1)
			heap.Vertices = append(heap.Vertices, corner, r3.Add(corner, point(0.3)), r3.Sub(corner, point(0.3)))
			heap.Faces = append(heap.Faces, [3]int{3 * f, 3*f + 1, 3*f + 2})
		}
		around(t, heap)
	}
}

func TestACancelEndsIt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := Around(ctx, zoo.Sphere(1), allFaces(zoo.Sphere(1))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
