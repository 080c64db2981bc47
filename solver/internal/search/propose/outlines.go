package propose

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
)

// outlines describe two shapes as closed wholes, for the proposers that relax the dense program.
type outlines struct {
	// These are the described prices: dense where integer programs are relaxed, and coarse where their maps are weighed.
	dense, coarse *prices
	// trunks and mirrors are those of the coarse levels.
	trunks  trunks
	mirrors [2]mirror
	// upright says that the shapes seem to stand as they were modelled, in one convention.
	upright bool
	// unlike says that their spectra differ.
	unlike bool
}

func (s *Scene) outline(ctx context.Context) (*outlines, error) {
	return s.outlines.Get(ctx, func() (*outlines, error) {
		const unlikeSpectra = 0.1
		var descriptors [2]*shape.Descriptors
		// Each shape's work is one task, so that neither core waits for the other between the steps.
		onA, onB, err := shape.Both(ctx, 0, 1, func(side int) (levels [2]*shape.Level, err error) {
			one := [2]*shape.Shape{s.A, s.B}[side]
			if descriptors[side], err = one.Descriptors(ctx); err != nil {
				return levels, err
			}
			for i, faces := range [2]int{s.budget().faces, shape.CoarseFaces} {
				if levels[i], err = one.Resampled(ctx, faces); err != nil {
					return levels, err
				}
			}
			return levels, nil
		})
		if err != nil {
			return nil, err
		}
		o := &outlines{unlike: descriptors[0].Spectrum.Difference(descriptors[1].Spectrum) > unlikeSpectra}
		o.dense, o.coarse, err = shape.Both(ctx, 0, 1, func(i int) (*prices, error) {
			return describedPrices(ctx, shape.Pair{A: onA[i], B: onB[i]}, s.Given)
		})
		if err != nil {
			return nil, err
		}
		if o.trunks, err = newTrunks(ctx, o.coarse); err != nil {
			return nil, err
		}
		err = parallel.For(ctx, 2, func(side int) { o.mirrors[side] = [2]*trunk{o.trunks.a, o.trunks.b}[side].findMirror() })
		o.upright = s.Aligned || shareAnAxis(o.mirrors)
		return o, err
	})
}

// Impression is what the outlines of two shapes say before any match.
type Impression struct {
	// Upright says that they stand alike, and Unlike that they are of different kinds.
	Upright, Unlike bool
}

// Impression returns that of the scene.
func (s *Scene) Impression(ctx context.Context) (Impression, error) {
	o, err := s.outline(ctx)
	if err != nil {
		return Impression{}, err
	}
	return Impression{Upright: o.upright, Unlike: o.unlike}, nil
}

// outlined makes a Proposer of a function that prices dense programs.
func outlined(suggest func(context.Context, *Scene, *outlines) ([]program, error)) Proposer {
	return func(ctx context.Context, s *Scene) ([]Candidate, error) {
		o, err := s.outline(ctx)
		if err != nil {
			return nil, err
		}
		programs, err := suggest(ctx, s, o)
		candidates := make([]Candidate, len(programs))
		for i, p := range programs {
			candidates[i] = p.candidate(s, o)
		}
		return candidates, err
	}
}
