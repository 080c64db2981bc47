package align

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"meshmatch/solver/internal/shape"
)

// NewDescribedFit is NewFit with the Features of both levels.
func NewDescribedFit(ctx context.Context, pair shape.Pair, start shape.Map, pins []shape.Pin) (*Fit, error) {
	a, b, err := shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) ([][]float64, error) { return Features(ctx, l) })
	if err != nil {
		return nil, err
	}
	return NewFit(ctx, pair, start, pins, Side{Features: a}, Side{Features: b})
}

// Features returns the descriptors that steer a fit, at the vertices of a level.
func Features(ctx context.Context, l *shape.Level) ([][]float64, error) {
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	var features [][]float64
	add := func(weight float64, value func(v int) float64) {
		if weight == 0 {
			return
		}
		feature := make([]float64, len(d.Level.Points))
		for v := range feature {
			feature[v] = value(v)
		}
		floats.Scale(weight, feature)
		features = append(features, feature)
	}
	c := d.Curvature
	add(0.01, func(v int) float64 { return math.Tanh((c[0][v] - c[1][v]) / float64(5)) })
	add(0.015, func(v int) float64 { return math.Tanh((c[1][v] - c[2][v]) / float64(5)) })
	add(0.01, func(v int) float64 { return math.Asinh(c[0][v] / 10) })
	add(float64(0), func(v int) float64 { return d.Thickness[v] })
	for k := 1; k < len(d.WaveKernel); k += 2 {
		add(float64(0), func(v int) float64 { return d.WaveKernel[k][v] })
	}
	return l.Sample(d.Level, features...), nil
}
