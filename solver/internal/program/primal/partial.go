package primal

import (
	"slices"
	"sync"

	"meshmatch/solver/internal/program/product"
)

// partial is a set of product triangles in which no face and no directed product edge occurs twice.
type partial struct {
	space *product.Space
	// owner is the variable that uses each term, plus one, or 0.
	owner []int32
	// tables holds empty term tables.
	tables sync.Pool
}

func newPartial(space *product.Space) *partial {
	return &partial{space: space, owner: make([]int32, 2*space.Rows), tables: sync.Pool{New: func() any { return new(make(termTable, space.Rows)) }}}
}

func (p *partial) taken(t product.Term) bool { return p.owner[t] != 0 }

func (p *partial) termsOf(v int32) *product.Terms { return p.space.TermsOf(v, new(product.Terms)) }

func (p *partial) fits(v int32) bool { return p.allows(p.termsOf(v)) }

func (p *partial) allows(t *product.Terms) bool {
	return p.owner[t[0]]|p.owner[t[1]]|p.owner[t[2]]|p.owner[t[3]]|p.owner[t[4]] == 0
}

func (p *partial) add(variables ...int32) {
	for _, v := range variables {
		for _, t := range p.termsOf(v) {
			p.owner[t] = v + 1
		}
	}
	p.owner[product.None] = 0
}

func (p *partial) remove(variables ...int32) {
	for _, v := range variables {
		for _, t := range p.termsOf(v) {
			p.owner[t] = 0
		}
	}
}

// variables returns the set in ascending order.
func (p *partial) variables() []int32 {
	var variables []int32
	for row := 1; row <= p.space.Demands; row++ {
		if owner := p.owner[product.Plus(row)]; owner != 0 {
			variables = append(variables, owner-1)
		}
	}
	slices.Sort(variables)
	return slices.Compact(variables)
}

// around returns the given members of the set and those within some steps of them, nearest first,
// up to a limit. Two product triangles are neighbours when they share a product edge.
func (p *partial) around(members []int32, steps, limit int) []int32 {
	seen := map[int32]bool{}
	var found []int32
	visit := func(v int32) {
		if v >= 0 && !seen[v] && len(found) < limit {
			seen[v], found = true, append(found, v)
		}
	}
	for _, v := range members {
		visit(v)
	}
	for done := 0; steps > 0 && done < len(found); steps-- {
		for end := len(found); done < end; done++ {
			for _, t := range p.termsOf(found[done])[:product.EdgeSlots] {
				visit(p.owner[t.Opposite()] - 1)
			}
		}
	}
	return found
}
