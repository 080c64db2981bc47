package prepare

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Where two parts of a scan or of a sculpture touch, their surfaces meet in a sharp hollow crease: a seam.
const (
	// An edge speaks for a seam if it is more hollow than flatAngle, and no more from sharpAngle on.
	flatAngle, sharpAngle = 45 * math.Pi / 180, 90 * math.Pi / 180
	// leastSeam is the least weighted length, over the root of the area, and leastContact the least share of the area that it spans.
	leastSeam, leastContact = 0.08, 1e-3
	// A gap in a seam weighs gapPrice times as much, so that two seams are not joined across a back.
	gapPrice = 3
	// A seam that would leave a limb hanging by less than thread is a fold around it.
	thread    = 0.03
	mostSeams = 12
)

// findSeams returns paths of vertices along seams, no two of which touch.
func findSeams(ctx context.Context, m *mesh.Mesh, topology *mesh.Topology) (seams [][]int) {
	forest, search, area := newCreaseForest(m, topology), newCycleSearch(m, topology), m.Area()
	for range 16 * mostSeams {
		path, gain := forest.takeBestPath()
		if gain < leastSeam*math.Sqrt(area) || len(seams) == mostSeams || ctx.Err() != nil {
			break
		}
		if spannedArea(m, path) > leastContact*area && !search.girdles(path, thread*math.Sqrt(area)) {
			seams = append(seams, path)
		}
	}
	return seams
}

// spannedArea is the area inside a path and its chord, as seen from where it is largest.
func spannedArea(m *mesh.Mesh, path []int) float64 {
	var sum r3.Vec
	for i, v := range path[1:] {
		sum = r3.Add(sum, r3.Cross(r3.Sub(m.Vertices[path[i]], m.Vertices[path[0]]), r3.Sub(m.Vertices[v], m.Vertices[path[0]])))
	}
	return r3.Norm(sum) / 2
}

// creaseForest is the spanning tree of the most hollow edges. It follows a seam across a gap, and its best path is easy to find.
type creaseForest struct {
	// order lists the vertices with parents first. gains holds that of the edge to each one's parent.
	order, parents []int
	gains          []float64
	taken          []bool
}

func newCreaseForest(m *mesh.Mesh, topology *mesh.Topology) *creaseForest {
	n := len(m.Vertices)
	f := &creaseForest{parents: slices.Repeat([]int{-1}, n), gains: make([]float64, n), taken: make([]bool, n)}
	for front := (&visitHeap{{}}); front.Len() > 0; {
		here := heap.Pop(front).(visit)
		v := here.vertex
		if f.parents[v] >= 0 {
			continue
		}
		f.order, f.parents[v] = append(f.order, v), here.parent
		f.gains[v] = vec.Distance(m.Vertices[v], m.Vertices[here.parent]) * (min(-here.distance, sharpAngle) - flatAngle) / flatAngle
		if f.gains[v] < 0 {
			f.gains[v] *= gapPrice
		}
		for _, h := range topology.Outgoing(v) {
			if u := topology.To(int(h)); f.parents[u] < 0 {
				edge, left, right := r3.Sub(m.Vertices[u], m.Vertices[v]), m.AreaNormal(int(h)/3), m.AreaNormal(topology.Twin(int(h))/3)
				heap.Push(front, visit{vertex: u, parent: v, distance: math.Atan2(r3.Dot(r3.Cross(left, right), edge), r3.Norm(edge)*r3.Dot(left, right))})
			}
		}
	}
	return f
}

// takeBestPath removes the path with the greatest sum of gains.
func (f *creaseForest) takeBestPath() (path []int, gain float64) {
	// down is the gain of the best path from each vertex away from the root, and next its first step.
	down, next := make([]float64, len(f.order)), slices.Repeat([]int{-1}, len(f.order))
	top, left, right := -1, -1, -1
	for _, v := range slices.Backward(f.order[1:]) {
		parent, through := f.parents[v], down[v]+f.gains[v]
		if f.taken[v] || f.taken[parent] {
			continue
		}
		if down[parent]+through > gain {
			gain, top, left, right = down[parent]+through, parent, next[parent], v
		}
		if through > down[parent] {
			down[parent], next[parent] = through, v
		}
	}
	if top < 0 {
		return nil, 0
	}
	for v := left; v >= 0; v = next[v] {
		path = append(path, v)
	}
	slices.Reverse(path)
	path = append(path, top)
	for v := right; v >= 0; v = next[v] {
		path = append(path, v)
	}
	for _, v := range path {
		f.taken[v] = true
	}
	return path, gain
}
