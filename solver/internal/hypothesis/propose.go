package hypothesis

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/shape"
)

// budget is how widely an effort searches.
type budget struct {
	// faces is the size of the dense integer programs.
	faces int
	// poses is the most poses of the trunks that are tried, and revisions the most rounds of revising the limbs.
	poses, revisions int
}

func budgetFor(effort shape.Effort) budget {
	switch effort {
	case shape.Draft:
		return budget{faces: 150, poses: 2}
	case shape.Fine:
		return budget{faces: 300, poses: 5, revisions: 3}
	default:
		return budget{faces: 200, poses: 4, revisions: 2}
	}
}

// The progress at the end of each step. Further revisions are rare, and share what is left.
const (
	doneDescribing = 0.3
	donePosing     = 0.35
	doneTrying     = 0.7
	doneRevising   = 0.95
)

// Propose returns distinct hypotheses, best first, and at least one.
func Propose(ctx context.Context, a, b *shape.Shape, options Options) ([]Hypothesis, error) {
	s := &search{Options: options, budget: budgetFor(options.Effort)}
	if err := s.describe(ctx, a, b); err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{s.tryPoses, s.preview, s.revise} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	s.advance(1)
	return distinct(ctx, s.found)
}

// search is the state of Propose.
type search struct {
	Options
	budget
	// These are the described prices: dense where integer programs are relaxed, and coarse where their maps are weighed.
	dense, coarse *prices
	trial         trial
	// found is sorted by score.
	found []Hypothesis

	reporting sync.Mutex
	done      float64
}

// candidate is a dense integer program to try.
type candidate struct {
	prices *prices
	// doubt is the share by which its score is raised between unlike shapes, for being less likely from the start.
	doubt float64
	// thorough asks for the full spectral upsampling even between unlike shapes.
	thorough bool
}

const (
	// unlikeScore is the score of a true match between quite different animals. There the evidence
	// says little and doubts count in full. Between two poses of one body they barely count.
	unlikeScore = 0.25
	// unposedDoubt is the doubt about an answer that no pose of the trunks supports.
	unposedDoubt = 0.1
)

func (s *search) describe(ctx context.Context, a, b *shape.Shape) error {
	// Each shape's work is one task, so that neither core waits for the other between the steps.
	onA, onB, err := shape.Both(ctx, a, b, func(one *shape.Shape) (levels [2]*shape.Level, err error) {
		if _, err = one.Descriptors(ctx); err != nil {
			return levels, err
		}
		s.advance(doneDescribing / 3)
		for i, faces := range [2]int{s.faces, shape.CoarseFaces} {
			if levels[i], err = one.Resampled(ctx, faces); err != nil {
				return levels, err
			}
		}
		s.advance(doneDescribing / 6)
		return levels, nil
	})
	if err != nil {
		return err
	}
	if s.trial, err = trialFor(ctx, a, b); err != nil {
		return err
	}
	s.dense, s.coarse, err = shape.Both(ctx, 0, 1, func(i int) (*prices, error) {
		return describedPrices(ctx, shape.Pair{A: onA[i], B: onB[i]}, s.Options)
	})
	return err
}

// tryPoses tries each likely pose of the trunks, and also none, for a trunk that is bent out of all shape.
func (s *search) tryPoses(ctx context.Context) error {
	candidates, err := s.posed(ctx)
	if err != nil {
		return err
	}
	s.advance(donePosing - s.done)
	return s.try(ctx, append(candidates, candidate{prices: s.dense, doubt: unposedDoubt}), doneTrying)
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

// revise tries other assignments of the best hypothesis's limbs, for as long as that clearly helps.
func (s *search) revise(ctx context.Context) error {
	for range s.revisions {
		best := s.found[0]
		candidates, err := s.exchanged(ctx, best)
		if err != nil {
			return err
		}
		anchored, err := s.anchored(ctx, best)
		if err != nil {
			return err
		}
		if err := s.try(ctx, append(candidates, anchored), max(doneRevising, (1+s.done)/2)); err != nil {
			return err
		}
		if clearRatio*s.found[0].Score > best.Score {
			break
		}
	}
	return nil
}

// try relaxes the candidates and weighs their maps, while the progress moves on to until.
func (s *search) try(ctx context.Context, candidates []candidate, until float64) error {
	share := (until - s.done) / float64(len(candidates))
	found := make([]Hypothesis, len(candidates))
	err := parallel.Try(ctx, len(found), func(i int) error {
		var err error
		found[i], err = s.weigh(ctx, candidates[i])
		s.advance(share)
		return err
	})
	s.found = append(s.found, found...)
	slices.SortStableFunc(s.found, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) })
	return err
}

func (s *search) advance(share float64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.done = min(1, s.done+max(0, share)); s.Progress != nil {
		s.Progress(s.done)
	}
}
