package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"meshmatch/solver/internal/shape"
)

// newMatch checks the options against the shapes, before any long work.
func newMatch(ctx context.Context, a, b *Shape, options Options) (*match, error) {
	m := &match{Options: options, inputA: a, inputB: b, progress: newReporter(options.Progress)}
	if options.TimeLimit > 0 {
		m.deadline = time.Now().Add(options.TimeLimit)
	}
	if err := errors.Join(options.check(), m.checkFeatures(), m.checkHolePairs()); err != nil {
		return nil, err
	}
	if err := m.checkMemory(); err != nil {
		return nil, err
	}
	if err := m.equaliseGenus(ctx); err != nil {
		return nil, err
	}
	if err := m.placePins(ctx); err != nil {
		return nil, err
	}
	return m, m.placeSeed()
}

func (m *match) warn(format string, arguments ...any) {
	m.result.Warnings = append(m.result.Warnings, fmt.Sprintf(format, arguments...))
}

// equaliseGenus cuts the handles that only one shape has, since no one-to-one map can keep them.
func (m *match) equaliseGenus(ctx context.Context) (err error) {
	genusA, genusB := m.inputA.surface.Genus(), m.inputB.surface.Genus()
	genus := min(genusA, genusB)
	m.a, m.b, err = shape.Both(ctx, m.inputA, m.inputB, func(s *Shape) (*shape.Shape, error) { return s.withGenus(ctx, genus) })
	if err != nil || genusA == genusB {
		return err
	}
	name, notes := "A", m.a.Surface.Notes
	if genusB > genusA {
		name, notes = "B", m.b.Surface.Notes
	}
	m.warn("A has genus %d and B has genus %d. On %s: %s", genusA, genusB, name, notes[len(notes)-1].Description)
	return nil
}

func (m *match) checkFeatures() error {
	if m.FeaturesA == nil && m.FeaturesB == nil {
		return nil
	}
	if len(m.FeaturesA) == 0 || len(m.FeaturesB) == 0 || len(m.FeaturesA[0]) == 0 {
		return errors.New("features are missing for one mesh: give them for both, or for neither")
	}
	width := len(m.FeaturesA[0])
	return errors.Join(checkFeatures("A", m.FeaturesA, m.inputA, width), checkFeatures("B", m.FeaturesB, m.inputB, width))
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
func surfaceFeatures(features [][]float32, s *Shape, matched *shape.Shape) [][]float32 {
	if features == nil {
		return nil
	}
	surface := matched.Surface
	rows, zeros := make([][]float32, len(surface.Mesh.Vertices)), make([]float32, len(features[0]))
	for v, p := range surface.Mesh.VertexPoints() {
		rows[v] = zeros
		if nearest := s.input.NearestVertex(surface.PointToInput(p)); nearest >= 0 {
			rows[v] = features[nearest]
		}
	}
	return rows
}
