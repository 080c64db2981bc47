//go:build !headless

package window

import (
	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/viewport"
)

const toolBrush = "Brush"

// brushTool paints the faces in sight as a hole.
type brushTool struct {
	idleTool
	panel *holesPanel
}

func (brushTool) about() toolInfo {
	return toolInfo{
		name: toolBrush, key: fyne.KeyB, tab: tabHoles,
		icon: "M19.5 2.5 21.5 4.5 12.8 15 9 11.2zM7.8 12.6l3.6 3.6c0 3.3-3.9 5.3-8.9 4.8 2.5-2 1-7.4 5.3-8.4z",
	}
}

func (brushTool) hint() string {
	return "Drag to mark faces as a hole, Ctrl+drag to erase. A drag beside the shape orbits."
}

func (t brushTool) hover(view *pane, pointer viewport.Pointer) {
	view.view.ShowRing(pointer.At, float32(t.panel.brushRadius))
}

func (t brushTool) click(view *pane, pointer viewport.Pointer) {
	if drag := t.grab(view, pointer); drag != nil {
		drag.End()
	}
}

func (t brushTool) grab(view *pane, start viewport.Pointer) *viewport.Drag {
	if !start.Point.Exists() || !t.panel.paintable(view) {
		view.view.ClearCursors()
		return nil
	}
	s := t.panel.beginStroke(view.side, t.panel.erase != (start.Control || start.Right))
	last, radius := start.At, float32(t.panel.brushRadius)
	move := func(pointer viewport.Pointer) {
		if t.panel.stroke != s {
			return
		}
		s.apply(view.view.Select(func(at fyne.Position) bool { return viewport.NearSegment(at, last, pointer.At, radius) }, false)...)
		if pointer.Point.Exists() { // a face may be larger than the brush
			s.apply(pointer.Point.Face)
		}
		last = pointer.At
		view.view.ShowRing(last, radius)
		t.panel.stage.draw()
	}
	move(start)
	return &viewport.Drag{Move: move, End: func() { t.panel.endStroke(s, "Brush") }}
}
