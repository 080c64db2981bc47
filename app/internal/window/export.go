//go:build !headless

package window

import (
	"context"
	"fmt"
	"image"
	"image/draw"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
)

// exporter writes the match, and pictures of it.
type exporter struct {
	*desk
	stage *stage
}

const formatsSetting = "formats"

var formatNames = map[project.Format]string{
	project.FormatMasks:  "Overlap masks",
	project.FormatNPZ:    "NumPy (.npz)",
	project.FormatMAT:    "MATLAB (.mat, counting from 1)",
	project.FormatCSV:    "CSV",
	project.FormatSparse: "Sparse matrices that carry per-vertex values",
}

// shownCommand exports what is being looked at: the model of a transfer while its preview shows, and else the match.
func (e *exporter) shownCommand(transfer kit.Command) kit.Command {
	previewing := func() bool { return e.stage.shown().Name == showTransfer }
	shown := func() kit.Command {
		if previewing() {
			return transfer
		}
		return e.matchCommand()
	}
	return kit.Command{
		Key: fyne.KeyE, Modifier: control, Enabled: func() bool { return shown().Enabled() }, Run: func() { shown().Run() },
		Relabel: func() string {
			if previewing() {
				return transfer.Relabel()
			}
			return shown().Label
		},
	}
}

func (e *exporter) matchCommand() kit.Command {
	return kit.Command{Label: "Export Match…", Enabled: e.stage.showsRun, Run: func() {
		var names []string
		for _, format := range project.Formats() {
			names = append(names, formatNames[format])
		}
		further := widget.NewCheckGroup(names, nil)
		further.SetSelected(e.preferences.StringList(formatsSetting))
		content := container.NewVBox(
			widget.NewLabel("Into a folder go the maps both ways, coloured meshes, a picture, a report\nand the project. The maps can also be written as:"),
			further,
			widget.NewLabel("For a textured model, see the Texture tab."))
		e.showDialog("Export the match", dialogWidth, content, answer{label: "Cancel"}, answer{"Choose Folder…", func() {
			e.preferences.SetStringList(formatsSetting, further.Selected)
			e.exportMatch(slices.DeleteFunc(project.Formats(), func(f project.Format) bool { return !slices.Contains(further.Selected, formatNames[f]) }))
		}})
	}}
}

func (e *exporter) exportMatch(formats []project.Format) {
	e.ask(chooser.Request{Mode: chooser.Folder, Title: "Export the Match to a Folder"}, func(folder string) {
		export := func() {
			p := e.project
			p.SetView(e.stage.view())
			e.exportPath(e.state, folder,
				func(ctx context.Context, _ task.Report, _ project.State, _ string) error {
					return p.Export(ctx, folder, formats...)
				})
		}
		if _, err := os.Stat(filepath.Join(folder, project.ExportedProject)); err != nil {
			export()
			return
		}
		e.showQuestion("Replace the earlier match?", folder+" already holds the files of a match.", answer{label: "Cancel"}, answer{"Replace", export})
	})
}

func (e *exporter) carryCommand(from project.Side) kit.Command {
	title := fmt.Sprintf("Per-Vertex Array from %s to %s", from, from.Other())
	carry := func(source string, labels bool) func() {
		return func() {
			e.exportFile(chooser.Request{Title: title, Name: "carried_" + filepath.Base(source)},
				func(ctx context.Context, _ task.Report, s project.State, path string) error {
					return s.Carry(ctx, from, source, path, labels)
				})
		}
	}
	return kit.Command{Label: title + "…", Enabled: e.matched, Run: func() {
		e.ask(chooser.Request{Title: "Open an Array with a Row for Each Vertex of " + from.String()}, func(source string) {
			e.showQuestion("What does the array hold?", "Values, such as weights, are blended. Labels are taken whole from the nearest vertex.",
				answer{label: "Cancel"}, answer{"Labels", carry(source, true)}, answer{"Values", carry(source, false)})
		})
	}}
}

func (e *exporter) pictureCommand() kit.Command {
	const density = 2
	return kit.Command{Label: "Save View as PNG…", Key: fyne.KeyF12, Enabled: e.isOpen(project.A), Run: func() {
		drawA, drawB := e.stage.panes[project.A].view.Photograph(density), e.stage.panes[project.B].view.Photograph(density)
		e.exportPicture("Save View", "view.png", func() image.Image {
			a, b := drawA(), drawB()
			both := image.NewRGBA(image.Rect(0, 0, a.Rect.Dx()+b.Rect.Dx(), a.Rect.Dy()))
			draw.Draw(both, a.Rect, a, image.Point{}, draw.Src)
			draw.Draw(both, b.Rect.Add(image.Pt(a.Rect.Dx(), 0)), b, image.Point{}, draw.Src)
			return both
		})
	}}
}

// exportPicture writes what a function draws off the UI thread.
func (e *exporter) exportPicture(title, name string, picture func() image.Image) {
	e.exportFile(chooser.Request{Title: title, Extensions: []string{".png"}, Name: name},
		func(ctx context.Context, _ task.Report, s project.State, path string) error {
			return s.WriteFile(ctx, path, func(file io.Writer) error { return png.Encode(file, picture()) })
		})
}
