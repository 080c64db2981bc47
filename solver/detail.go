package solver

import (
	"context"

	"meshmatch/solver/internal/search/detail"
)

// fitDetail follows the fit of the body with that of openings and small features.
func (m *match) fitDetail(ctx context.Context) error {
	if m.estimate.AToB == nil || m.solved != nil && !m.solved.Complete {
		return ctx.Err()
	}
	options := detail.Options{Pins: m.pins, Progress: m.progress.advance}
	for _, pair := range m.HolePairs {
		if onA, onB := m.inputA.patchOf(pair.A), m.inputB.patchOf(pair.B); onA >= 0 && onB >= 0 {
			options.HolePairs = append(options.HolePairs, [2]int{onA, onB})
		}
	}
	improved, err := detail.Improve(ctx, m.a, m.b, m.estimate, options)
	return m.adopt(ctx, improved, err)
}
