package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Column describes a column of an index list.
type Column struct {
	// Name says what the column holds, such as "vertex of A".
	Name string
	// Count is how many of them there are: an index is at least 0 and below it.
	Count int
}

// ReadIndices reads rows of 0-based indices, one for each column. Blanks, commas or semicolons
// stand between them. Comments, a heading and a label after a row are skipped.
// Errors name the file and the line.
func ReadIndices(path string, columns ...Column) ([][]int, error) {
	text, err := Read(path)
	if err != nil {
		return nil, err
	}
	rows, err := parseIndices(text, columns)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return rows, nil
}

func parseIndices(text string, columns []Column) ([][]int, error) {
	rows, err := NumberRows(text)
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("the list is empty; each line should hold: %s", names(columns))
	}
	indices := make([][]int, len(rows))
	for i, row := range rows {
		if indices[i], err = parseRow(row, columns); err != nil {
			return nil, row.Errorf("%w", err)
		}
	}
	return indices, nil
}

func names(columns []Column) string {
	var list []string
	for _, column := range columns {
		list = append(list, column.Name)
	}
	return strings.Join(list, ", ")
}

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

func parseRow(line Row, columns []Column) ([]int, error) {
	cells := line.Numbers()
	if len(cells) < len(columns) { // so its commas were not decimal ones
		cells = splitAll(strings.Join(cells, " "))
	}
	if len(cells) < len(columns) || len(cells) > len(columns) && !unicode.IsLetter([]rune(cells[len(columns)])[0]) {
		return nil, fmt.Errorf("%s should be %d numbers: %s", Quote(line.Text), len(columns), names(columns))
	}
	row := make([]int, len(columns))
	for i, column := range columns {
		if thousands.MatchString(cells[i]) {
			return nil, fmt.Errorf("%s may have a thousands separator; write indices with digits only", Quote(cells[i]))
		}
		index, err := Int(cells[i])
		if err != nil {
			return nil, fmt.Errorf("%s: %w", column.Name, err)
		}
		if err := CheckIndex(column.Name, index, column.Count); err != nil {
			return nil, err
		}
		row[i] = index
	}
	return row, nil
}

// CheckIndex returns an error if a 0-based index is not among count things of the given name.
func CheckIndex(name string, index, count int) error {
	if index >= 0 && index < count {
		return nil
	}
	cause := "indices are 0-based and belong to the mesh as its file has it"
	if index == count {
		cause = "the likely cause is 1-based numbering, so subtract 1 from each index"
	}
	return fmt.Errorf("%s: %d is out of the range 0 to %d; %s", name, index, count-1, cause)
}

// Pair is a line of a pair list.
type Pair struct {
	A, B string
	Line int
}

// ReadPairs reads two file names from each line. Blanks, a tab, a comma or a semicolon stand
// between them, and a name may be in quotes. A heading and a label after a row are skipped.
// Errors name the file and the line.
func ReadPairs(path string) ([]Pair, error) {
	text, err := Read(path)
	if err != nil {
		return nil, err
	}
	pairs, err := parsePairs(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return pairs, nil
}

func parsePairs(text string) ([]Pair, error) {
	rows, err := Rows(text)
	if err != nil {
		return nil, err
	}
	var pairs []Pair
	for _, row := range withoutPairHeadings(rows) {
		names := splitPair(row.Text)
		if len(names) != 2 {
			return nil, row.Errorf("%s should be two file names; put a name with blanks in quotes", Quote(row.Text))
		}
		pairs = append(pairs, Pair{A: names[0], B: names[1], Line: row.Line})
	}
	if len(pairs) == 0 {
		return nil, errors.New("the list is empty; each line should hold two file names")
	}
	return pairs, nil
}

// withoutPairHeadings skips the first lines if they name no file although the next one does. Names
// may lack their extensions, so the lines must also end in one of the usual headings, or hold no pair.
func withoutPairHeadings(rows []Row) []Row {
	first := slices.IndexFunc(rows, func(row Row) bool { return isPath(row.Text) })
	if first < 1 {
		return rows
	}
	isPair := func(row Row) bool { return splitPair(row.Text) != nil }
	if slices.ContainsFunc(splitPair(rows[first-1].Text), usualHeading.MatchString) || !slices.ContainsFunc(rows[:first], isPair) {
		return rows[first:]
	}
	return rows
}

func isPath(text string) bool { return strings.ContainsAny(text, `./\`) }

var usualHeading = regexp.MustCompile(`(?i)^(a|source|src|from|first|left|(file|mesh|model|shape)[ _]?[a1])$`)

// splitPair returns the names of a line by the first separator that leaves two of them, or two and a label.
func splitPair(line string) []string {
	for _, separator := range "\t;, " {
		names := splitQuoted(line, separator)
		if len(names) == 2 || len(names) > 2 && isPath(names[0]) && isPath(names[1]) && !slices.ContainsFunc(names[2:], isPath) {
			return names[:2]
		}
	}
	return nil
}

func splitQuoted(line string, separator rune) []string {
	var names []string
	var name strings.Builder
	finish := func() {
		if trimmed := strings.TrimSpace(name.String()); trimmed != "" {
			names = append(names, trimmed)
		}
		name.Reset()
	}
	quoted, previous := false, ' '
	for _, r := range line {
		if !quoted && r == '#' && unicode.IsSpace(previous) {
			break
		}
		switch previous = r; {
		case r == '"':
			quoted = !quoted
		case r == separator && !quoted:
			finish()
		default:
			name.WriteRune(r)
		}
	}
	finish()
	return names
}
