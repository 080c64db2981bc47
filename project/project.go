// Package project is the document that the window and the command line share: two models, the
// guidance that a person gave, and the matches made so far. It reads and writes all their files.
//
// A State is an immutable snapshot, so long work reads one on any goroutine while editing goes on.
// A Project is the history of its states:
//
//	run, err := p.State().Match(ctx, project.Control{})
//	if err == nil {
//		err = p.AddRun(run)
//	}
package project

import (
	"errors"
	"slices"
	"sync"
)

// maxUndo bounds the history, and so the models and results that it keeps alive.
const maxUndo = 200

// Project is a State with its undo history, its view and its file. It is safe for concurrent use.
type Project struct {
	saving sync.Mutex // keeps an earlier save from ending after a later one

	mu      sync.Mutex
	history []step // never empty
	at      int    // the step that is current
	saved   *State // what the file holds, or nil if no step was ever saved
	path    string
	view    View
}

// step is a state and the name of the edit that led to it.
type step struct {
	name  string
	state *State
}

// New returns an unmodified project with no file that starts from a setup, which may be empty.
func New(setup Setup) *Project {
	return start(&State{Setup: setup})
}

func start(state *State) *Project {
	return &Project{history: []step{{state: state}}, saved: state}
}

// State returns the current snapshot. The caller must not change what it points to.
func (p *Project) State() State {
	p.mu.Lock()
	defer p.mu.Unlock()
	return *p.current()
}

func (p *Project) current() *State { return p.history[p.at].state }

// Edit makes one undoable change, with a name such as "Add Pin". The change works on a copy whose
// lists, maps and seed are its own; models, features and runs are shared and must only be replaced.
// It must not call the project. If the outcome is not valid, nothing changes.
func (p *Project) Edit(name string, change func(*State)) error {
	return p.edit(name, func(s *State) error {
		change(s)
		return nil
	})
}

func (p *Project) edit(name string, change func(*State) error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	next := p.current().clone()
	if err := change(next); err != nil {
		return err
	}
	if err := next.validate(); err != nil {
		return err
	}
	p.history = slices.Delete(p.history, p.at+1, len(p.history))
	p.history = append(p.history, step{name, next})
	p.history = slices.Delete(p.history, 0, max(0, len(p.history)-1-maxUndo))
	p.at = len(p.history) - 1
	return nil
}

// SetInput puts another model on one side, as one undoable edit. The pins, curves, hole pairs, initial
// triangle and runs that belonged to the old model go with it.
func (p *Project) SetInput(side Side, input Input) error {
	return p.Edit("Open "+side.String(), func(s *State) {
		s.Inputs[side].shapes.release()
		s.Inputs[side] = input
		s.Pins, s.HolePairs, s.Runs, s.Shown, s.Settings.Hypothesis = nil, nil, nil, 0, 0
		s.SurfacePins, s.Curves = nil, nil
		if side == A {
			s.Seed = nil
		} else if s.Seed != nil {
			s.Seed.FaceB = -1
		}
	})
}

// AddRun numbers a finished run, lists it and shows it, as one undoable edit.
// It fails if another model was opened since the run began.
func (p *Project) AddRun(run *Run) error {
	name := "Match"
	if run.Imported != "" {
		name = "Load Map"
	}
	return p.edit(name, func(s *State) error { return s.addRun(run) })
}

// AmendRun is AddRun as part of the last edit, for a match that only followed that edit: one undo takes back both.
// The run takes the place of the superseded one, which may be nil.
func (p *Project) AmendRun(run, superseded *Run) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	next := p.current().clone()
	next.Runs = slices.DeleteFunc(next.Runs, func(other *Run) bool { return other == superseded })
	if err := firstError(next.addRun(run), next.validate()); err != nil {
		return err
	}
	p.history[p.at].state = next
	return nil
}

func (s *State) addRun(run *Run) error {
	if !s.sameMeshes(run.Setup) {
		return errors.New("another model was opened during the match; match again")
	}
	numbered := *run
	numbered.Number = 1
	for _, earlier := range s.Runs {
		numbered.Number = max(numbered.Number, earlier.Number+1)
	}
	s.Runs, s.Shown = append(s.Runs, &numbered), len(s.Runs)
	return nil
}

// Undo takes back the last edit, if there is one.
func (p *Project) Undo() { p.move(-1) }

// Redo makes again the edit last taken back, if there is one.
func (p *Project) Redo() { p.move(1) }

func (p *Project) move(steps int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.at = min(max(p.at+steps, 0), len(p.history)-1)
}

// History names the edits that Undo and Redo would act on. A name is empty if there is none.
func (p *Project) History() (undo, redo string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.at > 0 {
		undo = p.history[p.at].name
	}
	if p.at+1 < len(p.history) {
		redo = p.history[p.at+1].name
	}
	return undo, redo
}

// Modified reports whether closing the project would lose an edit.
func (p *Project) Modified() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.current() != p.saved
}

// Path returns the file that the project was opened from or last saved to, or "".
func (p *Project) Path() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.path
}

// View returns how the project is looked at.
func (p *Project) View() View {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.view
}

// SetView records how the project is looked at. The view is saved, but changing it is not an edit.
func (p *Project) SetView(view View) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.view = view
}
