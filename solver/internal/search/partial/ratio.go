package partial

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
)

// AreaRatio returns the Options.Ratio that gives two shapes the same real area.
func AreaRatio(a, b *shape.Shape) float64 {
	return math.Sqrt(b.Surface.RealArea() / a.Surface.RealArea())
}

// NearlyClosed reports whether the patches are a small share of both shapes.
func NearlyClosed(a, b *shape.Shape) bool {
	const leastReal = 0.97
	return min(a.Surface.RealArea()/a.Surface.Mesh.Area(), b.Surface.RealArea()/b.Surface.Mesh.Area()) >= leastReal
}

// ratios returns the likeliest ratio of sizes, and others to try if that one does not convince.
func ratios(ctx context.Context, pair shape.Pair, options Options) (likely float64, others []float64, err error) {
	if options.Ratio > 0 {
		return options.Ratio, nil, nil
	}
	// A search tolerates about half a step. In shared units no part is smaller than 1/25 of the area.
	const step, mostShared = 1.3, 5
	equal := AreaRatio(pair.A.Shape, pair.B.Shape)
	candidates := []float64{equal, equal * step, equal / step}
	if !NearlyClosed(pair.A.Shape, pair.B.Shape) {
		candidates = append(candidates, equal*step*step, equal/step/step)
	}
	pinned, err := pinRatio(ctx, pair, options.Pins)
	if pinned > equal/mostShared && pinned < equal*mostShared {
		// Cuts and proportions change distances, so only a clear difference speaks against shared units.
		const clearly = 1.45
		switch {
		case len(options.Pins) < EnoughPins:
			candidates = []float64{pinned, pinned * step, pinned / step, equal}
		case pinned < clearly && pinned > 1/clearly:
			return 1, []float64{pinned}, nil
		default:
			return pinned, []float64{pinned * step, pinned / step}, nil
		}
	}
	if equal < mostShared && equal > 1.0/mostShared {
		candidates = slices.Insert(candidates, 0, 1)
	}
	var kept []float64
	for _, ratio := range candidates {
		if !slices.ContainsFunc(kept, func(k float64) bool { return math.Abs(math.Log(ratio/k)) < math.Log(step)/2 }) {
			kept = append(kept, ratio)
		}
	}
	return kept[0], kept[1:], err
}

// pinRatio compares the distances between pins along both shapes. It is zero without two pins apart.
func pinRatio(ctx context.Context, pair shape.Pair, pins []shape.Pin) (float64, error) {
	if len(pins) < 2 {
		return 0, nil
	}
	pins = pair.Pins(pins[:min(len(pins), mostGuides)])
	onA, onB, err := shape.Both(ctx, 0, 1, func(side int) (sum float64, err error) {
		level := [2]*shape.Level{pair.A, pair.B}[side]
		geodesics, err := level.Geodesics(ctx)
		if err != nil {
			return 0, err
		}
		points := pinPoints(pins, side)
		for i, p := range points[1:] {
			distances := geodesics.From(p)
			for _, q := range points[:i+1] {
				sum += float64(distances[level.Heaviest(q)])
			}
		}
		return sum * math.Sqrt(level.Source.Mesh.Area()), nil
	})
	if onA == 0 {
		return 0, err
	}
	return onB / onA, err
}
