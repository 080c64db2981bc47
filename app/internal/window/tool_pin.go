//go:build !headless

package window

import (
	"fmt"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/project"
	"meshmatch/solver"
)

const toolPin = "Pin"

// pinTool places and moves pins.
type pinTool struct {
	idleTool
	panel *pinsPanel
}

func (pinTool) about() toolInfo {
	return toolInfo{
		name: toolPin, key: fyne.KeyP, tab: tabGuide,
		icon: "M12 2a5.5 5.5 0 0 0-1.2 10.87V20l1.2 2.5 1.2-2.5v-7.13A5.5 5.5 0 0 0 12 2z",
	}
}

func (t pinTool) hint() string {
	if t.panel.pending != nil {
		return fmt.Sprintf("Now click the same point on %s. Escape gives up.", t.panel.pending.side.Other())
	}
	return "Click a point on A, then its partner on B. Drag a pin to move it, right-click to delete it."
}

func (t pinTool) giveUp() bool {
	defer t.panel.reset()
	return t.panel.pending != nil
}

func (t pinTool) click(view *pane, pointer viewport.Pointer) {
	hit, vertex := t.panel.pinAt(view, pointer), view.framed.NearestVertex(view.onModel(pointer))
	completes := t.panel.pending != nil && t.panel.pending.side != view.side
	switch {
	case pointer.Right && hit >= 0:
		t.panel.remove(hit)
	case pointer.Right:
		t.panel.reset()
	case completes && vertex >= 0:
		var pin solver.Pin
		*endOf(&pin, t.panel.pending.side), *endOf(&pin, view.side) = t.panel.pending.vertex, vertex
		t.panel.selected, t.panel.pending = len(t.panel.state.Pins), nil
		t.panel.edit("Add Pin", func(s *project.State) { s.Pins = append(s.Pins, pin) })
	case hit >= 0:
		t.panel.selected, t.panel.pending = hit, nil
	case vertex >= 0 && t.panel.ready():
		t.panel.selected, t.panel.pending = -1, &pinEnd{view.side, vertex}
	}
	t.panel.say("")
	t.panel.refresh()
}

func (t pinTool) grab(view *pane, pointer viewport.Pointer) *viewport.Drag {
	hit := t.panel.pinAt(view, pointer)
	if hit < 0 {
		return nil
	}
	end := &pinEnd{view.side, *endOf(&t.panel.state.Pins[hit], view.side)}
	t.panel.selected, t.panel.pending, t.panel.dragged = hit, nil, end
	tip, _ := view.view.Locate(view.placed().Vertices[end.vertex])
	return &viewport.Drag{
		Offset: tip.Subtract(pointer.At),
		Move: func(pointer viewport.Pointer) {
			if point := view.onModel(pointer); point.Exists() {
				end.vertex = view.framed.NearestVertex(point)
				t.panel.stage.draw()
			}
		},
		End: func() {
			held := t.panel.dragged == end // an undo during the drag lets go
			if t.panel.dragged = nil; held && end.vertex != *endOf(&t.panel.state.Pins[hit], end.side) {
				t.panel.edit("Move Pin", func(s *project.State) { *endOf(&s.Pins[hit], end.side) = end.vertex })
			}
			t.panel.refresh()
		},
	}
}
