//go:build !headless

package window

import (
	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
)

var sides = [2]project.Side{project.A, project.B}

// session is the open project as every panel sees it: a snapshot to read, and the way to change it.
type session struct {
	tasks   *task.Runner
	project *project.Project
	state   project.State
	// key stands for state.Setup.
	key setupKey
	// message stands in the status bar, from the next refresh until the next edit.
	message string

	// refresh brings everything on the screen up to date with the project.
	refresh func()
	// refuse tells why an edit was not made.
	refuse func(error)
}

func (s *session) say(message string) { s.message = message }

// edit makes one undoable change. Other guidance brings other answers, so the choice among them lapses.
func (s *session) edit(name string, change func(*project.State)) {
	s.say("")
	err := s.project.Edit(name, func(next *project.State) {
		answer := next.Settings.Hypothesis
		if change(next); next.Settings.Hypothesis == answer && keyOf(next.Setup).guidance != s.key.guidance {
			next.Settings.Hypothesis = 0
		}
	})
	if err != nil {
		s.refuse(err)
	}
	s.refresh()
}

func (s *session) ready() bool { return s.state.Ready() }

func (s *session) matched() bool { return s.state.Run() != nil }

func (s *session) isOpen(side project.Side) func() bool {
	return func() bool { return s.state.Inputs[side].Model != nil }
}

func not(condition func() bool) func() bool { return func() bool { return !condition() } }

// toggle is a command that flips a choice of display.
func (s *session) toggle(label string, key fyne.KeyName, on *bool) kit.Command {
	return kit.Command{Label: label, Key: key, Checked: func() bool { return *on }, Run: func() {
		*on = !*on
		s.refresh()
	}}
}
