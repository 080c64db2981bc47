package dual

import (
	"math"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/program/product"
)

// A block ends once it has this many kernel.Members.
const membersPerBlock = 256

// layOut puts rows of one colour and of like lengths into groups, and cuts those into blocks.
func (a *activeSet) layOut(demands int) {
	a.sortRows(int32(demands))
	a.groups, a.members, a.terms = a.groups[:0], a.members[:0], a.terms[:0]
	a.blocks, a.phases = a.blocks[:0], append(a.phases[:0], 0)
	for sides := a.order; len(sides) > 0; {
		colour := a.colour[sides[0]/2]
		b := block{first: int32(len(a.groups)), firstMember: int32(len(a.members)), demands: colour < demandColours}
		// Each block has zeros of its own, so that no two threads write to one.
		zeros := int32(len(a.x))
		a.x = append(a.x, make([]float32, kernel.Lanes)...)
		sameColour := func(i int) bool { return i < len(sides) && a.colour[sides[i]/2] == colour }
		for sameColour(0) && len(a.members) < int(b.firstMember)+membersPerBlock {
			rows := 1
			for rows < kernel.Lanes && sameColour(rows) {
				rows++
			}
			a.addGroup(sides[:rows], zeros, b.demands)
			sides = sides[rows:]
		}
		b.last, b.lastMember = int32(len(a.groups)), int32(len(a.members))
		if a.blocks = append(a.blocks, b); !sameColour(0) {
			a.phases = append(a.phases, len(a.blocks))
		}
	}
}

// side returns the variables of a side: twice a found row, plus one for its minus side.
func (a *activeSet) side(side int32) []int32 { return a.entries[a.sideStart[side]:a.sideStart[side+1]] }

// sortRows orders the rows by colour and then by their lengths. It names each by the side that is to count as plus: the longer of a balance.
func (a *activeSet) sortRows(demands int32) {
	const lengths = 1 << 10
	length := func(side int32) int32 { return min(a.sideStart[side+1]-a.sideStart[side], lengths-1) }
	a.order, a.sorted = resize(a.order, len(a.found)), resize(a.sorted, len(a.found))
	for row := range int32(len(a.order)) {
		if a.order[row] = 2 * row; row >= demands && length(2*row+1) > length(2*row) {
			a.order[row]++
		}
	}
	var first [3][lengths + 1]int32
	keys := func(side int32) [3]int32 { return [3]int32{length(side ^ 1), length(side), int32(a.colour[side/2])} }
	for _, side := range a.order {
		for pass, key := range keys(side) {
			first[pass][key+1]++
		}
	}
	for pass := range first {
		next := &first[pass]
		for key := range lengths {
			next[key+1] += next[key]
		}
		for _, side := range a.order {
			key := keys(side)[pass]
			a.sorted[next[key]] = side
			next[key]++
		}
		a.order, a.sorted = a.sorted, a.order
	}
}

func (a *activeSet) addGroup(sides []int32, zeros int32, demands bool) {
	var g kernel.Group
	var filling kernel.Members
	slack := float32(math.Exp(-cutoff))
	for lane := range kernel.Lanes {
		g.Slack[0][lane], g.Slack[1][lane], filling[lane] = slack, slack, zeros+int32(lane)
		switch {
		case lane < len(sides):
			a.terms = append(a.terms, product.Plus(int(a.found[sides[lane]/2]))+product.Term(sides[lane]&1))
		case demands:
			a.terms, g.Slack[0][lane] = append(a.terms, product.None), 1
		default:
			a.terms = append(a.terms, product.None)
		}
	}
	for sign := range int32(2) {
		first := len(a.members)
		for lane, side := range sides {
			entries := a.side(side ^ sign)
			for len(a.members) < first+len(entries) {
				a.members = append(a.members, filling)
			}
			for k, v := range entries {
				a.members[first+k][lane] = v
			}
		}
		g.Members[sign] = int32(len(a.members) - first)
	}
	a.groups = append(a.groups, g)
}
