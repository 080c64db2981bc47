package bijection

import (
	"container/heap"
	"math"
	"slices"

	"meshmatch/solver/internal/bijection/net"
)

// tree holds cheapest paths. Its order lists the vertices that they reach, cheapest first.
type tree struct {
	parents, order []int
	costs          []float64
}

func newTree(vertices int) *tree {
	return &tree{parents: slices.Repeat([]int{net.None}, vertices), costs: slices.Repeat([]float64{math.Inf(1)}, vertices)}
}

// grow returns the cheapest paths from some vertices, along inner edges. They end at stops.
func (s *sheet) grow(sources, stops []int, toll func(v int) float64) *tree {
	t := newTree(len(stops))
	t.extend(s, sources, stops, toll)
	return t
}

func (t *tree) extend(s *sheet, sources, stops []int, toll func(v int) float64) {
	var front frontier
	for _, v := range sources {
		t.costs[v], front = 0, append(front, reach{v, 0})
	}
	for len(front) > 0 {
		r := heap.Pop(&front).(reach)
		if r.cost > t.costs[r.vertex] {
			continue
		}
		if t.order = append(t.order, r.vertex); stops[r.vertex] > 0 && t.parents[r.vertex] != net.None {
			continue
		}
		for h := range s.Around(r.vertex) {
			if to, cost := s.To(h), r.cost+s.length(h)*toll(s.To(h)); s.Twins[h] != net.None && cost < t.costs[to] {
				t.costs[to], t.parents[to] = cost, r.vertex
				heap.Push(&front, reach{to, cost})
			}
		}
	}
}

// pathTo returns nil for a vertex that is not reached.
func (t *tree) pathTo(v int) (path []int) {
	for ; v != net.None && !math.IsInf(t.costs[v], 1); v = t.parents[v] {
		path = append(path, v)
	}
	slices.Reverse(path)
	return path
}

type reach struct {
	vertex int
	cost   float64
}

// frontier is a heap.
type frontier []reach

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, k int) bool { return f[i].cost < f[k].cost }
func (f frontier) Swap(i, k int)      { f[i], f[k] = f[k], f[i] }
func (f *frontier) Push(x any)        { *f = append(*f, x.(reach)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
