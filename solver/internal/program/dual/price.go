package dual

import (
	"context"
	"math"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
)

// A shortlist keeps the variables that miss the active set by less than this cost.
const shortlistMargin = 0.4

// pricedPart is what a pricing found among some consecutive variables.
type pricedPart struct {
	// listed holds the active variables, and those of the shortlist.
	listed    []listed
	variables []int32
	x         []float32
}

type listed struct {
	variable int32
	cost     float32
	terms    product.Terms
	active   bool
}

// price selects the active variables, among all or among those that are listed.
func (a *activeSet) price(ctx context.Context, s *Solver) error {
	p, limit, toExponent := s.Program, cutoff*s.Temperature, -math.Log2E/s.Temperature
	reach := limit
	if s.Shortlists {
		reach += shortlistMargin
	}
	// Rows that leaned on their slack have moved far, and may want any variable.
	all := a.parts == nil || !s.Shortlists || a.slack() >= mostSlack
	if a.parts == nil {
		a.parts = make([]pricedPart, (len(p.Cost)+variablesPerTask-1)/variablesPerTask)
	}
	err := parallel.Ranges(ctx, len(p.Cost), variablesPerTask, func(first, last int) {
		part, potential := &a.parts[first/variablesPerTask], s.Potential
		kept, variables, x := part.listed[:0], part.variables[:0], part.x[:0]
		keep := func(v int32, cost float32, terms *product.Terms, r float64) {
			if kept = append(kept, listed{v, cost, *terms, r < limit}); r < limit {
				variables, x = append(variables, v), append(x, float32(r*toExponent))
			}
		}
		if all {
			p.EachRun(first, last, func(first int, run []product.Terms) {
				for i, cost := range p.Cost[first:][:len(run)] {
					if r := reducedCost(cost, &run[i], potential); r < reach {
						keep(int32(first+i), cost, &run[i], r)
					}
				}
			})
		}
		for i := 0; i < len(part.listed) && !all; i++ {
			l := &part.listed[i]
			if r := reducedCost(l.cost, &l.terms, potential); r < reach {
				keep(l.variable, l.cost, &l.terms, r)
			}
		}
		kernel.Exp2(x, leastExponent, largestExponent)
		part.listed, part.variables, part.x = kept, variables, x
	})
	a.variables, a.x = a.variables[:0], a.x[:0]
	for _, part := range a.parts {
		a.variables, a.x = append(a.variables, part.variables...), append(a.x, part.x...)
	}
	return err
}

// activeTerms yields those of the active variables, in order.
func (a *activeSet) activeTerms(yield func(*product.Terms) bool) {
	for _, part := range a.parts {
		for i := range part.listed {
			if l := &part.listed[i]; l.active && !yield(&l.terms) {
				return
			}
		}
	}
}
