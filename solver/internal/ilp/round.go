package ilp

import (
	"context"
	"errors"

	"meshmatch/solver/internal/primal"
	"meshmatch/solver/internal/product"
)

// ErrStuck means that no attempt at rounding ended in a solution. A band may have none.
var ErrStuck = primal.ErrStuck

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

const (
	attempts = 3
	// An attempt may do this much work for each face, and the second again for each variable.
	workPerFace     = 200_000
	workPerVariable = 50
)

// Round finds a solution from a seed, or from the paper's initial triangle if that is nil.
func (r *Relaxation) Round(ctx context.Context, seed *Seed) (*Solution, error) {
	for attempt := range attempts {
		start, found := r.initial(seed, attempt)
		if !found {
			break
		}
		variables, err := primal.Round(ctx, r.space, r.dual, primal.Options{
			Start: start.variable, KeepStart: seed != nil, Attempt: attempt,
			Work: workPerFace*r.space.Demands + workPerVariable*r.Variables(),
		})
		if err == nil {
			return r.solution(variables), nil
		}
		if !errors.Is(err, ErrStuck) {
			return nil, err
		}
	}
	return nil, ErrStuck
}
