package project

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// AllPins returns the pins of both kinds as points of faces, in the order of their numbers.
func (s Setup) AllPins() []solver.SurfacePin {
	if len(s.Pins) == 0 {
		return slices.Clone(s.SurfacePins)
	}
	onA, onB := s.Inputs[A].vertexPlacer(), s.Inputs[B].vertexPlacer()
	return append(collect(s.Pins, func(pin solver.Pin) solver.SurfacePin { return solver.SurfacePin{A: onA(pin.A), B: onB(pin.B)} }), s.SurfacePins...)
}

// vertexPlacer returns a function that gives a vertex as a point of a face: the nearest one, if no face uses the vertex.
func (in Input) vertexPlacer() func(vertex int) mesh.SurfacePoint {
	points, locator := in.Model.VertexPoints(), sync.OnceValue(func() *mesh.Locator { return mesh.NewLocator(in.Model.Mesh) })
	return func(vertex int) mesh.SurfacePoint {
		if points[vertex].Exists() {
			return points[vertex]
		}
		return locator().Nearest(in.Model.Vertices[vertex], nil)
	}
}

// Mirror finds the symmetry of both models, with which guidance on one side gets its twin on the other.
func (s Setup) Mirror(ctx context.Context) (*solver.Mirror, error) {
	shapes, _, err := s.problem(ctx)
	if err != nil {
		return nil, err
	}
	return solver.NewMirror(ctx, shapes[A], shapes[B])
}

// Correct bends a run's maps to meet the setup's pins and curves, as solver.Correct does.
func (s Setup) Correct(ctx context.Context, run *Run) (corrected *solver.Result, overturns bool, err error) {
	shapes, options, err := s.problem(ctx)
	if err != nil {
		return nil, false, err
	}
	return solver.Correct(ctx, shapes[A], shapes[B], run.Result, options)
}

func (s Setup) checkGuidance() error {
	var problems []error
	for _, pin := range s.SurfacePins {
		problems = append(problems, s.Inputs[A].checkPoints(pin.A), s.Inputs[B].checkPoints(pin.B))
	}
	for i, curve := range s.Curves {
		if min(len(curve.A), len(curve.B)) < 2 {
			return fmt.Errorf("curve %d needs two points or more on each model", i+1)
		}
		problems = append(problems, s.Inputs[A].checkPoints(curve.A...), s.Inputs[B].checkPoints(curve.B...))
	}
	return firstError(problems...)
}

func (in Input) checkPoints(points ...mesh.SurfacePoint) error {
	for _, p := range points {
		if err := in.checkFace(p.Face); err != nil {
			return err
		}
		if !inTriangle(p.Weights) {
			return fmt.Errorf("the weights %v are not those of a point in a triangle of %s: none may be negative, and they must add up to 1", p.Weights, in.Name)
		}
	}
	return nil
}
