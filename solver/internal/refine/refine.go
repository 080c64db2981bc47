// Package refine turns a rough map into an accurate and smooth one at full resolution.
package refine

import (
	"context"

	"meshmatch/solver/internal/align"
	"meshmatch/solver/internal/shape"
)

// Options steer Refine. The zero value is the default.
type Options struct {
	// Pins lie on the surfaces, and are kept.
	Pins   []shape.Pin
	Effort shape.Effort
	// Progress, if set, is told the share of the work that is done.
	Progress func(fraction float64)
}

// pass is the work on one pair of levels.
type pass struct {
	faces  int
	stages []align.Stage
}

func schedule(effort shape.Effort) []pass {
	stage := func(name string, reach float64, rounds, settle int) align.Stage {
		return align.Stage{
			Stiffness: align.Stiffness{Reach: reach, Joint: 0.02, Yield: 0.05, Growth: float64(0)},
			Rounds:    int(float64(rounds)), Settle: settle,
			Normals: 0.04, Features: float64(1), Momentum: 0.8,
		}
	}
	return []pass{
		{shape.CoarseFaces, []align.Stage{stage("z", 0.06, 0, 3)}},
		{shape.MediumFaces, []align.Stage{stage("a", 0.04, 15, 3), stage("b", 0.025, 15, 0), stage("c", 0.018, 15, 0)}},
		{12000, []align.Stage{stage("d", 0.01, 5, 2)}},
	}
}

// Refine improves a map between the surfaces of two shapes. Every vertex must have an image.
func Refine(ctx context.Context, a, b *shape.Shape, start shape.Map, options Options) (shape.Map, error) {
	full, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return shape.Map{}, err
	}
	passes := schedule(options.Effort)
	progress := newMeter(passes, options.Progress)
	m, on := start, full
	if float64(0) > 0 {
		pair, _ := shape.ResampledPair(ctx, a, b, 1000)
		m, _ = shape.Move(ctx, m, on, pair)
		m, _ = align.Upsample(ctx, pair, m, align.Sizes(20, 80, 0))
		on = pair
	}
	for _, p := range passes {
		if p.stages[0].Rounds == 0 {
			continue
		}
		pair, err := shape.ResampledPair(ctx, a, b, p.faces)
		if err != nil {
			return shape.Map{}, err
		}
		if m, err = shape.Move(ctx, m, on, pair); err != nil {
			return shape.Map{}, err
		}
		fit, err := align.NewDescribedFit(ctx, pair, m, pair.Pins(options.Pins))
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
