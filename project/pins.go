package project

import (
	"context"
	"fmt"
	"io"

	"meshmatch/project/internal/textfile"
	"meshmatch/solver"
)

// ReadPins reads lines "vertex-of-A vertex-of-B".
func (s Setup) ReadPins(path string) ([]solver.Pin, error) {
	pairs, err := s.ReadHolePairs(path)
	return collect(pairs, func(pair [2]int) solver.Pin { return solver.Pin{A: pair[A], B: pair[B]} }), err
}

// ReadHolePairs reads lines that name a hole of A and a hole of B, each by a vertex of its loop.
func (s Setup) ReadHolePairs(path string) ([][2]int, error) {
	if !s.Ready() {
		return nil, errNotReady
	}
	column := func(side Side) textfile.Column {
		return textfile.Column{Name: "vertex of " + side.String(), Count: len(s.Inputs[side].Model.Vertices)}
	}
	rows, err := textfile.ReadIndices(path, column(A), column(B))
	return collect(rows, func(row []int) [2]int { return [2]int(row) }), err
}

// WritePins writes the pins and curves for WithPinsFile. ReadPins reads the file too, if all are pins between vertices.
func (s Setup) WritePins(path string) error {
	return s.WriteFile(context.Background(), path, func(w io.Writer) error {
		if len(s.SurfacePins)+len(s.Curves) > 0 {
			return writeBytes(s.spellGuidance())(w)
		}
		if _, err := fmt.Fprintln(w, "# vertex of A, vertex of B; counted from 0"); err != nil {
			return err
		}
		return writeTable(w, ' ', pinLayout.array(s.Pins))
	})
}
