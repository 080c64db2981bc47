// Package ilp solves the integer program for one pair of closed meshes and one energy.
package ilp

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// Problem is an instance of the integer program.
type Problem struct {
	A, B *mesh.Mesh
	Band product.Band
	// Cost should make a well matched pair of faces cost about 1, and a bad one a few times that.
	Cost product.Cost
	// Table, if set, is Cost in a form that prices the whole product space faster.
	Table *energy.Table
	// Guessed says that Cost only expresses a guess at the map. Where that cannot be followed, Solve may weaken it.
	Guessed bool
	// Widenings is how often a band may be widened where it holds no solution. Each costs more than all before.
	Widenings int
	// Schedule cools the smoothed dual. The zero value is Normal.
	Schedule dual.Schedule
	// HoleA and HoleB, if set, are not negative at the faces that only close a hole. The rounding does not start there.
	HoleA, HoleB []int
	// Progress, if set, receives the share of the schedule that is done, and the latest bound.
	Progress func(fraction, bound float64)
}

// Normal is the schedule that gives min-marginals to round.
var Normal = dual.Schedule{From: 0.3, To: 0.02, Cooling: 1.5, Tolerance: 0.003, Sweeps: 25, Work: 1_000_000, Pricings: 2, Lead: 0.7}

// Dense sweeps are cheaper than sparse ones while more than this share of the variables matter.
const leastDenseShare = 0.1

// denseSweeps are few for each temperature, as the dense steps only prepare the sparse ones.
const denseSweeps = 10

// A problem with more variables is large.
const large = 4_000_000

// Relaxation is a problem with its dual solved.
type Relaxation struct {
	// Bound is a lower bound on every solution within the problem's band.
	Bound float64

	problem Problem
	space   *product.Space
	dual    *dual.Solver
	// torn holds the variables at places where the dual found no way through.
	torn []int32
	// shown is the best bound that progress has told. Bound must not depend on whether anyone listens.
	shown float64
}

// Relax builds the integer program and solves its smoothed dual.
func Relax(ctx context.Context, problem Problem) (*Relaxation, error) {
	r, err := build(ctx, problem)
	if err != nil {
		return nil, err
	}
	schedule := cmp.Or(problem.Schedule, Normal)
	err = r.sweepDense(ctx, schedule)
	for _, temperature := range schedule.Temperatures() {
		if done := r.dual.Temperature; err == nil && (done == 0 || temperature < 0.9*done) {
			if err = r.dual.Relax(ctx, temperature, schedule); err == nil {
				err = r.report(ctx, schedule, true)
			}
		}
	}
	if err != nil {
		return nil, err
	}
	r.torn = r.dual.Torn()
	r.dual.Trim()
	return r, r.raiseBound(ctx)
}

func (p *Problem) space(ctx context.Context) (_ *product.Space, err error) {
	if p.Band != nil || p.Table == nil {
		return product.NewSpace(ctx, p.A, p.B, p.Band, p.Cost)
	}
	space := product.Unpriced(p.A, p.B)
	space.Cost, err = p.Table.DenseCosts(ctx, space)
	return space, err
}

func build(ctx context.Context, problem Problem) (*Relaxation, error) {
	space, err := problem.space(ctx)
	if err != nil {
		return nil, err
	}
	r := &Relaxation{problem: problem, space: space, dual: dual.New(&space.Program)}
	r.Bound, err = r.dual.Tighten(ctx)
	r.shown = r.Bound
	return r, err
}

// sweepDense does the first steps of a dense problem, and never the last.
func (r *Relaxation) sweepDense(ctx context.Context, schedule dual.Schedule) error {
	if !r.space.Dense() {
		return nil
	}
	r.dual.Shortlists = r.Variables() > large
	dense := dual.NewDense(r.dual, r.space)
	for err := dense.Start(ctx, schedule.From); ; err = dense.Cool(ctx) {
		if err != nil {
			return err
		}
		share, err := dense.Relax(ctx, denseSweeps)
		if err = cmp.Or(err, r.report(ctx, schedule, false)); err != nil || share < leastDenseShare || r.dual.Temperature < 2*schedule.To {
			return err
		}
	}
}

func (r *Relaxation) report(ctx context.Context, schedule dual.Schedule, sparse bool) error {
	if r.problem.Progress == nil {
		return nil
	}
	bound, err := r.Bound, ctx.Err()
	// A new bound takes two passes over all variables, which is much beside a dense step or a large problem's shortlist.
	if r.Variables() <= large && sparse {
		bound, err = r.dual.Bound(ctx)
	}
	if err == nil {
		r.shown = max(r.shown, bound)
		r.problem.Progress(math.Log(schedule.Cooling*schedule.From/r.dual.Temperature)/math.Log(schedule.Cooling*schedule.From/schedule.To), r.shown)
	}
	return err
}

func (r *Relaxation) raiseBound(ctx context.Context) error {
	bound, err := r.dual.Bound(ctx)
	if err == nil {
		r.Bound = max(r.Bound, bound)
	}
	return err
}

// Variables returns the size of the integer program.
func (r *Relaxation) Variables() int { return len(r.space.Cost) }

// Pair is a vertex of A and a vertex of B, with the number of product triangles that
// join them in a solution. In a relaxed solution that number is a fraction.
type Pair struct {
	A, B   int32
	Weight float32
}

// SoftMap returns the relaxed solution of the whole product space under a table of prices.
// It is sorted by A and then by B. A soft map is settled long before the dual is.
func SoftMap(ctx context.Context, a, b *mesh.Mesh, prices *energy.Table) ([]Pair, error) {
	const temperature, steps, sweeps, negligible = 0.1, 4, 12, 1e-3
	space := product.Layout(a, b)
	values, err := prices.DenseCosts(ctx, space)
	if err == nil {
		err = dual.Soften(ctx, space, values, temperature, steps, sweeps)
	}
	if err != nil {
		return nil, err
	}
	weights := map[[2]int32]float32{}
	for v, value := range values {
		if value > negligible {
			addCorners(weights, space.Triangle(int32(v)), value)
		}
	}
	return sortedPairs(weights), nil
}

func addCorners(weights map[[2]int32]float32, t product.Triangle, weight float32) {
	for k, a := range t.A {
		weights[[2]int32{a, t.B[k]}] += weight
	}
}

func sortedPairs(weights map[[2]int32]float32) []Pair {
	keys := slices.SortedFunc(maps.Keys(weights), func(p, q [2]int32) int { return slices.Compare(p[:], q[:]) })
	pairs := make([]Pair, len(keys))
	for i, key := range keys {
		pairs[i] = Pair{A: key[0], B: key[1], Weight: weights[key]}
	}
	return pairs
}
