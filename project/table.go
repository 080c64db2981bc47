package project

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"meshmatch/project/internal/arrayfile"
	"meshmatch/project/internal/textfile"
)

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

// readTable reads numbers from a .npy file, or from text with a row on each line.
func readTable(path string) (arrayfile.Array, error) {
	if hasExtension(path, ".npy") {
		return readNPY(path)
	}
	text, err := textfile.Read(path)
	if err != nil {
		return arrayfile.Array{}, err
	}
	table, err := parseTable(text)
	if err != nil {
		return table, fmt.Errorf("%s: %w", path, err)
	}
	return table, nil
}

// parseTable gives integers unless a number is written with a fraction or an exponent.
// It skips a heading.
func parseTable(text string) (arrayfile.Array, error) {
	table := arrayfile.Array{Type: arrayfile.Int64}
	rows, columns, mayBeHeading := 0, 0, true
	for lines := textfile.NewScanner(text); lines.Scan(); mayBeHeading = false {
		row, whole, err := parseRow(lines.Fields())
		switch {
		case err != nil && mayBeHeading && len(row) == 0:
			continue
		case err != nil:
			return table, lines.Errorf("%w", err)
		case rows > 0 && len(row) != columns:
			return table, lines.Errorf("it has %d numbers, but the lines before have %d", len(row), columns)
		case !whole:
			table.Type = arrayfile.Float64
		}
		table.Values, rows, columns = append(table.Values, row...), rows+1, len(row)
	}
	if len(table.Values) == 0 {
		return table, errors.New("it holds no numbers")
	}
	table.Shape = []int{rows, columns}
	if columns == 1 {
		table.Shape = table.Shape[:1]
	}
	return table, nil
}

// separatingComma finds a comma that cannot be a decimal one.
var separatingComma = regexp.MustCompile(`(^|\D),|,(\D|$)`)

func parseRow(fields []string) (row []float64, whole bool, err error) {
	line := strings.Join(fields, " ")
	if strings.Contains(line, ",") && (!strings.ContainsAny(line, " ;") || separatingComma.MatchString(line)) {
		line = strings.ReplaceAll(line, ",", " ")
	}
	whole = true
	for word := range strings.FieldsSeq(strings.ReplaceAll(line, ";", " ")) {
		value, err := textfile.Float(word)
		if err != nil {
			return row, false, err
		}
		_, notWhole := strconv.ParseInt(word, 10, 53)
		row, whole = append(row, value), whole && notWhole == nil
	}
	return row, whole, nil
}

// vertexColumn reads a column of a table as vertices of a model. Where none is allowed, -1 stands for no vertex.
func (in Input) vertexColumn(path string, table arrayfile.Array, column int, noneAllowed bool) ([]int, error) {
	countsFromOne := hasExtension(path, ".vts")
	vertices := make([]int, table.Rows())
	for row := range vertices {
		var err error
		if value := table.Row(row)[column]; value == -1 && noneAllowed {
			vertices[row] = -1
		} else if vertices[row], err = in.vertexNumbered(value, countsFromOne); err != nil {
			return nil, fmt.Errorf("%s: row %d: %w", path, row+1, err)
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
