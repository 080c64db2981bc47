package ilp

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/identical"
	"meshmatch/solver/internal/program/primal"
)

// sharp follows Normal, and brings the bound close to that of the linear program.
var sharp = dual.Schedule{From: 0.014, To: 0.0003, Cooling: 1.75, Tolerance: 0.0002, Sweeps: 25, Work: 700_000, Pricings: 2, Lead: 0.9}

const (
	// The work of one improvement, for each face.
	briefWork    = 2000
	thoroughWork = 50_000
	mostRestarts = 8
)

// polisher narrows the gap between a solution and the bound.
type polisher struct {
	*Relaxation
	plan Plan
	best *Solution
	// cold is the dual at its lowest temperature, tightened.
	cold *dual.Solver
}

func (p *polisher) closed() bool {
	const relativeGap = 1e-6
	return p.best.Energy-p.Bound <= relativeGap*math.Max(1, p.best.Energy)
}

func (p *polisher) run(ctx context.Context) error {
	if err := p.tryIdentical(ctx); err != nil {
		return err
	}
	p.cold = p.dual.Copy()
	if p.plan.Effort == Brief {
		if err := p.tighten(ctx); err != nil {
			return err
		}
		return p.improve(ctx, p.best, briefWork, 0)
	}
	for round := 0; round == 0 || !p.closed() && p.plan.Effort == Unlimited; round++ {
		if err := p.restart(ctx, round); err != nil {
			return err
		}
	}
	return nil
}

func (p *polisher) tighten(ctx context.Context) error {
	p.cold.Trim()
	bound, err := p.cold.Tighten(ctx)
	if err == nil {
		p.Bound = max(p.Bound, bound)
	}
	return err
}

// tryIdentical takes the best matching of triangles to triangles, if the meshes have one and it is cheaper.
func (p *polisher) tryIdentical(ctx context.Context) error {
	if !p.space.Dense() || p.plan.Seed != nil {
		return nil
	}
	triangles, err := identical.Best(ctx, p.problem.A, p.problem.B, p.problem.Cost, p.best.Energy)
	if triangles == nil {
		return err
	}
	variables := make([]int32, len(triangles))
	for f, t := range triangles {
		partners := p.partners(p.space.CellStart[f], p.space.CellStart[f+1], int(t.FaceB))
		variables[f] = partners[slices.IndexFunc(partners, func(partner Partner) bool { return partner.Triangle == t })].variable
	}
	p.best = cheapest([]*Solution{p.best, p.solution(variables)})
	return nil
}

// sharpen cools the dual further, while that can still raise the bound.
func (p *polisher) sharpen(ctx context.Context) error {
	temperatures := sharp.Temperatures()
	for i := 0; i < len(temperatures) && !p.closed(); i++ {
		if err := p.cold.Relax(ctx, temperatures[i], sharp); err != nil {
			return err
		}
		if p.Variables() <= large {
			bound, err := p.cold.Bound(ctx)
			if err != nil {
				return err
			}
			p.Bound = max(p.Bound, bound)
		}
		p.plan.report(0.7+0.1*float64(i+1)/float64(len(temperatures)), p.Bound, p.best.Energy)
	}
	return nil
}

// restart improves the best solution, and if that leaves a gap, the best of some new ones. Those are
// rounded meanwhile, as neither sharpening nor improving keeps a second core busy.
func (p *polisher) restart(ctx context.Context, round int) error {
	// A large problem has many places to go wrong, and mending them pays more than starting over.
	const variablesPerRestart = 2_000_000
	attempts := min(mostRestarts, variablesPerRestart/p.Variables())
	gapOpen, closeGap := context.WithCancel(ctx)
	defer closeGap()
	var other *Solution
	err := parallel.Try(ctx, 2, func(task int) error {
		if task == 0 {
			err := p.mend(ctx, round)
			if p.closed() {
				closeGap()
			}
			return err
		}
		if attempts > 0 && gapOpen.Err() == nil {
			// A stuck rounding leaves no other solution, and Try reports a cancel.
			other, _ = p.round(gapOpen, p.plan.Seed, 1+round*attempts, attempts, primal.Options{})
		}
		return nil
	})
	if err != nil || p.closed() || other == nil || slices.Equal(other.variables, p.best.variables) {
		return err
	}
	return p.improve(ctx, other, thoroughWork, round)
}

func (p *polisher) mend(ctx context.Context, round int) error {
	if round == 0 {
		if err := p.sharpen(ctx); err != nil {
			return err
		}
		if err := p.tighten(ctx); err != nil || p.closed() {
			return err
		}
	}
	return p.improve(ctx, p.best, thoroughWork, round)
}

// improve solves neighbourhoods of a solution again, and keeps the outcome if it is the best so far.
func (p *polisher) improve(ctx context.Context, from *Solution, workPerFace, round int) error {
	options := primal.Improvement{
		Work: workPerFace * p.space.Demands, Patience: 1 + round,
		Progress: func(fraction, energy float64) {
			p.plan.report(0.8+0.2*fraction, p.Bound, min(energy, p.best.Energy))
		},
	}
	if p.plan.Seed != nil {
		start, _ := p.seeded(p.plan.Seed)
		options.Keep = []int32{start}
	}
	variables, err := primal.Improve(ctx, p.space, p.cold, from.variables, options)
	p.best = cheapest([]*Solution{p.best, p.solution(variables)})
	return err
}
