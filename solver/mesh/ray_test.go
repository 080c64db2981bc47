package mesh_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/zoo"
	"meshmatch/solver/mesh"
)

func TestCastAgreesWithTryingEveryFace(t *testing.T) {
	m, random := zoo.Torus(12, 8), rand.New(rand.NewPCG(1, 1))
	locator, odd, hits := mesh.NewLocator(m), func(f int) bool { return f%2 == 1 }, 0
	for i := range 500 {
		origin := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64() / 2}
		direction := r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64() * float64(i%2), Z: random.NormFloat64() * float64(i%3)}
		want := 2.0
		for f := 1; f < len(m.Faces); f += 2 {
			corner, _, _ := m.Corners(f)
			along := r3.Dot(r3.Sub(corner, origin), m.AreaNormal(f)) / r3.Dot(direction, m.AreaNormal(f))
			if _, squared := m.Closest(f, r3.Add(origin, r3.Scale(along, direction))); along > 0 && squared < 1e-18 {
				want = min(want, along)
			}
		}
		p, got := locator.Cast(origin, direction, 2, odd)
		if math.Abs(got-want) > 1e-9 || p.Exists() != (want < 2) {
			t.Fatalf("ray %d meets %v at %g, want %g", i, p, got, want)
		}
		if p.Exists() {
			if hits++; r3.Norm(r3.Sub(m.Position(p), r3.Add(origin, r3.Scale(got, direction)))) > 1e-8 {
				t.Fatalf("the point of ray %d is not on it", i)
			}
		}
	}
	if hits < 50 {
		t.Errorf("only %d rays met anything", hits)
	}
}
