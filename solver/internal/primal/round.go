// Package primal rounds the Lagrange dual to a solution of the integer program.
//
// It follows the heuristic of Roetzer et al.: start at one product triangle, grow along open
// product edges in order of min-marginal, propagate, undo conflicts, and compute new min-marginals
// as the solution grows. Growth leaves gaps where the relaxation is undecided. Small gaps are
// searched, and where one cannot be filled, the solution around it is taken apart and done again.
package primal

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"meshmatch/solver/internal/dual"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/product"
)

// ErrStuck means that the rounding used up its work without finding a solution.
var ErrStuck = errors.New("the rounding found no consistent solution")

// Options steer one attempt at rounding.
type Options struct {
	// Start is the variable of the initial product triangle.
	Start int32
	// KeepStart forbids repairs to take the initial product triangle out again.
	KeepStart bool
	// Work bounds the effort, in the unit of dual.Solver.Work.
	Work int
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

var Debug = false

// rounding is the state of one attempt.
type rounding struct {
	Options
	*partial
	// root has the potentials of the whole program, and latest those of the last remainders.
	root, latest *dual.Solver
	// failures counts for each vertex, numbered as in a gap, how often a repair has reached it.
	failures []int
	// reopened marks the vertices whose potentials in latest a repair has outdated.
	reopened []bool
	rounds   int
	work     int
}

func newRounding(space *product.Space, root *dual.Solver, options Options) *rounding {
	vertices := len(space.A.Mesh.Vertices) + len(space.B.Mesh.Vertices)
	r := &rounding{
		Options: options, partial: newPartial(space), root: root, latest: root.Copy(),
		failures: make([]int, vertices), reopened: make([]bool, vertices),
	}
	return r
}

// Round returns the variables of a solution in ascending order, or ErrStuck.
// The root solver must have been tightened.
func Round(ctx context.Context, space *product.Space, root *dual.Solver, options Options) ([]int32, error) {
	r := newRounding(space, root, options)
	r.add(options.Start)
	for {
		gaps := r.gaps()
		if len(gaps) == 0 {
			if Debug {
				fmt.Println("rounds", r.rounds, "work", r.work/1e6, "maxfail", slices.Max(r.failures))
			}
			return r.variables(), nil
		}
		if r.work > r.Work {
			return nil, ErrStuck
		}
		r.report(gaps)
		if err := r.advance(ctx, gaps); err != nil {
			return nil, err
		}
	}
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
		if Debug {
			fmt.Printf(" [%d f%d v%d +%d w%d]", len(gaps[i].faces), r.failuresIn(gaps[i]), len(s.remainder.variables), len(s.added), s.remainder.Work/1e5)
		}
		r.work += s.remainder.Work
		if len(s.added) == 0 {
			released = append(released, r.around(r.rim(gaps[i]), r.failuresIn(gaps[i])/failuresPerRing+1, r.space.Demands)...)
			continue
		}
		r.add(s.added...)
		s.remainder.writeBack(r.latest)
		for _, v := range gaps[i].vertices {
			r.reopened[v] = false
		}
	}
	if Debug {
		fmt.Println()
	}
	r.release(released, steps, gaps)
	return nil
}

const failuresPerRing = 1

func (r *rounding) failuresIn(g *gap) int {
	most := 0
	for _, v := range g.vertices {
		most = max(most, r.failures[v])
	}
	return most
}

func (r *rounding) release(variables []int32, steps []step, gaps []*gap) {
	for i, g := range gaps {
		if len(steps[i].added) > 0 {
			continue
		}
		failures := r.failuresIn(g) + 1
		for _, v := range g.vertices {
			r.failures[v], r.reopened[v] = failures, true
		}
	}
	r.remove(variables...)
	if r.KeepStart || len(r.variables()) == 0 {
		r.add(r.Start)
	}
}
