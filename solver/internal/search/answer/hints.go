package answer

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// PinHints returns a few points of A's surface where a pin would help most: far apart,
// matched by the best of some ranked answers, and where its rival disagrees.
func PinHints(ranked []Answer) (hints []mesh.SurfacePoint) {
	const count, leastDoubt, tipWeight = 3, 0.02, 0.5
	best := &ranked[0]
	level, rival := best.On.A, cmp.Or(Rival(ranked), best)
	roundness := level.Sample(best.pieces[0].Level, best.pieces[0].Roundness[fit.Blurred])[0]
	doubts, room := make([]float64, len(roundness)), slices.Repeat([]float64{1}, len(roundness))
	for v, image := range best.Coarse.AToB {
		if image.Exists() && level.Shape.Surface.Hole[level.Source.ToSurface[v].Face] < 0 {
			gap, _ := best.disagreement(rival, v)
			// People can place a pin on a tip far better than on a flank.
			doubts[v] = (leastDoubt + gap) * (1 + tipWeight*max(0, roundness[v]))
		}
	}
	avoid := func(p mesh.SurfacePoint) {
		place := level.Mesh.Position(level.Source.OnLevel(p))
		for v, q := range level.Mesh.Vertices {
			room[v] = min(room[v], r3.Norm(r3.Sub(q, place)))
		}
	}
	for _, pin := range best.Scans.Pins {
		avoid(pin.A)
	}
	for range count {
		hints = append(hints, level.Source.ToSurface[floats.MaxIdx(floats.MulTo(make([]float64, len(room)), doubts, room))])
		avoid(hints[len(hints)-1])
	}
	return hints
}
