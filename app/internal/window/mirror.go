//go:build !headless

package window

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/solver"
)

// mirror gives each new pin and curve its twin, while it is switched on.
type mirror struct {
	*desk
	live *live
	// found is nil while it is off, or while search is still finding the symmetry.
	found  *solver.Mirror
	search *task.Job
}

func (m *mirror) reset() {
	if m.search != nil {
		m.search.Cancel()
	}
	m.found, m.search = nil, nil
}

func (m *mirror) on() bool { return m.found != nil || m.search != nil }

func (m *mirror) command() kit.Command {
	return kit.Command{Label: "Mirror Pins and Curves", Key: fyne.KeyR, Enabled: m.ready, Checked: m.on, Run: func() {
		if m.on() {
			m.reset()
		} else {
			m.find()
		}
		m.refresh()
	}}
}

// find also mirrors what is added while it takes its time.
func (m *mirror) find() {
	var job *task.Job
	setup, before := m.state.Setup, m.key.pins
	job = task.Start(m.tasks, "Finding the symmetry",
		func(ctx context.Context, _ task.Report) (*solver.Mirror, error) { return setup.Mirror(ctx) },
		func(found *solver.Mirror, err error) {
			if m.search != job {
				return
			}
			if m.search = nil; m.explain("Nothing can be mirrored", err) {
				return
			}
			if m.found = found; m.key.pins != before {
				m.completeCommand().Do()
			}
		})
	m.search = job
}

func (m *mirror) completeCommand() kit.Command {
	return kit.Command{Label: "Add Missing Twins", Enabled: func() bool { return m.found != nil }, Run: func() {
		had := m.state.AllPins()
		pins, curves := m.found.Complete(had, m.state.Curves)
		if len(pins) == len(had) && len(curves) == len(m.state.Curves) {
			m.say("No pin or curve lacks a twin.")
			m.refresh()
			return
		}
		m.live.change("Mirror", func(s *project.State) { s.Pins, s.SurfacePins, s.Curves = nil, pins, curves })
	}}
}

// twinOf returns the index of a pin's twin, or -1.
func (m *mirror) twinOf(pins []solver.SurfacePin, index int) int {
	if m.found == nil {
		return -1
	}
	return m.found.TwinAmong(pins, pins[index])
}

// withPin returns a copy of the pins in which one is moved, with its twin. An index past the end adds both.
func (m *mirror) withPin(pins []solver.SurfacePin, index int, pin solver.SurfacePin) []solver.SurfacePin {
	twin, hasTwin := solver.SurfacePin{}, false
	if m.found != nil {
		twin, hasTwin = m.found.Pin(pin)
	}
	if index == len(pins) {
		if pins = append(slices.Clip(pins), pin); hasTwin && m.found.TwinAmong(pins, pin) < 0 {
			pins = append(pins, twin)
		}
		return pins
	}
	moved := slices.Clone(pins)
	if other := m.twinOf(pins, index); other >= 0 && hasTwin {
		moved[other] = twin
	}
	moved[index] = pin
	return moved
}

// withTwin returns a curve, and its twin if it has one.
func (m *mirror) withTwin(curve solver.CurvePair) []solver.CurvePair {
	if m.found != nil {
		if twin, ok := m.found.Curve(curve); ok {
			return []solver.CurvePair{curve, twin}
		}
	}
	return []solver.CurvePair{curve}
}
