package shape

import (
	"slices"

	"meshmatch/solver/mesh"
)

// Connected returns the connected sets of the wanted vertices, largest first.
func (l *Level) Connected(wanted func(v int) bool) (sets [][]int) {
	seen := make([]bool, len(l.Points))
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
			for _, h := range l.Topology.Outgoing(set[i]) {
				set = visit(set, l.Topology.To(int(h)))
			}
		}
		if set != nil {
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(sets, func(a, b []int) int { return len(b) - len(a) })
	return sets
}

// LargestConnected marks the largest connected set of the wanted vertices.
func (l *Level) LargestConnected(wanted func(v int) bool) []bool {
	marks := make([]bool, len(l.Points))
	if sets := l.Connected(wanted); sets != nil {
		for _, v := range sets[0] {
			marks[v] = true
		}
	}
	return marks
}

// Fill gives each marked vertex the image of the unmarked one that is fewest edges away.
func (l *Level) Fill(images []mesh.SurfacePoint, marked []bool) {
	var queue []int
	for v, open := range marked {
		if !open {
			queue = append(queue, v)
		}
	}
	for open := slices.Clone(marked); len(queue) > 0; queue = queue[1:] {
		for _, h := range l.Topology.Outgoing(queue[0]) {
			if u := l.Topology.To(int(h)); open[u] {
				images[u], open[u], queue = images[queue[0]], false, append(queue, u)
			}
		}
	}
}
