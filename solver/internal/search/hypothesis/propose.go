package hypothesis

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
)

// budget is how widely an effort searches.
type budget struct {
	// faces is the size of the dense integer programs.
	faces int
	// poses is the most poses of the trunks that are tried, and revisions the most rounds of revising the limbs.
	poses, revisions int
	// Between unlike shapes, stances are tried once, and pairingsAtOnce in each of at most so many widenings.
	stances, pairingsAtOnce, widenings int
}

func budgetFor(effort shape.Effort) budget {
	switch effort {
	case shape.Draft:
		return budget{faces: 150, poses: 2, pairingsAtOnce: 1, widenings: 1}
	case shape.Fine:
		return budget{faces: 300, poses: 5, revisions: 3, stances: 4, pairingsAtOnce: 8, widenings: 5}
	default:
		return budget{faces: 200, poses: 4, revisions: 2, stances: 3, pairingsAtOnce: 6, widenings: 4}
	}
}

// The progress at the end of each step. Further revisions are rare, and share what is left.
const (
	doneDescribing = 0.3
	doneBeginning  = 0.6
	doneWidening   = 0.8
	doneRevising   = 0.95
)

// Propose returns distinct hypotheses, best first, and at least one.
func Propose(ctx context.Context, a, b *shape.Shape, options Options) ([]Hypothesis, error) {
	s := &search{Options: options, budget: budgetFor(options.Effort)}
	if err := s.describe(ctx, a, b); err != nil {
		return nil, err
	}
	for _, step := range []func(context.Context) error{s.begin, s.preview, s.widen, s.revise} {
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
	// trunks, mirrors and skeletons are those of the coarse levels.
	trunks    trunks
	mirrors   [2]mirror
	skeletons [2]*skeleton
	// pairings are those of the limbs that are yet to be tried.
	pairings []pairing
	// upright says that the shapes seem to stand as they were modelled, in one convention.
	upright bool
	trial   trial
	// found is sorted by score.
	found []Hypothesis

	reporting sync.Mutex
	done      float64
}

// proposer suggests ways to match two shapes, from one kind of evidence.
type proposer func(ctx context.Context, s *search) ([]candidate, error)

// candidate is a dense integer program to try.
type candidate struct {
	prices *prices
	// doubt is the share by which its score is raised between unlike shapes, for being less likely from the start.
	doubt float64
	// spectralSizes are those of the upsampling that untwists its map. Without any, the map keeps the proportions that the prices gave it.
	spectralSizes []int
	// anchors hold the first rounds of its fit.
	anchors []shape.Pin
}

const (
	// likeScore is the most that a true match between two like bodies scores.
	likeScore = 0.19
	// unlikeScore is the score of a true match between quite different animals. There the evidence
	// says little and doubts count in full. Between two poses of one body they barely count.
	unlikeScore = 0.25
	// Above doubtfulScore, wrong answers are about as common as right ones.
	doubtfulScore = 0.28
	// widerDoubt is the least doubt about what a wider search finds: among many answers, one wins by chance.
	widerDoubt = 0.03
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
	if err != nil {
		return err
	}
	if s.trunks, err = newTrunks(ctx, s.coarse); err != nil {
		return err
	}
	err = parallel.Try(ctx, 2, func(side int) (err error) {
		t := [2]*trunk{s.trunks.a, s.trunks.b}[side]
		s.mirrors[side] = t.findMirror()
		s.skeletons[side], err = findSkeleton(ctx, t.Level)
		return err
	})
	s.upright = s.Aligned || shareAnAxis(s.mirrors)
	return err
}

func (s *search) begin(ctx context.Context) error {
	return s.try(ctx, doneBeginning, byTrunks, byDescriptors, byGivenStance)
}

// widen goes on searching between shapes that are not alike. There the trunks and the descriptors often mislead.
func (s *search) widen(ctx context.Context) error {
	if s.found[0].Score < likeScore {
		return nil
	}
	first := s.found[0]
	err := s.try(ctx, doneWidening, byMirrors, byLimbs)
	for err == nil && len(s.pairings) > 0 && s.found[0].Score > doubtfulScore {
		err = s.try(ctx, (s.done+doneRevising)/2, byLimbs)
	}
	if err != nil || !first.untwisted {
		return err
	}
	// An answer this close to the first speaks for the first, whose head is less often turned.
	// One that fits far better has found limbs that are too small to show in the distance.
	const variant, farBetter = 0.12, 1.15
	own := first.untilted
	s.found = slices.DeleteFunc(s.found, func(h Hypothesis) bool {
		if first.distanceTo(h, s.skeletons[1].table) >= variant || farBetter*h.untilted < own {
			return false
		}
		first.untilted = min(first.untilted, h.untilted)
		return true
	})
	first.Score = first.untilted
	s.found = append(s.found, first)
	s.rank()
	return nil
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
		before := s.found[0].Score
		if err := s.try(ctx, max(doneRevising, (1+s.done)/2), byExchange, byAnchors); err != nil {
			return err
		}
		if clearRatio*s.found[0].Score > before {
			break
		}
	}
	return nil
}

// try relaxes what some proposers suggest and weighs the maps, while the progress moves on to until.
func (s *search) try(ctx context.Context, until float64, proposers ...proposer) error {
	suggested := make([][]candidate, len(proposers))
	err := parallel.Try(ctx, len(proposers), func(i int) (err error) {
		suggested[i], err = proposers[i](ctx, s)
		return err
	})
	if err != nil {
		return err
	}
	candidates := slices.Concat(suggested...)
	share := (until - s.done) / float64(len(candidates))
	found := make([]Hypothesis, len(candidates))
	err = parallel.Try(ctx, len(found), func(i int) (err error) {
		found[i], err = s.weigh(ctx, candidates[i])
		s.advance(share)
		return err
	})
	s.found = append(s.found, found...)
	s.rank()
	return err
}

// rank sorts what was found. Where the shapes may stand alike, an answer that turns one must be clearly better.
func (s *search) rank() {
	// Shapes that lie anyhow agree to within byChance less than once in a hundred times.
	const turnedPrice, tiltPower, byChance = 1.15, 0.4, 0.15
	least := slices.MinFunc(s.found, func(g, h Hypothesis) int { return cmp.Compare(g.tilt, h.tilt) }).tilt
	for i := 0; i < len(s.found) && (s.upright || least < byChance); i++ {
		h := &s.found[i]
		h.Score = h.untilted * min(turnedPrice, math.Pow(h.tilt/least, tiltPower))
	}
	slices.SortStableFunc(s.found, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) })
}

func (s *search) advance(share float64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.done = min(1, s.done+max(0, share)); s.Progress != nil {
		s.Progress(s.done)
	}
}
