package answer

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/fit"
)

// RunOff fits the answers that come close to the best of some ranked ones again, at a higher resolution, and
// ranks them first by that. A true match gains far more from it than one that only suits the rough form.
// The winner keeps its score, so that the marks on that scale hold.
func RunOff(ctx context.Context, found []Answer, stages []fit.Stage, upright bool) ([]Answer, error) {
	const apart = 0.08
	within, most := 1.12, 4
	// Where no part fits clearly, the truth may stand far down the list.
	if len(found) > 0 && found[0].Scans.Open && found[0].Score >= Convincing {
		within, most = 1.22, 10
	}
	finalists := Leaders(found, apart, within, most)
	if len(finalists) < 2 {
		return found, nil
	}
	ranked := make([]Answer, len(finalists))
	err := parallel.Try(ctx, len(finalists), func(i int) (err error) {
		ranked[i], err = finalists[i].closer(ctx, stages)
		return err
	})
	if ranked = slices.DeleteFunc(ranked, func(a Answer) bool { return a.Evidence.Overlap == 0 }); err != nil || len(ranked) == 0 {
		return found, err
	}
	Rank(ranked, upright)
	scale := ranked[0].rough / ranked[0].Score
	for i := range ranked {
		ranked[i].Score *= scale
	}
	for _, a := range found {
		if !slices.ContainsFunc(finalists, func(f Answer) bool { return f.DistanceTo(&a) < apart }) {
			a.Score = max(a.Score, ranked[len(ranked)-1].Score)
			ranked = append(ranked, a)
		}
	}
	return ranked, nil
}

func (a *Answer) closer(ctx context.Context, stages []fit.Stage) (Answer, error) {
	pieces, err := a.Scans.Pieces(ctx, shape.MediumFaces)
	if err != nil {
		return Answer{}, err
	}
	m, err := shape.Move(ctx, a.fitted, a.pieces.Levels(), pieces.Levels())
	if err != nil {
		return Answer{}, err
	}
	f := fit.FromMap(pieces, m)
	if err := f.Run(ctx, stages, nil); err != nil {
		return Answer{}, err
	}
	return Answer{Origin: a.Origin, rough: a.Score}.scored(f).Shared(ctx)
}
