// Package propose suggests ways in which two shapes could match. Each Proposer draws on one kind of evidence.
package propose

import (
	"cmp"
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/internal/search/answer"
	"meshmatch/solver/internal/search/fit"
)

// Proposer returns candidates, or none where its kind of evidence does not apply.
type Proposer func(ctx context.Context, s *Scene) ([]Candidate, error)

// Candidate is a fit that has yet to be started.
type Candidate struct {
	answer.Origin
	Start func(ctx context.Context) (*fit.Fit, error)
}

// Scene is what the proposers know of two shapes. Its costly parts are computed when first needed.
type Scene struct {
	A, B *shape.Shape
	fit.Given
	// Ratio is the length on B that a unit of length on A matches, or zero if that is not known.
	Ratio float64
	// Upright says that the shapes are taken to stand alike.
	Upright bool
	// Found holds the answers so far, best first.
	Found []answer.Answer

	sizes    lazy.Value[[]float64]
	scans    lazy.Map[float64, *fit.Scans]
	outlines lazy.Value[*outlines]
}

// budget is how widely an effort searches.
type budget struct {
	// faces is the size of the dense integer programs.
	faces int
	// These are the most poses of the trunks, stances and pairings of limbs that are tried.
	poses, stances, pairings int
}

func (s *Scene) budget() budget {
	switch s.Effort {
	case shape.Draft:
		return budget{faces: 150, poses: 2, pairings: 1}
	case shape.Fine:
		return budget{faces: 300, poses: 5, stances: 4, pairings: 8}
	default:
		return budget{faces: 200, poses: 4, stances: 3, pairings: 6}
	}
}

// widerDoubt is the least doubt about what a wider search finds: among many answers, one wins by chance.
const widerDoubt = 0.03

// piecesAt returns the coarse pieces at a ratio of sizes.
func (s *Scene) piecesAt(ctx context.Context, ratio float64) (fit.Pieces, error) {
	scans, err := s.scans.Get(ctx, ratio, func() (*fit.Scans, error) { return fit.Scan(ctx, s.A, s.B, ratio, s.Given) })
	if err != nil {
		return fit.Pieces{}, err
	}
	return scans.Pieces(ctx, shape.CoarseFaces)
}

// wholePieces are the pieces for a map that covers both shapes.
func (s *Scene) wholePieces(ctx context.Context) (fit.Pieces, error) {
	// The fit makes up for a difference in size up to this.
	const tolerated = 1.15
	ratio := s.AreaRatio(s.A, s.B)
	if s.Ratio == 0 && ratio < tolerated && ratio > 1/tolerated {
		ratio = 1
	}
	return s.piecesAt(ctx, cmp.Or(s.Ratio, ratio))
}

// sizeDoubt is the doubt about a ratio of sizes. Among several, one fits a little better by chance, so shared units give way only to a clear gain.
func (s *Scene) sizeDoubt(pieces fit.Pieces) float64 {
	const doubt = 0.05
	if s.Ratio > 0 || pieces.Scans().Ratio == 1 || s.LikelyRatio(s.A, s.B) != 1 {
		return 0
	}
	return doubt
}
