// Package hypothesis finds the few ways in which two complete shapes could match, and ranks them.
package hypothesis

import (
	"cmp"
	"context"
	"slices"

	"meshmatch/solver/internal/shape"
)

// Options steer Propose and Cost. The zero value is the default.
type Options struct {
	// Pins lie on the surfaces.
	Pins []shape.Pin
	// Aligned says that the shapes stand upright and face the same way.
	Aligned bool
	// FeaturesA and FeaturesB replace the built-in descriptors: a row for each vertex of a surface, all of one length.
	FeaturesA, FeaturesB [][]float32
	Effort               shape.Effort
	// Progress, if set, is told the share of the work that is done. It is never called concurrently.
	Progress func(fraction float64)
	// Preview, if set, receives a first rough map between the surfaces.
	Preview func(shape.Map)
}

// Hypothesis is one way to match two shapes.
type Hypothesis struct {
	// Score is the evidence against it. Lower is better.
	Score float64
	// Distance is the mean distance along B from its map to that of the best one, over √area.
	Distance float64
	// Rough is its map between the levels Pair.
	Rough shape.Map
	Pair  shape.Pair
	Notes map[string]float64
}

// Map returns the map between the surfaces.
func (h Hypothesis) Map(ctx context.Context) (shape.Map, error) {
	full, err := shape.FullPair(ctx, h.Pair.A.Shape, h.Pair.B.Shape)
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Move(ctx, h.Rough, h.Pair, full)
}

// Close reports whether the evidence barely tells the best two of some ranked hypotheses apart.
func Close(ranked []Hypothesis) bool {
	const margin = 0.05
	return len(ranked) > 1 && ranked[1].Score-ranked[0].Score < margin*ranked[0].Score
}

// Propose returns distinct hypotheses, best first, and at least one.
func Propose(ctx context.Context, a, b *shape.Shape, options Options) ([]Hypothesis, error) {
	dense, err := shape.ResampledPair(ctx, a, b, 200)
	if err != nil {
		return nil, err
	}
	coarse, err := shape.ResampledPair(ctx, a, b, shape.CoarseFaces)
	if err != nil {
		return nil, err
	}
	described, err := describedPrices(ctx, dense, options)
	if err != nil {
		return nil, err
	}
	var found []Hypothesis
	t := trunks{prices: described}
	if t.a, t.b, err = shape.Both(ctx, dense.A, dense.B, func(l *shape.Level) (*trunk, error) { return newTrunk(ctx, l) }); err != nil {
		return nil, err
	}
	poses, err := t.poses(ctx)
	if err != nil {
		return nil, err
	}
	count := min(len(poses), 2)
	for i := range count {
		m, err := t.favouring(poses[i]).solve(ctx)
		if err != nil {
			return nil, err
		}
		if m, err = shape.Move(ctx, m, dense, coarse); err != nil {
			return nil, err
		}
		h, err := weigh(ctx, coarse, m, options)
		if err != nil {
			return nil, err
		}
		h.Notes["i"], h.Notes["misfit"] = float64(i), poses[i].misfit/poses[0].misfit
		found = append(found, h)
		if options.Progress != nil {
			options.Progress(float64(i+1) / float64(count))
		}
		if i == 0 && options.Preview != nil {
			if m, err = h.Map(ctx); err != nil {
				return nil, err
			}
			options.Preview(m)
		}
	}
	return rank(ctx, found)
}

// rank sorts hypotheses by score and drops each that repeats a better one.
func rank(ctx context.Context, found []Hypothesis) ([]Hypothesis, error) {
	slices.SortStableFunc(found, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) })
	pair := found[0].Pair
	table, err := distanceTable(ctx, pair.B)
	if err != nil {
		return nil, err
	}
	distance := func(g, h Hypothesis) float64 {
		sum := 0.0
		for v, area := range pair.A.Areas {
			sum += area * float64(table[pair.B.Heaviest(g.Rough.AToB[v])][pair.B.Heaviest(h.Rough.AToB[v])])
		}
		return sum
	}
	var ranked []Hypothesis
	for _, h := range found {
		if !slices.ContainsFunc(ranked, func(better Hypothesis) bool { return distance(better, h) < 0.05 }) {
			h.Distance = distance(found[0], h)
			ranked = append(ranked, h)
		}
	}
	return ranked, nil
}

func distanceTable(ctx context.Context, l *shape.Level) ([][]float32, error) {
	geodesics, err := l.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	return geodesics.Table(ctx)
}
