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
	places := m.solved.pair.B.Source.ToSurface
	m.result.Sketches = make([][]int, min(len(m.answers), mostSketches))
	return parallel.Try(ctx, len(m.result.Sketches), func(i int) error {
		answer, err := m.answers[i](ctx)
		for v := 0; v < len(places) && err == nil; v++ {
			image := m.sides[0].ToModel(m.b.Surface.ImageOf(places[v], answer.BToA, m.a.Surface))
			m.result.Sketches[i] = append(m.result.Sketches[i], m.inputA.Model.NearestVertex(image))
		}
		return err
	})
}
