package unwrap

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// creaseCost is how much longer than it is a step over a right-angled crease counts.
const creaseCost = 8

// graph has a node for each polygon, and a link for each edge between two.
type graph struct {
	mesh  *mesh.Mesh
	nodes []node
	// twins holds the halfedge opposite each, or -1, and nodeOf the node of each face.
	twins, nodeOf []int32

	// Work space of split. A node outside the set being split has distance zero and cell -1.
	distances []float64
	cells     []int32
}

type node struct {
	first, end int32 // its faces
	area       float64
	centre     r3.Vec
	// facing is the cosine between its normal and the front.
	facing float64
	links  []link
}

type link struct {
	to int32
	// length is that of the shared edge, and cost that of the step over it.
	length, cost float32
}

func newGraph(ctx context.Context, m *mesh.Mesh, polygons []int) (*graph, error) {
	g := &graph{mesh: m, nodeOf: make([]int32, len(m.Faces)), twins: make([]int32, 3*len(m.Faces))}
	var centres, normals []r3.Vec
	for f := range m.Faces {
		if f == 0 || polygons == nil || polygons[f] != polygons[f-1] {
			g.nodes, centres, normals = append(g.nodes, node{first: int32(f)}), append(centres, r3.Vec{}), append(normals, r3.Vec{})
		}
		n := len(g.nodes) - 1
		a, b, c := m.Corners(f)
		g.nodeOf[f], g.nodes[n].end, g.nodes[n].area = int32(n), int32(f+1), g.nodes[n].area+m.FaceArea(f)
		share := 1 / float64(g.nodes[n].end-g.nodes[n].first)
		centres[n] = r3.Add(r3.Scale(1-share, centres[n]), r3.Scale(share/3, r3.Add(a, r3.Add(b, c))))
		normals[n] = r3.Add(normals[n], m.AreaNormal(f))
	}
	for n, normal := range normals {
		if g.nodes[n].centre = centres[n]; r3.Norm2(normal) > 0 {
			g.nodes[n].facing = r3.Unit(normal).Z
		}
	}
	topology := mesh.NewTopology(m)
	for h := range g.twins {
		const halfedgesPerCheck = 1 << 14
		if h%halfedgesPerCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		twin := topology.Twin(h)
		if g.twins[h] = -1; twin < 0 || twin/3 == h/3 || topology.Twin(twin) != h {
			continue
		}
		g.twins[h] = int32(twin)
		if from, to := g.nodeOf[h/3], g.nodeOf[twin/3]; from != to {
			bend := 1 - r3.Cos(normals[from], normals[to])
			if math.IsNaN(bend) {
				bend = 0
			}
			g.nodes[from].links = append(g.nodes[from].links, link{
				to: to, length: float32(r3.Norm(r3.Sub(m.Vertices[topology.From(h)], m.Vertices[topology.To(h)]))),
				cost: float32(r3.Norm(r3.Sub(centres[from], centres[to]))*(1+creaseCost*bend)) + leastCost,
			})
		}
	}
	g.distances, g.cells = make([]float64, len(g.nodes)), slices.Repeat([]int32{-1}, len(g.nodes))
	return g, nil
}

// leastCost keeps apart the nodes that lie in one place. The mesh has unit area.
const leastCost = 1e-9

// firstCells gives each part of the mesh that is not yet taken its share of the cells.
func (g *graph) firstCells(ctx context.Context, taken []bool) (cells [][]int32) {
	for start := range g.nodes {
		if !taken[start] {
			part, area := g.flood(int32(start), taken, func(*node) bool { return true })
			cells = append(cells, g.split(ctx, part, int(math.Ceil(firstCells*area)))...)
		}
	}
	return cells
}

// split cuts connected nodes into Voronoi cells, each seed being the node farthest from those before it.
func (g *graph) split(ctx context.Context, nodes []int32, count int) [][]int32 {
	if count = min(count, len(nodes)); count < 2 {
		return [][]int32{nodes}
	}
	reset := func(distance float64) {
		for _, n := range nodes {
			g.distances[n] = distance
		}
	}
	farthest := func() int32 {
		return slices.MaxFunc(nodes, func(a, b int32) int { return cmp.Compare(g.distances[a], g.distances[b]) })
	}
	reset(math.Inf(1))
	g.claim(nodes[0], 0)
	seed := farthest()
	reset(math.Inf(1))
	for cell := 0; cell < count && (cell == 0 || ctx.Err() == nil); cell++ {
		g.claim(seed, int32(cell))
		seed = farthest()
	}
	g.smooth(nodes)
	reset(0)
	cells := make([][]int32, count)
	for _, n := range nodes {
		cells[g.cells[n]] = append(cells[g.cells[n]], n)
		g.cells[n] = -1
	}
	return cells
}

// smooth files the teeth off the cells: a node that has just one link into its own goes to
// the cell that it shares a longer border with. That leaves every cell connected.
func (g *graph) smooth(nodes []int32) {
	const passes = 3
	for range passes {
		for _, n := range nodes {
			links, best := g.nodes[n].links, g.cells[n]
			own, longest := g.border(links, best)
			for i := 0; own == 1 && i < len(links); i++ {
				if _, length := g.border(links, g.cells[links[i].to]); length > longest {
					best, longest = g.cells[links[i].to], length
				}
			}
			g.cells[n] = best
		}
	}
}

// border returns how many of some links lead into a cell, and their length.
func (g *graph) border(links []link, cell int32) (count int, length float32) {
	for _, l := range links {
		if g.cells[l.to] == cell && cell >= 0 {
			count, length = count+1, length+l.length
		}
	}
	return count, length
}

// claim gives a cell the nodes that are nearer to its seed than to any before.
func (g *graph) claim(seed, cell int32) {
	g.distances[seed], g.cells[seed] = 0, cell
	front := &queue[int32]{{item: seed}}
	for front.Len() > 0 {
		nearest := front.take()
		if nearest.priority > g.distances[nearest.item] {
			continue
		}
		for _, l := range g.nodes[nearest.item].links {
			if distance := nearest.priority + float64(l.cost); distance < g.distances[l.to] {
				g.distances[l.to], g.cells[l.to] = distance, cell
				front.put(l.to, distance)
			}
		}
	}
}

// queue yields the item of lowest priority first.
type queue[T any] []entry[T]

type entry[T any] struct {
	item     T
	priority float64
}

func (q *queue[T]) Len() int           { return len(*q) }
func (q *queue[T]) Less(i, j int) bool { return (*q)[i].priority < (*q)[j].priority }
func (q *queue[T]) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

// Push and Pop only serve heap.Interface: put and take move the entries without boxing them.
func (q *queue[T]) Push(any) {}
func (q *queue[T]) Pop() any { return nil }

func (q *queue[T]) put(item T, priority float64) {
	*q = append(*q, entry[T]{item, priority})
	heap.Push(q, nil)
}

func (q *queue[T]) take() entry[T] {
	heap.Pop(q)
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
