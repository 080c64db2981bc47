package shape

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/mesh"
)

// Geodesics measures distances along a level, to within a few percent: by shortest
// paths over its edges and over straight lines across pairs of neighbouring faces.
type Geodesics struct {
	level *Level
	links [][]link
	table lazy.Value[[][]float32]
}

type link struct {
	to     int32
	length float32
}

// Geodesics returns the distances along l.Mesh.
func (l *Level) Geodesics(ctx context.Context) (*Geodesics, error) {
	return l.geodesics.Get(ctx, func() (*Geodesics, error) {
		g := &Geodesics{level: l, links: make([][]link, len(l.Points))}
		for v, p := range l.Mesh.Vertices {
			for _, h := range l.Topology.Outgoing(v) {
				to := l.Topology.To(int(h))
				g.links[v] = append(g.links[v], link{int32(to), float32(r3.Norm(r3.Sub(l.Mesh.Vertices[to], p)))})
				if across, ok := l.linkAcross(int(h)); ok {
					g.links[v] = append(g.links[v], across)
				}
			}
		}
		return g, nil
	})
}

// linkAcross unfolds the face that lies opposite the start of halfedge h. It returns the line
// to that face's far corner, if it stays within the two faces.
func (l *Level) linkAcross(h int) (link, bool) {
	next := func(h int) int { return h - h%3 + (h+1)%3 }
	hinge := next(h)
	far := l.Topology.To(next(l.Topology.Twin(hinge)))
	origin := l.Mesh.Vertices[l.Topology.From(hinge)]
	axis := r3.Sub(l.Mesh.Vertices[l.Topology.To(hinge)], origin)
	width := r3.Norm(axis)
	unfold := func(v int) (along, away float64) {
		p := r3.Sub(l.Mesh.Vertices[v], origin)
		return r3.Dot(p, axis) / width, r3.Norm(r3.Cross(p, axis)) / width
	}
	x0, y0 := unfold(l.Topology.From(h))
	x1, y1 := unfold(far)
	crossing := (x0*y1 + x1*y0) / (y0 + y1)
	return link{int32(far), float32(math.Hypot(x1-x0, y0+y1))}, crossing > 0 && crossing < width
}

// From returns the distance of each vertex from a point.
func (g *Geodesics) From(p mesh.SurfacePoint) []float32 {
	m := g.level.Mesh
	distances := slices.Repeat([]float32{math.MaxFloat32}, len(g.links))
	var queue linkHeap
	for _, v := range m.Faces[p.Face] {
		distances[v] = float32(r3.Norm(r3.Sub(m.Vertices[v], m.Position(p))))
		queue.push(link{int32(v), distances[v]})
	}
	for len(queue) > 0 {
		nearest := queue.pop()
		if nearest.length > distances[nearest.to] {
			continue
		}
		for _, step := range g.links[nearest.to] {
			if d := nearest.length + step.length; d < distances[step.to] {
				distances[step.to] = d
				queue.push(link{step.to, d})
			}
		}
	}
	return distances
}

// Table returns the distances between all vertices. It is meant for coarse levels.
// Whole rows are shortened by way of their neighbours, outwards and inwards in turn, until none changes.
func (g *Geodesics) Table(ctx context.Context) ([][]float32, error) {
	return g.table.Get(ctx, func() ([][]float32, error) {
		n := len(g.links)
		table, order, fromFirst := make([][]float32, n), make([]int, n), g.From(g.level.Points[0])
		for v := range table {
			table[v], order[v] = slices.Repeat([]float32{math.MaxFloat32}, kernel.Padded(n)), v
			table[v][v] = 0
		}
		slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(fromFirst[u], fromFirst[v]) })
		for stale := slices.Repeat([]bool{true}, n); slices.Contains(stale, true); slices.Reverse(order) {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			for _, v := range order {
				for i := 0; stale[v] && i < len(g.links[v]); i++ {
					if step := g.links[v][i]; kernel.Shorten(table[step.to], table[v], step.length) {
						stale[step.to] = true
					}
				}
				stale[v] = false
			}
		}
		for v := range table {
			table[v] = table[v][:n]
		}
		return table, nil
	})
}

// DistanceTable is the Table of the level's Geodesics.
func (l *Level) DistanceTable(ctx context.Context) ([][]float32, error) {
	geodesics, err := l.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	return geodesics.Table(ctx)
}

// linkHeap is a binary heap with the shortest link first. container/heap would allocate for each push.
type linkHeap []link

func (h *linkHeap) push(item link) {
	items := append(*h, item)
	i := len(items) - 1
	for ; i > 0 && items[(i-1)/2].length > item.length; i = (i - 1) / 2 {
		items[i] = items[(i-1)/2]
	}
	items[i], *h = item, items
}

func (h *linkHeap) pop() link {
	items := *h
	first, size := items[0], len(items)-1
	item, i := items[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if child+1 < size && items[child+1].length < items[child].length {
			child++
		}
		if items[child].length >= item.length {
			break
		}
		items[i], i = items[child], child
	}
	items[i], *h = item, items[:size]
	return first
}
