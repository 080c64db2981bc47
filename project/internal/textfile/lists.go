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
// stand between them. Comments, a heading and a label after a row are skipped. With one column a
// line may hold many indices, each a row. Errors name the file and the line.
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
	var rows [][]int
	lines := NewScanner(text)
	for lines.Scan() {
		cells := splitCells(strings.Join(lines.Fields(), " "), len(columns))
		if len(cells) == 0 || strings.HasPrefix(cells[0], "```") || len(rows) == 0 && isHeading(cells) {
			continue
		}
		if end := slices.IndexFunc(cells, isWord); end >= len(columns) {
			cells = cells[:end]
		}
		if len(columns) > 1 && len(cells) != len(columns) {
			return nil, lines.Errorf("%s should be %d numbers: %s", Quote(lines.Line()), len(columns), names(columns))
		}
		for cells := range slices.Chunk(cells, len(columns)) {
			row, err := parseRow(cells, columns)
			if err != nil {
				return nil, lines.Errorf("%w", err)
			}
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil, fmt.Errorf("the list is empty; each line should hold: %s", names(columns))
	}
	return rows, nil
}

func names(columns []Column) string {
	var list []string
	for _, column := range columns {
		list = append(list, column.Name)
	}
	return strings.Join(list, ", ")
}

func isWord(cell string) bool { return unicode.IsLetter([]rune(cell)[0]) }

// isHeading tells a title from a first row with a slip in it, which must not be skipped silently.
func isHeading(cells []string) bool {
	return isWord(cells[0]) && isNoNumber(cells[len(cells)-1])
}

func isNoNumber(cell string) bool {
	_, err := Float(cell)
	return err != nil || cell[0] == ','
}

// splitCells takes commas for separators unless the line has enough cells without them.
func splitCells(line string, want int) []string {
	separates := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(`;"'[]()|`, r) }
	cells := strings.FieldsFunc(line, separates)
	if want > 1 && len(cells) == want && !slices.ContainsFunc(cells, isNoNumber) {
		return cells
	}
	return strings.FieldsFunc(line, func(r rune) bool { return r == ',' || separates(r) })
}

var thousands = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

func parseRow(cells []string, columns []Column) ([]int, error) {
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
// between them, and a name may be in quotes. Errors name the file and the line.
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
	var pairs []Pair
	lines := NewScanner(text)
	for lines.Scan() {
		line := lines.Line()
		if strings.HasPrefix(line, "```") || len(pairs) == 0 && isPairHeading(line, lines) {
			continue
		}
		names := splitPair(line)
		if len(names) != 2 {
			return nil, lines.Errorf("%s should be two file names; put a name with blanks in quotes", Quote(line))
		}
		pairs = append(pairs, Pair{A: names[0], B: names[1], Line: lines.Number()})
	}
	if len(pairs) == 0 {
		return nil, errors.New("the list is empty; each line should hold two file names")
	}
	return pairs, nil
}

// isPairHeading reports whether a line names no file although the next one does. Names may lack
// their extensions, so it must also be one of the usual headings or not be a pair at all.
func isPairHeading(line string, lines *Scanner) bool {
	const partOfPath = `./\`
	if strings.ContainsAny(line, partOfPath) {
		return false
	}
	names, ahead := splitPair(line), NewScanner(lines.rest)
	return ahead.Scan() && strings.ContainsAny(ahead.Line(), partOfPath) && (names == nil || usualHeading.MatchString(names[0]))
}

var usualHeading = regexp.MustCompile(`(?i)^(a|source|src|from|first|left|(file|mesh|model|shape)[ _]?[a1])$`)

// splitPair returns the names of a line by the first separator that leaves two of them.
func splitPair(line string) []string {
	for _, separator := range "\t;, " {
		if names := splitQuoted(line, separator); len(names) == 2 {
			return names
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
