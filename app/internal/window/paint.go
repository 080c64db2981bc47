//go:build !headless

package window

import (
	"meshmatch/app/internal/window/kit"
	"meshmatch/project"
)

// stroke is the painted faces of one side while the mouse button is down. It becomes one edit.
type stroke struct {
	side    project.Side
	painted []bool
	erases  bool
	changed bool
}

func (h *holesPanel) beginStroke(side project.Side, erases bool) *stroke {
	h.stroke = &stroke{side: side, painted: make([]bool, len(h.key.meshes[side].Faces)), erases: erases}
	for _, face := range h.state.Inputs[side].Marks.Faces {
		h.stroke.painted[face] = true
	}
	return h.stroke
}

func (s *stroke) apply(faces ...int) {
	for _, face := range faces {
		s.changed = s.changed || s.painted[face] == s.erases
		s.painted[face] = !s.erases
	}
}

func (s *stroke) faces() []int {
	var faces []int
	for face, painted := range s.painted {
		if painted {
			faces = append(faces, face)
		}
	}
	return faces
}

func (h *holesPanel) endStroke(s *stroke, edit string) {
	current := h.stroke == s
	if h.stroke = nil; current && s.changed {
		h.edit(edit, func(state *project.State) { state.Inputs[s.side].Marks.Faces = s.faces() })
	}
}

// painted returns a side's painted faces as they look now.
func (h *holesPanel) painted(side project.Side) []int {
	if h.stroke != nil && h.stroke.side == side {
		return h.stroke.faces()
	}
	return h.state.Inputs[side].Marks.Faces
}

// paintable makes sure that the model's own faces are what is drawn. If they were not, the gesture is spent on that.
func (h *holesPanel) paintable(view *pane) bool {
	if view.look.surface == nil && view.exactMorph() == nil {
		return true
	}
	h.stage.morph = 0
	h.stage.show(showClay)
	return false
}

func (h *holesPanel) hasPaint(side project.Side) bool {
	return len(h.state.Inputs[side].Marks.Faces) > 0
}

func (h *holesPanel) invertCommand(side project.Side) kit.Command {
	return kit.Command{Label: "Invert", Enabled: func() bool { return h.hasPaint(side) }, Run: func() {
		s := h.beginStroke(side, false)
		for face := range s.painted {
			s.painted[face], s.changed = !s.painted[face], true
		}
		h.endStroke(s, "Invert Painted Faces")
	}}
}

func (h *holesPanel) clearCommand(side project.Side) kit.Command {
	return kit.Command{Label: "Clear", Enabled: func() bool { return h.hasPaint(side) }, Run: func() {
		h.edit("Clear Painted Faces", func(s *project.State) { s.Inputs[side].Marks.Faces = nil })
	}}
}
