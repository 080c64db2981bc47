package propose

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
)

// breadth says how many regions are laid on the other shape, in how many places each, and how many are grown to the end.
type breadth struct {
	regions, seedsPerRegion, finalists int
	// areas are those of the regions, in turn: a small one stays rigid at a joint, a large one is easier to place.
	areas []float64
	// ofLarger takes the regions from the larger shape.
	ofLarger bool
}

func breadthOf(effort shape.Effort) breadth {
	switch {
	case effort < shape.Normal:
		return breadth{regions: 10, seedsPerRegion: 2, finalists: 5, areas: []float64{0.1, 0.22}}
	case effort > shape.Normal:
		return breadth{regions: 40, seedsPerRegion: 6, finalists: 20, areas: []float64{0.05, 0.1, 0.05, 0.22}}
	}
	return breadth{regions: 20, seedsPerRegion: 4, finalists: 12, areas: []float64{0.1, 0.22}}
}

// ByRegions lays small regions of one shape rigidly on the other, and proposes the best overlaps that grow from them.
// It needs nothing to be complete.
func ByRegions(ctx context.Context, s *Scene) ([]Candidate, error) {
	ratios, err := s.ratios(ctx)
	if err != nil {
		return nil, err
	}
	return s.grown(ctx, ratios[0], breadthOf(s.Effort))
}

// ByFewRegions is a quick ByRegions, which is enough for most parts of like shapes.
func ByFewRegions(ctx context.Context, s *Scene) ([]Candidate, error) {
	ratios, err := s.ratios(ctx)
	if err != nil || s.Effort != shape.Normal {
		return nil, err
	}
	return s.grown(ctx, ratios[0], breadth{regions: 7, seedsPerRegion: 2, finalists: 2, areas: []float64{0.16}})
}

// ByOtherSizes is ByRegions for shapes that may not have the likeliest ratio of sizes.
func ByOtherSizes(ctx context.Context, s *Scene) ([]Candidate, error) {
	ratios, err := s.ratios(ctx)
	var candidates []Candidate
	for i := 1; i < len(ratios) && err == nil; i++ {
		var found []Candidate
		found, err = s.grown(ctx, ratios[i], breadthOf(s.Effort-1))
		candidates = append(candidates, found...)
	}
	return candidates, err
}

// ByMoreRegions is ByRegions with small regions, and with those of the larger shape, at the best answer's
// ratio of sizes. Between unlike shapes the right start is often not among the first.
func ByMoreRegions(ctx context.Context, s *Scene) ([]Candidate, error) {
	if s.Effort < shape.Normal || len(s.Found) == 0 {
		return nil, nil
	}
	small := breadth{regions: 24, seedsPerRegion: 5, finalists: 10, areas: []float64{0.03, 0.06}}
	other := breadth{regions: 24, seedsPerRegion: 5, finalists: 10, areas: []float64{0.05, 0.1, 0.22}, ofLarger: true}
	first, second, err := shape.Both(ctx, small, other, func(b breadth) ([]Candidate, error) { return s.grown(ctx, s.Found[0].Scans.Ratio, b) })
	return append(first, second...), err
}

// grown grows every seed a little, and returns the best that differ.
func (s *Scene) grown(ctx context.Context, ratio float64, b breadth) ([]Candidate, error) {
	const twins = 0.02
	pieces, err := s.piecesAt(ctx, ratio)
	if err != nil {
		return nil, err
	}
	seeker := newSeeker(pieces, b.ofLarger, s.Aligned)
	seeds, err := seeker.seeds(ctx, b)
	if err != nil {
		return nil, err
	}
	rooting, growing, rescuing := growth()
	var best []sprout
	// Only the best of each batch stay in memory.
	for batch := range slices.Chunk(seeds, 100) {
		sprouts := make([]sprout, len(batch))
		err = parallel.Try(ctx, len(batch), func(i int) (err error) {
			sprouts[i].fit = seeker.plant(batch[i])
			sprouts[i].answer, err = grow(ctx, sprouts[i].fit, rooting, growing, rescuing)
			return err
		})
		if err != nil {
			return nil, err
		}
		best = answer.Distinct(append(best, sprouts...), func(s *sprout) *answer.Answer { return &s.answer }, twins, b.finalists)
	}
	candidates := make([]Candidate, len(best))
	for i, one := range best {
		candidates[i] = Candidate{Origin: answer.Origin{Doubt: s.sizeDoubt(pieces)}, Start: func(ctx context.Context) (*fit.Fit, error) { return matured(ctx, one.fit) }}
	}
	return candidates, nil
}

// sprout is a seed that has grown a little.
type sprout struct {
	fit    *fit.Fit
	answer answer.Answer
}

func grow(ctx context.Context, f *fit.Fit, stages ...fit.Stage) (answer.Answer, error) {
	if err := f.Run(ctx, stages, nil); err != nil {
		return answer.Answer{}, err
	}
	return answer.Of(f, answer.Origin{}), nil
}

// matured finishes a fit. It then cuts it back to where it agrees and grows it again, for as long as that pays:
// a limb that slipped as it grew does not slide back by itself.
func matured(ctx context.Context, f *fit.Fit) (*fit.Fit, error) {
	_, _, rescuing := growth()
	stages := slices.Repeat([]fit.Stage{rescuing}, 2)
	best, err := grow(ctx, f, stages...)
	for _, share := range [...]float64{0.5, 0.7} {
		if err != nil {
			return nil, err
		}
		again := f.Pruned(share)
		var regrown answer.Answer
		if regrown, err = grow(ctx, again, stages...); regrown.Score < best.Score {
			f, best = again, regrown
		}
	}
	return f, err
}
