//go:build !headless

package window

import (
	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/viewport"
)

const toolLasso = "Lasso"

// lassoTool paints the faces within an outline as a hole.
type lassoTool struct {
	idleTool
	panel *holesPanel
}

func (lassoTool) about() toolInfo {
	return toolInfo{
		name: toolLasso, key: fyne.KeyL, tab: tabHoles,
		icon: "M12 3c5.5 0 10 2.9 10 6.5S17.5 16 12 16c-1.3 0-2.5-.2-3.6-.4 .5 2.4-.6 4.9-3 6.4l-1.2-1.9c2.2-1.5 2.4-3.7 1.5-5.5" +
			"C3.4 13.4 2 11.6 2 9.5 2 5.9 6.5 3 12 3zm0 2.3c-4.3 0-7.6 1.9-7.6 4.2s3.3 4.2 7.6 4.2 7.6-1.9 7.6-4.2S16.3 5.3 12 5.3z",
	}
}

func (lassoTool) hint() string {
	return "Draw around faces to mark them as a hole, with Ctrl to erase. Middle-drag orbits."
}

func (t lassoTool) grab(view *pane, start viewport.Pointer) *viewport.Drag {
	const shortestPiece = 5
	if !t.panel.paintable(view) {
		return nil
	}
	s, outline := t.panel.beginStroke(view.side, t.panel.erase != start.Control), []fyne.Position{start.At}
	return &viewport.Drag{
		Traces: true,
		Move: func(pointer viewport.Pointer) {
			if last := outline[len(outline)-1]; viewport.Distance(last, pointer.At) >= shortestPiece {
				view.view.ExtendTrail(last, pointer.At)
				outline = append(outline, pointer.At)
			}
		},
		End: func() {
			if view.view.ClearCursors(); t.panel.stroke == s {
				s.apply(view.view.Select(func(at fyne.Position) bool { return viewport.Encloses(outline, at) }, t.panel.through)...)
			}
			t.panel.endStroke(s, "Lasso")
		},
	}
}
