package hypothesis

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"meshmatch/solver/internal/align"
	"meshmatch/solver/internal/shape"
)

// weigh refines a map between coarse levels and scores it.
func weigh(ctx context.Context, pair shape.Pair, start shape.Map, options Options) (Hypothesis, error) {
	start, err := align.Upsample(ctx, pair, start, align.Sizes(20, 60, 8))
	if err != nil {
		return Hypothesis{}, err
	}
	fit, err := align.NewDescribedFit(ctx, pair, start, pair.Pins(options.Pins))
	if err != nil {
		return Hypothesis{}, err
	}
	stage := func(reach float64, rounds, settle int) align.Stage {
		return align.Stage{Stiffness: align.Stiffness{Reach: reach, Joint: 0.03, Growth: 0.5}, Rounds: rounds, Settle: settle,
			Normals: 0.05, Features: float64(1), Momentum: 0.7}
	}
	stages := []align.Stage{stage(0.06, 15, 5), stage(0.04, 10, 0)}
	if err := fit.Run(ctx, stages, nil); err != nil {
		return Hypothesis{}, err
	}
	h := Hypothesis{Pair: pair, Rough: fit.Map()}
	agreement, err := curvatureAgreement(ctx, h)
	e := fit.Evidence()
	h.Score = e.Gap * math.Sqrt(e.Strain) * (1 - agreement) * 1000
	return h, err
}

// curvatureAgreement correlates the fine detail of the signed mean curvature at matched points.
func curvatureAgreement(ctx context.Context, h Hypothesis) (float64, error) {
	onA, onB, err := shape.Both(ctx, h.Pair.A, h.Pair.B, func(l *shape.Level) ([]float64, error) {
		d, err := l.Shape.Descriptors(ctx)
		if err != nil {
			return nil, err
		}
		c := l.Sample(d.Level, d.Curvature[0], d.Curvature[2])
		floats.Sub(c[0], c[1])
		for v, x := range c[0] {
			c[0][v] = math.Tanh(x / 10)
		}
		return c[0], nil
	})
	if err != nil {
		return 0, err
	}
	pulled := make([]float64, len(onA))
	for v, image := range h.Rough.AToB {
		pulled[v] = h.Pair.B.Value(onB, image)
	}
	if r := stat.Correlation(onA, pulled, nil); r < 1 {
		return r, nil
	}
	return 0.999, nil
}
