package textfile

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Row is a line of a list. Every kind of list is read through Rows, so that all take the same forms.
type Row struct {
	Text string
	// Line counts from 1.
	Line int
}

// spreadsheetError finds what a formula that failed leaves in a cell, in Excel's common languages.
var spreadsheetError = regexp.MustCompile(`^(?:[^#]*[\s,;"])?(#(?:N/[ABD]|NV|Н/Д|[¡¿]?[\p{Lu}/0]+[!?]))(?:[\t,;"]| +-?\d|$)`)

// Rows returns the lines of a list, without comments, code fences and rows of empty cells.
// A spreadsheet's #N/A is an error, as it would pass for a comment.
func Rows(text string) (rows []Row, err error) {
	number := 0
	for line := range strings.Lines(text) {
		number++
		row := Row{strings.TrimSpace(strings.TrimPrefix(line, byteOrderMark)), number}
		if strings.Contains(line, "#") {
			if found := spreadsheetError.FindStringSubmatch(row.Text); found != nil {
				return nil, row.Errorf("%s is a spreadsheet's error, not a value; fill in the cell or delete the row", Quote(found[1]))
			}
		}
		content := strings.TrimLeftFunc(row.Text, func(r rune) bool { return r == ',' || separates(r) })
		if content != "" && content[0] != '#' && !strings.HasPrefix(content, "```") && !strings.HasPrefix(content, "sep=") {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// NumberRows is Rows for a list of numbers, whose titles and headings it leaves out.
func NumberRows(text string) ([]Row, error) {
	rows, err := Rows(text)
	for len(rows) > 0 && isHeading(rows[0].cells()) {
		rows = rows[1:]
	}
	return rows, err
}

// Errorf returns an error that names the line.
func (r Row) Errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", r.Line, fmt.Errorf(format, args...))
}

func separates(r rune) bool {
	return r <= ' ' || unicode.IsSpace(r) || strings.ContainsRune(`;"'[]()|`, r)
}

func splitAll(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || separates(r) })
}

// content returns the row up to its comment.
func (r Row) content() string { return strings.Join(appendFields(nil, r.Text), " ") }

func (r Row) cells() []string { return splitAll(r.content()) }

// isHeading tells a title from a first row with a slip or a gap in it, which must not be skipped silently.
func isHeading(cells []string) bool {
	if !slices.ContainsFunc(cells[:min(len(cells), 2)], resemblesNumber) {
		return true
	}
	for i, cell := range cells { // vertex 1, vertex 2
		if resemblesNumber(cell) != (i%2 == 1) {
			return false
		}
	}
	return len(cells) >= 4 && cells[0] == cells[2]
}

// numberOrSlip also finds a number with l or O for a digit, and the words for a missing value.
var numberOrSlip = regexp.MustCompile(`^[-+−]?(?:\.?\d|[lIO]+\d[\dlIO.]*$|(?i:nan|na|n/a|none|null|inf|infinity)$)`)

func resemblesNumber(cell string) bool {
	return cell[0] >= '0' && cell[0] <= '9' || numberOrSlip.MatchString(cell) // the first test is the fast one
}

var (
	quotedDecimal = regexp.MustCompile(`"(-?\d+),(\d[\deE+-]*)"`)
	// separatingComma finds a comma that cannot be a decimal one.
	separatingComma = regexp.MustCompile(`(^|\D),|,(\D|$)`)
)

// Numbers returns the cells of a row, up to a label or a comment. A comma separates them, unless
// something else does and it stands between digits.
func (r Row) Numbers() []string {
	text := withoutLabel(r.content())
	if !strings.Contains(text, ",") {
		return splitAll(text)
	}
	if quotedDecimal.FindString(text) != text {
		text = quotedDecimal.ReplaceAllString(text, `"$1.$2"`)
	}
	if !strings.ContainsAny(text, " ;") || separatingComma.MatchString(text) {
		return splitAll(text)
	}
	return strings.FieldsFunc(text, separates)
}

// withoutLabel cuts a row at the first cell, other than its first, that is no number.
func withoutLabel(text string) string {
	end := 0
	for i, cell := range splitAll(text) {
		start := end + strings.Index(text[end:], cell)
		if i > 0 && !resemblesNumber(cell) {
			return strings.TrimSpace(text[:start])
		}
		end = start + len(cell)
	}
	return text
}

// word is a name in quotes, a comment, or what stands between blanks, commas and semicolons.
var word = regexp.MustCompile(`"[^"]*"|#.*|[^\pZ\s,;"#]+`)

// Words returns the cells of a row of names and numbers, up to a comment. Quotes keep a name together.
func (r Row) Words() (words []string) {
	for _, found := range word.FindAllString(r.Text, -1) {
		if found[0] != '#' && found != `""` {
			words = append(words, strings.Trim(found, `"`))
		}
	}
	return words
}
