package solver

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// checkPins numbers pins from 1, as the window does.
func (o *Options) checkPins(a, b *Shape) error {
	for i, pin := range o.Pins {
		if err := cmp.Or(a.checkPin(pin.A, i+1, "A"), b.checkPin(pin.B, i+1, "B")); err != nil {
			return err
		}
	}
	return nil
}

func (s *Shape) checkPin(vertex, pin int, side string) error {
	switch {
	case vertex < 0 || vertex >= len(s.input.Vertices):
		return fmt.Errorf("pin %d names vertex %d of %s, which has vertices 0 to %d: correct or delete the pin", pin, vertex, side, len(s.input.Vertices)-1)
	case s.bodyAt(vertex) == nil:
		return fmt.Errorf("pin %d lies on a part of %s that is left out of the match: move the pin, or take the part back in", pin, side)
	case !s.bodyAt(vertex).PlaceVertex(vertex).Exists():
		return fmt.Errorf("pin %d lies in a part of %s that is marked as a hole, or that marks cut off: move the pin, or erase the mark", pin, side)
	}
	return nil
}

// placePins finds the pins of these two bodies on the surfaces.
func (m *match) placePins(ctx context.Context) error {
	var numbers []int
	for i, pin := range m.Pins {
		if !m.inputA.Holds(pin.A) {
			continue
		}
		placed := shape.Pin{A: m.inputA.PlaceVertex(pin.A), B: m.inputB.PlaceVertex(pin.B)}
		k := slices.IndexFunc(m.pins, func(p shape.Pin) bool { return p.A == placed.A || p.B == placed.B })
		if k < 0 {
			m.pins, numbers = append(m.pins, placed), append(numbers, i+1)
			continue
		}
		// Two points of the model may lie under one of the surface. Their pins are still met in the end.
		earlier := m.Pins[numbers[k]-1]
		switch sameA, sameB := m.inputA.OnePoint(pin.A, earlier.A), m.inputB.OnePoint(pin.B, earlier.B); {
		case sameA && !sameB:
			return fmt.Errorf("pins %d and %d contradict each other: they match one point of A to two points of B. Move or delete one", numbers[k], i+1)
		case sameB && !sameA:
			return fmt.Errorf("pins %d and %d contradict each other: they match two points of A to one point of B. Move or delete one", numbers[k], i+1)
		}
	}
	return m.warnOfStrainedPins(ctx, numbers)
}

// warnOfStrainedPins names pins that are far apart on one shape and close on the other.
func (m *match) warnOfStrainedPins(ctx context.Context, numbers []int) error {
	// Distances are over √area, in which a person is about 1.3 tall.
	const leastDifference, leastRatio, mostWarnings = 0.25, 3, 5
	if len(m.pins) < 2 {
		return nil
	}
	pair, err := shape.ResampledPair(ctx, m.a, m.b, shape.CoarseFaces)
	if err != nil {
		return err
	}
	alongA, alongB, err := shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) (*shape.Geodesics, error) { return l.Geodesics(ctx) })
	if err != nil {
		return err
	}
	pins, warnings := pair.Pins(m.pins), 0
	for i, pin := range pins {
		fromA, fromB := alongA.From(pin.A), alongB.From(pin.B)
		for k, other := range pins[:i] {
			onA, onB := float64(fromA[pair.A.Heaviest(other.A)]), float64(fromB[pair.B.Heaviest(other.B)])
			if math.Abs(onA-onB) > leastDifference && max(onA, onB) > leastRatio*min(onA, onB) && warnings < mostWarnings {
				m.doubt(VerdictCheck, "Pins %d and %d seem to contradict each other: they are close on one shape and far apart on the other. Both are kept; check them.", numbers[k], numbers[i])
				warnings++
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// meetPins makes each pinned vertex map exactly to its partner, and with it every vertex at the same place.
func meetPins(r *Result, a, b *mesh.Mesh, pins []Pin) {
	if len(pins) == 0 {
		return
	}
	pointsA, pointsB := a.VertexPoints(), b.VertexPoints()
	meet := func(source *mesh.Mesh, images []mesh.SurfacePoint, vertex int, partner mesh.SurfacePoint) {
		for v, position := range source.Vertices {
			if position == source.Vertices[vertex] && partner.Exists() {
				images[v] = partner
			}
		}
	}
	for _, pin := range pins {
		meet(a, r.AToB, pin.A, pointsB[pin.B])
		meet(b, r.BToA, pin.B, pointsA[pin.A])
	}
}
