package solver

import (
	"context"
	"errors"
	"fmt"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/internal/search/partial"
	"meshmatch/solver/mesh"
)

// overlap is what a match of partial shapes has decided.
type overlap struct {
	// ratio is the length on B that a unit of length on A matches. It is zero until known.
	ratio float64
	// whole says that the shapes are matched as complete ones after all.
	whole bool
}

// partial reports whether some surface may be left without a partner.
func (m *match) partial() bool {
	return m.Patches != PatchesSurface && !m.overlap.whole && (m.a.Surface.Partial() || m.b.Surface.Partial())
}

func (o *Options) checkHolePairs(a, b *Shape) error {
	for i, pair := range o.HolePairs {
		for side, hole := range [2]int{pair.A, pair.B} {
			if holes := len([2]*Shape{a, b}[side].Info().Holes); hole < 0 || hole >= holes {
				return fmt.Errorf("hole pair %d names hole %d of %c, which has %d holes, numbered from 0: pair the holes again", i+1, hole, "AB"[side], holes)
			}
		}
	}
	return nil
}

func (m *match) partialOptions() partial.Options {
	options := partial.Options{
		Pins: m.pins, Aligned: m.Aligned, Ratio: m.overlap.ratio, Effort: m.effort(), Progress: m.progress.advance,
		FeaturesA: surfaceFeatures(m.FeaturesA, m.sides[0]), FeaturesB: surfaceFeatures(m.FeaturesB, m.sides[1]),
	}
	for _, pair := range m.HolePairs {
		if onA, onB := m.inputA.patchOf(pair.A), m.inputB.patchOf(pair.B); onA >= 0 && onB >= 0 {
			options.HolePairs = append(options.HolePairs, [2]int{onA, onB})
		}
	}
	switch m.Scale {
	case ScaleSame:
		options.Ratio = 1
	case ScaleArea:
		options.Ratio = partial.AreaRatio(m.a, m.b)
	}
	return options
}

// proposeOverlap is propose for partial shapes.
func (m *match) proposeOverlap(ctx context.Context) error {
	ranked, err := partial.Propose(ctx, m.a, m.b, m.partialOptions())
	if err != nil && !errors.Is(err, partial.ErrNoOverlap) {
		return err
	}
	// Unlike creatures do not agree in detail. If they only have small openings, such as
	// eye sockets or an open base, they are better matched whole.
	switch {
	case (err != nil || !ranked[0].Convincing()) && m.Scale != ScaleSame && partial.NearlyClosed(m.a, m.b):
		m.warn("No part of one shape closely resembles the other, so both were matched as complete shapes. If one lacks a part, set the scale to %q or add pins.", ScaleSame)
	case err != nil:
		m.doubt(VerdictCheck, "No part of one shape fits the other, so both were matched as complete shapes. Check the scale, or add pins.")
	default:
		return m.chooseOverlap(ctx, ranked)
	}
	m.overlap.whole = true
	return m.propose(ctx)
}

func (m *match) chooseOverlap(ctx context.Context, ranked []partial.Hypothesis) error {
	if m.Hypothesis >= len(ranked) {
		return fmt.Errorf("there is no hypothesis %d: this pair has 0 to %d", m.Hypothesis, len(ranked)-1)
	}
	for _, h := range ranked {
		m.result.Hypotheses = append(m.result.Hypotheses, Hypothesis{Score: h.Score, Distance: h.Distance})
		m.answers = append(m.answers, h.Map)
	}
	chosen := ranked[m.Hypothesis]
	if m.overlap.ratio = chosen.Ratio; chosen.Ratio != 1 && m.Scale != ScaleArea {
		m.warn("The shapes do not seem to share units: B was taken to be about %.3g times the size of A. If they do, set the scale to %q.", chosen.Ratio, ScaleSame)
	}
	m.judgeOverlaps(ranked)
	estimate, err := chosen.Map(ctx)
	return m.adopt(ctx, estimate, err)
}

func (m *match) hintPins(places ...mesh.SurfacePoint) {
	for _, p := range places {
		if v := m.inputA.Model.NearestVertex(m.sides[0].ToModel(p)); v >= 0 {
			m.result.PinHints = append(m.result.PinHints, v)
		}
	}
}

// refineOverlap is refine for partial shapes.
func (m *match) refineOverlap(ctx context.Context) error {
	if m.overlap.whole {
		return m.refine(ctx)
	}
	if m.estimate.AToB == nil || m.solved != nil && !m.solved.Complete {
		return ctx.Err()
	}
	refined, err := partial.Refine(ctx, m.a, m.b, m.estimate, m.partialOptions())
	return m.adopt(ctx, refined, err)
}

// pricePatches makes surface that lands on a patch pay as unmatched, unless the options ask for the paper's way.
func (m *match) pricePatches(cost product.Cost, pair shape.Pair) product.Cost {
	if !m.partial() {
		return cost
	}
	return partial.Unmatched(cost, pair)
}

func (m *match) bandAround(pair shape.Pair, guide shape.Map) product.Band {
	if m.partial() {
		return partial.Band(pair, guide)
	}
	return band.Around(pair, guide, bandRadius)
}

// withinOverlap takes away the images that a map read off the integer program gives to surface without a partner.
func (m *match) withinOverlap(carried shape.Map, err error) (shape.Map, error) {
	if err != nil || m.overlap.ratio == 0 {
		return carried, err
	}
	for side, images := range [2][]mesh.SurfacePoint{m.estimate.AToB, m.estimate.BToA} {
		for v, image := range images {
			if !image.Exists() {
				[2][]mesh.SurfacePoint{carried.AToB, carried.BToA}[side][v] = image
			}
		}
	}
	return carried, nil
}
