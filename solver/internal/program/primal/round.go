// Package primal rounds the Lagrange dual to a solution of the integer program.
//
// It follows the heuristic of Roetzer et al.: start at one product triangle, grow along open
// product edges in order of min-marginal, propagate, undo conflicts, and compute new min-marginals
// as the solution grows. Growth leaves gaps where the relaxation is undecided. Small gaps are
// searched, and where one cannot be filled, the solution around it is taken apart and done again.
package primal

import (
	"context"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/product"
)

// StuckError means that the rounding gave up. It marks the vertices of the gaps that were left.
type StuckError struct{ OnA, OnB []bool }

func (*StuckError) Error() string { return "the rounding found no consistent solution" }

// Options steer one attempt at rounding.
type Options struct {
	// Start is the variable of the initial product triangle.
	Start int32
	// KeepStart forbids repairs to take the initial product triangle out again.
	KeepStart bool
	// Work bounds the effort, in the unit of dual.Solver.Work.
	Work int
	// Repairs is how often one place is taken apart before the rounding gives up on it. Zero is no limit.
	Repairs int
	// Attempt varies the random choices of repairs.
	Attempt int
	// Relax computes new min-marginals for what is left open. Nil uses the smoothed dual.
	Relax func(ctx context.Context, remainder *dual.Solver) error
	// Batch is the number of product triangles to add between new min-marginals. Zero adds all
	// that the relaxation is sure of, and a few more.
	Batch int
	// Progress, if set, receives the share of the faces that are covered.
	Progress func(covered float64)
}

// rounding is the state of one attempt.
type rounding struct {
	Options
	*partial
	// root has the potentials of the whole program, and latest those of the last remainders.
	root, latest *dual.Solver
	// failures counts for each vertex, numbered as in a gap, how often a gap at it could not be filled.
	failures []int
	// reopened marks the vertices whose potentials in latest a repair has outdated.
	reopened []bool
	rounds   int
	work     int
}

// Round returns the variables of a solution in ascending order, or a StuckError.
func Round(ctx context.Context, space *product.Space, root *dual.Solver, options Options) ([]int32, error) {
	vertices := len(space.A.Mesh.Vertices) + len(space.B.Mesh.Vertices)
	r := &rounding{
		Options: options, partial: newPartial(space), root: root, latest: root.Copy(),
		failures: make([]int, vertices), reopened: make([]bool, vertices),
	}
	r.add(options.Start)
	for gaps := r.gaps(); len(gaps) > 0; gaps = r.gaps() {
		r.report(gaps)
		hopeful := slices.DeleteFunc(slices.Clone(gaps), r.givenUp)
		if len(hopeful) == 0 || r.work > r.Work {
			return nil, r.stuck(gaps)
		}
		if err := r.advance(ctx, hopeful); err != nil {
			return nil, err
		}
	}
	return r.variables(), nil
}

func (r *rounding) givenUp(g *gap) bool { return r.Repairs > 0 && r.failuresIn(g) > r.Repairs }

func (r *rounding) stuck(gaps []*gap) error {
	inGap, verticesA := make([]bool, len(r.failures)), len(r.space.A.Mesh.Vertices)
	for _, g := range gaps {
		for _, v := range g.vertices {
			inGap[v] = true
		}
	}
	return &StuckError{OnA: inGap[:verticesA], OnB: inGap[verticesA:]}
}

func (r *rounding) report(gaps []*gap) {
	if r.Progress == nil {
		return
	}
	uncovered := 0
	for _, g := range gaps {
		uncovered += len(g.faces)
	}
	r.Progress(1 - float64(uncovered)/float64(r.space.Demands))
}

// advance takes one step in every gap, and reopens the solution around those where that fails.
func (r *rounding) advance(ctx context.Context, gaps []*gap) error {
	steps := make([]step, len(gaps))
	err := parallel.Try(ctx, len(gaps), func(i int) (err error) {
		steps[i], err = r.step(ctx, gaps[i])
		return err
	})
	if err != nil {
		return err
	}
	r.rounds++
	var released []int32
	for i, s := range steps {
		r.work += s.remainder.Work
		if len(s.added) == 0 {
			released = append(released, r.fail(gaps[i])...)
			continue
		}
		r.add(s.added...)
		s.remainder.writeBack(r.latest)
		for _, v := range gaps[i].vertices {
			r.reopened[v] = false
		}
	}
	r.remove(released...)
	if r.KeepStart || len(r.variables()) == 0 {
		r.add(r.Start)
	}
	return nil
}

// fail notes that a gap could not be filled, and returns what to release around it: more with each failure.
func (r *rounding) fail(g *gap) []int32 {
	const mostDoublings = 5
	failures := r.failuresIn(g) + 1
	for _, v := range g.vertices {
		r.failures[v], r.reopened[v] = failures, true
	}
	if r.givenUp(g) {
		return nil
	}
	return r.around(r.rim(g), 1<<min(failures-1, mostDoublings), r.space.Demands)
}

func (r *rounding) failuresIn(g *gap) int {
	most := 0
	for _, v := range g.vertices {
		most = max(most, r.failures[v])
	}
	return most
}
