// Package refine turns a rough map into an accurate and smooth one at full resolution.
package refine

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/align"
)

// Options steer Refine. The zero value is the default.
type Options struct {
	// Pins lie on the surfaces, and are kept.
	Pins []shape.Pin
	// Features, if given, steer the fit beside the shapes' curvature.
	Features shape.Features
	Effort   shape.Effort
	// Progress, if set, is told the share of the work that is done.
	Progress func(fraction float64)
}

// Refine improves a map between the surfaces of two shapes. Every vertex must have an image.
func Refine(ctx context.Context, a, b *shape.Shape, start shape.Map, options Options) (shape.Map, error) {
	full, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return shape.Map{}, err
	}
	like, err := likenessOf(ctx, full, start)
	if err != nil {
		return shape.Map{}, err
	}
	passes := schedule(a, b, options, like)
	progress := newMeter(passes, options.Progress)
	m, on := start, full
	for _, p := range passes {
		pair, err := shape.ResampledPair(ctx, a, b, p.faces)
		if err != nil {
			return shape.Map{}, err
		}
		if m, err = shape.Move(ctx, m, on, pair); err != nil {
			return shape.Map{}, err
		}
		fit, err := align.NewFit(ctx, pair, m, options.Pins, options.Features)
		if err != nil {
			return shape.Map{}, err
		}
		if err := fit.Run(ctx, p.stages, func() { progress.advance(p.faces) }); err != nil {
			return shape.Map{}, err
		}
		m, on = fit.Map(), pair
	}
	if m, err = shape.Move(ctx, m, on, full); err != nil {
		return shape.Map{}, err
	}
	return m, Untangle(ctx, full, m, options.Pins)
}

// meter reports progress by the faces that the rounds have visited.
type meter struct {
	done, total int
	report      func(fraction float64)
}

func newMeter(passes []pass, report func(fraction float64)) *meter {
	m := &meter{report: report}
	for _, p := range passes {
		for _, stage := range p.stages {
			m.total += p.faces * stage.Rounds
		}
	}
	return m
}

func (m *meter) advance(faces int) {
	if m.done += faces; m.report != nil {
		m.report(float64(m.done) / float64(m.total))
	}
}
