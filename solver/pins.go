package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// placePins finds the pins on the surfaces. Messages number them from 1, as the window does.
func (m *match) placePins(ctx context.Context) error {
	var numbers []int
	for i, pin := range m.Pins {
		onA, err := placeVertex(m.a, pin.A, i, "A")
		if err != nil {
			return err
		}
		onB, err := placeVertex(m.b, pin.B, i, "B")
		if err != nil {
			return err
		}
		placed := shape.Pin{A: onA, B: onB}
		k := slices.IndexFunc(m.pins, func(p shape.Pin) bool { return p.A == onA || p.B == onB })
		switch {
		case k < 0:
			m.pins, numbers = append(m.pins, placed), append(numbers, i+1)
		case m.pins[k].B != onB:
			return fmt.Errorf("pins %d and %d contradict each other: they match one point of A to two points of B. Move or delete one", numbers[k], i+1)
		case m.pins[k].A != onA:
			return fmt.Errorf("pins %d and %d contradict each other: they match two points of A to one point of B. Move or delete one", numbers[k], i+1)
		}
	}
	return m.warnOfStrainedPins(ctx, numbers)
}

func placeVertex(s *shape.Shape, vertex, pin int, side string) (mesh.SurfacePoint, error) {
	places := s.Surface.FromInput
	if vertex < 0 || vertex >= len(places) {
		return mesh.Nowhere(), fmt.Errorf("pin %d names vertex %d of %s, which has vertices 0 to %d: correct or delete the pin", pin+1, vertex, side, len(places)-1)
	}
	if !places[vertex].Exists() {
		return mesh.Nowhere(), fmt.Errorf("pin %d lies in a part of %s that is marked as a hole: move the pin, or erase the mark", pin+1, side)
	}
	return places[vertex], nil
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
				m.warn("Pins %d and %d seem to contradict each other: they are close on one shape and far apart on the other. Both are kept; check them.", numbers[k], numbers[i])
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
func (m *match) meetPins() {
	a, b := m.inputA.input, m.inputB.input
	if len(m.Pins) == 0 {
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
	for _, pin := range m.Pins {
		meet(a, m.result.AToB, pin.A, pointsB[pin.B])
		meet(b, m.result.BToA, pin.B, pointsA[pin.A])
	}
}
