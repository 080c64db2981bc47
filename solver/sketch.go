package solver

import (
	"context"

	"meshmatch/solver/internal/parallel"
)

// sketchAnswers shows the best answers that were weighed on the coarse B, if there are several to choose from.
func (m *match) sketchAnswers(ctx context.Context) error {
	if len(m.answers) < 2 || m.solved.remeshed {
		return nil
	}
	const mostSketches = 8
	pair := m.solved.pair
	m.result.Sketches = make([][]int, min(len(m.answers), mostSketches))
	return parallel.Try(ctx, len(m.result.Sketches), func(i int) error {
		answer, err := m.answers[i](ctx, pair)
		for _, image := range answer.BToA {
			m.result.Sketches[i] = append(m.result.Sketches[i], m.inputA.Model.NearestVertex(m.sides[0].ToModel(pair.A.Source.OnSurface(image))))
		}
		return err
	})
}
