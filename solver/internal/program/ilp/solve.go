package ilp

import (
	"context"
	"math"

	"meshmatch/solver/internal/program/dual"
)

// Effort is how hard Solve works on the gap between energy and bound once it has a solution.
type Effort int

// The efforts.
const (
	// Brief mends the worst places.
	Brief Effort = iota
	// Thorough also sharpens the bound and rounds from several initial triangles.
	Thorough
	// Unlimited goes on until the gap closes or the context ends.
	Unlimited
)

// Plan steers a Method.
type Plan struct {
	Seed   *Seed
	Effort Effort
	// Progress, if set, receives the share that is done, the bound, and the energy or NaN.
	Progress func(fraction, bound, energy float64)
}

func (p Plan) report(fraction, bound, energy float64) {
	if p.Progress != nil {
		p.Progress(fraction, bound, energy)
	}
}

// relaxing returns a problem that reports its relaxation as the first share of the plan's progress.
func (p Plan) relaxing(problem Problem, share float64) Problem {
	if p.Progress != nil {
		problem.Progress = func(fraction, bound float64) { p.Progress(share*fraction, bound, math.NaN()) }
	}
	return problem
}

// Outcome is a solution with the relaxation that bounds it.
type Outcome struct {
	*Solution
	Bound float64
	// Complete is false if the method gave up with faces uncovered.
	Complete bool

	relaxation *Relaxation
}

// Variables returns the size of the integer program.
func (o *Outcome) Variables() int { return o.relaxation.Variables() }

func (r *Relaxation) outcome(solution *Solution) *Outcome {
	// The bound is a sum of rounded potentials. This keeps it from passing an optimum by their error.
	const roundingError = 1e-9
	return &Outcome{Solution: solution, Bound: r.Bound - roundingError*max(1, math.Abs(r.Bound)), Complete: true, relaxation: r}
}

// Method solves a problem. If the context ends after it has a solution, it returns that with the error.
type Method func(ctx context.Context, problem Problem, plan Plan) (*Outcome, error)

// In a band most variables are out of the question from the start, but the potentials may have far to go.
var banded = dual.Schedule{From: 0.08, To: 0.02, Cooling: 1.6, Tolerance: 0.005, Sweeps: 15, Work: 2_000_000, Pricings: 5, Lead: 0.6}

// Solve is the fast method: the smoothed dual, the rounding, and the improvement of neighbourhoods.
func Solve(ctx context.Context, problem Problem, plan Plan) (*Outcome, error) {
	if problem.Band != nil && problem.Schedule == (dual.Schedule{}) {
		problem.Schedule = banded
	}
	r, best, err := relaxAndRound(ctx, problem, plan)
	if err != nil {
		return nil, err
	}
	p := &polisher{Relaxation: r, plan: plan, best: best}
	err = p.run(ctx)
	return r.outcome(p.best), err
}
