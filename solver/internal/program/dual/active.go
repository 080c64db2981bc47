package dual

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/program/product"
)

const (
	// Variables whose reduced cost is above this many temperatures are left out of the sweeps.
	cutoff = 11.0
	// The relaxed value of a variable that returns with a negative reduced cost is capped at 2 to this power.
	largestExponent  = 20
	variablesPerTask = 1 << 16
	// Colours below this are for demands, the rest for balances.
	demandColours = 16
	colours       = 64
)

// activeSet is the part of a program that matters at one temperature, laid out for sweeping.
//
// Rows are coloured so that no two of one colour share a variable. All rows of a colour can
// then be updated at once, in any order and on any number of threads, with the same result.
//
// Each side of each row also has a slack variable, as small as the largest variable left out.
// It stands in for those, and holds the potential back when the row would need one of them.
type activeSet struct {
	variables []int32
	// x holds their relaxed values, and then zeros that fill up short rows.
	x []float32

	groups  []kernel.Group
	members []kernel.Members
	// terms holds the plus side of each row of the groups, or None where they are filled up.
	terms  []product.Term
	blocks []block
	phases []int // the first block of each colour, and then the number of blocks

	scratch
}

// block is a run of groups of one colour.
type block struct {
	first, last             int32
	firstMember, lastMember int32
	demands                 bool
	violation               float32
}

// scratch keeps buffers from one build to the next.
type scratch struct {
	parts []pricedPart
	local []int32 // for each row of the program, one more than its place in found, or 0
	found []int32
	// entries lists the variables by found row and then by side, from sideStart on.
	entries, sideStart []int32
	taken              []uint64
	colour             []uint8
	order, sorted      []int32
}

func resize[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

func (a *activeSet) build(ctx context.Context, s *Solver) error {
	if err := a.price(ctx, s); err != nil {
		return err
	}
	a.findRows(s.Program)
	if err := ctx.Err(); err != nil {
		return err
	}
	a.colourRows(s.Program.Demands)
	a.layOut(s.Program.Demands)
	return ctx.Err()
}

// findRows lists every demand and each balance with an active variable, and their entries.
func (a *activeSet) findRows(p *product.Program) {
	if a.local == nil {
		a.local = make([]int32, p.Rows)
	}
	for _, row := range a.found {
		a.local[row] = 0
	}
	found, start, local := a.found[:0], resize(a.sideStart, 2+2*p.Demands), a.local
	for row := int32(1); row <= int32(p.Demands); row++ {
		found, local[row] = append(found, row), row
	}
	for terms := range a.activeTerms {
		for _, term := range terms {
			if term == product.None {
				continue
			}
			if local[term.Row()] == 0 {
				found, start = append(found, int32(term.Row())), append(start, 0, 0)
				local[term.Row()] = int32(len(found))
			}
			start[2*local[term.Row()]+int32(term&1)]++
		}
	}
	for i := 1; i < len(start); i++ {
		start[i] += start[i-1]
	}
	entries := resize(a.entries, int(start[len(start)-1]))
	variable := int32(0)
	for terms := range a.activeTerms {
		for _, term := range terms {
			if term != product.None {
				next := &start[2*local[term.Row()]+int32(term&1)-1]
				entries[*next] = variable
				*next++
			}
		}
		variable++
	}
	a.found, a.sideStart, a.entries = found, start, entries
}

func (a *activeSet) entriesOf(found int) []int32 {
	return a.entries[a.sideStart[2*found]:a.sideStart[2*found+2]]
}

// colourRows gives each row the lowest colour that none of its variables has yet.
func (a *activeSet) colourRows(demands int) {
	a.taken, a.colour = resize(a.taken, len(a.x)), resize(a.colour, len(a.found))
	for i := range a.found {
		var used uint64
		if i >= demands {
			used = 1<<demandColours - 1
		}
		for _, entry := range a.entriesOf(i) {
			used |= a.taken[entry]
		}
		colour := min(bits.TrailingZeros64(^used), colours-1)
		a.colour[i] = uint8(colour)
		for _, entry := range a.entriesOf(i) {
			a.taken[entry] |= 1 << colour
		}
	}
}

// absorb moves what the sweeps did into the potentials. A slack variable has seen each factor of its row.
func (a *activeSet) absorb(s *Solver) {
	for i, term := range a.terms {
		if term != product.None {
			s.raise(term, s.Temperature*(math.Log(float64(a.groups[i/kernel.Lanes].Slack[0][i%kernel.Lanes]))+cutoff))
		}
	}
}
