package solver

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/search/propose"
	"meshmatch/solver/mesh"
)

// denseProblem returns the whole product space of a level, which is solved with no map to guide it.
func (m *match) denseProblem(ctx context.Context, faces int) (pair shape.Pair, problem ilp.Problem, err error) {
	if pair, err = shape.LevelPair(ctx, m.a, m.b, faces); err != nil {
		return pair, problem, err
	}
	problem = ilp.Problem{A: pair.A.Mesh, B: pair.B.Mesh}
	if m.Energy == EnergyElastic || m.method() != MethodFast {
		problem.Cost, err = m.elasticCost(ctx, pair)
	} else if problem.Table, err = propose.Energy(ctx, pair, m.given()); err == nil {
		problem.Cost = problem.Table.Cost(problem.A, problem.B)
	}
	if m.partial() {
		problem.Cost, problem.Table = m.pricePatches(problem.Cost, pair), nil
	}
	return pair, problem, err
}

// bandCost returns the energy of a level that is solved near a map.
func (m *match) bandCost(ctx context.Context, pair shape.Pair, guide shape.Map) (product.Cost, error) {
	if m.Energy == EnergyElastic {
		cost, err := m.elasticCost(ctx, pair)
		return m.pricePatches(cost, pair), err
	}
	if m.partial() {
		return band.CompletedCost(pair, guide), nil
	}
	return band.Cost(pair, guide), nil
}

// elasticCost returns the elastic energy, with the paper's wave-kernel term unless the options ask for it alone.
func (m *match) elasticCost(ctx context.Context, pair shape.Pair) (product.Cost, error) {
	var onA, onB [][]float64
	if m.Energy != EnergyElastic {
		var err error
		onA, onB, err = shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) ([][]float64, error) { return l.WaveKernel(ctx) })
		if err != nil {
			return nil, err
		}
	}
	a, b := pair.A.Mesh, pair.B.Mesh
	if m.sameUnits() {
		b = scaled(b, math.Sqrt(pair.B.Source.Mesh.Area()/b.Area()*a.Area()/pair.A.Source.Mesh.Area()))
	}
	cost, err := energy.Elastic(ctx, a, b, onA, onB)
	if err != nil {
		return nil, err
	}
	var pins [][2]int32
	for _, pin := range pair.Pins(m.pins) {
		pins = append(pins, [2]int32{int32(pair.A.Heaviest(pin.A)), int32(pair.B.Heaviest(pin.B))})
	}
	return energy.Pinned(cost, pins), nil
}

// sameUnits reports whether the meshes keep their sizes. Equal area is wrong for parts.
func (m *match) sameUnits() bool {
	return m.Scale == ScaleSame || m.Scale != ScaleArea && (m.a.Surface.Partial() || m.b.Surface.Partial())
}

func scaled(m *mesh.Mesh, factor float64) *mesh.Mesh {
	result := &mesh.Mesh{Vertices: make([]r3.Vec, len(m.Vertices)), Faces: m.Faces}
	for v, p := range m.Vertices {
		result.Vertices[v] = r3.Scale(factor, p)
	}
	return result
}
