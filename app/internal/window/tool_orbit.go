//go:build !headless

package window

import (
	"cmp"

	"fyne.io/fyne/v2"
)

const toolOrbit = "Orbit"

// orbitTool only looks.
type orbitTool struct {
	idleTool
	stage *stage
}

func (orbitTool) about() toolInfo {
	return toolInfo{
		name: toolOrbit, key: fyne.KeyO,
		icon: "M6 3v16l4.2-3.6 2.6 5.8 2.6-1.2-2.6-5.6 5.7-.6z",
	}
}

func (t orbitTool) hint() string {
	switch s, run := t.stage, t.stage.state.Run(); {
	case !s.ready():
		return "Open two models, or drop them on the views."
	case s.maps.result() == nil:
		return "Press Match. Drag to orbit, right-drag to pan, scroll to zoom."
	case run != nil && run.Inconsistent():
		return "This result is not consistent: it is not a valid match."
	}
	return cmp.Or(t.stage.shown().Meaning, "Point at either shape to see its partner on the other.")
}
