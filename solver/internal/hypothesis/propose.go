// Package hypothesis finds the few ways in which two complete shapes could match, and ranks them.
package hypothesis

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"meshmatch/solver/internal/parallel"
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

// budget is how widely an effort searches.
type budget struct {
	// faces is the size of the dense integer programs.
	faces int
	// poses is the most poses of the trunks that are tried, and swaps the most rounds of exchanging limbs.
	poses, swaps int
}

func budgetFor(effort shape.Effort) budget {
	switch effort {
	case shape.Draft:
		return budget{faces: 150, poses: 2}
	case shape.Fine:
		return budget{faces: 300, poses: 6, swaps: 2}
	default:
		return budget{faces: 200, poses: 4, swaps: 2}
	}
}

// Propose returns distinct hypotheses, best first, and at least one.
func Propose(ctx context.Context, a, b *shape.Shape, options Options) ([]Hypothesis, error) {
	limits := budgetFor(options.Effort)
	s, err := newSearch(ctx, a, b, limits.faces, options)
	if err != nil {
		return nil, err
	}
	s.report(0.25)
	posed, err := s.posedPrices(ctx, limits.poses)
	if err != nil {
		return nil, err
	}
	s.report(0.3)
	if err := s.try(ctx, posed, 0.75); err != nil {
		return nil, err
	}
	if err := s.preview(ctx); err != nil {
		return nil, err
	}
	for round := range limits.swaps {
		best := s.found[0]
		swapped, err := s.swappedPrices(ctx, best)
		if err != nil {
			return nil, err
		}
		if err := s.try(ctx, swapped, 0.95+0.05*float64(round)/float64(limits.swaps)); err != nil {
			return nil, err
		}
		if s.found[0].Score > clearGain*best.Score {
			break
		}
	}
	defer s.report(1)
	return distinct(ctx, s.found)
}

// clearGain is the ratio of scores below which a hypothesis is more than a repeat with better luck.
const clearGain = 0.9

// search is the state of Propose.
type search struct {
	Options
	// dense is where integer programs are solved, and coarse where their maps are weighed.
	dense, coarse shape.Pair
	described     *prices
	// found is sorted by score.
	found []Hypothesis

	reporting sync.Mutex
	done      float64
}

func newSearch(ctx context.Context, a, b *shape.Shape, faces int, options Options) (*search, error) {
	// Each shape's work is one task, so that neither core waits for the other between steps.
	onA, onB, err := shape.Both(ctx, a, b, func(s *shape.Shape) (levels [2]*shape.Level, err error) {
		if _, err = s.Descriptors(ctx); err != nil {
			return levels, err
		}
		if levels[0], err = s.Resampled(ctx, faces); err != nil {
			return levels, err
		}
		levels[1], err = s.Resampled(ctx, shape.CoarseFaces)
		return levels, err
	})
	if err != nil {
		return nil, err
	}
	s := &search{Options: options, dense: shape.Pair{A: onA[0], B: onB[0]}, coarse: shape.Pair{A: onA[1], B: onB[1]}}
	s.described, err = describedPrices(ctx, s.dense, options)
	return s, err
}

// try solves the integer program under each of the prices and weighs its map. It moves the progress on to until.
func (s *search) try(ctx context.Context, candidates []*prices, until float64) error {
	share := (until - s.done) / float64(len(candidates))
	found := make([]Hypothesis, len(candidates))
	err := parallel.Try(ctx, len(found), func(i int) error {
		m, err := candidates[i].solve(ctx)
		if err != nil {
			return err
		}
		if m, err = shape.Move(ctx, m, s.dense, s.coarse); err != nil {
			return err
		}
		found[i], err = weigh(ctx, s.coarse, m, s.Options)
		s.advance(share)
		return err
	})
	s.found = append(s.found, found...)
	slices.SortStableFunc(s.found, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) })
	return err
}

func (s *search) report(fraction float64) { s.advance(max(0, fraction-s.done)) }

func (s *search) advance(share float64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.done = min(1, s.done+share); s.Progress != nil {
		s.Progress(s.done)
	}
}

func (s *search) preview(ctx context.Context) error {
	if s.Preview == nil {
		return nil
	}
	m, err := s.found[0].Map(ctx)
	if err == nil {
		s.Preview(m)
	}
	return err
}

// distinct drops each of some ranked hypotheses that repeats a better one.
func distinct(ctx context.Context, found []Hypothesis) ([]Hypothesis, error) {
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
