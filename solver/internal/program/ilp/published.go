package ilp

import (
	"context"
	"math"

	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/primal"
)

// Rounds of averaging for the whole program, and for what is left after each batch.
const (
	averagingRounds = 200
	remainderRounds = 40
)

// SolveAsPublished is the method of Roetzer et al.: min-marginal averaging without smoothing,
// and rounding with new min-marginals every 0.2·min(|F_A|, |F_B|) product triangles.
func SolveAsPublished(ctx context.Context, problem Problem, plan Plan) (*Outcome, error) {
	const batchShare, reportEvery, work = 0.2, 10, 2_000_000_000
	r, err := build(ctx, problem)
	if err != nil {
		return nil, err
	}
	err = r.dual.Average(ctx, averagingRounds, func(round int) {
		if round%reportEvery == 0 && r.raiseBound(ctx) == nil {
			plan.report(0.7*float64(round)/float64(averagingRounds), r.Bound, math.NaN())
		}
	})
	if err != nil {
		return nil, err
	}
	solution, err := r.round(ctx, plan.Seed, 0, 1, primal.Options{
		Batch: max(1, int(batchShare*float64(min(len(problem.A.Faces), len(problem.B.Faces))))), Work: work,
		Relax:    func(ctx context.Context, rest *dual.Solver) error { return rest.Average(ctx, remainderRounds, nil) },
		Progress: func(covered float64) { plan.report(0.7+0.3*covered, r.Bound, math.NaN()) },
	})
	if err != nil {
		return nil, err
	}
	return r.outcome(solution), nil
}

// SolveByThreshold is the paper's baseline, on the smoothed dual cooled until it is close to the linear program.
func SolveByThreshold(ctx context.Context, problem Problem, plan Plan) (*Outcome, error) {
	problem.Schedule = Normal
	problem.Schedule.To = 0.002
	r, err := Relax(ctx, plan.relaxing(problem, 0.7))
	if err != nil {
		return nil, err
	}
	resume := problem.Schedule
	resume.From = 0.05
	variables, complete, err := primal.Threshold(ctx, r.space, r.dual, resume)
	if err != nil {
		return nil, err
	}
	outcome := r.outcome(r.solution(variables))
	outcome.Complete = complete
	return outcome, nil
}
