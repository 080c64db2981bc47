//go:build !headless

package window

import (
	"slices"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/solver"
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
	h := t.panel
	holes := h.of(view.side)
	var badged []int
	var places []r3.Vec
	for i, style := range h.loopStyles(view, true) {
		if style == loopBadged {
			badged, places = append(badged, i), append(places, view.placed().Vertices[holes[i].Loop[0]])
		}
	}
	hit := slices.IndexFunc(holes, func(hole solver.Hole) bool {
		return view.unseen.VertexInSight(hole.Vertex) && touches(view, pointer.At, ring(view.placed(), hole.Loop))
	})
	if k := markerAt(view, pointer, places); k >= 0 {
		hit = badged[k]
	}
	if hit < 0 {
		return
	}
	if h.selected[view.side] = holes[hit].Vertex; !pointer.Right && !holes[hit].Painted {
		h.flip(view.side, holes[hit])
	}
	h.refresh()
}
