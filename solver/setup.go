package solver

import (
	"context"
	"errors"
	"fmt"
	"math"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
)

// setUp makes the surfaces, and places the guidance that lies on these two bodies.
func (m *match) setUp(ctx context.Context) error {
	if err := m.checkMemory(); err != nil {
		return err
	}
	if err := m.equaliseGenus(ctx); err != nil {
		return err
	}
	m.sides = [2]assembly.Side{{Body: m.inputA.Body, Matched: m.a.Surface}, {Body: m.inputB.Body, Matched: m.b.Surface}}
	err := m.placePins(ctx)
	m.placeSeed()
	return err
}

func (m *match) hasShell() bool { return m.inputA.HasShell() || m.inputB.HasShell() }

func (m *match) warn(format string, arguments ...any) {
	m.result.Warnings = append(m.result.Warnings, fmt.Sprintf(format, arguments...))
}

// equaliseGenus cuts the handles that only one shape has, since no one-to-one map can keep them.
// Those of two shells are where pieces happen to touch, so all of them go, and without a warning.
func (m *match) equaliseGenus(ctx context.Context) error {
	bodies := [2]*body{m.inputA, m.inputB}
	a, b, err := shape.Both(ctx, 0, 1, func(side int) (*prepare.Surface, error) {
		if m.unglued[side] {
			return bodies[side].Surface.Unglued(ctx)
		}
		return bodies[side].Surface, nil
	})
	if err != nil {
		return err
	}
	surfaces, genus := [2]*prepare.Surface{a, b}, min(a.Genus(), b.Genus())
	if m.inputA.HasShell() && m.inputB.HasShell() {
		genus = 0
	}
	m.a, m.b, err = shape.Both(ctx, 0, 1, func(side int) (*shape.Shape, error) { return bodies[side].shapeOf(ctx, surfaces[side], genus) })
	if err != nil {
		return err
	}
	lastNote := func(s *prepare.Surface) string { return s.Notes[len(s.Notes)-1].Description }
	for side, matched := range [2]*shape.Shape{m.a, m.b} {
		if m.turned[side] {
			m.warn("%c is an open sheet, and was turned over: the shapes match better with its back as its front.", "AB"[side])
		}
		if m.unglued[side] {
			m.warn("On %c: %s, as the shapes then match better.", "AB"[side], lastNote(surfaces[side]))
		}
		if surfaces[side].Genus() > genus && !bodies[side].HasShell() {
			m.warn("A has genus %d and B has genus %d. On %c: %s", a.Genus(), b.Genus(), "AB"[side], lastNote(matched.Surface))
		}
	}
	return nil
}

func (o *Options) checkFeatures(a, b *Shape) error {
	if o.FeaturesA == nil && o.FeaturesB == nil {
		return nil
	}
	if len(o.FeaturesA) == 0 || len(o.FeaturesB) == 0 || len(o.FeaturesA[0]) == 0 {
		return errors.New("features are missing for one mesh: give them for both, or for neither")
	}
	width := len(o.FeaturesA[0])
	return errors.Join(checkFeatures("A", o.FeaturesA, a, width), checkFeatures("B", o.FeaturesB, b, width))
}

func checkFeatures(name string, features [][]float32, s *Shape, width int) error {
	if len(features) != len(s.input.Vertices) {
		return fmt.Errorf("the features of %s have %d rows, but %s has %d vertices: give a row for each", name, len(features), name, len(s.input.Vertices))
	}
	for v, row := range features {
		if len(row) != width {
			return fmt.Errorf("vertex %d of %s has %d features, but vertex 0 of A has %d: give all the same number", v, name, len(row), width)
		}
		for _, value := range row {
			if math.IsNaN(float64(value)) || math.IsInf(float64(value), 0) {
				return fmt.Errorf("vertex %d of %s has the feature %v: replace it by a number", v, name, value)
			}
		}
	}
	return nil
}

// surfaceFeatures returns the features of a surface's vertices. Those inside a patch get zeros.
func surfaceFeatures(features [][]float32, side assembly.Side) [][]float32 {
	if features == nil {
		return nil
	}
	surface := side.Matched
	rows, zeros := make([][]float32, len(surface.Mesh.Vertices)), make([]float32, len(features[0]))
	for v, p := range surface.Mesh.VertexPoints() {
		rows[v] = zeros
		if nearest := side.Model.NearestVertex(side.ToModel(p)); nearest >= 0 {
			rows[v] = features[nearest]
		}
	}
	return rows
}
