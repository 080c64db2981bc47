// Package detail finishes a map that is right for the body: it lays paired openings rim to rim, and fits small features
// such as eyes, lips, ears and fingers again, each at its own scale.
package detail

import (
	"context"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// Options steer Improve. All lies on the surfaces.
type Options struct {
	// Pins and the points AlongCurves are kept. What lies around a pin also keeps its shape, while a lid must be free to open.
	Pins, AlongCurves []shape.Pin
	// HolePairs index the holes of each surface. Other openings are paired where the map already lays them on each other.
	HolePairs [][2]int
	// Progress, if set, is told the share of the work that is done.
	Progress func(fraction float64)
}

// Improve returns a better map between the surfaces of two shapes, or between their working levels.
// It changes nothing where neither has openings or fine detail.
func Improve(ctx context.Context, on shape.Pair, start shape.Map, options Options) (shape.Map, error) {
	pair, err := shape.LevelPair(ctx, on.A.Shape, on.B.Shape, shape.WorkingFaces)
	if err != nil {
		return start, err
	}
	m := shape.Map{AToB: slices.Clone(start.AToB), BToA: slices.Clone(start.BToA)}
	if pair != on {
		if m, err = shape.Move(ctx, start, on, pair); err != nil {
			return start, err
		}
	}
	sides := [2]*side{newSide(pair.A, m.AToB), newSide(pair.B, m.BToA)}
	for _, pin := range pair.Pins(slices.Concat(options.Pins, options.AlongCurves)) {
		sides[0].held, sides[1].held = append(sides[0].held, pin.A), append(sides[1].held, pin.B)
	}
	for _, s := range sides {
		s.pins = s.held[:len(options.Pins)]
	}
	pairRims(sides, options.HolePairs)
	changed, err := fitDetail(ctx, sides, options.Progress)
	if err != nil || !changed {
		return start, err
	}
	if pair == on {
		return m, nil
	}
	if m, err = shape.Move(ctx, m, pair, on); err != nil {
		return start, err
	}
	sides[0].keepUnchanged(on.A, m.AToB, start.AToB)
	sides[1].keepUnchanged(on.B, m.BToA, start.BToA)
	return m, nil
}

// keepUnchanged takes back what the way over the level has done to images that were not fitted.
func (s *side) keepUnchanged(on *shape.Level, images, before []mesh.SurfacePoint) {
	for v := range images {
		if !s.active[s.Heaviest(s.Source.PlaceOf(v, on.Source))] || !images[v].Exists() {
			images[v] = before[v]
		}
	}
}
