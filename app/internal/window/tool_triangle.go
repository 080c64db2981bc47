//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/project"
	"meshmatch/solver"
)

const toolTriangle = "Triangle"

// triangleTool chooses the initial triangle and its partner.
type triangleTool struct {
	idleTool
	panel *seedPanel
}

func (triangleTool) about() toolInfo {
	return toolInfo{
		name: toolTriangle, key: fyne.KeyT, tab: tabGuide,
		icon: "M12 3.5 22 20.5H2zm0 5.2-5.4 9.2h10.8z",
	}
}

func (t triangleTool) hint() string {
	if t.panel.state.Seed == nil {
		return "Click the triangle of A that the match should grow from."
	}
	return "Click a partner on B, or leave the choice to the solver and press Match."
}

func (t triangleTool) click(view *pane, pointer viewport.Pointer) {
	face := view.onModel(pointer).Face
	if view.side == project.B {
		partners := t.panel.partners()
		places := make([]r3.Vec, len(partners))
		for i, partner := range partners {
			places[i] = centreOf(view.placed(), partner.Face)
		}
		if hit := markerAt(view, pointer, places); hit >= 0 {
			face = partners[hit].Face
		}
	}
	switch {
	case face < 0 || pointer.Right:
	case view.side == project.A:
		t.panel.set("Choose Initial Triangle", &solver.Seed{FaceA: face, FaceB: -1})
	case t.panel.state.Seed != nil:
		t.panel.setPartner(face)
	}
}
