package propose

import (
	"slices"
	"testing"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/zoo"
)

func TestLevelsTooLargeForTheProgramGetTheirCheapestPartners(t *testing.T) {
	m := zoo.Sphere(3)
	s := shapetest.New(t, m)
	full := shapetest.Must(shape.FullPair(t.Context(), s, s))
	var features [][]float32
	for _, p := range m.Vertices {
		features = append(features, []float32{float32(p.X), float32(p.Y), float32(p.Z)})
	}
	got := shapetest.Must(shapetest.Must(describedPrices(t.Context(), full, fit.Given{Features: shape.Features{A: features, B: features}})).solve(t.Context()))
	if !slices.Equal(got.AToB, full.B.Points) || !slices.Equal(got.BToA, full.A.Points) {
		t.Error("equal features do not give the identity")
	}
}
