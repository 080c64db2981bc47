//go:build !headless

package window

import (
	"context"
	"errors"
	"path/filepath"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
)

type (
	// reader and writer run off the UI thread, on a snapshot.
	reader[V any] func(ctx context.Context, s project.State, path string) (V, error)
	writer        func(ctx context.Context, report task.Report, s project.State, path string) error
)

// importFile asks for a file about the open models, reads it, and passes on what it holds.
func importFile[V any](d *desk, request chooser.Request, read reader[V], use func(V)) {
	d.ask(request, func(path string) { importPath(d, path, read, use) })
}

func importPath[V any](d *desk, path string, read reader[V], use func(V)) {
	const failure = "The file cannot be used"
	state, meshes := d.state, d.key.meshes
	perform(d, "Reading "+filepath.Base(path), failure,
		func(ctx context.Context, _ task.Report) (V, error) { return read(ctx, state, path) },
		func(value V) {
			if d.key.meshes != meshes {
				d.explain(failure, errors.New("another model was opened while it was being read; load it again"))
				return
			}
			use(value)
		})
}

// exportFile asks for a name to save under, and writes there.
func (d *desk) exportFile(request chooser.Request, write writer) {
	request.Mode = chooser.Save
	state := d.state
	d.ask(request, func(path string) { d.exportPath(state, path, write) })
}

func (d *desk) exportPath(state project.State, path string, write writer) {
	perform(d, "Writing "+filepath.Base(path), "The export failed",
		func(ctx context.Context, report task.Report) (string, error) {
			return path, write(ctx, report, state, path)
		},
		func(path string) { d.say("Exported to " + path) })
}
