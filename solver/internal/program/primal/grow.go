package primal

import (
	"container/heap"

	"meshmatch/solver/internal/program/product"
)

// frontier holds the variables that would continue an open product edge. Variables are numbered
// by ascending min-marginal, so the least number is the best.
type frontier []int32

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i] < f[j] }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(v any)        { *f = append(*f, v.(int32)) } //nolint:forcetypeassert // only grow pushes
func (f *frontier) Pop() any {
	v := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return v
}

// grow extends the solution from its open product edges in order of min-marginal: steps (b) to (d)
// of the paper. A choice that ends in a conflict is undone and not tried again.
//
// Variables from number sure on are guesses. Growth stops at the first guess too many,
// or with most variables chosen, as the min-marginals are out of date by then.
func (a *assignment) grow(open []product.Term, sure int32, guesses, most int) {
	var next frontier
	extend := func(t product.Term) {
		if !a.wanted(t) {
			return
		}
		for _, v := range a.variablesOf(t) {
			if a.state[v] == undecided {
				heap.Push(&next, v)
			}
		}
	}
	for _, t := range open {
		extend(t)
	}
	for seen := 0; ; {
		for ; seen < len(a.chosen); seen++ {
			for _, t := range a.terms[a.chosen[seen]][:product.EdgeSlots] {
				extend(t.Opposite())
			}
		}
		if len(next) == 0 || len(a.chosen) >= most {
			return
		}
		v := next[0]
		heap.Pop(&next)
		if a.state[v] != undecided {
			continue
		}
		if v >= sure && guesses == 0 {
			return
		}
		if a.try(v) && v >= sure {
			guesses--
		}
	}
}

// try chooses a variable, or leaves everything as it was if that ends in a conflict.
func (a *assignment) try(v int32) bool {
	mark := len(a.trail)
	if a.choose(v) {
		return true
	}
	a.undo(mark)
	return false
}
