package assembly

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// Lengths are over the root of the area.
const (
	// Parts touch if they meet in cells of this size, or in two neighbouring ones.
	contactCell = 0.012
	// A heap of parts belongs to a body of over twice its area if it is no farther from it than this.
	belongingGap = 0.08
	// leastBody is the share of the area that a heap needs to be a body of its own.
	leastBody = 0.05
	// unseen is the share of its area below which a part counts as wholly hidden.
	unseen = 0.03
)

// heap is parts that touch, with points all over them.
type heap struct {
	parts      []int
	points     []r3.Vec
	area, seen float64
}

// findBodies sorts parts into bodies, largest first. It marks the small ones that lie far from any as loose.
func (a *Assembly) findBodies(parts []int) [][]int {
	var bodies []*heap
	for _, h := range a.findHeaps(parts) {
		nearest, gap := h.nearestOf(bodies)
		belongs := nearest != nil && (h.seen < unseen*h.area || 2*h.area < nearest.area && gap < belongingGap*math.Sqrt(nearest.area))
		switch {
		case belongs:
			nearest.points = append(nearest.points, h.points...)
		case nearest == nil || h.area >= leastBody*a.size*a.size:
			bodies = append(bodies, h)
			continue
		}
		for _, i := range h.parts {
			a.Parts[i].loose = !belongs
		}
		nearest.parts = append(nearest.parts, h.parts...)
	}
	lists := make([][]int, len(bodies))
	for i, body := range bodies {
		lists[i] = slices.Sorted(slices.Values(body.parts))
	}
	return lists
}

func (h *heap) nearestOf(others []*heap) (nearest *heap, gap float64) {
	const samples = 500
	least := math.Inf(1)
	for _, other := range others {
		for i := 0; i < len(h.points); i += 1 + len(h.points)/samples {
			for _, q := range other.points {
				if squared := r3.Norm2(r3.Sub(h.points[i], q)); squared < least {
					nearest, least = other, squared
				}
			}
		}
	}
	return nearest, math.Sqrt(least)
}

// findHeaps groups the parts that touch, largest heap first.
func (a *Assembly) findHeaps(parts []int) []*heap {
	leaders := make([]int, len(a.Parts))
	for i := range leaders {
		leaders[i] = i
	}
	leader := func(i int) int {
		for ; leaders[i] != i; i = leaders[i] {
			leaders[i] = leaders[leaders[i]]
		}
		return i
	}
	side, owners, points := contactCell*a.size, map[r3.Vec]int{}, make([][]r3.Vec, len(a.Parts))
	for _, i := range parts {
		for _, cell := range a.cellsOf(&a.Parts[i], side) {
			for k := range 27 {
				if other, taken := owners[r3.Add(cell, r3.Vec{X: float64(k%3 - 1), Y: float64(k/3%3 - 1), Z: float64(k/9 - 1)})]; taken {
					leaders[leader(i)] = leader(other)
				}
			}
			if _, taken := owners[cell]; !taken {
				owners[cell], points[i] = i, append(points[i], r3.Scale(side, cell))
			}
		}
	}
	var heaps []*heap
	byLeader := map[int]*heap{}
	for _, i := range parts {
		h := byLeader[leader(i)]
		if h == nil {
			h = &heap{}
			heaps, byLeader[leader(i)] = append(heaps, h), h
		}
		h.parts, h.points = append(h.parts, i), append(h.points, points[i]...)
		h.area, h.seen = h.area+a.Parts[i].Area, h.seen+a.Parts[i].seen
	}
	slices.SortStableFunc(heaps, func(g, h *heap) int { return cmp.Compare(h.area, g.area) })
	return heaps
}

// cellAt returns the whole-numbered coordinates of the cell that holds a point.
func cellAt(p r3.Vec, side float64) r3.Vec {
	return r3.Vec{X: math.Round(p.X / side), Y: math.Round(p.Y / side), Z: math.Round(p.Z / side)}
}

// cellsOf returns the cells that a part passes through.
func (a *Assembly) cellsOf(part *Part, side float64) (cells []r3.Vec) {
	const mostSteps = 200 // a needle of no area may be any length
	known := map[r3.Vec]bool{}
	for _, f := range part.Faces {
		p, q, r := a.Model.Corners(f)
		steps := min(math.Floor(max(vec.Distance(p, q), vec.Distance(q, r), vec.Distance(r, p))/side)+1, mostSteps)
		for i := 0.0; i <= steps; i++ {
			for j := 0.0; i+j <= steps; j++ {
				if cell := cellAt(vec.AddScaled(vec.AddScaled(p, i/steps, r3.Sub(q, p)), j/steps, r3.Sub(r, p)), side); !known[cell] {
					known[cell], cells = true, append(cells, cell)
				}
			}
		}
	}
	return cells
}
