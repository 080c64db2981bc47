package dual

import (
	"context"

	"meshmatch/solver/internal/program/product"
)

// unreachable is the cost of a side that has no variable. A finite one keeps the averages finite.
const unreachable = 100

// averaging is the Lagrange decomposition of the paper: each row is a subproblem with its own share of
// the cost of each of its variables. A demand takes exactly one variable. A balance takes none, or one of
// each side. Both have min-marginals in closed form, from the least share on each side.
type averaging struct {
	program *product.Program
	terms   []product.Terms
	shares  [][5]float32
	// later is, for each entry, the least share on its term among the variables that a pass has yet to reach after it.
	later [][5]float32
	// done and pending are the least share on each term behind and ahead of the pass.
	done, pending []float32
	total         []float32
}

// Average maximises the dual without smoothing, by min-marginal averaging (Lange and Swoboda, 2021):
// a round passes over the variables forwards and backwards, and makes each one's subproblems agree on it.
// It starts from the potentials and ends by setting them. A solver that has averaged cannot Relax.
func (s *Solver) Average(ctx context.Context, rounds int, progress func(round int)) error {
	a := newAveraging(s)
	for round := range rounds {
		for _, backwards := range []bool{false, true} {
			if err := a.pass(ctx, backwards); err != nil {
				return err
			}
		}
		if progress != nil {
			a.setPotentials(s)
			progress(round + 1)
		}
	}
	a.setPotentials(s)
	s.total = a.total
	s.Work += rounds * len(a.total)
	return nil
}

func newAveraging(s *Solver) *averaging {
	p := s.Program
	a := &averaging{
		program: p, terms: p.AllTerms(), shares: make([][5]float32, len(p.Cost)), later: make([][5]float32, len(p.Cost)),
		done: make([]float32, 2*p.Rows), pending: make([]float32, 2*p.Rows), total: make([]float32, len(p.Cost)),
	}
	a.turn()
	for v := len(p.Cost) - 1; v >= 0; v-- {
		even := reducedCost(p.Cost[v], &a.terms[v], s.Potential) / float64(rowsOf(&a.terms[v]))
		for slot, t := range &a.terms[v] {
			if t != product.None {
				a.shares[v][slot], a.later[v][slot] = float32(s.Potential[t]+even), a.done[t]
				a.done[t] = min(a.done[t], a.shares[v][slot])
			}
		}
	}
	a.turn()
	return a
}

func rowsOf(terms *product.Terms) int {
	if terms[product.SlotFaceA] == product.None || terms[product.SlotFaceB] == product.None {
		return len(terms) - 1
	}
	return len(terms)
}

// turn puts everything that the last pass did ahead of the next.
func (a *averaging) turn() {
	a.done, a.pending = a.pending, a.done
	for t := range a.done {
		a.done[t] = unreachable
	}
}

func (a *averaging) pass(ctx context.Context, backwards bool) error {
	for i := range a.total {
		if i%variablesPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if backwards {
			a.average(len(a.total) - 1 - i)
		} else {
			a.average(i)
		}
	}
	a.turn()
	return nil
}

func (a *averaging) average(v int) {
	terms, shares, later := &a.terms[v], &a.shares[v], &a.later[v]
	var minMarginals [5]float32
	total := float32(0)
	for slot, t := range terms {
		if t == product.None {
			continue
		}
		alternative := min(a.done[t], later[slot])
		if !a.program.IsDemand(t) {
			alternative = min(alternative, -min(a.done[t.Opposite()], a.pending[t.Opposite()]))
		}
		minMarginals[slot] = shares[slot] - alternative
		total += minMarginals[slot]
	}
	a.total[v] = total
	mean := total / float32(rowsOf(terms))
	for slot, t := range terms {
		if t != product.None {
			shares[slot] += mean - minMarginals[slot]
			a.pending[t], later[slot] = later[slot], a.done[t]
			a.done[t] = min(a.done[t], shares[slot])
		}
	}
}

// setPotentials gives a demand its least share, and a balance the middle between its two sides.
func (a *averaging) setPotentials(s *Solver) {
	for row := 1; row < a.program.Rows; row++ {
		t := product.Plus(row)
		potential := float64(a.pending[t])
		if row > a.program.Demands {
			potential = float64(a.pending[t]-a.pending[t.Opposite()]) / 2
		}
		s.Potential[t], s.Potential[t.Opposite()] = potential, -potential
	}
}
