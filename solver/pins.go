package solver

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
)

func (m *match) place(pin modelPin) shape.Pin {
	return shape.Pin{A: pin.ends[0].placeOn(m.inputA), B: pin.ends[1].placeOn(m.inputB)}
}

// placePins keeps the guidance of these two bodies, and finds it on the surfaces.
func (m *match) placePins(ctx context.Context) error {
	m.guidance = slices.DeleteFunc(slices.Clone(m.guidance), func(pin modelPin) bool { return !m.inputA.Holds(pin.ends[0].vertex) })
	var numbers []int
	var kept []modelPin
	for _, pin := range m.guidance {
		if pin.onCurve {
			continue
		}
		placed := m.place(pin)
		k := slices.IndexFunc(m.pins, func(p shape.Pin) bool { return p.A == placed.A || p.B == placed.B })
		if k < 0 {
			m.pins, numbers, kept = append(m.pins, placed), append(numbers, pin.number), append(kept, pin)
			continue
		}
		// Two points of the model may lie under one of the surface. Their pins are still met in the end.
		earlier := kept[k]
		switch sameA, sameB := pin.ends[0].samePlace(earlier.ends[0], m.inputA), pin.ends[1].samePlace(earlier.ends[1], m.inputB); {
		case sameA && !sameB:
			return fmt.Errorf("pins %d and %d contradict each other: they match one point of A to two points of B. Move or delete one", numbers[k], pin.number)
		case sameB && !sameA:
			return fmt.Errorf("pins %d and %d contradict each other: they match two points of A to one point of B. Move or delete one", numbers[k], pin.number)
		}
	}
	err := m.warnOfStrainedPins(ctx, numbers)
	m.placeCurves()
	return err
}

// placeCurves gives the search as many points of the curves as its coarse levels can tell apart.
func (m *match) placeCurves() {
	const spacing = 0.03
	a, b := m.a.Surface.Mesh, m.b.Surface.Mesh
	apartA, apartB := spacing*math.Sqrt(a.Area()), spacing*math.Sqrt(b.Area())
	for _, pin := range m.guidance {
		placed := m.place(pin)
		if pin.onCurve && !slices.ContainsFunc(m.pins, func(p shape.Pin) bool {
			return r3.Norm(r3.Sub(a.Position(p.A), a.Position(placed.A))) < apartA && r3.Norm(r3.Sub(b.Position(p.B), b.Position(placed.B))) < apartB
		}) {
			m.pins = append(m.pins, placed)
		}
	}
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
