package fit

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// curvatureBands returns two bands of the signed mean curvature, and the curvature itself, in units of length.
// All saturate, so that a crease cannot outweigh the rest.
func curvatureBands(curvatures [][]float64) [][]float64 {
	const (
		fineLength, broadLength, wholeLength = 0.01, 0.035, 0.015
		usualDetail, usualCurvature          = 5, 10
	)
	bands := make([][]float64, 3)
	for v, sharp := range curvatures[Sharp] {
		soft, blurred := curvatures[Soft][v], curvatures[Blurred][v]
		bands[0] = append(bands[0], fineLength*math.Tanh((sharp-soft)/usualDetail))
		bands[1] = append(bands[1], broadLength*math.Tanh((soft-blurred)/usualDetail))
		bands[2] = append(bands[2], wholeLength*math.Asinh(sharp/usualCurvature))
	}
	return bands
}

func roundness(curvatures [][]float64) [][]float64 {
	const typical = 8
	round := make([][]float64, len(curvatures))
	for k, curvature := range curvatures {
		for _, value := range curvature {
			round[k] = append(round[k], math.Asinh(value/typical))
		}
	}
	return round
}

// MostGuides is the number of pins and paired holes whose distances are taken.
const MostGuides = 9

// addGuides adds the distance from each paired hole and from the first pins. Its logarithm makes
// a guide firm near the landmark and lenient far from it, where cuts and poses change distances.
func (s *scan) addGuides(ctx context.Context, holePairs [][2]int, side int) error {
	var landmarks []mesh.SurfacePoint
	for _, holes := range holePairs {
		landmarks = append(landmarks, s.level.Shape.Surface.HoleCentre(holes[side]))
	}
	landmarks = append(landmarks, s.pins...)
	for _, landmark := range landmarks[:min(len(landmarks), MostGuides)] {
		geodesics, err := s.level.Geodesics(ctx)
		if err != nil {
			return err
		}
		guide := make([]float64, len(s.inland))
		for v, d := range geodesics.From(s.level.Source.OnLevel(landmark)) {
			const near = 0.08
			guide[v] = math.Log(near + s.size*float64(d))
		}
		s.guides = append(s.guides, guide)
	}
	return nil
}

// addFeatures adds the user's own descriptors, if there are any.
func (both *Scans) addFeatures(ctx context.Context) (err error) {
	if !both.Features.Given() {
		return nil
	}
	a, b := both.sides[0], both.sides[1]
	a.features, b.features, err = shape.Both(ctx, 0, 1, func(side int) ([][]float64, error) {
		return condensed(ctx, both.sides[side].level.Interpolate([2][][]float32{both.Features.A, both.Features.B}[side]))
	})
	if err == nil {
		scaleToLength(a.features, b.features)
	}
	return err
}

// Disobedience is how far matching vertex v with vertex u of another piece departs from the guides and the user's features.
func (p *Piece) Disobedience(v int, other *Piece, u int) float64 {
	return p.guideMisfit(v, other, u) + min(mostMisfit, p.featureMisfit(v, other, u)/4)
}

const mostMisfit = 0.2

func (p *Piece) guideMisfit(v int, other *Piece, u int) (mean float64) {
	for k, guide := range p.guides {
		mean += min(mostMisfit, vec.Square(guide[v]-other.guides[k][u])) / float64(len(p.guides))
	}
	return mean
}

// featureMisfit is about 2 between unrelated points.
func (p *Piece) featureMisfit(v int, other *Piece, u int) (sum float64) {
	for k, feature := range p.features {
		sum += vec.Square(feature[v] - other.features[k][u])
	}
	return sum / vec.Square(ownSpread)
}

// ownSpread is the length by which the user's features vary together.
const ownSpread = 0.15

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
