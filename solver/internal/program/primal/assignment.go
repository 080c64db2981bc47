package primal

import "meshmatch/solver/internal/program/product"

type state uint8

const (
	undecided state = iota
	zero
	one
)

// assignment gives values to the variables of a program and applies the paper's propagation rules.
//
// A term is used once a variable on it is one, and wanted while only its opposite is used. A demand
// counts as wanted from the start. That makes a face to cover and a product edge to continue the
// same thing, so three rules here cover the first five of the paper's:
//
//   - Injectivity and two-manifold: a used term sets its other variables to zero.
//   - Surjectivity and geometric consistency II: a wanted term with one variable left sets it to one.
//   - Geometric consistency I: a term with no variable left sets those of its opposite to zero.
//
// The sixth, closedness, sets a variable to one when all its three product edges are wanted.
type assignment struct {
	terms []product.Terms
	// members lists the variables of each term, in ascending order of variable.
	start, members []int32

	state []state
	left  []int32 // the undecided variables of each term
	used  []bool
	trail []int32
	// chosen lists the variables that are one, in the order they were set.
	chosen []int32

	pending []product.Term
	// conflict is the term that the last failure was found at.
	conflict product.Term
	work     int
	// lenient turns off the rules that look ahead.
	lenient bool
}

// newAssignment leaves every variable undecided. Call settle before anything else.
func newAssignment(terms []product.Terms, demands, rows int) *assignment {
	a := &assignment{terms: terms, state: make([]state, len(terms)), left: make([]int32, 2*rows), used: make([]bool, 2*rows)}
	a.start, a.members = product.Members(terms, rows)
	for t := range a.left {
		a.left[t] = a.start[t+1] - a.start[t]
	}
	for row := 1; row < rows; row++ {
		a.used[product.Plus(row).Opposite()] = row <= demands
		a.pending = append(a.pending, product.Plus(row), product.Plus(row).Opposite())
	}
	return a
}

func (a *assignment) variablesOf(t product.Term) []int32 { return a.members[a.start[t]:a.start[t+1]] }

func (a *assignment) wanted(t product.Term) bool { return a.used[t.Opposite()] && !a.used[t] }

// choose sets an undecided variable to one and propagates. After false the caller must undo.
func (a *assignment) choose(v int32) bool {
	a.setOne(v)
	return a.settle()
}

// reject sets an undecided variable to zero and propagates. After false the caller must undo.
func (a *assignment) reject(v int32) bool {
	a.setZero(v)
	return a.settle()
}

func (a *assignment) setZero(v int32) {
	a.state[v], a.trail = zero, append(a.trail, v)
	for _, t := range &a.terms[v] {
		if a.left[t]--; a.left[t] <= 1 && t != product.None && !a.used[t] {
			a.pending = append(a.pending, t)
		}
	}
}

func (a *assignment) setOne(v int32) {
	a.state[v], a.trail, a.chosen = one, append(a.trail, v), append(a.chosen, v)
	for _, t := range &a.terms[v] {
		a.left[t]--
		a.used[t] = t != product.None
	}
	for _, t := range &a.terms[v] {
		if t != product.None {
			a.zeroAll(t)
			a.pending = append(a.pending, t.Opposite())
		}
	}
}

func (a *assignment) zeroAll(t product.Term) {
	for _, v := range a.variablesOf(t) {
		if a.left[t] == 0 {
			return
		}
		if a.state[v] == undecided {
			a.setZero(v)
		}
	}
}

// settle applies the rules until none fires. It returns false if a wanted term has no variable left.
func (a *assignment) settle() bool {
	for len(a.pending) > 0 {
		t := a.pending[len(a.pending)-1]
		a.pending = a.pending[:len(a.pending)-1]
		switch {
		case a.used[t] || a.lenient:
		case a.wanted(t) && a.left[t] == 0:
			a.conflict, a.pending = t, a.pending[:0]
			return false
		case a.wanted(t):
			a.force(t)
		case a.left[t] == 0:
			a.zeroAll(t.Opposite())
		}
	}
	return true
}

// force sets the variable of a wanted term that is its last, or that closes a triangular gap.
func (a *assignment) force(t product.Term) {
	for _, v := range a.variablesOf(t) {
		if a.state[v] == undecided && (a.left[t] == 1 || a.closesGap(v)) {
			a.setOne(v)
			return
		}
	}
}

func (a *assignment) closesGap(v int32) bool {
	t := &a.terms[v]
	return a.wanted(t[0]) && a.wanted(t[1]) && a.wanted(t[2])
}

// forgive starts again after the first settle has failed, with only injectivity and two-manifold.
// One place without a solution would rule out every variable, and growth must be able to pass it by.
func (a *assignment) forgive() {
	a.undo(0)
	a.lenient = true
}

// undo takes back everything since the trail had the given length.
func (a *assignment) undo(mark int) {
	a.work += len(a.trail) - mark
	for _, v := range a.trail[mark:] {
		for _, t := range &a.terms[v] {
			a.left[t]++
		}
		if a.state[v] == one {
			a.chosen = a.chosen[:len(a.chosen)-1]
			for _, t := range &a.terms[v] {
				a.used[t] = false
			}
		}
		a.state[v] = undecided
	}
	a.trail = a.trail[:mark]
}
