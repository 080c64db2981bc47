// Package search finds the few ways in which two shapes could match, and ranks them.
//
// Proposers suggest rough maps, one fit bends the shapes onto each other along each, and one score says how
// well that went. Further proposers are asked only while the best answer leaves doubt.
package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/search/propose"
)

// Options steer a search. The zero value is the default.
type Options struct {
	fit.Given
	// Ratio is the length on B that a unit of length on A matches. Zero leaves it to the search.
	Ratio float64
	// Deadline, unless it is zero, ends all but the beginning of the search.
	Deadline time.Time
	// Progress, if set, is told the share of the work that is done. It is never called concurrently.
	Progress func(fraction float64)
	// Preview, if set, receives the best answer of the beginning.
	Preview func(*answer.Answer)
}

// Search is a search that has begun.
type Search struct {
	scene   *propose.Scene
	options Options
	// unlike is as in propose.Impression. It never changes, so that all scores compare.
	unlike bool
	// quick says that a few regions settled it, and outlined that the shapes were also tried as closed wholes.
	quick, outlined bool

	reporting sync.Mutex
	done      float64
}

// whole are the proposers for shapes of which little or nothing is missing.
var whole = []propose.Proposer{propose.ByTrunks, propose.ByDescriptors, propose.ByGivenStance}

// Begin tries what is likeliest to match two shapes.
func Begin(ctx context.Context, a, b *shape.Shape, options Options) (*Search, error) {
	s := &Search{scene: &propose.Scene{A: a, B: b, Given: options.Given, Ratio: options.Ratio, Upright: options.Aligned}, options: options}
	if options.Cut(a, b) {
		if err := s.try(ctx, propose.ByFewRegions); err != nil {
			return nil, err
		}
		if s.quick = s.agreed(); s.quick {
			return s, nil
		}
		return s, s.try(ctx, propose.ByRegions, propose.ByDiscs)
	}
	impression, err := s.scene.Impression(ctx)
	if err != nil {
		return nil, err
	}
	s.scene.Upright, s.unlike, s.outlined = impression.Upright, impression.Unlike, true
	return s, s.try(ctx, propose.ByTrunks, propose.ByGivenStance)
}

// agreed reports whether the two best answers are the same, and clear. A small overlap
// may have rivals that were not tried, and stray surface may be a limb that slipped.
func (s *Search) agreed() bool {
	const same, leastOverlap, mostStray = 0.04, 0.5, 0.012
	if !s.Clear() || len(s.scene.Found) < 2 {
		return false
	}
	best := &s.scene.Found[0]
	return best.Evidence.Overlap > leastOverlap && best.Evidence.Stray < mostStray && best.DistanceTo(&s.scene.Found[1]) < same
}

// Clear reports whether the best answer so far is as good as that between like bodies.
func (s *Search) Clear() bool {
	return len(s.scene.Found) > 0 && s.scene.Found[0].Score <= answer.Like
}

// Beats reports whether its best answer is better than that of another search by more than a factor.
func (s *Search) Beats(other *Search, factor float64) bool {
	return len(s.scene.Found) > 0 && (len(other.scene.Found) == 0 || factor*s.scene.Found[0].Score < other.scene.Found[0].Score)
}

// Finish searches on while there is doubt, and returns distinct answers, best first.
// There are none only if a shape is cut, and no region of one fits the other.
func (s *Search) Finish(ctx context.Context) ([]answer.Answer, error) {
	const sameDistance, mostAnswers = 0.05, 12
	if s.options.Preview != nil && len(s.scene.Found) > 0 {
		s.options.Preview(&s.scene.Found[0])
	}
	limited := ctx
	if !s.options.Deadline.IsZero() {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, s.options.Deadline)
		defer cancel()
	}
	if err := s.goOn(limited); ctx.Err() != nil || err != nil && !errors.Is(err, context.DeadlineExceeded) {
		return nil, cmp.Or(ctx.Err(), err)
	}
	s.advance(1)
	ranked := answer.Distinct(s.scene.Found, func(a *answer.Answer) *answer.Answer { return a }, sameDistance, mostAnswers)
	for i := range ranked {
		ranked[i].Distance = ranked[0].DistanceTo(&ranked[i])
	}
	return ranked, nil
}

// flawless reports whether the best answer leaves no room for a twisted or an exchanged limb.
func (s *Search) flawless() bool {
	return len(s.scene.Found) > 0 && s.scene.Found[0].Score <= answer.Flawless
}

// convincing reports whether the best answer fits clearly better than a part does by chance.
func (s *Search) convincing() bool {
	return len(s.scene.Found) > 0 && s.scene.Found[0].Score < answer.Convincing
}

// goOn asks further proposers while there is doubt, improves the leading answers, and looks closer at those that are left level.
func (s *Search) goOn(ctx context.Context) (err error) {
	if err := s.widen(ctx); err != nil {
		return err
	}
	improvers := []propose.Proposer{propose.ByShifts, propose.ByFusion}
	if s.outlined {
		improvers = slices.Insert(improvers, 0, propose.ByExchange)
	}
	for i := 0; i < len(improvers) && len(s.scene.Found) > 0 && s.options.Effort > shape.Draft && !s.quick; i++ {
		if err := s.unless(ctx, s.flawless, improvers[i]); err != nil {
			return err
		}
	}
	s.scene.Found, err = answer.RunOff(ctx, s.scene.Found, propose.CloserLook(s.unlike), s.scene.Upright)
	return err
}

func (s *Search) widen(ctx context.Context) error {
	if !s.scene.Cut(s.scene.A, s.scene.B) {
		if err := s.unless(ctx, s.flawless, propose.ByDescriptors); err != nil {
			return err
		}
		return s.unless(ctx, s.Clear, propose.ByRegions, propose.ByFinerTrunks, propose.ByMirrors, propose.ByLimbs)
	}
	if err := s.unless(ctx, s.convincing, propose.ByOtherSizes); err != nil || s.convincing() {
		return err
	}
	if !s.scene.NearlyClosed(s.scene.A, s.scene.B) {
		return s.try(ctx, propose.ByMoreRegions)
	}
	impression, err := s.scene.Impression(ctx)
	if err != nil {
		return err
	}
	s.scene.Upright, s.outlined = impression.Upright, true
	if err := s.try(ctx, whole...); err != nil {
		return err
	}
	return s.unless(ctx, s.Clear, propose.ByFinerTrunks, propose.ByMirrors, propose.ByLimbs)
}

func (s *Search) unless(ctx context.Context, settled func() bool, proposers ...propose.Proposer) error {
	if settled() {
		return nil
	}
	return s.try(ctx, proposers...)
}

// try fits and ranks what some proposers suggest. It takes the progress over a share of what is left.
func (s *Search) try(ctx context.Context, proposers ...propose.Proposer) error {
	const share = 0.6
	suggested := make([][]propose.Candidate, len(proposers))
	err := parallel.Try(ctx, len(proposers), func(i int) (err error) {
		suggested[i], err = proposers[i](ctx, s.scene)
		return err
	})
	if err != nil {
		return err
	}
	candidates := slices.Concat(suggested...)
	step := share * (1 - s.done) / float64(2*len(candidates))
	s.advance(share * (1 - s.done) / 2)
	found := make([]answer.Answer, len(candidates))
	err = parallel.Try(ctx, len(found), func(i int) (err error) {
		found[i], err = s.weigh(ctx, candidates[i])
		s.advance(step)
		return err
	})
	if err != nil {
		return err
	}
	s.scene.Found = append(s.scene.Found, slices.DeleteFunc(found, func(a answer.Answer) bool { return a.Evidence.Overlap == 0 })...)
	answer.Rank(s.scene.Found, s.scene.Upright)
	return nil
}

func (s *Search) weigh(ctx context.Context, c propose.Candidate) (answer.Answer, error) {
	f, err := c.Start(ctx)
	if err != nil {
		return answer.Answer{}, err
	}
	if err := f.Run(ctx, propose.Trial(s.unlike), nil); err != nil {
		return answer.Answer{}, err
	}
	return answer.Of(f, c.Origin).Shared(ctx)
}

func (s *Search) advance(share float64) {
	s.reporting.Lock()
	defer s.reporting.Unlock()
	if s.done = min(1, s.done+share); s.options.Progress != nil {
		s.options.Progress(s.done)
	}
}
