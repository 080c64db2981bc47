// Package dual maximises the Lagrange dual of the integer program.
//
// Each row has a potential. The reduced cost r of a variable is its cost less the potentials
// of its rows, and acts as its min-marginal. The smoothed dual replaces each minimum by a soft
// minimum at a temperature ε, which makes x = exp(−r/ε) the relaxed solution.
package dual

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
)

// Solver holds the potentials of one program.
type Solver struct {
	Program *product.Program
	// Potential is indexed by term. The minus side of a row holds the negative of its plus side.
	Potential []float64
	// Temperature is that of the last call of Relax.
	Temperature float64
	// Work counts the variables visited so far. Unlike time it is the same in every run.
	Work int
	// Shortlists says that a pricing may pass over the variables that the one before found far too dear.
	// That suits a cooling dense program, whose potentials move little. Bounds always see every variable.
	Shortlists bool

	active activeSet
	// earlier holds the potential of each row before the temperature last fell, by lastFall.
	earlier  []float32
	lastFall float64
	// total holds the total min-marginals after Average.
	total []float32
}

// New returns a solver whose potentials are zero.
func New(program *product.Program) *Solver {
	return &Solver{Program: program, Potential: make([]float64, 2*program.Rows)}
}

// Restricted returns a solver for a part of the program, in the state that s is in. The part's variables
// are the given ones, and the plus sides of its rows the given terms.
func (s *Solver) Restricted(part *product.Program, variables []int32, rows []product.Term) *Solver {
	restricted := New(part)
	restricted.Temperature = s.Temperature
	for row, t := range rows {
		restricted.raise(product.Plus(row), s.Potential[t])
	}
	if s.total != nil {
		restricted.total = make([]float32, len(variables))
		for i, v := range variables {
			restricted.total[i] = s.total[v]
		}
	}
	return restricted
}

// MinMarginal returns the reduced cost of a variable, or after Average its total min-marginal.
func (s *Solver) MinMarginal(variable int32) float64 {
	var room product.Terms
	return s.MinMarginalWith(variable, s.Program.TermsOf(variable, &room))
}

// MinMarginalWith is MinMarginal for a variable whose terms are at hand.
func (s *Solver) MinMarginalWith(variable int32, terms *product.Terms) float64 {
	if s.total != nil {
		return float64(s.total[variable])
	}
	return reducedCost(s.Program.Cost[variable], terms, s.Potential)
}

func reducedCost(cost float32, t *product.Terms, u []float64) float64 {
	return float64(cost) - (u[t[0]] + u[t[1]]) - (u[t[2]] + u[t[3]]) - u[t[4]]
}

func (s *Solver) raise(term product.Term, amount float64) {
	s.Potential[term] += amount
	s.Potential[term.Opposite()] -= amount
}

// Support returns the variables that the last call of Relax worked on, in ascending order, and their
// relaxed values. All others are nearly zero. The slices are valid until the next call.
func (s *Solver) Support() (variables []int32, values []float32) {
	return s.active.variables, s.active.x[:len(s.active.variables)]
}

// Tighten shifts the potential of each face so that the cheapest variable covering it has reduced
// cost zero, and returns the sum of the demands' potentials. No reduced cost is negative then, so
// that sum is a lower bound on every solution. It is +Inf if a face has no variable.
func (s *Solver) Tighten(ctx context.Context) (float64, error) {
	for _, slot := range []int{product.SlotFaceA, product.SlotFaceB} {
		least, err := s.leastReducedCosts(ctx, slot)
		if err != nil {
			return 0, err
		}
		for row := 1; row <= s.Program.Demands; row++ {
			if !math.IsInf(least[row], 1) {
				s.raise(product.Plus(row), least[row])
			}
		}
	}
	s.Work += len(s.Program.Cost) / 2
	bound := 0.0
	for row := 1; row <= s.Program.Demands; row++ {
		bound += s.Potential[product.Plus(row)]
	}
	return bound, nil
}

// Bound returns a lower bound on every solution of the program, and leaves the potentials as they are.
func (s *Solver) Bound(ctx context.Context) (float64, error) {
	demands := s.Potential[:product.Plus(s.Program.Demands+1)]
	defer copy(demands, append([]float64(nil), demands...))
	return s.Tighten(ctx)
}

// leastReducedCosts returns for each demand the least reduced cost of the variables that have it in a slot.
func (s *Solver) leastReducedCosts(ctx context.Context, slot int) ([]float64, error) {
	p := s.Program
	size := max(variablesPerTask, len(p.Cost)/32+1)
	parts := make([][]float64, len(p.Cost)/size+1)
	err := parallel.For(ctx, len(parts), func(part int) {
		least := make([]float64, p.Demands+1)
		for row := range least {
			least[row] = math.Inf(1)
		}
		p.EachRun(part*size, min(len(p.Cost), (part+1)*size), func(first int, run []product.Terms) {
			potential := s.Potential
			for i, cost := range p.Cost[first:][:len(run)] {
				if row := run[i][slot].Row(); row != 0 {
					if r := reducedCost(cost, &run[i], potential); r < least[row] {
						least[row] = r
					}
				}
			}
		})
		parts[part] = least
	})
	if err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		for row, r := range part {
			parts[0][row] = min(parts[0][row], r)
		}
	}
	return parts[0], nil
}

// Copy returns a solver with the same potentials.
func (s *Solver) Copy() *Solver {
	return &Solver{Program: s.Program, Potential: slices.Clone(s.Potential), Temperature: s.Temperature, Shortlists: s.Shortlists}
}

// Trim lets go of the memory that only sweeps need. Support stays valid.
func (s *Solver) Trim() {
	s.earlier, s.active = nil, activeSet{variables: slices.Clone(s.active.variables), x: slices.Clone(s.active.x)}
}
