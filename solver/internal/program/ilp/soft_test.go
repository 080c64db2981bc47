package ilp

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/zoo"
)

// The cheapest partner of one vertex lies on the far side, where no consistent map can send it alone.
func TestASoftMapFollowsItsPricesButDoesNotTear(t *testing.T) {
	m := zoo.Sphere(1)
	n := len(m.Vertices)
	prices := make([]float32, n*n)
	for i := range prices {
		p, q := m.Vertices[i/n], m.Vertices[i%n]
		if prices[i] = float32(2 * r3.Norm(r3.Sub(p, q))); i/n == 0 {
			prices[i] = float32(r3.Norm(r3.Add(p, q))) / 4
		}
	}
	pairs, err := SoftMap(t.Context(), m, m, &energy.Table{Prices: prices, Stretch: 0.5, Degenerate: 0.3})
	if err != nil {
		t.Fatal(err)
	}
	own, all := make([]float32, n), make([]float32, n)
	for _, pair := range pairs {
		if all[pair.A] += pair.Weight; pair.A == pair.B {
			own[pair.A] = pair.Weight
		}
	}
	for v := range n {
		// A vertex is a corner of five or six faces.
		if own[v] < 0.8*all[v] || all[v] < 4.5 || all[v] > 7 {
			t.Errorf("vertex %d has the weight %g, of which %g on itself", v, all[v], own[v])
		}
	}
}
