//go:build !headless

package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/project"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

const toolCurve = "Curve"

// curveTool draws a curve on one model, and then its partner on the other.
type curveTool struct {
	idleTool
	panel *curvesPanel
}

func (curveTool) about() toolInfo {
	return toolInfo{
		name: toolCurve, key: fyne.KeyC, tab: tabGuide,
		icon: "M2 17C5 5 11 5 13 11c1.4 4.2 4 5 6.8-4.5L22 7.2C18.5 19 13 18 10.8 11.7 9.5 8 6.3 9 4.2 17.6z",
	}
}

func (t curveTool) hint() string {
	for _, side := range sides {
		if t.panel.paths[side] != nil {
			return fmt.Sprintf("Now draw the same line on %s. Escape gives up.", side.Other())
		}
	}
	return "Draw along a lip, an eyelid or a hem. Right-click deletes a curve."
}

func (t curveTool) giveUp() bool {
	defer t.panel.reset()
	return t.panel.paths[project.A] != nil || t.panel.paths[project.B] != nil
}

func (t curveTool) click(view *pane, pointer viewport.Pointer) {
	if !pointer.Right {
		return
	}
	hit := slices.IndexFunc(t.panel.state.Curves, func(curve solver.CurvePair) bool {
		line := positions(view.placed(), pathOf(curve, view.side))
		return touches(view, pointer.At, line) || markerAt(view, pointer, line[len(line)/3:][:1]) >= 0
	})
	if t.giveUp() || hit < 0 {
		t.panel.refresh()
		return
	}
	t.panel.remove(hit)
}

func (t curveTool) grab(view *pane, start viewport.Pointer) *viewport.Drag {
	// In points of the screen. Shorter steps would add the hand's tremor to the length.
	const step, shortestLoop = 5, 60
	first, drawnOn := view.onModel(start), view.framed
	if !first.Exists() || !t.panel.ready() {
		return nil
	}
	// The pen walks after the pointer, so that a quick stroke lies on the surface too. Drawn is where it last left a point.
	path, pen, drawn, length := []mesh.SurfacePoint{first}, start.At, start.At, float32(0)
	return &viewport.Drag{
		Traces: true,
		Move: func(pointer viewport.Pointer) {
			for left := viewport.Distance(pen, pointer.At); left >= step; left -= step {
				way := pointer.At.Subtract(pen)
				pen = pen.AddXY(way.X*step/left, way.Y*step/left)
				if point := view.onModel(view.view.PointerAt(pen)); point.Exists() && !slips(view, path[len(path)-1], point, viewport.Distance(drawn, pen)) {
					view.view.ExtendTrail(drawn, pen)
					path, drawn, length = append(path, point), pen, length+step
				}
			}
		},
		End: func() {
			if length > shortestLoop && viewport.Distance(drawn, start.At) < grabReach {
				path = append(path, first)
			}
			if view.view.ClearCursors(); len(path) > 1 && view.isFramed() && view.framed == drawnOn {
				t.panel.paths[view.side] = path
				t.panel.finish()
			}
		},
	}
}

// slips reports whether a step on the screen goes far deeper than it is long: off an eyelid, and into the socket.
func slips(view *pane, from, to mesh.SurfacePoint, step float32) bool {
	const steepest = 4
	size := view.view.Size()
	perPoint := 2 * view.camera.Radius / view.camera.Zoom / float64(min(size.Width, size.Height))
	return r3.Norm(r3.Sub(view.placed().Position(from), view.placed().Position(to))) > steepest*perPoint*float64(step)
}
