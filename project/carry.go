package project

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/atomicfile"
)

// Carry reads an array with a row for each vertex of one side, and writes the array that the run in
// use makes of it on the other side. Each file is .npy, .csv or plain text, by its name.
//
// Fractions are interpolated. Integers, and everything if labels is set, come from the nearest
// vertex. A vertex without a partner gets NaN, or -1 among integers.
func (s State) Carry(ctx context.Context, from Side, inPath, outPath string, labels bool) error {
	run := s.Run()
	if run == nil {
		return errNoRun
	}
	if run.Inconsistent() {
		return fmt.Errorf("run %d is not a consistent match, so nothing is carried along it; match again", run.Number)
	}
	values, err := readTable(inPath)
	if err != nil {
		return err
	}
	if err := s.Inputs[from].checkRows(inPath, values.Array); err != nil {
		return err
	}
	carried := run.pull(from.Other(), values.Array, labels || !values.Type.IsFloat())
	s.Sources = append(listed(s.Sources), inPath)
	return s.writeFiles(ctx, atomicfile.File{Path: outPath, Write: func(w io.Writer) error {
		switch {
		case hasExtension(outPath, ".npy"):
			return arrayfile.Encode(w, carried)
		case hasExtension(outPath, ".csv"):
			return writeTable(w, ',', carried)
		}
		return writeTable(w, ' ', carried)
	}})
}

// pull gives each vertex of one side the value that its image has on the other.
func (r *Run) pull(to Side, values arrayfile.Array, snap bool) arrayfile.Array {
	nearest, corners, weights := r.nearest(to), r.corners(to), r.weights(to)
	pulled := arrayfile.Array{
		Type:   values.Type,
		Shape:  append([]int{len(nearest)}, values.Shape[1:]...),
		Values: make([]float64, len(nearest)*values.Columns()),
	}
	missing := math.NaN()
	if !values.Type.IsFloat() {
		missing = -1
	}
	if !values.Type.IsSigned() && slices.Contains(nearest, -1) {
		pulled.Type = arrayfile.Int64
	}
	for v, partner := range nearest {
		row := pulled.Row(v)
		switch {
		case partner < 0:
			copy(row, slices.Repeat([]float64{missing}, len(row)))
		case snap:
			copy(row, values.Row(partner))
		default:
			interpolate(row, values, corners[v], weights[v])
		}
	}
	return pulled
}

func interpolate(row []float64, values arrayfile.Array, corners [3]int, weights [3]float64) {
	for k, corner := range corners {
		if weights[k] == 0 {
			continue // so that a NaN at that corner does not spread
		}
		for column, value := range values.Row(corner) {
			row[column] += weights[k] * value
		}
	}
}
