package ilp

import (
	"context"
	"errors"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/primal"
	"meshmatch/solver/internal/program/product"
)

// ErrStuck means that no attempt at rounding ended in a solution. A band may have none.
var ErrStuck = errors.New("the rounding found no consistent solution")

// Seed is an initial triangle that the solution must keep.
type Seed struct {
	FaceA int
	FaceB int // negative takes the best partner
}

// Solution is a set of product triangles.
type Solution struct {
	Triangles []product.Triangle
	// Energies holds the cost of each triangle, and Energy their sum.
	Energies []float64
	Energy   float64

	variables []int32
}

// Pairs returns the solution as a vertex map, sorted by A and then by B.
func (s *Solution) Pairs() []Pair {
	weights := map[[2]int32]float32{}
	for _, t := range s.Triangles {
		addCorners(weights, t, 1)
	}
	return sortedPairs(weights)
}

func (r *Relaxation) solution(variables []int32) *Solution {
	s := &Solution{Energy: r.space.Energy(variables), variables: variables}
	for _, v := range variables {
		s.Triangles, s.Energies = append(s.Triangles, r.space.Triangle(v)), append(s.Energies, float64(r.space.Cost[v]))
	}
	return s
}

// An attempt may do a fixed amount of work, and this much more for each face and each variable.
const (
	workPerAttempt  = 30_000_000
	workPerFace     = 60_000
	workPerVariable = 50
)

// round returns the best solution of some attempts, numbered from first. While none succeeds it makes a few more.
// They start at the seed, or at the paper's initial triangles if that is nil.
func (r *Relaxation) round(ctx context.Context, seed *Seed, first, attempts int, options primal.Options) (*Solution, error) {
	// A band that resists a few repairs is better widened than tried again.
	spareAttempts := 2
	if !r.space.Dense() {
		spareAttempts = 0
	}
	starts := r.initial(first, attempts+spareAttempts, options.Batch > 0)
	if seed != nil {
		start, found := r.seeded(seed)
		if !found {
			return nil, ErrStuck
		}
		starts, options.KeepStart = slices.Repeat([]int32{start}, attempts+spareAttempts), true
	}
	options.Work = max(options.Work, workPerAttempt+workPerFace*r.space.Demands+workPerVariable*r.Variables())
	solutions, stuck := make([]*Solution, len(starts)), make([]*primal.StuckError, len(starts)+1)
	attempt := func(i int) error {
		options := options
		options.Start, options.Attempt = starts[i], first+i
		variables, err := primal.Round(ctx, r.space, r.dual, options)
		if err == nil {
			solutions[i] = r.solution(variables)
		} else if !errors.As(err, &stuck[i]) {
			return err
		}
		return nil
	}
	err := parallel.Try(ctx, min(attempts, len(starts)), attempt)
	for i := attempts; i < len(starts) && err == nil && cheapest(solutions) == nil; i++ {
		err = attempt(i)
	}
	if best := cheapest(solutions); best != nil || err != nil {
		return best, err
	}
	if stuck[0] != nil {
		return nil, errors.Join(ErrStuck, stuck[0])
	}
	return nil, ErrStuck
}

func cheapest(solutions []*Solution) *Solution {
	var best *Solution
	for _, s := range solutions {
		if s != nil && (best == nil || s.Energy < best.Energy) {
			best = s
		}
	}
	return best
}
