package product

import (
	"slices"

	"meshmatch/solver/mesh"
)

// Band lists for each vertex of A the vertices of B that it may match, in ascending order.
// A nil Band is the whole product space.
type Band [][]int32

// Tidy sorts each list and drops its repeats.
func (b Band) Tidy() {
	for a := range b {
		slices.Sort(b[a])
		b[a] = slices.Compact(b[a])
	}
}

// Pairs returns the number of vertex pairs.
func (b Band) Pairs() int {
	pairs := 0
	for _, partners := range b {
		pairs += len(partners)
	}
	return pairs
}

// Widened returns a band in which each marked vertex may also match the neighbours of its partners.
func (b Band) Widened(topologyA, topologyB *mesh.Topology, onA, onB []bool) Band {
	wider := make(Band, len(b))
	for x, partners := range b {
		wider[x] = append(wider[x], partners...)
		for _, y := range partners {
			if onA[x] {
				for _, h := range topologyB.Outgoing(int(y)) {
					wider[x] = append(wider[x], int32(topologyB.To(int(h))))
				}
			}
			if onB[y] {
				for _, h := range topologyA.Outgoing(x) {
					wider[topologyA.To(int(h))] = append(wider[topologyA.To(int(h))], y)
				}
			}
		}
	}
	wider.Tidy()
	return wider
}
