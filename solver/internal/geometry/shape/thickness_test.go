package shape

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/zoo"
)

func TestThicknessAgreesWithBruteForce(t *testing.T) {
	surface, err := prepare.Repair(t.Context(), zoo.Creature(24, 0.4), prepare.Marks{})
	if err != nil {
		t.Fatal(err)
	}
	l, err := New(surface).Full(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for v, got := range logThickness(l, spectral.NewLaplacian(l.Mesh).Order) {
		want := 0.5
		for u, q := range l.Mesh.Vertices {
			offset := r3.Sub(l.Mesh.Vertices[v], q)
			if depth := r3.Dot(offset, l.Normals[v]); depth > 0 && r3.Dot(l.Normals[u], l.Normals[v]) < 0 {
				want = min(want, r3.Norm2(offset)/(2*depth))
			}
		}
		if math.Abs(math.Exp(got)-max(want, 0.003)) > 1e-9 {
			t.Fatalf("vertex %d is %v thick, want %v", v, math.Exp(got), want)
		}
	}
}
