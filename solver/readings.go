package solver

import (
	"context"
	"slices"
	"time"

	"meshmatch/solver/internal/search"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
)

// A reading is another way to take the two bodies as surfaces. It changes a match that is yet to be set up, given
// whether the best answer so far is clear. It returns the factor by which its score must be better to be kept, or zero if it does not apply.
type reading func(ctx context.Context, m *match, isClear bool) (float64, error)

// search begins with the surfaces as they are, then tries the other readings, and goes on with the one that matches best.
func (m *match) search(ctx context.Context) ([]answer.Answer, error) {
	best, err := m.begin(ctx)
	for _, read := range []reading{turnSheet, unglue(0), unglue(1)} {
		if err != nil || !m.deadline.IsZero() && time.Now().After(m.deadline) {
			break
		}
		other := *m
		other.pins, other.result = nil, Result{Stages: m.result.Stages}
		var factor float64
		if factor, err = read(ctx, &other, best.Clear()); factor == 0 || err != nil {
			continue
		}
		if err = other.setUp(ctx); err != nil {
			break
		}
		var begun *search.Search
		if begun, err = other.begin(ctx); err == nil && begun.Beats(best, factor) {
			best, *m = begun, other
		}
	}
	if err != nil {
		return nil, err
	}
	return best.Finish(ctx)
}

func (m *match) begin(ctx context.Context) (*search.Search, error) {
	options := search.Options{Given: m.given(), Deadline: m.deadline}
	if options.Ratio = m.ratio(options.Given); m.progress.wanted() {
		options.Progress = m.progress.advance
	}
	if m.showsPreviews(ctx) {
		options.Preview = func(rough *answer.Answer) { m.preview(ctx, rough.Between) }
	}
	return search.Begin(ctx, m.a, m.b, options)
}

// turnSheet winds an open sheet the other way. A smooth one fits in many ways, so even a clear answer does not tell which side is its front.
func turnSheet(ctx context.Context, m *match, _ bool) (factor float64, err error) {
	for side, b := range slices.Backward([]**body{&m.inputA, &m.inputB}) {
		if (*b).Surface.Sheet {
			m.turned[side] = true
			*b, err = (*b).turnedOver(ctx)
			return answer.ClearRatio, err
		}
	}
	return 0, nil
}

// unglue parts the limbs of one body from whatever they touch. Those of a shell touch too smoothly to be found.
// A handle that only this body has is a sign of glue, and so is a wide contact. Short creases are mostly its own.
func unglue(side int) reading {
	const narrow, wide = 0.013, 0.025
	return func(ctx context.Context, m *match, isClear bool) (float64, error) {
		bodies := [2]*body{m.inputA, m.inputB}
		b, handles := bodies[side], bodies[side].Surface.Genus()-bodies[1-side].Surface.Genus()
		given := fit.Given{PatchesAsSurface: !m.partial()}
		if isClear || m.unglued[1-side] || handles < 0 || b.HasShell() || m.Quality == QualityDraft || !given.NearlyClosed(m.a, m.b) {
			return 0, nil
		}
		// A slit would keep the map that was asked for from being continuous on the model.
		if m.OneToOne == OneToOneOn && handles == 0 {
			return 0, nil
		}
		surface, err := b.Surface.Unglued(ctx)
		switch m.unglued[side] = true; {
		case err != nil || surface == b.Surface:
			return 0, err
		case handles > 0 || surface.Contact > wide:
			return 1 / answer.ClearRatio, nil
		case surface.Contact > narrow:
			return answer.ClearRatio, nil
		}
		return 0, nil
	}
}
