package propose

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/geometry/vec"
)

func TestGridFindsNearVertices(t *testing.T) {
	bowl, ball := shapetest.BowlAndBall(t)
	p := shapetest.Must((&Scene{A: bowl, B: ball}).piecesAt(t.Context(), 1))[0]
	g, random := newGrid(p), rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		q := r3.Vec{X: random.Float64() - 0.5, Y: random.Float64() - 0.5, Z: random.Float64() - 0.5}
		least := vec.Distance(q, p.Vertices[argmax(len(p.Vertices), func(v int) float64 { return -vec.Distance(q, p.Vertices[v]) })])
		if v := g.nearest(q); v < 0 && least < 0.1 || v >= 0 && vec.Distance(q, p.Vertices[v]) > least+0.035 {
			t.Fatalf("at %v the grid has vertex %d, but one is %.3f away", q, v, least)
		}
	}
}
