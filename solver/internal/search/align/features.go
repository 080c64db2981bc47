package align

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"meshmatch/solver/internal/geometry/shape"
)

// features returns functions on the vertices of both levels that should agree at matched points, in units of length.
func features(ctx context.Context, pair shape.Pair, own shape.Features) (a, b [][]float64, err error) {
	a, b, err = shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) ([][]float64, error) { return curvatureFeatures(ctx, l) })
	if err != nil || !own.Given() {
		return a, b, err
	}
	ownA, ownB, err := shape.Both(ctx, 0, 1, func(side int) ([][]float64, error) {
		return condensed(ctx, [2]*shape.Level{pair.A, pair.B}[side].Interpolate([2][][]float32{own.A, own.B}[side]))
	})
	if err != nil {
		return nil, nil, err
	}
	scaleToLength(ownA, ownB)
	return append(a, ownA...), append(b, ownB...), nil
}

// curvatureFeatures returns two bands of the signed mean curvature, and the curvature itself.
// All saturate, so that a crease cannot outweigh the rest.
func curvatureFeatures(ctx context.Context, l *shape.Level) ([][]float64, error) {
	const (
		fineLength, broadLength, wholeLength = 0.01, 0.035, 0.015
		usualDetail, usualCurvature          = 5, 10
	)
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	bands := l.Sample(d.Level, d.Curvature[:]...)
	for v := range l.Points {
		sharp, soft, blurred := bands[0][v], bands[1][v], bands[2][v]
		bands[0][v] = fineLength * math.Tanh((sharp-soft)/usualDetail)
		bands[1][v] = broadLength * math.Tanh((soft-blurred)/usualDetail)
		bands[2][v] = wholeLength * math.Asinh(sharp/usualCurvature)
	}
	return bands, nil
}

// condensed projects many functions on a few fixed random directions, which roughly keeps distances.
func condensed(ctx context.Context, functions [][]float64) ([][]float64, error) {
	const most = 24
	if len(functions) <= most {
		return functions, nil
	}
	random, few := rand.New(rand.NewPCG(1, 1)), make([][]float64, most)
	for k := range few {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		few[k] = make([]float64, len(functions[0]))
		for _, function := range functions {
			floats.AddScaled(few[k], random.NormFloat64(), function)
		}
	}
	return few, nil
}

// scaleToLength centres and scales both lists of functions alike, so that together they vary by ownSpread.
func scaleToLength(a, b [][]float64) {
	const ownSpread = 0.15
	total := 0.0
	for k := range a {
		mean, variance := stat.PopMeanVariance(a[k], nil)
		floats.AddConst(-mean, a[k])
		floats.AddConst(-mean, b[k])
		total += (variance + floats.Dot(b[k], b[k])/float64(len(b[k]))) / 2
	}
	if total == 0 {
		return
	}
	for k := range a {
		floats.Scale(ownSpread/math.Sqrt(total), a[k])
		floats.Scale(ownSpread/math.Sqrt(total), b[k])
	}
}
