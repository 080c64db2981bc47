package solver

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/detail"
)

// fitDetail follows the fit of the body with that of openings and small features.
func (m *match) fitDetail(ctx context.Context) error {
	if !m.improvable() {
		return ctx.Err()
	}
	options := detail.Options{Progress: m.progress.advance, HolePairs: m.holePairs()}
	for _, pin := range m.guidance {
		if pin.onCurve {
			options.AlongCurves = append(options.AlongCurves, m.place(pin))
		}
	}
	options.Pins = slices.DeleteFunc(slices.Clone(m.pins), func(pin shape.Pin) bool { return slices.Contains(options.AlongCurves, pin) })
	return m.improve(ctx, func(on shape.Pair, start shape.Map) (shape.Map, error) {
		return detail.Improve(ctx, on, start, options)
	})
}

// rimsUnderShells returns the paired holes that fitDetail cannot see, as a shell closes over them.
func (w *wholeMatch) rimsUnderShells() (pairs []HolePair) {
	for _, m := range w.matches {
		for _, pair := range m.HolePairs {
			if m.inputA.hasHole(pair.A) && m.inputB.hasHole(pair.B) && min(m.inputA.patchOf(pair.A), m.inputB.patchOf(pair.B)) < 0 && !m.NoRefine {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// hasHole takes an index into Info.Holes.
func (b *body) hasHole(hole int) bool { return hole >= b.firstHole && hole < b.firstHole+len(b.Holes) }
