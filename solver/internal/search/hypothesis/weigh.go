package hypothesis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/align"
	"meshmatch/solver/mesh"
)

// trial is how a rough map is refined before it is scored.
type trial struct {
	spectralSizes []int
	stages        []align.Stage
}

// thoroughSizes start low enough to turn a head or a foot back.
func thoroughSizes() []int { return []int{36, 44, 52, 60, 70, 80} }

// trialFor suits the trial to how alike two shapes are. Between different animals few eigenfunctions
// and soft joints would turn a head until a jaw meets an ear, so there it leans on stiffness instead.
func trialFor(ctx context.Context, a, b *shape.Shape) (trial, error) {
	const unlikeSpectra = 0.1
	ofA, ofB, err := shape.Both(ctx, a, b, func(s *shape.Shape) (*shape.Descriptors, error) { return s.Descriptors(ctx) })
	if err != nil {
		return trial{}, err
	}
	sizes, loose := thoroughSizes(), align.Stage{
		Stiffness: align.Stiffness{Reach: 0.045, Joint: 0.04, Growth: 0.8},
		Rounds:    15, Settle: 5, Normals: 0.06, Features: 0.6, Momentum: 0.7,
	}
	if ofA.Spectrum.Difference(ofB.Spectrum) > unlikeSpectra {
		sizes, loose.Joint, loose.Normals = []int{60, 70, 80}, 0.07, 0.09
	}
	tight := loose
	tight.Reach, tight.Rounds, tight.Settle = 0.03, 10, 0
	return trial{spectralSizes: sizes, stages: []align.Stage{loose, tight}}, nil
}

// untwisted relaxes a candidate, and returns its map between the coarse levels after spectral upsampling and mending.
func (s *search) untwisted(ctx context.Context, c candidate) (shape.Map, error) {
	m, err := c.prices.solve(ctx)
	if err != nil {
		return shape.Map{}, err
	}
	if m, err = shape.Move(ctx, m, s.dense.pair, s.coarse.pair); err != nil {
		return shape.Map{}, err
	}
	if m, err = align.Upsample(ctx, s.coarse.pair, m, c.spectralSizes); err != nil {
		return shape.Map{}, err
	}
	return mended(ctx, s.coarse.pair, m)
}

// held returns a map after a few rounds of a fit that keeps some anchors, which stretch each limb to its partner's length.
func (s *search) held(ctx context.Context, m shape.Map, anchors []shape.Pin) (shape.Map, error) {
	const rounds = 6
	if len(anchors) == 0 {
		return m, nil
	}
	fit, err := align.NewFit(ctx, s.coarse.pair, m, slices.Concat(s.Pins, anchors), s.features())
	if err != nil {
		return shape.Map{}, err
	}
	stage := s.trial.stages[0]
	stage.Rounds = rounds
	err = fit.Run(ctx, []align.Stage{stage}, nil)
	return fit.Map(), err
}

// weigh turns a candidate into a hypothesis with its score.
func (s *search) weigh(ctx context.Context, c candidate) (Hypothesis, error) {
	m, err := s.untwisted(ctx, c)
	if err != nil {
		return Hypothesis{}, err
	}
	if m, err = s.held(ctx, m, c.anchors); err != nil {
		return Hypothesis{}, err
	}
	fit, err := align.NewFit(ctx, s.coarse.pair, m, s.Pins, s.features())
	if err != nil {
		return Hypothesis{}, err
	}
	if err := fit.Run(ctx, s.trial.stages, nil); err != nil {
		return Hypothesis{}, err
	}
	h := Hypothesis{pair: s.coarse.pair, rough: fit.Map(), doubt: c.doubt, untwisted: len(c.spectralSizes) > 0}
	disagreement, err := h.curvatureDisagreement(ctx)
	e := fit.Evidence()
	// No one measure is right for every pair. A geometric mean needs no common unit.
	h.Score = stat.GeometricMean([]float64{disagreement, e.Gap, e.Normals, e.Strain, e.Turn}, []float64{1, 1, 1, 1, 0.5})
	if s.features().Given() {
		h.Score *= math.Sqrt(s.coarse.paidFor(h.rough))
	}
	h.Score *= 1 + h.doubt*math.Pow(min(1, h.Score/unlikeScore), 2)
	h.tilt, h.untilted = h.meanTilt(), h.Score
	return h, err
}

// meanTilt is one less the mean cosine between the normals at matched points. It is never quite zero.
func (h Hypothesis) meanTilt() float64 {
	const meshing = 0.01
	tilt := func(pair shape.Pair, images []mesh.SurfacePoint) (mean float64) {
		for v, image := range images {
			mean += pair.A.Areas[v] * (1 - r3.Dot(pair.A.Normals[v], pair.B.Mesh.Interpolate(pair.B.Normals, image)))
		}
		return mean
	}
	return meshing + (tilt(h.pair, h.rough.AToB)+tilt(h.pair.Reversed(), h.rough.BToA))/2
}

// curvatureDisagreement is one less the correlation of the detail of signed mean curvature at matched
// points. Knees, elbows and faces show in it, which a half turn of a body does not keep.
func (h Hypothesis) curvatureDisagreement(ctx context.Context) (float64, error) {
	onA, onB, err := shape.Both(ctx, h.pair.A, h.pair.B, func(l *shape.Level) ([]float64, error) { return curvatureDetail(ctx, l) })
	if err != nil {
		return 0, err
	}
	pulled := make([]float64, len(onA))
	for v, image := range h.rough.AToB {
		pulled[v] = h.pair.B.Value(onB, image)
	}
	const least = 1e-3
	if disagreement := 1 - stat.Correlation(onA, pulled, nil); !math.IsNaN(disagreement) {
		return max(disagreement, least), nil
	}
	return 1, nil
}

func curvatureDetail(ctx context.Context, l *shape.Level) ([]float64, error) {
	const saturation = 10
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	curvature := l.Sample(d.Level, d.Curvature[0], d.Curvature[len(d.Curvature)-1])
	detail := curvature[0]
	floats.Sub(detail, curvature[1])
	for v, value := range detail {
		detail[v] = math.Tanh(value / saturation)
	}
	return detail, nil
}
