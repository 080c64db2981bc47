package solver

import (
	"context"
	"fmt"

	"meshmatch/solver/internal/hypothesis"
	"meshmatch/solver/internal/refine"
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

func (m *match) hypothesisOptions() hypothesis.Options {
	return hypothesis.Options{
		Pins: m.pins, Aligned: m.Aligned, Effort: m.effort(),
		FeaturesA: surfaceFeatures(m.FeaturesA, m.inputA, m.a), FeaturesB: surfaceFeatures(m.FeaturesB, m.inputB, m.b),
	}
}

// propose finds the ways in which the shapes could match, and takes the one that the options ask for.
func (m *match) propose(ctx context.Context) error {
	options := m.hypothesisOptions()
	if m.progress.wanted() {
		options.Progress, options.Preview = m.progress.advance, m.preview
	}
	ranked, err := hypothesis.Propose(ctx, m.a, m.b, options)
	if err != nil {
		return err
	}
	if m.Hypothesis >= len(ranked) {
		return fmt.Errorf("there is no hypothesis %d: this pair has 0 to %d", m.Hypothesis, len(ranked)-1)
	}
	for _, h := range ranked {
		m.result.Hypotheses = append(m.result.Hypotheses, Hypothesis{Score: h.Score, Distance: h.Distance})
	}
	if hypothesis.Close(ranked) {
		m.warn("The two best answers are nearly equally good. Look at the other one too, or set a pin to decide.")
		m.hintPins([]mesh.SurfacePoint{hypothesis.Dispute(ranked[0], ranked[1])})
	}
	estimate, err := ranked[m.Hypothesis].Map(ctx)
	return m.adopt(estimate, err)
}

func (m *match) refine(ctx context.Context) error {
	if m.estimate.AToB == nil || m.solved != nil && !m.solved.Complete {
		return ctx.Err()
	}
	given := m.hypothesisOptions()
	return m.adopt(refine.Refine(ctx, m.a, m.b, m.estimate, refine.Options{
		Pins: given.Pins, Features: shape.Features{A: given.FeaturesA, B: given.FeaturesB},
		Effort: given.Effort, Progress: m.progress.advance,
	}))
}

// adopt makes a map the estimate, unless computing it failed.
func (m *match) adopt(estimate shape.Map, err error) error {
	if err == nil {
		m.estimate = estimate
		m.preview(estimate)
	}
	return err
}

func (m *match) preview(estimate shape.Map) {
	if m.progress.wanted() {
		a, b := m.a.Surface, m.b.Surface
		m.progress.preview(&Result{AToB: a.InputMap(estimate.AToB, b), BToA: b.InputMap(estimate.BToA, a)})
	}
}
