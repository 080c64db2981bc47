//go:build !headless

package window

import (
	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/viewport"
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
	if view.look.surface == nil {
		return true
	}
	h.stage.show(showClay)
	return false
}

func (h *holesPanel) brushTool() *tool {
	return &tool{
		name: toolBrush, key: fyne.KeyB, tab: tabHoles, grab: h.grabBrush,
		icon: "M19.5 2.5 21.5 4.5 12.8 15 9 11.2zM7.8 12.6l3.6 3.6c0 3.3-3.9 5.3-8.9 4.8 2.5-2 1-7.4 5.3-8.4z",
		hint: func() string {
			return "Drag to mark faces as a hole, Ctrl+drag to erase. A drag beside the shape orbits."
		},
		hover: func(view *pane, pointer viewport.Pointer) { view.view.ShowRing(pointer.At, float32(h.brushRadius)) },
		click: func(view *pane, pointer viewport.Pointer) {
			if drag := h.grabBrush(view, pointer); drag != nil {
				drag.End()
			}
		},
	}
}

func (h *holesPanel) grabBrush(view *pane, start viewport.Pointer) *viewport.Drag {
	if !start.Point.Exists() || !h.paintable(view) {
		view.view.ClearCursors()
		return nil
	}
	s := h.beginStroke(view.side, h.erase != (start.Control || start.Right))
	last, radius := start.At, float32(h.brushRadius)
	move := func(pointer viewport.Pointer) {
		if h.stroke != s {
			return
		}
		s.apply(view.view.Select(func(at fyne.Position) bool { return viewport.NearSegment(at, last, pointer.At, radius) }, false)...)
		if pointer.Point.Exists() { // a face may be larger than the brush
			s.apply(pointer.Point.Face)
		}
		last = pointer.At
		view.view.ShowRing(last, radius)
		h.stage.draw()
	}
	move(start)
	return &viewport.Drag{Move: move, End: func() { h.endStroke(s, "Brush") }}
}

func (h *holesPanel) lassoTool() *tool {
	return &tool{
		name: toolLasso, key: fyne.KeyL, tab: tabHoles, grab: h.grabLasso,
		icon: "M12 3c5.5 0 10 2.9 10 6.5S17.5 16 12 16c-1.3 0-2.5-.2-3.6-.4 .5 2.4-.6 4.9-3 6.4l-1.2-1.9c2.2-1.5 2.4-3.7 1.5-5.5" +
			"C3.4 13.4 2 11.6 2 9.5 2 5.9 6.5 3 12 3zm0 2.3c-4.3 0-7.6 1.9-7.6 4.2s3.3 4.2 7.6 4.2 7.6-1.9 7.6-4.2S16.3 5.3 12 5.3z",
		hint: func() string {
			return "Draw around faces to mark them as a hole, with Ctrl to erase. Middle-drag orbits."
		},
	}
}

func (h *holesPanel) grabLasso(view *pane, start viewport.Pointer) *viewport.Drag {
	const shortestPiece = 5
	if !h.paintable(view) {
		return nil
	}
	s, outline := h.beginStroke(view.side, h.erase != start.Control), []fyne.Position{start.At}
	return &viewport.Drag{
		Move: func(pointer viewport.Pointer) {
			if last := outline[len(outline)-1]; viewport.Distance(last, pointer.At) >= shortestPiece {
				view.view.ExtendTrail(last, pointer.At)
				outline = append(outline, pointer.At)
			}
		},
		End: func() {
			if view.view.ClearCursors(); h.stroke == s {
				s.apply(view.view.Select(func(at fyne.Position) bool { return viewport.Encloses(outline, at) }, h.through)...)
			}
			h.endStroke(s, "Lasso")
		},
	}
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
