//go:build !headless

package window

import (
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"meshmatch/app/internal/window/kit"
)

// helpColumns holds headings, and rows of what to do and hod.
var helpColumns = [2][][2]string{{
	{"Looking"},
	{"Orbit", "drag, or middle-drag"},
	{"Pan", "right-drag, or Shift+drag"},
	{"Zoom", "scroll"},
	{"Centre on a point", "double-click"},
	{"Front, side, top, back", "1, 3, 7, 9"},
	{"Frame all", "F"},
	{"Link the cameras", "K"},
	{"Wireframe", "W"},
	{"Hide pins and marks", "M"},
	{"Own colours and back", "G"},
	{"Working"},
	{"Open A, open B", "Ctrl+1, Ctrl+2"},
	{"Match", "Ctrl+Return"},
	{"Cancel, or put a tool away", "Escape"},
	{"Undo, redo", "Ctrl+Z, Ctrl+Shift+Z"},
	{"Save, export what is shown", "Ctrl+S, Ctrl+E"},
	{"Mirror pins and curves", "R"},
}, {
	{"Part (S)"},
	{"Select", "click, or Ctrl+click for more"},
	{"Hide, leave out", "V, X, or right-click"},
	{"Pin (P)"},
	{"Correct the match", "drag on either shape"},
	{"Add", "click a point on each shape"},
	{"Move, delete", "drag it, right-click it"},
	{"Curve (C)"},
	{"Add", "draw on each shape"},
	{"Triangle (T)"},
	{"Choose the initial triangle", "click on A"},
	{"Choose its partner", "click on B"},
	{"Loop (H)"},
	{"Missing surface or small gap", "click the loop"},
	{"Select it for pairing", "right-click the loop"},
	{"Brush (B) and lasso (L)"},
	{"Mark faces as a hole", "drag"},
	{"Erase", "Ctrl+drag"},
	{"Orbit meanwhile", "middle-drag"},
}}

func (d *desk) showHelp() {
	const width, gutter = 720, 24
	var b kit.Binder
	page := container.NewHBox()
	for _, lines := range helpColumns {
		column := container.NewVBox()
		for _, line := range lines {
			if line[1] == "" {
				column.Add(kit.Heading(line[0]))
				continue
			}
			if runtime.GOOS == "darwin" {
				line[1] = strings.ReplaceAll(line[1], "Ctrl", "Cmd")
			}
			column.Add(b.Rows(func() []kit.Row { return []kit.Row{{Text: line[0], Detail: line[1]}} }))
		}
		page.Objects = append(page.Objects, kit.Wide((width-gutter)/2, column), kit.Wide(gutter/2, &fyne.Container{}))
	}
	b.Update(page)
	d.showDialog("Mouse and Keys", width, page, answer{label: "Close"})
}

func (d *desk) showAbout() {
	d.showQuestion(appName+" "+fyne.CurrentApp().Metadata().Version,
		"Meshmatch finds which point of one 3D shape is which point of another.\n\n"+
			"It follows Paul Roetzer, Paul Swoboda, Daniel Cremers and Florian Bernard: A Scalable Combinatorial "+
			"Solver for Elastic Geometrically Consistent 3D Shape Matching, CVPR 2022.\n\nMIT licence.",
		answer{label: "Close"})
}
