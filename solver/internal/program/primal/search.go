package primal

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/program/product"
)

// search completes an assignment by branch and bound.
//
// It branches on the wanted term with the fewest variables for the conflicts seen at it, and starts
// over now and then, so that the hard part of a gap comes to the top of the tree.
type search struct {
	*assignment
	ctx         context.Context //nolint:containedctx // lives for one call of complete
	demands     int
	minMarginal []float32 // ascending and not negative

	conflicts []float32
	limit     int
	best      []int32
	// ceiling is the sum of min-marginals that a completion must stay below.
	ceiling float32
}

const (
	firstRestart = 4000
	// An improvement smaller than this is rounding noise.
	leastGain = 1e-4
)

// complete returns the best completion that it finds within a budget of work, or nil. It reports
// whether it searched the whole tree. Once it has one, it spends at most polish more work on a better.
func (a *assignment) complete(ctx context.Context, demands int, minMarginal []float32, ceiling float32, budget, polish int) (best []int32, exhausted bool) {
	s := search{assignment: a, ctx: ctx, demands: demands, minMarginal: minMarginal, ceiling: ceiling, conflicts: make([]float32, len(a.left)/2)}
	end := a.work + budget
	for run := firstRestart; a.work < end && !exhausted && ctx.Err() == nil; run += run / 2 {
		s.limit = min(end, a.work+run)
		hadNone := s.best == nil
		exhausted = s.descend(0, 0)
		if hadNone && s.best != nil {
			end = min(end, a.work+polish)
		}
	}
	return s.best, exhausted
}

// descend searches below the current assignment, whose first counted choices cost spent.
// It returns false if it ran out of work first.
func (s *search) descend(counted int, spent float32) bool {
	mark := len(s.trail)
	defer s.undo(mark)
	for s.work < s.limit && s.ctx.Err() == nil {
		for ; counted < len(s.chosen); counted++ {
			spent += s.minMarginal[s.chosen[counted]]
		}
		v, least := s.branch(s.ceiling - spent)
		if spent+least >= s.ceiling {
			return true
		}
		if v < 0 {
			s.best, s.ceiling = slices.Clone(s.chosen), spent-leastGain
			return true
		}
		before := len(s.trail)
		finished := !s.note(s.choose(v)) || s.descend(counted, spent)
		s.undo(before)
		if !finished || !s.note(s.reject(v)) {
			return finished
		}
	}
	return false
}

func (s *search) note(consistent bool) bool {
	if !consistent {
		s.conflicts[s.conflict.Row()]++
	}
	return consistent
}

// branch returns the best variable of the most constrained wanted term, or -1 if none is wanted,
// and a lower bound on what completing costs. It counts only variables that cost less than allowance.
func (s *search) branch(allowance float32) (variable int32, least float32) {
	variable = -1
	tightest, at := float32(math.Inf(1)), product.None
	// Each variable has at most five wanted terms, and shares its cost among them.
	var shared float32
	visit := func(t product.Term) {
		if !s.wanted(t) {
			return
		}
		first, count := int32(-1), float32(0)
		for _, v := range s.variablesOf(t) {
			if s.state[v] != undecided {
				continue
			}
			if first < 0 {
				first = v
			}
			if s.minMarginal[v] >= allowance {
				break
			}
			count++
		}
		least, shared = max(least, s.minMarginal[first]), shared+s.minMarginal[first]/float32(len(product.Terms{}))
		if score := count / (1 + s.conflicts[t.Row()]); score < tightest {
			tightest, variable, at = score, first, t
		}
		s.work++
	}
	for row := 1; row <= s.demands; row++ {
		visit(product.Plus(row))
	}
	for _, v := range s.chosen {
		for _, t := range s.terms[v][:product.EdgeSlots] {
			visit(t.Opposite())
		}
	}
	if least = max(least, shared); least >= allowance && at != product.None {
		s.conflicts[at.Row()]++
	}
	return variable, least
}
