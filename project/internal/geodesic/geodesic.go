// Package geodesic measures distances along the edges of a mesh, as shape matching benchmarks do.
package geodesic

import (
	"container/heap"
	"context"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Distances returns the length of the shortest path of edges between each pair of vertices, or
// limit if that is less. Vertices at the same position count as one, so UV seams are no barrier.
func Distances(ctx context.Context, m *mesh.Mesh, pairs [][2]int, limit float64) ([]float64, error) {
	g := newGraph(m)
	distances := make([]float64, len(pairs))
	workers := runtime.GOMAXPROCS(0)
	var group errgroup.Group
	for worker := range workers {
		group.Go(func() error {
			s := search{graph: g, reached: slices.Repeat([]float64{math.Inf(1)}, len(m.Vertices))}
			for i := worker; i < len(pairs) && ctx.Err() == nil; i += workers {
				distances[i] = s.distance(g.welded[pairs[i][0]], g.welded[pairs[i][1]], limit)
			}
			return ctx.Err()
		})
	}
	return distances, group.Wait()
}

type graph struct {
	positions  []r3.Vec
	welded     []int // the first vertex at the same position
	neighbours [][]int
}

func newGraph(m *mesh.Mesh) *graph {
	g := &graph{m.Vertices, make([]int, len(m.Vertices)), make([][]int, len(m.Vertices))}
	first := make(map[r3.Vec]int, len(m.Vertices))
	for v, position := range slices.Backward(m.Vertices) {
		first[position] = v
	}
	for v, position := range m.Vertices {
		g.welded[v] = first[position]
	}
	for _, face := range m.Faces {
		for k, v := range face {
			list := &g.neighbours[g.welded[v]]
			*list = append(*list, g.welded[face[(k+1)%3]], g.welded[face[(k+2)%3]])
		}
	}
	for v, list := range g.neighbours {
		slices.Sort(list)
		g.neighbours[v] = slices.Compact(list)
	}
	return g
}

func (g *graph) straight(u, v int) float64 {
	return math.Sqrt(r3.Norm2(r3.Sub(g.positions[u], g.positions[v])))
}

// search is A* with the straight line as its estimate, so a good match costs a few steps a pair.
type search struct {
	*graph
	reached []float64
	touched []int
	queue   queue
}

func (s *search) distance(from, to int, limit float64) float64 {
	defer s.reset()
	s.reach(from, 0, to)
	for len(s.queue) > 0 {
		next := heap.Pop(&s.queue).(visit)
		if next.vertex == to || next.estimate >= limit {
			return min(next.estimate, limit)
		}
		if next.travelled > s.reached[next.vertex] {
			continue
		}
		for _, v := range s.neighbours[next.vertex] {
			s.reach(v, next.travelled+s.straight(next.vertex, v), to)
		}
	}
	return limit
}

func (s *search) reach(v int, travelled float64, goal int) {
	if travelled < s.reached[v] {
		s.reached[v], s.touched = travelled, append(s.touched, v)
		heap.Push(&s.queue, visit{v, travelled, travelled + s.straight(v, goal)})
	}
}

func (s *search) reset() {
	for _, v := range s.touched {
		s.reached[v] = math.Inf(1)
	}
	s.touched, s.queue = s.touched[:0], s.queue[:0]
}

type visit struct {
	vertex              int
	travelled, estimate float64
}

// queue is a heap with the least estimate first.
type queue []visit

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return (*q)[i].estimate < (*q)[j].estimate }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(v any)         { *q = append(*q, v.(visit)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
