package solver

import (
	"context"
	"slices"
	"time"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search"
	"meshmatch/solver/internal/search/answer"
)

// A reading is another way to take the two bodies as surfaces. It changes
// a match that is yet to be set up, and reports whether it applies.
type reading func(ctx context.Context, m *match) (bool, error)

// search begins with the surfaces as they are. While that leaves doubt it tries the other readings, and goes on with the one that matches best.
func (m *match) search(ctx context.Context) ([]answer.Answer, error) {
	best, err := m.begin(ctx)
	for i, read := range []reading{turnSheet, unglue(0), unglue(1)} {
		// A smooth sheet fits in many ways, so even a clear answer does not tell which side is its front.
		if err != nil || best.Clear() && i > 0 || !m.deadline.IsZero() && time.Now().After(m.deadline) {
			break
		}
		other := *m
		other.pins, other.result = nil, Result{Stages: m.result.Stages}
		var applies bool
		if applies, err = read(ctx, &other); !applies || err != nil {
			continue
		}
		if err = other.setUp(ctx); err != nil {
			break
		}
		var begun *search.Search
		if begun, err = other.begin(ctx); err == nil && begun.Beats(best) {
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
		options.Progress, options.Preview = m.progress.advance, func(rough shape.Map) { m.preview(ctx, rough) }
	}
	return search.Begin(ctx, m.a, m.b, options)
}

// turnSheet winds an open sheet the other way, since nothing else says which side is its front.
func turnSheet(ctx context.Context, m *match) (applies bool, err error) {
	for side, b := range slices.Backward([]**body{&m.inputA, &m.inputB}) {
		if (*b).Surface.Sheet {
			m.turned[side] = true
			*b, err = (*b).turnedOver(ctx)
			return true, err
		}
	}
	return false, nil
}

// unglue parts the limbs of one body from whatever they touch. Those of a shell touch too smoothly to be found.
func unglue(side int) reading {
	return func(ctx context.Context, m *match) (bool, error) {
		b := [2]*body{m.inputA, m.inputB}[side]
		if given := m.given(); b.HasShell() || m.Quality == QualityDraft || !given.NearlyClosed(m.a, m.b) {
			return false, nil
		}
		// A slit would keep the map that was asked for from being continuous on the model.
		if m.OneToOne == OneToOneOn && m.inputA.Surface.Genus() == m.inputB.Surface.Genus() {
			return false, nil
		}
		surface, err := b.Surface.Unglued(ctx)
		m.unglued[side] = true
		return surface != b.Surface, err
	}
}
