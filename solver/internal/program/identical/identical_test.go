package identical

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/zoo"
)

func TestBestPicksTheCheapestOfManySymmetries(t *testing.T) {
	a := zoo.Torus(7, 5)
	b, renumbered := zoo.Shuffle(a, 1)
	cost := func(p product.Triangle) float32 {
		return 1 + float32(r3.Norm(r3.Sub(a.Vertices[p.A[0]], b.Vertices[p.B[0]])))
	}
	triangles, err := Best(t.Context(), a, b, cost, math.Inf(1))
	if err != nil || len(triangles) != len(a.Faces) {
		t.Fatalf("got %d triangles, %v", len(triangles), err)
	}
	for _, p := range triangles {
		for k, v := range p.A {
			if int(p.B[k]) != renumbered[v] {
				t.Fatalf("vertex %d matches %d, want %d", v, p.B[k], renumbered[v])
			}
		}
	}
	if triangles, _ := Best(t.Context(), a, b, cost, float64(len(a.Faces))); triangles != nil {
		t.Error("a matching that only meets the ceiling was returned")
	}
}

func TestBestRefusesAnotherTriangulationOfEqualSize(t *testing.T) {
	triangles, err := Best(t.Context(), zoo.Torus(9, 4), zoo.Torus(6, 6), func(product.Triangle) float32 { return 0 }, 1)
	if triangles != nil || err != nil {
		t.Errorf("got %d triangles, %v", len(triangles), err)
	}
}

func TestASubdividedMeshTakesLinearWork(t *testing.T) {
	a := zoo.Subdivide(zoo.Subdivide(zoo.Creature(10, 0)))
	b, _ := zoo.Shuffle(a, 2)
	priced := 0
	triangles, err := Best(t.Context(), a, b, func(product.Triangle) float32 {
		priced++
		return 0
	}, 1)
	if err != nil || len(triangles) != len(a.Faces) || priced > 2*len(a.Faces) {
		t.Errorf("priced %d triangles for %d faces, and matched %d: %v", priced, len(a.Faces), len(triangles), err)
	}
}
