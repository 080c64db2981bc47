package propose

import (
	"context"
	"math"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// The mean prices of the cues, and the prices of the descriptor energy.
const (
	descriptorPrice = 2
	pinPrice        = 3
	stancePrice     = 1
	stretchPrice    = 0.5
	degeneratePrice = 0.3
)

// Energy returns the descriptor energy between two levels, under the pins, features and alignment of options.
func Energy(ctx context.Context, pair shape.Pair, options fit.Given) (*energy.Table, error) {
	p, err := describedPrices(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	return p.energy(), nil
}

func describedPrices(ctx context.Context, pair shape.Pair, options fit.Given) (*prices, error) {
	cues := []cue{descriptorCue(options.Features)}
	if len(options.Pins) > 0 {
		cues = append(cues, pinCue(options.Pins, pinPrice))
	}
	if options.Aligned {
		cues = append(cues, stanceCue(givenStance(), stancePrice))
	}
	p := newPrices(pair)
	return p, p.add(ctx, cues...)
}

// descriptorCue compares the user's features or, without any, wave-kernel signatures.
func descriptorCue(own shape.Features) cue {
	return cue{descriptorPrice, func(ctx context.Context, l *shape.Level, side int) ([][]float64, error) {
		if !own.Given() {
			return l.WaveKernel(ctx)
		}
		return l.Interpolate([2][][]float32{own.A, own.B}[side]), nil
	}}
}

func pinCue(pins []shape.Pin, mean float64) cue {
	return cue{mean, func(ctx context.Context, l *shape.Level, side int) ([][]float64, error) {
		return pinDistances(ctx, l, pins, side)
	}}
}

// pinDistances returns for each pin how far the vertices of a level are from it. The root makes near pins count most.
func pinDistances(ctx context.Context, l *shape.Level, pins []shape.Pin, side int) ([][]float64, error) {
	coarse, err := l.Shape.Resampled(ctx, shape.CoarseFaces)
	if err != nil {
		return nil, err
	}
	geodesics, err := coarse.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	functions := coarse.NewFunctions(len(pins))
	for k, pin := range pins {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v, distance := range geodesics.From(coarse.Source.OnLevel([2]mesh.SurfacePoint{pin.A, pin.B}[side])) {
			functions[k][v] = math.Sqrt(float64(distance))
		}
	}
	return l.Sample(coarse, functions...), nil
}
