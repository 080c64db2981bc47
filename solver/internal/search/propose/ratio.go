package propose

import (
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
)

// EnoughPins fix both the place and the size of an overlap.
const EnoughPins = 3

// ratios returns the likeliest ratio of sizes, and then others to try if that one does not convince.
func (s *Scene) ratios(ctx context.Context) ([]float64, error) {
	return s.sizes.Get(ctx, func() ([]float64, error) { return s.findRatios(ctx) })
}

func (s *Scene) findRatios(ctx context.Context) ([]float64, error) {
	if s.Ratio > 0 {
		return []float64{s.Ratio}, nil
	}
	// A search tolerates about half a step.
	const step = 1.3
	equal := s.AreaRatio(s.A, s.B)
	if !s.Cut(s.A, s.B) {
		return []float64{equal}, nil
	}
	candidates := []float64{equal, equal * step, equal / step}
	if !s.NearlyClosed(s.A, s.B) {
		candidates = append(candidates, equal*step*step, equal/step/step)
	}
	pinned, err := s.pinRatio(ctx)
	if pinned > equal/fit.MostShared && pinned < equal*fit.MostShared {
		// Cuts and proportions change distances, so only a clear difference speaks against shared units.
		const clearly = 1.45
		switch {
		case len(s.Pins) < EnoughPins:
			candidates = []float64{pinned, pinned * step, pinned / step, equal}
		case pinned < clearly && pinned > 1/clearly:
			return []float64{1, pinned}, nil
		default:
			return []float64{pinned, pinned * step, pinned / step}, nil
		}
	}
	if s.LikelyRatio(s.A, s.B) == 1 {
		candidates = slices.Insert(candidates, 0, 1)
	}
	var kept []float64
	for _, ratio := range candidates {
		if !slices.ContainsFunc(kept, func(k float64) bool { return math.Abs(math.Log(ratio/k)) < math.Log(step)/2 }) {
			kept = append(kept, ratio)
		}
	}
	return kept, err
}

// pinRatio compares the distances between pins along both shapes. It is zero without two pins apart.
func (s *Scene) pinRatio(ctx context.Context) (float64, error) {
	if len(s.Pins) < 2 {
		return 0, nil
	}
	pair, err := shape.ResampledPair(ctx, s.A, s.B, shape.MediumFaces)
	if err != nil {
		return 0, err
	}
	pins := pair.Pins(s.Pins[:min(len(s.Pins), fit.MostGuides)])
	onA, onB, err := shape.Both(ctx, 0, 1, func(side int) (sum float64, err error) {
		level := [2]*shape.Level{pair.A, pair.B}[side]
		geodesics, err := level.Geodesics(ctx)
		if err != nil {
			return 0, err
		}
		points := shape.Ends(pins, side)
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
