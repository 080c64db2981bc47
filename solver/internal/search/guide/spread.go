package guide

import (
	"container/heap"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/vec"
)

// Lengths here are measured between images, over the root of the matched area.
const (
	// negligible is the miss for which no surroundings move.
	negligible = 2e-4
	// A tie moves all within radiusPerMiss times its miss, which squeezes the map by about half.
	radiusPerMiss, leastRadius, greatestRadius = 3, 0.04, 0.3
)

// spread slides the images around each tie that is not met, as a membrane that is held at the other ties and at a distance.
func (c *correction) spread(ctx context.Context) error {
	moving := c.reach(func(t tie, _ int) float64 {
		if miss := r3.Norm(c.miss(t)) / c.size; miss > negligible {
			return c.size * min(max(radiusPerMiss*miss, leastRadius), greatestRadius)
		}
		return 0
	})
	if len(moving.vertices) == 0 {
		return nil
	}
	system, err := c.membrane(ctx, moving)
	if err != nil {
		return err
	}
	// Short first steps follow a curved surface.
	for _, share := range []float64{1.0 / 3, 0.5, 1, 1, 1, 1} {
		steps, worst := make([]r3.Vec, len(moving.vertices)), 0.0
		for _, t := range c.ties {
			miss := c.miss(t)
			for k, v := range t.corners {
				if i := moving.index[v]; i >= 0 {
					steps[i], worst = vec.AddScaled(steps[i], share*t.firmness()*t.from.Weights[k], miss), max(worst, r3.Norm(miss))
				}
			}
		}
		if worst < negligible*c.size || ctx.Err() != nil {
			break
		}
		system.SolveVectors(steps)
		for i, v := range moving.vertices {
			c.images[v] = c.onto.slide(c.images[v], steps[i])
		}
	}
	return ctx.Err()
}

// firmness is a tie's weight against the springs. A curve may have more points than its faces can meet, so it gives a little.
func (t tie) firmness() float64 {
	if t.exact {
		return 1000
	}
	return 10
}

// membrane factorises the springs between the moving vertices. They are stiff near a tie, so that an eye moves as a whole and
// does not come to a point, and stiff again at the edge, so that no crease shows there.
func (c *correction) membrane(ctx context.Context, moving *region) (*sparse.Cholesky, error) {
	const core, hem, slack = 0.1, 0.15, 1e-9
	held := c.reach(func(_ tie, corner int) float64 {
		if i := moving.index[corner]; i >= 0 {
			return moving.radii[i]
		}
		return 0
	})
	stiffness := make([]float64, len(moving.vertices))
	for i, v := range moving.vertices {
		fromTie := moving.depths[i]
		if k := held.index[v]; k >= 0 {
			fromTie = min(fromTie, held.depths[k])
		}
		stiffness[i] = core * core / ((fromTie + core) * (fromTie + core) * (1 + hem - moving.depths[i]))
	}
	var entries []sparse.Entry
	add := func(i, k int32, value float64) {
		entries = append(entries, sparse.Entry{Row: i, Column: k, Value: value})
	}
	for i, v := range moving.vertices {
		diagonal := slack
		neighbours, weights := c.from.springs.Row(v)
		for n, u := range neighbours {
			if k := moving.index[u]; k >= 0 {
				weight := weights[n] * 2 / (1/stiffness[i] + 1/stiffness[k])
				if diagonal += weight; int(k) < i {
					add(int32(i), k, -weight)
				}
			} else if c.images[u].Exists() {
				diagonal += weights[n] * stiffness[i]
			}
		}
		add(int32(i), int32(i), diagonal)
	}
	for _, t := range c.ties {
		for m, v := range t.corners {
			for n, u := range t.corners {
				if i, k := moving.index[v], moving.index[u]; k >= 0 && k <= i {
					add(i, k, t.firmness()*t.from.Weights[m]*t.from.Weights[n])
				}
			}
		}
	}
	var order sparse.Ordering
	for _, v := range c.from.order {
		if i := moving.index[v]; i >= 0 {
			order = append(order, i)
		}
	}
	return sparse.Factor(ctx, sparse.New(len(order), entries), order)
}

// region is the vertices that some ties reach.
type region struct {
	vertices []int
	// index gives each vertex of the model its place in the other lists, or -1.
	index []int32
	// radii holds the radius of the tie that reaches farthest past a vertex, and depths the share of it that lies between them.
	radii, depths []float64
}

// reach finds the vertices within each tie's radius, by shortest paths from its corners. A radius of zero reaches none.
func (c *correction) reach(radius func(t tie, corner int) float64) *region {
	// Where the map collapses, a finger say, its own length keeps it from moving as one point.
	const leastStretch = 0.5
	r := &region{index: slices.Repeat([]int32{-1}, len(c.images))}
	var queue frontier
	left := make([]float64, len(c.images))
	visit := func(v int, remaining, radius float64) {
		if remaining > left[v] && c.images[v].Exists() {
			left[v] = remaining
			heap.Push(&queue, front{v, remaining, radius})
		}
	}
	for _, t := range c.ties {
		for k, v := range t.corners {
			if t.from.Weights[k] > 0 {
				whole := radius(t, v)
				visit(v, whole, whole)
			}
		}
	}
	for len(queue) > 0 {
		next := heap.Pop(&queue).(front)
		if r.index[next.vertex] >= 0 {
			continue
		}
		r.index[next.vertex] = int32(len(r.vertices))
		r.vertices, r.radii, r.depths = append(r.vertices, next.vertex), append(r.radii, next.radius), append(r.depths, 1-next.remaining/next.radius)
		own, image := c.from.Model.Vertices[next.vertex], c.onto.Model.Position(c.images[next.vertex])
		neighbours, _ := c.from.springs.Row(next.vertex)
		for _, u := range neighbours {
			if r.index[u] < 0 && c.images[u].Exists() {
				length := max(vec.Distance(image, c.onto.Model.Position(c.images[u])), leastStretch*c.scale*vec.Distance(own, c.from.Model.Vertices[u]))
				visit(int(u), next.remaining-length, next.radius)
			}
		}
	}
	return r
}

// front is a vertex that a tie has reached, with the length that it has yet to go.
type front struct {
	vertex            int
	remaining, radius float64
}

// frontier is a heap with the longest way to go first.
type frontier []front

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, k int) bool { return f[i].remaining > f[k].remaining }
func (f frontier) Swap(i, k int)      { f[i], f[k] = f[k], f[i] }
func (f *frontier) Push(item any)     { *f = append(*f, item.(front)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
