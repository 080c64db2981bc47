//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
)

const toolLoop = "Loop"

// loopTool says what lies beyond a boundary loop.
type loopTool struct {
	idleTool
	panel *holesPanel
}

func (loopTool) about() toolInfo {
	return toolInfo{
		name: toolLoop, key: fyne.KeyH, tab: tabHoles,
		icon: "M8 3h8l5 5v8l-5 5H8l-5-5V8zm1.1 2.6L5.6 9.1v5.8l3.5 3.5h5.8l3.5-3.5V9.1l-3.5-3.5z",
	}
}

func (loopTool) hint() string {
	return "Click a loop to switch between missing surface (solid) and a small gap (pale)."
}

func (t loopTool) click(view *pane, pointer viewport.Pointer) {
	for _, hole := range t.panel.of(view.side) {
		if !view.unseen.VertexInSight(hole.Vertex) || !touches(view, pointer.At, ring(view.placed(), hole.Loop)) {
			continue
		}
		if t.panel.selected[view.side] = hole.Vertex; !pointer.Right && !hole.Painted {
			t.panel.flip(view.side, hole)
		}
		t.panel.refresh()
		return
	}
}

// touches reports whether a visible piece of a path is drawn within reach of a place.
func touches(view *pane, at fyne.Position, path []r3.Vec) bool {
	for i := 1; i < len(path); i++ {
		from, seenFrom := view.view.Locate(path[i-1])
		to, seenTo := view.view.Locate(path[i])
		if (seenFrom || seenTo) && viewport.NearSegment(at, from, to, grabReach) {
			return true
		}
	}
	return false
}
