package partial

import (
	"slices"

	"meshmatch/solver/mesh"
)

// connected returns the connected sets of the wanted vertices, largest first.
func connected(topology *mesh.Topology, vertices int, wanted func(v int) bool) (sets [][]int) {
	seen := make([]bool, vertices)
	visit := func(set []int, v int) []int {
		if seen[v] || !wanted(v) {
			return set
		}
		seen[v] = true
		return append(set, v)
	}
	for start := range seen {
		set := visit(nil, start)
		for i := 0; i < len(set); i++ {
			for _, h := range topology.Outgoing(set[i]) {
				set = visit(set, topology.To(int(h)))
			}
		}
		if set != nil {
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(sets, func(a, b []int) int { return len(b) - len(a) })
	return sets
}

// largestConnected marks the largest connected set of the wanted vertices.
func largestConnected(topology *mesh.Topology, vertices int, wanted func(v int) bool) []bool {
	marks := make([]bool, vertices)
	if sets := connected(topology, vertices, wanted); sets != nil {
		for _, v := range sets[0] {
			marks[v] = true
		}
	}
	return marks
}
