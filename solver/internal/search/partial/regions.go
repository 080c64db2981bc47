package partial

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// region is the real surface around a vertex.
type region struct {
	centre   int
	vertices []int
	// probes are spread evenly among the vertices, and so is every prefix of them.
	probes []int
}

// regionAreas are taken in turn: a small region stays rigid at a joint, a large one is easier to place.
var regionAreas = [...]float64{0.1, 0.22}

// regions spreads regions evenly over a piece, beginning at its pins.
func (p *piece) regions(ctx context.Context, count int) ([]*region, error) {
	geodesics, err := p.level.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	uncovered := make([]float64, len(p.Vertices))
	for v := range uncovered {
		uncovered[v] = farInland + p.inland[v]
	}
	regions := make([]*region, count)
	for i := range regions {
		const shore = 0.06
		centre := argmax(len(uncovered), func(v int) float64 { return uncovered[v] * min(p.inland[v]/shore, 1) })
		if i < min(len(p.pins), count/2) {
			centre = p.level.Heaviest(p.pins[i])
		}
		distances := geodesics.From(p.level.Points[centre])
		for v, d := range distances {
			uncovered[v] = min(uncovered[v], float64(d))
		}
		regions[i] = p.regionAround(centre, distances, regionAreas[i%len(regionAreas)])
	}
	return regions, ctx.Err()
}

func (p *piece) regionAround(centre int, distances []float32, area float64) *region {
	r := &region{centre: centre}
	for v := range distances {
		if p.inland[v] > 0 || v == centre {
			r.vertices = append(r.vertices, v)
		}
	}
	slices.SortStableFunc(r.vertices, func(u, v int) int { return cmp.Compare(distances[u], distances[v]) })
	for k, v := range r.vertices {
		if area -= p.areas[v]; area < 0 {
			r.vertices = r.vertices[:k+1]
			break
		}
	}
	const probes = 40
	r.probes = spreadOut(p.Vertices, r.vertices, probes)
	return r
}

// spreadOut picks up to count of the vertices, each as far as can be from those before.
func spreadOut(positions []r3.Vec, vertices []int, count int) (picked []int) {
	gaps := slices.Repeat([]float64{math.Inf(1)}, len(vertices))
	for range min(count, len(vertices)) {
		next := vertices[argmax(len(gaps), func(i int) float64 { return gaps[i] })]
		for i, v := range vertices {
			gaps[i] = min(gaps[i], r3.Norm2(r3.Sub(positions[v], positions[next])))
		}
		picked = append(picked, next)
	}
	return picked
}
