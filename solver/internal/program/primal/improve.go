package primal

import (
	"cmp"
	"context"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/product"
)

// Improvement steers Improve.
type Improvement struct {
	// Keep lists variables that must stay in the solution.
	Keep []int32
	// Work bounds the effort, in the unit of dual.Solver.Work.
	Work int
	// Patience multiplies the work spent on one neighbourhood.
	Patience int
	// Progress receives the share of the work that is done, and the energy.
	Progress func(fraction, energy float64)
}

var (
	// neighbourhoodSizes are in product triangles.
	neighbourhoodSizes = []int{16, 32, 64, 110}
	// deepen cools a neighbourhood far enough for its bound to prune the search.
	deepen = dual.Schedule{From: 0.04, To: 0.01, Cooling: 2, Tolerance: 0.002, Sweeps: 20, Work: 60_000, Lead: 0.6}
)

const searchWorkPerTriangle = 3750

// Improve takes neighbourhoods out of a solution and solves each again, smaller ones first,
// until none gains or the work is spent. The root solver must have been tightened.
// With an error it returns the best solution so far.
//
// The min-marginals of a solution add up to its distance from the bound, so they show where to look.
func Improve(ctx context.Context, space *product.Space, root *dual.Solver, solution []int32, options Improvement) ([]int32, error) {
	m := &improver{Improvement: options, partial: newPartial(space), root: root}
	m.add(solution...)
	for _, size := range neighbourhoodSizes {
		m.visited = map[int32]bool{}
		for released := m.pick(size); len(released) > 0; released = m.pick(size) {
			solution = m.variables()
			if m.work >= m.Work {
				return solution, nil
			}
			m.Progress(float64(m.work)/float64(m.Work), space.Energy(solution))
			if err := m.solveAgain(ctx, released); err != nil {
				return solution, err
			}
		}
	}
	return m.variables(), nil
}

type improver struct {
	Improvement
	*partial
	root *dual.Solver
	// visited holds the variables that were near the middle of a neighbourhood of the current size.
	visited map[int32]bool
	work    int
}

// pick returns a few neighbourhoods that share no vertex, around the worst variables not yet visited.
func (m *improver) pick(size int) (released []int32) {
	const perRound, negligible = 4, 1e-3
	centres := slices.DeleteFunc(m.variables(), func(v int32) bool { return m.visited[v] || m.root.MinMarginal(v) < negligible })
	slices.SortStableFunc(centres, func(v, w int32) int { return cmp.Compare(m.root.MinMarginal(w), m.root.MinMarginal(v)) })
	touched, picked := map[int32]bool{}, 0
	for _, centre := range centres[:min(len(centres), 4*perRound)] {
		members := m.around([]int32{centre}, size, size)
		var vertices []int32
		for _, v := range members {
			vertices = append(vertices, m.verticesOf(v)...)
		}
		if picked == perRound || slices.ContainsFunc(vertices, func(v int32) bool { return touched[v] }) {
			continue
		}
		for _, v := range vertices {
			touched[v] = true
		}
		for _, v := range members[:(len(members)+2)/3] {
			m.visited[v] = true
		}
		released, picked = append(released, members...), picked+1
	}
	return slices.DeleteFunc(released, func(v int32) bool { return slices.Contains(m.Keep, v) })
}

// solveAgain replaces each gap that the released variables leave by the best filling found.
func (m *improver) solveAgain(ctx context.Context, released []int32) error {
	m.remove(released...)
	gaps := m.gaps()
	fillings, work := make([][]int32, len(gaps)), make([]int, len(gaps))
	err := parallel.Try(ctx, len(gaps), func(i int) (err error) {
		old := slices.DeleteFunc(slices.Clone(released), func(v int32) bool {
			_, inside := slices.BinarySearch(gaps[i].vertices, m.vertexOfFace(v))
			return !inside
		})
		fillings[i], work[i], err = m.refill(ctx, gaps[i], old)
		return err
	})
	for i, filling := range fillings {
		m.add(filling...)
		m.work += work[i] + 20*m.space.Demands
	}
	return err
}

func (m *improver) refill(ctx context.Context, g *gap, old []int32) (filling []int32, work int, err error) {
	excess := 0.0
	for _, v := range old {
		excess += m.root.MinMarginal(v)
	}
	if excess < leastGain {
		return old, 0, nil
	}
	rest := m.remainder(ctx, g, m.root, min(excess, remainderWidth))
	if err := rest.Anneal(ctx, deepen); err != nil {
		return nil, 0, err
	}
	bound, err := rest.Tighten(ctx)
	if err != nil {
		return nil, 0, err
	}
	energy := m.space.Energy(old)
	if ceiling := energy - bound - leastGain; ceiling > 0 {
		budget := m.Patience * searchWorkPerTriangle * len(old)
		filling, _ = rest.search(ctx, min(ceiling, 2*searchWidth), float32(ceiling), budget, budget)
	}
	if len(filling) == 0 || m.space.Energy(filling) >= energy {
		filling = old
	}
	return filling, rest.Work, nil
}
