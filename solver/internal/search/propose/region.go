package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/search/fit"
)

// region is the real surface around a vertex.
type region struct {
	centre   int
	vertices []int
	// probes are spread evenly among the vertices, and so is every prefix of them.
	probes []int
}

// regionsOf spreads regions evenly over a piece, beginning at its pins.
func regionsOf(ctx context.Context, p *fit.Piece, count int, areas []float64) ([]*region, error) {
	geodesics, err := p.Level.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	uncovered := make([]float64, len(p.Vertices))
	for v := range uncovered {
		uncovered[v] = fit.FarInland + p.Inland[v]
	}
	regions := make([]*region, count)
	for i := range regions {
		const shore = 0.06
		centre := argmax(len(uncovered), func(v int) float64 { return uncovered[v] * min(p.Inland[v]/shore, 1) })
		if i < min(len(p.Pins), count/2) {
			centre = p.Level.Heaviest(p.Pins[i])
		}
		distances := geodesics.From(p.Level.Points[centre])
		for v, d := range distances {
			uncovered[v] = min(uncovered[v], float64(d))
		}
		regions[i] = regionAround(p, centre, distances, areas[i%len(areas)])
	}
	return regions, ctx.Err()
}

func regionAround(p *fit.Piece, centre int, distances []float32, area float64) *region {
	r := &region{centre: centre}
	for v := range distances {
		if p.Inland[v] > 0 || v == centre {
			r.vertices = append(r.vertices, v)
		}
	}
	slices.SortStableFunc(r.vertices, func(u, v int) int { return cmp.Compare(distances[u], distances[v]) })
	for k, v := range r.vertices {
		if area -= p.Areas[v]; area < 0 {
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
