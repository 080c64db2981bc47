package primal

import (
	"math"
	"slices"
	"testing"

	"meshmatch/solver/internal/program/product"
)

// Rows 1 to 3 are faces. The rest are product edges, and e(-k) is e(k) reversed.
const testFaces, testRows = 3, 12

func face(k int) product.Term { return product.Plus(k) }

func e(k int) product.Term {
	if k < 0 {
		return e(-k).Opposite()
	}
	return product.Plus(testFaces + k)
}

// unsettled returns an assignment that reacts only to what the test does.
func unsettled(terms ...product.Terms) *assignment {
	a := newAssignment(terms, testFaces, testRows)
	a.pending = nil
	return a
}

func TestPropagationRules(t *testing.T) {
	const u = undecided
	for _, test := range []struct {
		rule  string
		terms []product.Terms
		value state // of variable 0
		want  []state
	}{
		{"injectivity", []product.Terms{{3: face(1)}, {3: face(1)}, {3: face(2)}}, one, []state{one, zero, u}},
		{"surjectivity", []product.Terms{{3: face(1)}, {3: face(1)}, {3: face(2)}}, zero, []state{zero, one, u}},
		{"two-manifold", []product.Terms{{e(1)}, {e(1)}, {e(-1)}, {e(-1)}}, one, []state{one, zero, u, u}},
		{"geometric consistency I", []product.Terms{{e(1)}, {e(-1)}, {e(-1)}}, zero, []state{zero, zero, zero}},
		{"geometric consistency II", []product.Terms{{e(1)}, {e(-1)}, {e(2)}}, one, []state{one, one, u}},
		{
			"closedness",
			[]product.Terms{{e(1), e(2), e(3)}, {e(-1)}, {e(-2)}, {e(-3)}, {e(-1), e(-2), e(-3)}},
			one, []state{one, zero, zero, zero, one},
		},
	} {
		a := unsettled(test.terms...)
		set := a.choose
		if test.value == zero {
			set = a.reject
		}
		if !set(0) || !slices.Equal(a.state, test.want) {
			t.Errorf("%s: got %v, want %v", test.rule, a.state, test.want)
		}
	}
}

func TestAConflictIsUndone(t *testing.T) {
	// Variable 0 needs variable 1 as its neighbour, but both cover face 1.
	a := unsettled(product.Terms{0: e(1), 3: face(1)}, product.Terms{0: e(-1), 3: face(1)}, product.Terms{3: face(1)})
	left := slices.Clone(a.left)
	if a.try(0) {
		t.Fatal("the conflict went unnoticed")
	}
	if !slices.Equal(a.left, left) || len(a.chosen) > 0 || slices.Max(a.state) != undecided {
		t.Errorf("backtracking left %v behind", a.state)
	}
	if !a.try(2) {
		t.Error("the assignment cannot go on after backtracking")
	}
}

func TestGrowthFollowsTheFrontierInOrder(t *testing.T) {
	// Variable 0 is the best, but does not touch the open edge.
	terms := []product.Terms{{e(5)}, {e(-1), e(2)}, {e(-1), e(3)}, {e(-2)}, {e(-2)}, {e(-3)}, {e(-5)}, {e(1)}}
	for _, test := range []struct {
		sure    int32
		guesses int
		want    []int32
	}{{8, 0, []int32{7, 1, 3}}, {2, 0, []int32{7, 1}}, {2, 1, []int32{7, 1, 3}}} {
		a := unsettled(terms...)
		a.choose(7)
		if a.grow(nil, test.sure, test.guesses, len(terms)); !slices.Equal(a.chosen, test.want) {
			t.Errorf("sure below %d with %d guesses chose %v, want %v", test.sure, test.guesses, a.chosen, test.want)
		}
	}
}

func TestSearchBacktracksToTheCheapestCompletion(t *testing.T) {
	terms := []product.Terms{
		{0: e(1), 3: face(1)}, {0: e(2), 3: face(1)}, {3: face(3)}, {0: e(-2), 3: face(2)}, {0: e(-1), 3: face(2)},
	}
	a := newAssignment(terms, testFaces, testRows)
	if !a.settle() {
		t.Fatal("the program has a solution")
	}
	best, exhausted := a.complete(t.Context(), testFaces, []float32{0, 1, 1, 1, 5}, float32(math.Inf(1)), 1000, 1000)
	slices.Sort(best)
	if !exhausted || !slices.Equal(best, []int32{1, 2, 3}) {
		t.Errorf("got %v, exhausted %v", best, exhausted)
	}
}
