package project

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"meshmatch/project/internal/atomicfile"
)

// Format is a form of the maps that Export writes on request.
type Format string

// The formats.
const (
	FormatMasks  Format = "masks"
	FormatNPZ    Format = "npz"
	FormatMAT    Format = "mat"
	FormatCSV    Format = "csv"
	FormatSparse Format = "sparse"
)

// Formats lists every Format.
func Formats() []Format { return []Format{FormatMasks, FormatNPZ, FormatMAT, FormatCSV, FormatSparse} }

// The names of the project file and of the report within a folder that Export wrote.
const (
	ExportedProject = "match" + Extension
	ExportedReport  = "report.json"
)

// inconsistentPrefix keeps scripts from taking a result that breaks a constraint for a match.
const inconsistentPrefix = "inconsistent_"

// CheckExport finds out, before a match, whether Export could write to a folder. It creates the folder.
func (s Setup) CheckExport(dir string, formats ...Format) error {
	for _, format := range formats {
		if err := checkChoice("format", format, Formats()...); err != nil {
			return err
		}
	}
	paths := []string{filepath.Join(dir, ExportedReport), filepath.Join(dir, ExportedProject)}
	for _, file := range wantedFiles(dir, formats) {
		paths = append(paths, filepath.Join(dir, file.name), filepath.Join(dir, inconsistentPrefix+file.name))
	}
	return s.CheckOutputs(paths...)
}

// Export writes the run in use to a folder: maps, coarse solution, coloured meshes, a picture, a
// report and the project. A format that the folder already holds is written too, so that none is
// left from another match. The names of a result that is not consistent begin with "inconsistent_".
func (p *Project) Export(ctx context.Context, dir string, formats ...Format) error {
	state, view := p.snapshot()
	run := state.Run()
	if run == nil {
		return errNoRun
	}
	if err := state.CheckExport(dir, formats...); err != nil {
		return err
	}
	files, stale := newExporter(run).files(dir, formats)
	if path := filepath.Join(dir, ExportedProject); !atomicfile.Same(path, p.Path()) {
		files = append(files, projectFile(path, state, view))
	}
	// The report is moved into place last: where it stands, the other files are whole.
	files = append(files, atomicfile.File{Path: filepath.Join(dir, ExportedReport), Write: run.writeReport})
	for i, file := range files {
		files[i].Write = abandonable(ctx, file.Write)
	}
	if err := atomicfile.Write(ctx, files...); err != nil {
		return err
	}
	atomicfile.Sweep(files...)
	for _, path := range stale {
		if err := removeIfPresent(path); err != nil {
			return fmt.Errorf("a file of an earlier match is in the way: %w", err)
		}
	}
	return nil
}

// abandonable returns at once on a cancel. Drawing or packing a large model takes too long before its first write, which then fails.
func abandonable(ctx context.Context, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error {
		done := make(chan error, 1)
		go func() { done <- write(w) }()
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// wantedFiles returns the standard files, those of the formats, and those that the folder holds.
func wantedFiles(dir string, formats []Format) []resultFile {
	held := func(name string) bool { return exists(filepath.Join(dir, name)) }
	return slices.DeleteFunc(resultFiles(), func(file resultFile) bool {
		return file.format != "" && !slices.Contains(formats, file.format) && !held(file.name) && !held(inconsistentPrefix+file.name)
	})
}

// files returns what to write, and the paths that would pass for part of this result but are not.
func (e *exporter) files(dir string, formats []Format) (files []atomicfile.File, stale []string) {
	for _, file := range wantedFiles(dir, formats) {
		path, other := filepath.Join(dir, file.name), filepath.Join(dir, inconsistentPrefix+file.name)
		if e.Inconsistent() {
			path, other = other, path
		}
		stale = append(stale, other)
		if file.coarse && !e.hasCoarse() || file.common && e.Result.Common == nil {
			stale = append(stale, path)
			continue
		}
		files = append(files, atomicfile.File{Path: path, Write: func(w io.Writer) error { return file.write(e, w, file.side) }})
	}
	return files, stale
}
