// Package partial matches shapes that lack parts.
//
// It lays many small regions of one shape rigidly on the other, grows each into an overlap by
// bending both shapes onto each other, and keeps the overlap whose surface detail agrees best.
// An overlap may only end where one of the shapes is cut.
package partial

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
)

// Options steer Propose and Refine. The zero value is the default.
type Options struct {
	// Pins lie on the surfaces.
	Pins []shape.Pin
	// HolePairs holds an index into the holes of A and one into those of B, for holes at the same place.
	HolePairs [][2]int
	// FeaturesA and FeaturesB should agree at matched points: a row for each vertex of a surface, all of one length.
	FeaturesA, FeaturesB [][]float32
	// Aligned says that the shapes stand upright and face the same way.
	Aligned bool
	// Ratio is the length on B that a unit of length on A matches. Zero leaves it to Propose.
	Ratio  float64
	Effort shape.Effort
	// Progress, if set, is told the share of the work that is done. It is never called concurrently.
	Progress func(fraction float64)
}

// Hypothesis is one way in which two shapes could overlap.
type Hypothesis struct {
	// Score is the evidence against it. Lower is better, and 1 is as good as no overlap.
	Score float64
	// Distance is the mean distance from its map to that of the best one, over √area of B.
	Distance float64
	// Ratio is as in Options.
	Ratio float64
	// Overlap is the matched share of the smaller shape's real surface.
	Overlap float64

	fit      *fit
	evidence evidence
}

// ErrNoOverlap means that no region of one shape resembles the other.
var ErrNoOverlap = errors.New("no region of one shape fits the other")

// Convincing reports whether the surface detail agrees far better than it does by chance.
func (h Hypothesis) Convincing() bool {
	const leastMerit = 0.03
	return h.evidence.merit() > leastMerit
}

// Pinned reports whether it meets enough pins to need no other evidence.
func (h Hypothesis) Pinned() bool {
	const mostMiss, mostStray = 0.1, 0.1
	return len(h.fit.sides[0].pins) >= EnoughPins && h.evidence.pins < mostMiss && h.evidence.stray < mostStray
}

// EnoughPins fix both the place and the size of an overlap.
const EnoughPins = 3

// Map returns the map between the surfaces. Outside the overlap a vertex has no image.
func (h Hypothesis) Map(ctx context.Context) (shape.Map, error) { return h.fit.onSurfaces(ctx) }

// Close reports whether the evidence barely tells the best two of some ranked hypotheses apart.
func Close(ranked []Hypothesis) bool {
	const leastMargin, ofMerit = 0.015, 0.12
	return len(ranked) > 1 && ranked[1].Score-ranked[0].Score < max(leastMargin, ofMerit*ranked[0].evidence.merit())
}

// Propose returns distinct hypotheses, best first, or ErrNoOverlap.
func Propose(ctx context.Context, a, b *shape.Shape, options Options) ([]Hypothesis, error) {
	pair, err := finestPair(ctx, a, b, options.Effort)
	if err != nil {
		return nil, err
	}
	likely, others, err := ratios(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	const firstShare = 0.8
	progress := &meter{report: options.Progress, span: firstShare}
	ranked, err := search(ctx, pair, likely, breadthOf(options.Effort), options, progress)
	if err != nil || len(ranked) > 0 && ranked[0].Convincing() {
		return ranked, err
	}
	// Among several sizes one fits a little better by chance, so shared units give way only to a clear gain.
	const clearGain = 0.07
	toBeat := 2.0
	if len(ranked) > 0 {
		toBeat = ranked[0].Score
		if likely == 1 {
			toBeat = min(1, toBeat) - clearGain
		}
	}
	for _, ratio := range others {
		progress.span = (1 - firstShare) / float64(len(others)+1)
		found, err := search(ctx, pair, ratio, breadthOf(options.Effort-1), options, progress)
		if err != nil {
			return nil, err
		}
		if len(found) > 0 && found[0].Score < toBeat {
			ranked, toBeat = found, found[0].Score
		}
	}
	if len(ranked) == 0 {
		return nil, ErrNoOverlap
	}
	// Between unlike shapes the right start is often not among the first. Nearly closed ones are matched whole instead.
	if ranked[0].Convincing() || options.Effort != shape.Normal || NearlyClosed(a, b) {
		return ranked, nil
	}
	progress.span = 1 - progress.done
	wider, err := search(ctx, pair, ranked[0].Ratio, breadthOf(shape.Fine), options, progress)
	if len(wider) > 0 && wider[0].Score < ranked[0].Score {
		ranked = wider
	}
	return ranked, err
}

// breadth says how wide a search is.
type breadth struct{ regions, seedsPerRegion, finalists int }

func breadthOf(effort shape.Effort) breadth {
	switch {
	case effort < shape.Normal:
		return breadth{regions: 10, seedsPerRegion: 2, finalists: 5}
	case effort > shape.Normal:
		return breadth{regions: 40, seedsPerRegion: 8, finalists: 24}
	}
	return breadth{regions: 20, seedsPerRegion: 4, finalists: 12}
}

// The stages of a search. Slow growth with strict tests slips least, and rescues bring in the limbs.
var (
	rooting  = stage{rounds: 3, reach: 0.12, stride: 1, joint: 1, normals: 0.03, curvatures: 0.03, guides: 0.06}
	growing  = stage{rounds: 6, reach: 0.04, stride: 1, joint: 2, normals: 0.045, curvatures: 0.03, guides: 0.06}
	rescuing = stage{rescues: 3, rounds: 6, reach: 0.04, stride: 1, joint: 2, normals: 0.045, curvatures: 0.03, guides: 0.06}
)

const coarseEdge = 0.048

// search grows every seed a little and the best ones to the end, at one ratio of sizes.
func search(ctx context.Context, pair shape.Pair, ratio float64, b breadth, options Options, progress *meter) ([]Hypothesis, error) {
	scans, err := newScans(ctx, pair, ratio, options)
	if err != nil {
		return nil, err
	}
	pieces, err := scans.pieces(ctx, coarseEdge)
	if err != nil {
		return nil, err
	}
	seeker := newSeeker(pieces, options.Aligned)
	seeds, err := seeker.seeds(ctx, b)
	if err != nil {
		return nil, err
	}
	step := 1 / float64(len(seeds)+b.finalists)
	found := make([]Hypothesis, len(seeds))
	err = parallel.Try(ctx, len(found), func(i int) error {
		defer progress.advance(step)
		found[i] = Hypothesis{Ratio: ratio, fit: seeker.plant(seeds[i])}
		return found[i].grow(ctx, options, rooting, growing, rescuing)
	})
	if err != nil {
		return nil, err
	}
	const twins, rivals = 0.02, 0.08
	found = distinct(found, twins, b.finalists)
	err = parallel.Try(ctx, len(found), func(i int) error {
		defer progress.advance(step)
		return found[i].mature(ctx, options)
	})
	const mostHypotheses = 4
	return distinct(found, rivals, mostHypotheses), err
}

func (h *Hypothesis) grow(ctx context.Context, options Options, stages ...stage) error {
	if err := h.fit.run(ctx, stages...); err != nil {
		return err
	}
	h.evidence = h.fit.evidence()
	h.Score = 1 - h.evidence.merit() + h.evidence.disobedience(options.Aligned)
	h.Overlap = h.evidence.overlap / min(h.fit.sides[0].realArea, h.fit.sides[1].realArea)
	return nil
}

// mature finishes a fit. It then cuts it back to where it agrees and grows it again, for as long as that pays:
// a limb that slipped as it grew does not slide back by itself.
func (h *Hypothesis) mature(ctx context.Context, options Options) error {
	if err := h.grow(ctx, options, rescuing, rescuing); err != nil {
		return err
	}
	for _, share := range [...]float64{0.5, 0.7} {
		again := *h
		again.fit = h.fit.pruned(share)
		if err := again.grow(ctx, options, rescuing, rescuing); err != nil {
			return err
		}
		if again.Score < h.Score {
			*h = again
		}
	}
	return nil
}

// distinct returns at most count hypotheses, best first, without those that all but repeat a better one.
func distinct(found []Hypothesis, apart float64, count int) (kept []Hypothesis) {
	slices.SortStableFunc(found, func(g, h Hypothesis) int { return cmp.Compare(g.Score, h.Score) })
	for _, h := range found {
		const leastOverlap = 0.03
		if h.Overlap < leastOverlap || len(kept) == count {
			continue
		}
		if !slices.ContainsFunc(kept, func(better Hypothesis) bool { return better.fit.distance(h.fit) < apart }) {
			kept = append(kept, h)
			kept[len(kept)-1].Distance = kept[0].fit.distance(h.fit) / h.fit.sides[1].size
		}
	}
	return kept
}

// meter adds up progress from any goroutine.
type meter struct {
	report func(fraction float64)
	// span is the share of the whole that the current task has.
	span float64

	mutex sync.Mutex
	done  float64
}

func (m *meter) advance(share float64) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.done += m.span * share; m.report != nil {
		m.report(min(1, m.done))
	}
}
