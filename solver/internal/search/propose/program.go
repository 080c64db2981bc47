package propose

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
)

// program is a dense integer program to relax. It rules out tears and mirror images, but a body turned front to back
// costs it about as much as the truth. So each proposer adds prices that favour the answer that it has in mind.
type program struct {
	prices *prices
	// doubt is as in answer.Origin.
	doubt float64
	// spectralSizes are those of the upsampling that untwists its map. Without any, the map keeps the proportions that the prices gave it.
	spectralSizes []int
	// anchors hold the first rounds of its fit, which stretches each limb to its partner's length.
	anchors []shape.Pin
}

// spectralSizes start low enough to turn a head or a foot back.
// Between different animals few eigenfunctions would turn a head until a jaw meets an ear.
func (o *outlines) spectralSizes() []int {
	if o.unlike {
		return []int{60, 70, 80}
	}
	return []int{36, 44, 52, 60, 70, 80}
}

func (p program) candidate(s *Scene, o *outlines) Candidate {
	return Candidate{
		Origin: answer.Origin{Doubt: p.doubt},
		Start: func(ctx context.Context) (*fit.Fit, error) {
			m, err := p.relaxed(ctx, o.coarse.pair)
			if err != nil {
				return nil, err
			}
			pieces, err := s.wholePieces(ctx)
			if err != nil {
				return nil, err
			}
			if m, err = shape.Move(ctx, m, o.coarse.pair, pieces.Levels()); err != nil {
				return nil, err
			}
			if len(p.anchors) > 0 {
				held, stage := fit.FromMap(pieces, m, p.anchors...), Trial(o.unlike)[0]
				stage.Rounds = heldRounds
				if err := held.Run(ctx, []fit.Stage{stage}, nil); err != nil {
					return nil, err
				}
				m = held.Map()
			}
			return fit.FromMap(pieces, m), nil
		},
	}
}

// relaxed returns the map of the relaxed program between a finer pair of levels, after spectral upsampling and mending.
func (p program) relaxed(ctx context.Context, pair shape.Pair) (shape.Map, error) {
	m, err := p.prices.solve(ctx)
	if err != nil {
		return shape.Map{}, err
	}
	if m, err = shape.Move(ctx, m, p.prices.pair, pair); err != nil {
		return shape.Map{}, err
	}
	if m, err = fit.Upsample(ctx, pair, m, p.spectralSizes); err != nil {
		return shape.Map{}, err
	}
	return mended(ctx, pair, m)
}
