package product

// Term is one side of a constraint row: twice the row, plus one for the minus side.
type Term int32

// None is the term of a variable that lacks a slot. Row 0 is kept for it and constrains nothing.
const None Term = 0

// Plus returns the plus side of a row.
func Plus(row int) Term { return Term(2 * row) }

// Row returns the row that t is a side of.
func (t Term) Row() int { return int(t >> 1) }

// Opposite returns the other side of t's row.
func (t Term) Opposite() Term { return t ^ 1 }

// Terms places a variable in its rows: three product edges, then the faces of A and B that it covers.
type Terms [5]Term

// The slots of Terms.
const (
	EdgeSlots = 3
	SlotFaceA = 3
	SlotFaceB = 4
)

// Program is a 0-1 program in which each row either demands exactly one variable of its
// plus side, or balances its two sides. It is the whole integer program, or what is left
// of it once some variables are fixed: an open product edge then becomes a demand.
type Program struct {
	Cost []float32
	// Terms is nil in a dense space, where they would be most of the memory. TermsOf and EachRun serve both kinds.
	Terms []Terms
	// Rows 1 to Demands are the demands. They have no minus side. The rest are balances.
	Demands int
	// Rows counts the rows, row 0 included.
	Rows int

	dense *Space
}

// TermsOf returns the terms of a variable. It may use room to hold them.
func (p *Program) TermsOf(variable int32, room *Terms) *Terms {
	if p.dense == nil {
		return &p.Terms[variable]
	}
	cell := p.dense.cellOf(variable)
	p.dense.spell(cell, int(variable)-p.dense.CellStart[cell], room)
	return room
}

// EachRun visits the terms of the variables from first to last, some at a time.
func (p *Program) EachRun(first, last int, visit func(first int, terms []Terms)) {
	if p.dense == nil {
		visit(first, p.Terms[first:last])
		return
	}
	const longest = 256
	room := make([]Terms, longest)
	for first < last {
		cell := p.dense.cellOf(int32(first))
		run := room[:min(longest, min(last, p.dense.CellStart[cell+1])-first)]
		p.dense.spellRun(cell, first-p.dense.CellStart[cell], run)
		visit(first, run)
		first += len(run)
	}
}

// AllTerms returns the terms of every variable.
func (p *Program) AllTerms() []Terms {
	if p.dense == nil {
		return p.Terms
	}
	all := make([]Terms, 0, len(p.Cost))
	p.EachRun(0, len(p.Cost), func(_ int, terms []Terms) { all = append(all, terms...) })
	return all
}

// IsDemand reports whether t belongs to a demand.
func (p *Program) IsDemand(t Term) bool { return t != None && t.Row() <= p.Demands }

// Energy returns the cost of a set of variables.
func (p *Program) Energy(chosen []int32) float64 {
	sum := 0.0
	for _, v := range chosen {
		sum += float64(p.Cost[v])
	}
	return sum
}

// Members lists the variables of each term in ascending order: those of t are members[start[t]:start[t+1]].
func Members(terms []Terms, rows int) (start, members []int32) {
	start = make([]int32, 2*rows+2)
	for v := range terms {
		for _, t := range &terms[v] {
			start[t+2]++
		}
	}
	for t := range 2 * rows {
		start[t+2] += start[t+1]
	}
	members = make([]int32, len(terms)*len(Terms{}))
	for v := range terms {
		for _, t := range &terms[v] {
			members[start[t+1]] = int32(v)
			start[t+1]++
		}
	}
	return start[:2*rows+1], members
}
