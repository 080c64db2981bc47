package ilp

import (
	"context"
	"errors"
	"math"
	"slices"

	"meshmatch/solver/internal/program/primal"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

const (
	// The rounding takes one place apart this often before the band is blamed, and once more after each widening.
	repairsInBand    = 2
	ringsPerWidening = 2
	ringsAroundTear  = 3
)

// relaxAndRound returns a first solution. A band may hold none, where its map is not continuous or its two
// directions disagree. It is then widened at those places, as long as it stays a band.
func relaxAndRound(ctx context.Context, problem Problem, plan Plan) (*Relaxation, *Solution, error) {
	const trustedTears = 2
	const mostGrowth, affordablePairs = 4, 20_000
	mostPairs := max(mostGrowth*problem.Band.Pairs(), affordablePairs)
	a, b := mesh.NewTopology(problem.A), mesh.NewTopology(problem.B)
	for widenings := 0; ; widenings++ {
		r, err := Relax(ctx, plan.relaxing(problem, 0.5))
		if err != nil {
			return nil, nil, err
		}
		options := primal.Options{Progress: func(covered float64) { plan.report(0.5+0.2*covered, r.Bound, math.NaN()) }}
		var stuck *primal.StuckError
		if problem.Band != nil {
			options.Repairs = repairsInBand + widenings
			if widenings < trustedTears {
				stuck = r.tears(a, b)
			}
		}
		if stuck == nil {
			solution, err := r.round(ctx, plan.Seed, widenings, 1, options)
			if problem.Band == nil || !errors.As(err, &stuck) {
				return r, solution, err
			}
		}
		for range ringsPerWidening {
			problem.Band = problem.Band.Widened(a, b, stuck.OnA, stuck.OnB)
		}
		if problem.Guessed && widenings > 0 {
			problem.Cost = weakened(problem.Cost, stuck)
		}
		if widenings == problem.Widenings || problem.Band.Pairs() > mostPairs {
			return nil, nil, ErrStuck
		}
	}
}

// weakened lowers the costs at some vertices. The way round a place where the guess is mirrored or
// torn can be so dear that the potentials never get there.
func weakened(cost product.Cost, at *primal.StuckError) product.Cost {
	const share, degeneratePrice = 0.2, 0.2
	return func(t product.Triangle) float32 {
		switch {
		case !at.OnA[t.A[0]] && !at.OnB[t.B[0]]:
			return cost(t)
		case t.FaceA < 0 || t.FaceB < 0:
			return share*cost(t) + degeneratePrice
		}
		return share * cost(t)
	}
}

// tears marks the vertices near places where even the relaxation found no way through, or returns nil.
func (r *Relaxation) tears(a, b *mesh.Topology) *primal.StuckError {
	if len(r.torn) == 0 {
		return nil
	}
	near := &primal.StuckError{OnA: make([]bool, len(r.problem.A.Vertices)), OnB: make([]bool, len(r.problem.B.Vertices))}
	for _, v := range r.torn {
		t := r.space.Triangle(v)
		near.OnA[t.A[0]], near.OnB[t.B[0]] = true, true
	}
	for range ringsAroundTear {
		near.OnA, near.OnB = withNeighbours(a, near.OnA), withNeighbours(b, near.OnB)
	}
	return near
}

func withNeighbours(topology *mesh.Topology, marked []bool) []bool {
	grown := slices.Clone(marked)
	for v := range marked {
		for _, h := range topology.Outgoing(v) {
			grown[v] = grown[v] || marked[topology.To(int(h))]
		}
	}
	return grown
}
