//go:build !headless

package window

import (
	"context"
	"errors"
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

const formatsSetting = "formats"

type (
	// reader and writer run off the UI thread, on a snapshot.
	reader[V any] func(ctx context.Context, s project.State, path string) (V, error)
	writer        func(ctx context.Context, report task.Report, s project.State, path string) error
)

// importFile asks for a file about the open models, reads it, and passes on what it holds.
func importFile[V any](w *workbench, request chooser.Request, read reader[V], use func(V)) {
	w.ask(request, func(path string) { importPath(w, path, read, use) })
}

func importPath[V any](w *workbench, path string, read reader[V], use func(V)) {
	const failure = "The file cannot be used"
	state, meshes := w.state, w.key.meshes
	perform(w, "Reading "+filepath.Base(path), failure,
		func(ctx context.Context, _ task.Report) (V, error) { return read(ctx, state, path) },
		func(value V) {
			if w.key.meshes != meshes {
				w.explain(failure, errors.New("another model was opened while it was being read; load it again"))
				return
			}
			use(value)
		})
}

// exportFile asks for a name to save under, and writes there.
func (w *workbench) exportFile(request chooser.Request, write writer) {
	request.Mode = chooser.Save
	state := w.state
	w.ask(request, func(path string) { w.exportPath(state, path, write) })
}

func (w *workbench) exportPath(state project.State, path string, write writer) {
	perform(w, "Writing "+filepath.Base(path), "The export failed",
		func(ctx context.Context, report task.Report) (string, error) {
			return path, write(ctx, report, state, path)
		},
		func(path string) { w.status.say("Exported to " + path) })
}

var formatNames = map[project.Format]string{
	project.FormatMasks:  "Overlap masks",
	project.FormatNPZ:    "NumPy (.npz)",
	project.FormatMAT:    "MATLAB (.mat, counting from 1)",
	project.FormatCSV:    "CSV",
	project.FormatSparse: "Sparse matrices that carry per-vertex values",
}

func (w *workbench) exportCommand() kit.Command {
	return kit.Command{Label: "Export Match…", Key: fyne.KeyE, Modifier: control, Enabled: w.matched, Run: func() {
		var names []string
		for _, format := range project.Formats() {
			names = append(names, formatNames[format])
		}
		further := widget.NewCheckGroup(names, nil)
		further.SetSelected(w.app.Preferences().StringList(formatsSetting))
		content := container.NewVBox(
			widget.NewLabel("Into a folder go the maps both ways, coloured meshes, a picture, a report\nand the project. The maps can also be written as:"),
			further,
			widget.NewLabel("For a textured model, see the Texture tab."))
		w.showDialog("Export the match", dialogWidth, content, answer{label: "Cancel"}, answer{"Choose Folder…", func() {
			w.app.Preferences().SetStringList(formatsSetting, further.Selected)
			w.exportMatch(slices.DeleteFunc(project.Formats(), func(f project.Format) bool { return !slices.Contains(further.Selected, formatNames[f]) }))
		}})
	}}
}

func (w *workbench) exportMatch(formats []project.Format) {
	w.ask(chooser.Request{Mode: chooser.Folder, Title: "Export the Match to a Folder"}, func(folder string) {
		export := func() {
			p := w.project
			p.SetView(w.stage.view())
			w.exportPath(w.state, folder,
				func(ctx context.Context, _ task.Report, _ project.State, _ string) error {
					return p.Export(ctx, folder, formats...)
				})
		}
		if _, err := os.Stat(filepath.Join(folder, project.ExportedProject)); err != nil {
			export()
			return
		}
		w.showQuestion("Replace the earlier match?", folder+" already holds the files of a match.", answer{label: "Cancel"}, answer{"Replace", export})
	})
}

func (w *workbench) carryCommand(from project.Side) kit.Command {
	title := fmt.Sprintf("Per-Vertex Array from %s to %s", from, from.Other())
	carry := func(source string, labels bool) func() {
		return func() {
			w.exportFile(chooser.Request{Title: title, Name: "carried_" + filepath.Base(source)},
				func(ctx context.Context, _ task.Report, s project.State, path string) error {
					return s.Carry(ctx, from, source, path, labels)
				})
		}
	}
	return kit.Command{Label: title + "…", Enabled: w.matched, Run: func() {
		w.ask(chooser.Request{Title: "Open an Array with a Row for Each Vertex of " + from.String()}, func(source string) {
			w.showQuestion("What does the array hold?", "Values, such as weights, are blended. Labels are taken whole from the nearest vertex.",
				answer{label: "Cancel"}, answer{"Labels", carry(source, true)}, answer{"Values", carry(source, false)})
		})
	}}
}

func (w *workbench) pictureCommand() kit.Command {
	const density = 2
	return kit.Command{Label: "Save View as PNG…", Key: fyne.KeyF12, Enabled: w.isOpen(project.A), Run: func() {
		drawA, drawB := w.stage.panes[project.A].view.Photograph(density), w.stage.panes[project.B].view.Photograph(density)
		w.exportPicture("Save View", "view.png", func() image.Image {
			a, b := drawA(), drawB()
			both := image.NewRGBA(image.Rect(0, 0, a.Rect.Dx()+b.Rect.Dx(), a.Rect.Dy()))
			draw.Draw(both, a.Rect, a, image.Point{}, draw.Src)
			draw.Draw(both, b.Rect.Add(image.Pt(a.Rect.Dx(), 0)), b, image.Point{}, draw.Src)
			return both
		})
	}}
}

// exportPicture writes what a function draws off the UI thread.
func (w *workbench) exportPicture(title, name string, picture func() image.Image) {
	w.exportFile(chooser.Request{Title: title, Extensions: []string{".png"}, Name: name},
		func(ctx context.Context, _ task.Report, s project.State, path string) error {
			return s.WriteFile(ctx, path, func(file io.Writer) error { return png.Encode(file, picture()) })
		})
}
