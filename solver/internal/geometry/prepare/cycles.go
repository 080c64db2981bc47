package prepare

import (
	"cmp"
	"container/heap"
	"context"
	"math/rand/v2"
	"slices"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// cycle is a simple closed path along edges that does not separate the surface.
type cycle struct {
	vertices []int
	length   float64
	// class is a hash of its homology class over GF(2): the XOR of its edges' signatures.
	class uint64
}

// shortCycles returns cycles no longer than girth, shortest first, that can all be cut
// without the surface falling apart: they are disjoint and their classes are independent.
func shortCycles(ctx context.Context, m *mesh.Mesh, topology *mesh.Topology, girth float64) []cycle {
	search := newCycleSearch(m, topology)
	// Every cycle has an edge with a signature. One search stands for all such edges near it.
	near := girth / 8
	covered := make([]bool, len(m.Vertices))
	var found []cycle
	for h, signature := range search.signatures {
		if signature == 0 || covered[topology.From(h)] || ctx.Err() != nil {
			continue
		}
		c := search.through(topology.From(h), girth+2*near)
		for _, v := range search.reached {
			covered[v] = covered[v] || search.visits[v].distance <= near
		}
		if c = search.tighten(c); c.vertices != nil && c.length <= girth {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, func(a, b cycle) int { return cmp.Compare(a.length, b.length) })
	return independent(found, len(m.Vertices))
}

func independent(cycles []cycle, vertices int) (chosen []cycle) {
	taken := make([]bool, vertices)
	var basis []uint64
	for _, c := range cycles {
		class := c.class
		for _, b := range basis {
			class = min(class, class^b)
		}
		if class == 0 || slices.ContainsFunc(c.vertices, func(v int) bool { return taken[v] }) {
			continue
		}
		for _, v := range c.vertices {
			taken[v] = true
		}
		basis, chosen = append(basis, class), append(chosen, c)
	}
	return chosen
}

// edgeSignatures gives each halfedge a number whose XOR around a closed path is zero if the path
// separates the surface, and all but surely not otherwise. It uses Eppstein's tree and cotree (2003).
func edgeSignatures(m *mesh.Mesh, topology *mesh.Topology) []uint64 {
	inTree := make([]bool, 3*len(m.Faces))
	grow := func(nodes int, exits func(node int) []int32, beyond func(h int) int) (entries []int) {
		seen := make([]bool, nodes)
		seen[0] = true
		for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
			for _, h := range exits(queue[0]) {
				if node, twin := beyond(int(h)), topology.Twin(int(h)); !seen[node] && !inTree[h] {
					seen[node], inTree[h], inTree[twin] = true, true, true
					queue, entries = append(queue, node), append(entries, twin)
				}
			}
		}
		return entries
	}
	grow(len(m.Vertices), topology.Outgoing, topology.To)
	sides := func(f int) []int32 { return []int32{int32(3 * f), int32(3*f + 1), int32(3*f + 2)} }
	entries := grow(len(m.Faces), sides, func(h int) int { return topology.Twin(h) / 3 })

	signatures, random := make([]uint64, len(inTree)), rand.NewPCG(1, 1)
	for h := range signatures {
		if twin := topology.Twin(h); !inTree[h] && h < twin {
			signatures[h] = random.Uint64()
			signatures[twin] = signatures[h]
		}
	}
	for _, h := range slices.Backward(entries) {
		first := h - h%3
		signatures[h] = signatures[first] ^ signatures[first+1] ^ signatures[first+2]
		signatures[topology.Twin(h)] = signatures[h]
	}
	return signatures
}

// cycleSearch runs Dijkstra's algorithm until two fronts meet around a handle.
type cycleSearch struct {
	mesh       *mesh.Mesh
	topology   *mesh.Topology
	signatures []uint64
	visits     []visit
	reached    []int
}

// visit is a path from the source to a vertex.
type visit struct {
	vertex, parent int
	distance       float64
	class          uint64
	settled        bool
}

func newCycleSearch(m *mesh.Mesh, topology *mesh.Topology) *cycleSearch {
	return &cycleSearch{mesh: m, topology: topology, signatures: edgeSignatures(m, topology), visits: make([]visit, len(m.Vertices))}
}

// through returns the cycle in the shortest non-separating walk from source to itself, if that is below limit.
func (s *cycleSearch) through(source int, limit float64) cycle {
	for _, v := range s.reached {
		s.visits[v] = visit{}
	}
	s.reached = s.reached[:0]
	var best cycle
	for front := (&visitHeap{{vertex: source, parent: -1, settled: true}}); front.Len() > 0 && (*front)[0].distance < limit/2; {
		here := heap.Pop(front).(visit)
		if s.visits[here.vertex].settled {
			continue
		}
		s.visits[here.vertex], s.reached = here, append(s.reached, here.vertex)
		for _, h := range s.topology.Outgoing(here.vertex) {
			to := s.topology.To(int(h))
			step := visit{to, here.vertex, here.distance + vec.Distance(s.mesh.Vertices[here.vertex], s.mesh.Vertices[to]), here.class ^ s.signatures[h], true}
			if there := s.visits[to]; !there.settled {
				heap.Push(front, step)
			} else if step.class != there.class && step.distance+there.distance < limit {
				limit, best = step.distance+there.distance, s.trace(step, there)
			}
		}
	}
	return best
}

// trace joins two paths to one vertex into a cycle, without the start that they share.
func (s *cycleSearch) trace(step, there visit) cycle {
	path := func(v int) (vertices []int) {
		for ; v >= 0; v = s.visits[v].parent {
			vertices = append(vertices, v)
		}
		slices.Reverse(vertices)
		return vertices
	}
	out, back := path(step.parent), path(there.vertex)
	shared := 1
	for shared < min(len(out), len(back)) && out[shared] == back[shared] {
		shared++
	}
	slices.Reverse(back[shared:])
	return cycle{
		vertices: slices.Concat(out[shared-1:], back[shared:]),
		length:   step.distance + there.distance - 2*s.visits[out[shared-1]].distance,
		class:    step.class ^ there.class,
	}
}

// tighten searches again from the far side of a cycle for as long as that shortens it.
func (s *cycleSearch) tighten(c cycle) cycle {
	const worthwhile = 0.99
	for c.vertices != nil {
		shorter := s.through(c.vertices[len(c.vertices)/2], worthwhile*c.length)
		if shorter.vertices == nil {
			break
		}
		c = shorter
	}
	return c
}

// girdles reports whether a path runs nearly all around a limb or a neck: a short way joins its ends, and the loop separates the surface.
func (s *cycleSearch) girdles(path []int, limit float64) bool {
	var class uint64
	for i, v := range path[1:] {
		class ^= s.signatures[s.topology.Halfedge(path[i], v)]
	}
	seen := map[int]bool{}
	for front := (&visitHeap{{vertex: path[len(path)-1], class: class}}); front.Len() > 0 && (*front)[0].distance < limit; {
		here := heap.Pop(front).(visit)
		if here.vertex == path[0] {
			return here.class == 0
		}
		if seen[here.vertex] {
			continue
		}
		seen[here.vertex] = true
		for _, h := range s.topology.Outgoing(here.vertex) {
			to := s.topology.To(int(h))
			heap.Push(front, visit{vertex: to, distance: here.distance + vec.Distance(s.mesh.Vertices[here.vertex], s.mesh.Vertices[to]), class: here.class ^ s.signatures[h]})
		}
	}
	return false
}

type visitHeap []visit

func (h visitHeap) Len() int           { return len(h) }
func (h visitHeap) Less(i, j int) bool { return h[i].distance < h[j].distance }
func (h visitHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *visitHeap) Push(v any)        { *h = append(*h, v.(visit)) }

func (h *visitHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
