package project

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/sync/errgroup"

	"meshmatch/solver"
)

// Control is how a match runs. Nothing in it changes the result. The zero value will do.
type Control struct {
	// Threads caps the threads in use. Zero means one for each core.
	Threads int
	// LP, if set, receives the finest integer program.
	LP io.Writer
	// Progress, if set, is called as the match goes on: never concurrently, but from any goroutine.
	Progress func(solver.Progress)
}

// Match solves the setup. It reuses whatever earlier matches prepared for the same inputs and marks.
// Check the run's Result.Consistent: some methods may end incomplete.
func (s Setup) Match(ctx context.Context, control Control) (*Run, error) {
	begun := time.Now()
	shapes, options, err := s.problem(ctx)
	if err != nil {
		return nil, err
	}
	options.Threads, options.LP, options.Progress = control.Threads, control.LP, control.Progress
	result, err := solver.MatchShapes(ctx, shapes[A], shapes[B], options)
	if err != nil {
		return nil, err
	}
	run := &Run{Setup: s, Result: result, Seconds: time.Since(begun).Seconds()}
	for side, shape := range shapes {
		for _, repair := range shape.Info().Repairs {
			run.Repairs[side] = append(run.Repairs[side], repair.Description)
		}
	}
	return run, nil
}

// Partners ranks the triangles of B that a triangle of A could start the rounding with, best first.
func (s Setup) Partners(ctx context.Context, faceA int) ([]solver.Partner, error) {
	s.Seed = &solver.Seed{FaceA: faceA, FaceB: -1}
	shapes, options, err := s.problem(ctx)
	if err != nil {
		return nil, err
	}
	options.Seed = nil
	return solver.Partners(ctx, shapes[A], shapes[B], faceA, options)
}

// problem puts the setup in the solver's terms.
func (s Setup) problem(ctx context.Context) (shapes [2]*solver.Shape, options solver.Options, err error) {
	if !s.Ready() {
		return shapes, options, errNotReady
	}
	if err := firstError(s.validate(), s.checkFeatures()); err != nil {
		return shapes, options, err
	}
	var group errgroup.Group
	for side, input := range s.Inputs {
		group.Go(func() (err error) {
			shapes[side], err = input.Shape(ctx)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return shapes, options, err
	}
	options = solver.Options{
		Quality: s.Settings.Quality, Faces: s.Settings.Faces, Method: s.Settings.Method, Dense: s.Settings.Dense,
		Energy: s.Settings.Energy, Scale: s.Settings.Scale, Patches: s.Settings.Patches, Aligned: s.Settings.Aligned,
		Hypothesis: s.Settings.Hypothesis, NoRefine: s.Settings.NoRefine, OneToOne: s.Settings.OneToOne, TimeLimit: s.Settings.TimeLimit,
		Pins: s.Pins, SurfacePins: s.SurfacePins, Curves: s.Curves,
		Seed: s.Seed, FeaturesA: s.Inputs[A].Features, FeaturesB: s.Inputs[B].Features,
	}
	options.HolePairs, err = s.holeIndices(shapes)
	return shapes, options, err
}

func (s Setup) checkFeatures() error {
	a, b := s.Inputs[A].Features, s.Inputs[B].Features
	switch {
	case len(a) == 0 && len(b) == 0:
		return nil
	case len(a) == 0 || len(b) == 0:
		return errors.New("only one model has features; give them for both or for neither")
	case len(a[0]) != len(b[0]):
		return fmt.Errorf("the features of %s have %d columns and those of %s have %d; they must be equal",
			s.Inputs[A].Name, len(a[0]), s.Inputs[B].Name, len(b[0]))
	}
	return nil
}

func (s Setup) holeIndices(shapes [2]*solver.Shape) ([]solver.HolePair, error) {
	var pairs []solver.HolePair
	for number, pair := range s.HolePairs {
		var found [2]int
		for side, vertex := range pair {
			var err error
			if found[side], err = s.Inputs[side].holeAt(shapes[side].Info().Holes, vertex); err != nil {
				return nil, fmt.Errorf("hole pair %d: %w", number+1, err)
			}
		}
		pairs = append(pairs, solver.HolePair{A: found[A], B: found[B]})
	}
	return pairs, nil
}

// holeAt returns the index of the hole that a vertex names, or else of the first whose loop passes
// through it. Positions are compared because a loop lists only one of several welded vertices.
func (in Input) holeAt(holes []solver.Hole, vertex int) (int, error) {
	for i, hole := range holes {
		if hole.Vertex == vertex {
			return i, nil
		}
	}
	for i, hole := range holes {
		for _, v := range hole.Loop {
			if in.Model.Vertices[v] == in.Model.Vertices[vertex] {
				return i, nil
			}
		}
	}
	return 0, fmt.Errorf("vertex %d of %s is not on the edge of a hole; `meshmatch info` lists the holes", vertex, in.Name)
}
