package solver

import (
	"cmp"
	"context"
	"fmt"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/internal/search/refine"
	"meshmatch/solver/mesh"
)

// given returns what the user has said, on the surfaces.
func (m *match) given() fit.Given {
	return fit.Given{
		Pins: m.pins, HolePairs: m.holePairs(), Aligned: m.Aligned, Effort: m.effort(), PatchesAsSurface: !m.partial(),
		Features: shape.Features{A: surfaceFeatures(m.FeaturesA, m.sides[0]), B: surfaceFeatures(m.FeaturesB, m.sides[1])},
	}
}

// holePairs returns the paired holes that the surfaces have, in their numbers.
func (m *match) holePairs() (pairs [][2]int) {
	for _, pair := range m.HolePairs {
		if onA, onB := m.inputA.patchOf(pair.A), m.inputB.patchOf(pair.B); onA >= 0 && onB >= 0 {
			pairs = append(pairs, [2]int{onA, onB})
		}
	}
	return pairs
}

// ratio returns the length on B that a unit of length on A matches, or zero to have it found.
// Complete shapes cover each other whatever their units.
func (m *match) ratio(given fit.Given) float64 {
	switch {
	case !m.partial() || m.Scale == ScaleArea:
		return given.AreaRatio(m.a, m.b)
	case m.Scale == ScaleSame:
		return 1
	}
	return 0
}

// propose finds the ways in which the shapes could match, and takes the one that the options ask for.
func (m *match) propose(ctx context.Context) error {
	ranked, err := m.search(ctx)
	if err == nil && len(ranked) == 0 {
		m.doubt(VerdictCheck, "No part of one shape fits the other, so both were matched as complete shapes. Check the scale, or add pins.")
		m.Patches = PatchesSurface
		ranked, err = m.search(ctx)
	}
	if err != nil {
		return err
	}
	if m.Hypothesis >= len(ranked) {
		return fmt.Errorf("there is no hypothesis %d: this pair has 0 to %d", m.Hypothesis, len(ranked)-1)
	}
	for _, h := range ranked {
		m.result.Hypotheses = append(m.result.Hypotheses, Hypothesis{Score: h.Score, Distance: h.Distance})
		m.answers = append(m.answers, h.Between)
	}
	chosen := &ranked[m.Hypothesis]
	if m.scans = chosen.Scans; m.partial() && m.scans.Ratio != 1 && m.Scale != ScaleArea {
		m.warn("The shapes do not seem to share units: B was taken to be about %.3g times the size of A. If they do, set the scale to %q.", m.scans.Ratio, ScaleSame)
	}
	m.clear, m.vague = chosen.Score <= answer.Like, m.scans.Open && chosen.Score > answer.Convincing
	m.judgeAnswers(ranked)
	return m.work(ctx, func(on shape.Pair) (shape.Map, error) { return chosen.Between(ctx, on) })
}

func (m *match) refine(ctx context.Context) (err error) {
	if !m.improvable() {
		return ctx.Err()
	}
	scans := m.scans
	if scans == nil {
		given := m.given()
		if scans, err = fit.Scan(ctx, m.a, m.b, cmp.Or(m.ratio(given), given.LikelyRatio(m.a, m.b)), given); err != nil {
			return err
		}
	}
	return m.improve(ctx, func(on shape.Pair, start shape.Map) (shape.Map, error) {
		return refine.Refine(ctx, scans, on, start, m.vague, m.progress.advance)
	})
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
