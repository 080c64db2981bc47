package primal

import (
	"cmp"
	"context"
	"slices"

	"meshmatch/solver/internal/program/dual"
	"meshmatch/solver/internal/program/product"
)

// remainder is the integer program of one gap, with the rest of the solution fixed.
type remainder struct {
	*dual.Solver
	// variables and rows give the variable, and the term of each plus side, in the whole space.
	variables []int32
	rows      []product.Term
	open      []product.Term
}

// remainder keeps the variables of a gap whose min-marginal under whole is below width,
// and starts from whole's potentials. After a cancel it may lack some.
func (p *partial) remainder(ctx context.Context, g *gap, whole *dual.Solver, width float64) *remainder {
	r := &remainder{rows: slices.Concat([]product.Term{product.None}, g.faces, g.open)}
	program := &product.Program{Demands: len(r.rows) - 1}
	table, _ := p.tables.Get().(*termTable)
	local := *table
	defer func() {
		for _, t := range r.rows {
			local[t.Row()] = product.None
		}
		p.tables.Put(table)
	}()
	for row, t := range r.rows {
		local.set(t, product.Plus(row))
		if row > len(g.faces) {
			r.open = append(r.open, product.Plus(row))
		}
	}
	covered := func(face int32) bool { return p.taken(p.space.FaceTermA(face)) }
	r.variables = p.space.Within(ctx, g.vertices, covered, func(v int32, terms *product.Terms) bool {
		return p.allows(terms) && whole.MinMarginalWith(v, terms) < width
	})
	program.Cost, program.Terms = make([]float32, len(r.variables)), make([]product.Terms, len(r.variables))
	for i, v := range r.variables {
		terms := &program.Terms[i]
		for slot, t := range p.space.TermsOf(v, terms) {
			known, ok := local.get(t)
			if !ok {
				known, r.rows = product.Plus(len(r.rows)), append(r.rows, t)
				local.set(t, known)
			}
			terms[slot] = known
		}
		program.Cost[i] = p.space.Cost[v]
	}
	program.Rows = len(r.rows)
	r.Solver = whole.Restricted(program, r.variables, r.rows)
	r.Work = 4 * len(r.variables)
	return r
}

// writeBack copies the potentials to the solver of the whole space.
func (r *remainder) writeBack(whole *dual.Solver) {
	for row, t := range r.rows {
		whole.Potential[t], whole.Potential[t.Opposite()] = r.Potential[product.Plus(row)], r.Potential[product.Plus(row).Opposite()]
	}
}

// candidates is an assignment over the more promising variables of a remainder, best first.
type candidates struct {
	*assignment
	variables   []int32 // in the whole space
	minMarginal []float32
}

// candidates keeps the variables whose min-marginal is below width.
func (r *remainder) candidates(width float64) *candidates {
	type ranked struct {
		variable    int32
		minMarginal float32
	}
	var order []ranked
	for v := range int32(len(r.variables)) {
		if m := r.MinMarginal(v); m < width {
			order = append(order, ranked{v, float32(m)})
		}
	}
	slices.SortFunc(order, func(a, b ranked) int {
		if a.minMarginal != b.minMarginal {
			return cmp.Compare(a.minMarginal, b.minMarginal)
		}
		return int(a.variable - b.variable)
	})
	c := &candidates{variables: make([]int32, len(order)), minMarginal: make([]float32, len(order))}
	terms := make([]product.Terms, len(order))
	for i, entry := range order {
		c.variables[i], c.minMarginal[i], terms[i] = r.variables[entry.variable], max(entry.minMarginal, 0), r.Program.Terms[entry.variable]
	}
	c.assignment = newAssignment(terms, r.Program.Demands, r.Program.Rows)
	r.Work += 16 * len(order)
	return c
}

func (c *candidates) inSpace(chosen []int32) []int32 {
	variables := make([]int32, len(chosen))
	for i, v := range chosen {
		variables[i] = c.variables[v]
	}
	return variables
}

// termTable maps the rows of the whole space to the terms of a remainder, and to None where that lacks them.
type termTable []product.Term

func (m termTable) set(from, to product.Term) { m[from.Row()] = to ^ from&1 }

func (m termTable) get(from product.Term) (to product.Term, known bool) {
	to = m[from.Row()]
	return to ^ from&1, to != product.None || from == product.None
}
