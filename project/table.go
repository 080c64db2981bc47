package project

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/textfile"
)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// table is an array from a file, which knows where its rows stood.
type table struct {
	arrayfile.Array
	path string
	// lines holds the line of each row of a text file.
	lines []int
}

// errorAt names the file, and the line or else the row.
func (t table) errorAt(row int, err error) error {
	if len(t.lines) == t.Rows() {
		return fmt.Errorf("%s: line %d: %w", t.path, t.lines[row], err)
	}
	return fmt.Errorf("%s: row %d: %w", t.path, row+1, err)
}

// readTable reads numbers from a .npy file, or from text with a row on each line.
func readTable(path string) (table, error) {
	if hasExtension(path, ".npy") {
		array, err := readNPY(path)
		return table{Array: array, path: path}, err
	}
	text, err := textfile.Read(path)
	if err != nil {
		return table{}, err
	}
	t, err := parseTable(text)
	if t.path = path; err != nil {
		return t, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}

// parseTable gives integers unless a number is written with a fraction or an exponent.
func parseTable(text string) (t table, err error) {
	rows, err := textfile.NumberRows(text)
	if err != nil {
		return t, err
	}
	t.Type = arrayfile.Int64
	columns := 0
	for i, row := range rows {
		cells := row.Numbers()
		if i > 0 && len(cells) != columns {
			return t, row.Errorf("it has %d numbers, but line %d has %d", len(cells), rows[0].Line, columns)
		}
		for _, cell := range cells {
			value, err := textfile.Float(cell)
			if err != nil {
				return t, row.Errorf("%w", err)
			}
			if _, notWhole := strconv.ParseInt(cell, 10, 53); notWhole != nil {
				t.Type = arrayfile.Float64
			}
			t.Values = append(t.Values, value)
		}
		t.lines, columns = append(t.lines, row.Line), len(cells)
	}
	if len(t.Values) == 0 {
		return t, errors.New("it holds no numbers")
	}
	t.Shape = []int{len(rows), columns}
	if columns == 1 {
		t.Shape = t.Shape[:1]
	}
	return t, nil
}

// vertexColumn reads a column of a table as vertices of a model. Where none is allowed, -1 stands for no vertex.
func (in Input) vertexColumn(t table, column int, noneAllowed bool) ([]int, error) {
	countsFromOne := hasExtension(t.path, ".vts")
	vertices := make([]int, t.Rows())
	for row := range vertices {
		var err error
		if value := t.Row(row)[column]; value == -1 && noneAllowed {
			vertices[row] = -1
		} else if vertices[row], err = in.vertexNumbered(value, countsFromOne); err != nil {
			return nil, t.errorAt(row, err)
		}
	}
	return vertices, nil
}

func (in Input) vertexNumbered(value float64, countsFromOne bool) (int, error) {
	number, vertices := int(value), len(in.Model.Vertices)
	switch {
	case value != math.Trunc(value) || math.Abs(value) > math.MaxInt32:
		return 0, fmt.Errorf("%v is not the number of a vertex", value)
	case !countsFromOne:
		return number, textfile.CheckIndex("vertex of "+in.Name, number, vertices)
	case number < 1 || number > vertices:
		return 0, fmt.Errorf("%s has no vertex %d: .vts files count from 1, here to %d", in.Name, number, vertices)
	}
	return number - 1, nil
}

// writeTable writes arrays with equally many rows side by side as text.
func writeTable(w io.Writer, separator byte, arrays ...arrayfile.Array) error {
	var line []byte
	for row := range arrays[0].Rows() {
		line = line[:0]
		for _, array := range arrays {
			for _, value := range array.Row(row) {
				if array.Type.IsFloat() {
					line = strconv.AppendFloat(line, value, 'g', -1, 64)
				} else {
					line = strconv.AppendInt(line, int64(value), 10)
				}
				line = append(line, separator)
			}
		}
		line[len(line)-1] = '\n'
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}
