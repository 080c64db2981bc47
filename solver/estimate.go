package solver

import (
	"context"
	"fmt"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/hypothesis"
	"meshmatch/solver/internal/search/refine"
	"meshmatch/solver/mesh"
)

func (m *match) hypothesisOptions() hypothesis.Options {
	return hypothesis.Options{
		Pins: m.pins, Aligned: m.Aligned, Effort: m.effort(),
		FeaturesA: surfaceFeatures(m.FeaturesA, m.sides[0]), FeaturesB: surfaceFeatures(m.FeaturesB, m.sides[1]),
	}
}

// propose finds the ways in which the shapes could match, and takes the one that the options ask for.
func (m *match) propose(ctx context.Context) error {
	options := m.hypothesisOptions()
	if m.progress.wanted() {
		options.Progress, options.Preview = m.progress.advance, func(rough shape.Map) { m.preview(ctx, rough) }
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
		m.answers = append(m.answers, h.Map)
	}
	m.judgeAnswers(ranked)
	estimate, err := ranked[m.Hypothesis].Map(ctx)
	return m.adopt(ctx, estimate, err)
}

func (m *match) refine(ctx context.Context) error {
	if m.estimate.AToB == nil || m.solved != nil && !m.solved.Complete {
		return ctx.Err()
	}
	given := m.hypothesisOptions()
	refined, err := refine.Refine(ctx, m.a, m.b, m.estimate, refine.Options{
		Pins: given.Pins, Features: shape.Features{A: given.FeaturesA, B: given.FeaturesB},
		Effort: given.Effort, Progress: m.progress.advance,
	})
	return m.adopt(ctx, refined, err)
}

// adopt makes a map the estimate, unless computing it failed.
func (m *match) adopt(ctx context.Context, estimate shape.Map, err error) error {
	if err != nil {
		return err
	}
	// Carrying a map to the pieces is slow, so the search's own preview has to do.
	if m.estimate = estimate; !m.hasShell() {
		m.preview(ctx, estimate)
	}
	return nil
}

func (m *match) preview(ctx context.Context, estimate shape.Map) {
	if !m.progress.wanted() {
		return
	}
	if forward, backward, err := m.betweenModels(ctx, estimate); err == nil {
		m.progress.preview(&Result{AToB: forward, BToA: backward})
	}
}

// betweenModels turns a map between the surfaces into one in the user's own numbering.
func (m *match) betweenModels(ctx context.Context, estimate shape.Map) (forward, backward []mesh.SurfacePoint, err error) {
	return shape.Both(ctx, 0, 1, func(side int) ([]mesh.SurfacePoint, error) {
		from, onto := m.sides[side], m.sides[1-side]
		images, err := from.Images(ctx, [2][]mesh.SurfacePoint{estimate.AToB, estimate.BToA}[side], onto)
		if err != nil {
			return nil, err
		}
		var pins [][2]int
		for _, pin := range m.guidance {
			pins = append(pins, [2]int{pin.ends[side].vertex, pin.ends[1-side].vertex})
		}
		return images, from.PairParts(ctx, images, onto.Body, pins)
	})
}
