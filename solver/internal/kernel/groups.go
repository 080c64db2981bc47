package kernel

import "math"

// Group is eight rows of a sparse program that share no variable. Index 0 is their plus side, and 1 their minus side.
type Group struct {
	// Slack is one more variable on each side of each row.
	Slack [2][Lanes]float32
	// Members counts the Members of each side. Shorter rows are filled up with a variable that is zero.
	Members [2]int32
}

// Members holds a variable of each row of a Group. The indices must be in range: the AVX2 forms do not check.
type Members [Lanes]int32

// BalanceGroups scales the two sides of each row towards each other, by the factors of Balance.
// The members of the groups follow each other.
func BalanceGroups(x []float32, groups []Group, members []Members, damping float32) {
	if useAVX2 && len(members) > 0 {
		balanceGroupsAVX2(&x[0], &groups[0].Slack[0][0], &members[0][0], damping, tiny, len(groups))
		return
	}
	updateGroups(x, groups, members, func(_ int, plus, minus float32) (float32, float32) { return balanced(plus, minus, damping) })
}

// MeetGroups scales each row so that its plus side exceeds its minus side by one. It returns by how much they were off in all.
func MeetGroups(x []float32, groups []Group, members []Members) float32 {
	var violations [Lanes]float32
	if useAVX2 && len(members) > 0 {
		meetGroupsAVX2(&x[0], &groups[0].Slack[0][0], &members[0][0], &violations[0], len(groups))
		return Sum(violations[:])
	}
	updateGroups(x, groups, members, func(lane int, plus, minus float32) (float32, float32) {
		violations[lane] += float32(math.Abs(float64(plus - minus - 1)))
		up := sqrt(times(times(plus, minus), 4)+1) + 1
		return up / (plus + plus), (plus + plus) / up
	})
	return Sum(violations[:])
}

func updateGroups(x []float32, groups []Group, members []Members, factorsOf func(lane int, plus, minus float32) (float32, float32)) {
	for i := range groups {
		g := &groups[i]
		sides := [2][]Members{members[:g.Members[0]], members[g.Members[0]:][:g.Members[1]]}
		members = members[g.Members[0]+g.Members[1]:]
		for lane := range Lanes {
			sums := [2]float32{g.Slack[0][lane], g.Slack[1][lane]}
			for side, list := range sides {
				for k := range list {
					sums[side] += x[list[k][lane]]
				}
			}
			var factors [2]float32
			factors[0], factors[1] = factorsOf(lane, sums[0], sums[1])
			for side, list := range sides {
				g.Slack[side][lane] *= factors[side]
				for k := range list {
					x[list[k][lane]] *= factors[side]
				}
			}
		}
	}
}
