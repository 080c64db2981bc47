package project

import (
	"errors"
	"fmt"
	"slices"

	"meshmatch/solver"
)

// Side names one of the two models. It indexes every pair in this package.
type Side int

// The sides.
const (
	A Side = iota
	B
)

var sides = [...]Side{A, B}

// String returns "A" or "B".
func (s Side) String() string { return [...]string{"A", "B"}[s] }

// Other returns the opposite side.
func (s Side) Other() Side { return 1 - s }

// letter and direction name a side, and the map from it, in files.
func (s Side) letter() string    { return [...]string{"a", "b"}[s] }
func (s Side) direction() string { return s.letter() + "_to_" + s.Other().letter() }

// Setup is all that decides the result of a match. Faces are numbered by the models' triangles.
type Setup struct {
	Inputs [2]Input
	Pins   []solver.Pin
	// SurfacePins lie anywhere on a face. They are numbered after Pins.
	SurfacePins []solver.SurfacePin
	// Curves share their lists of points with other states, so replace those and never change them.
	Curves []solver.CurvePair
	// Seed is the initial triangle. Nil leaves it to the paper's rule.
	Seed *solver.Seed
	// HolePairs says which holes lie at the same place. A hole is named by a vertex of its loop on
	// each side, such as solver.Hole.Vertex, so that a pair outlasts changes to the marks.
	HolePairs [][2]int
	Settings  Settings
	// Sources lists further files that the setup was read from, such as a list of pins.
	// Like the models' own files, they are never overwritten. The list is not saved.
	Sources []string
}

// State is a snapshot of a project.
type State struct {
	Setup
	Transfer TransferSettings
	// Runs lists the matches made so far, oldest first. Shown is the index of the one in use.
	Runs  []*Run
	Shown int
}

// Run returns the run in use, or nil before the first match.
func (s State) Run() *Run {
	if len(s.Runs) == 0 {
		return nil
	}
	return s.Runs[s.Shown]
}

// Ready reports whether both models are open.
func (s Setup) Ready() bool { return s.Inputs[A].Model != nil && s.Inputs[B].Model != nil }

var (
	errNotReady = errors.New("open a model on both sides first")
	errNoRun    = errors.New("there is no match yet; match the models first")
)

func (s Setup) sameMeshes(other Setup) bool {
	return s.Inputs[A].mesh() == other.Inputs[A].mesh() && s.Inputs[B].mesh() == other.Inputs[B].mesh()
}

func (s *State) clone() *State {
	next := *s
	for side := range next.Inputs {
		next.Inputs[side].Marks = cloneMarks(s.Inputs[side].Marks)
		next.Inputs[side].Hidden = slices.Clone(s.Inputs[side].Hidden)
	}
	next.Pins, next.HolePairs, next.Runs = slices.Clone(s.Pins), slices.Clone(s.HolePairs), slices.Clone(s.Runs)
	next.SurfacePins, next.Curves = slices.Clone(s.SurfacePins), slices.Clone(s.Curves)
	if s.Seed != nil {
		next.Seed = new(*s.Seed)
	}
	return &next
}

func (s *State) validate() error {
	if s.Shown < 0 || s.Shown >= max(1, len(s.Runs)) {
		return fmt.Errorf("run %d does not exist", s.Shown)
	}
	for _, run := range s.Runs {
		if !s.sameMeshes(run.Setup) {
			return fmt.Errorf("run %d belongs to other models", run.Number)
		}
	}
	return firstError(s.Transfer.Validate(), s.Setup.validate())
}

func (s Setup) validate() error {
	a, b := s.Inputs[A], s.Inputs[B]
	problems := []error{a.validate(), b.validate(), s.Settings.Validate(), s.checkGuidance()}
	for _, pin := range s.Pins {
		problems = append(problems, a.checkVertex(pin.A), b.checkVertex(pin.B))
	}
	for _, pair := range s.HolePairs {
		problems = append(problems, a.checkVertex(pair[A]), b.checkVertex(pair[B]))
	}
	if s.Seed != nil {
		problems = append(problems, a.checkFace(s.Seed.FaceA))
		if s.Seed.FaceB >= 0 {
			problems = append(problems, b.checkFace(s.Seed.FaceB))
		}
	}
	return firstError(problems...)
}

func firstError(problems ...error) error {
	for _, err := range problems {
		if err != nil {
			return err
		}
	}
	return nil
}
