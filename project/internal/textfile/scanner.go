package textfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Scanner walks over the lines of decoded text that hold more than blanks and a # comment.
type Scanner struct {
	// Continued makes a backslash at the end of a line join it to the next.
	Continued bool

	rest, line string
	number     int
	fields     []string
}

// NewScanner returns a scanner that stands before the first line.
func NewScanner(text string) *Scanner { return &Scanner{rest: text} }

// Scan moves to the next line that has fields, and reports whether there is one.
func (s *Scanner) Scan() bool {
	for s.rest != "" {
		s.line = s.nextLine()
		if s.Continued && isContinued(s.line) {
			s.joinContinuation()
		}
		if s.fields = appendFields(s.fields[:0], s.line); len(s.fields) > 0 {
			return true
		}
	}
	return false
}

func (s *Scanner) nextLine() (line string) {
	line, s.rest, _ = strings.Cut(s.rest, "\n")
	s.number++
	for line != "" && line[len(line)-1] <= ' ' {
		line = line[:len(line)-1]
	}
	return line
}

// isContinued takes care over names: a backslash after a legacy byte is half of a Shift JIS character.
func isContinued(line string) bool {
	last := len(line) - 1
	return last > 0 && line[last] == '\\' && line[last-1] < 0x80 && !strings.Contains(line, "#")
}

func (s *Scanner) joinContinuation() {
	var joined strings.Builder
	line := s.line
	for ; isContinued(line) || line == `\`; line = s.nextLine() {
		joined.WriteString(line[:len(line)-1])
		joined.WriteByte(' ')
	}
	s.line = joined.String() + line
}

func appendFields(fields []string, line string) []string {
	line = strings.TrimPrefix(line, byteOrderMark) // of files that were joined
	for i := 0; i < len(line); i++ {
		if line[i] <= ' ' {
			continue
		}
		start := i
		for i < len(line) && line[i] > ' ' && (line[i] != '#' || isWindowsNonNumber(line[start:])) {
			i++
		}
		if i > start {
			fields = append(fields, line[start:i])
		}
		if i < len(line) && line[i] == '#' {
			break
		}
	}
	return fields
}

// isWindowsNonNumber recognises 1.#QNAN, -1.#IND and 1.#INF, which must not pass for 1 and a comment.
func isWindowsNonNumber(field string) bool {
	rest, ok := strings.CutPrefix(strings.TrimPrefix(field, "-"), "1.#")
	return ok && rest != "" && strings.ContainsRune("IQSJ", rune(rest[0]))
}

// Fields returns the words of the line, up to a comment. The next Scan overwrites them.
func (s *Scanner) Fields() []string { return s.fields }

// Line returns the whole line without blanks around it.
func (s *Scanner) Line() string { return strings.TrimSpace(strings.TrimPrefix(s.line, byteOrderMark)) }

// Argument returns what follows the first field, for a name that may hold blanks or a #.
func (s *Scanner) Argument() string {
	argument := strings.TrimSpace(strings.TrimPrefix(s.Line(), s.fields[0]))
	if before, _, found := strings.Cut(argument, " # "); found {
		return strings.TrimSpace(before)
	}
	return argument
}

// Number returns the number of the line, from 1.
func (s *Scanner) Number() int { return s.number }

// Remaining returns how many bytes follow the line.
func (s *Scanner) Remaining() int { return len(s.rest) }

// Errorf returns an error that names the line.
func (s *Scanner) Errorf(format string, args ...any) error {
	return Row{Line: s.number}.Errorf(format, args...)
}

var otherNotations = strings.NewReplacer(",", ".", "D", "e", "d", "e", "−", "-")

// Float reads a number with a decimal point or comma. It may be NaN or infinite.
func Float(field string) (float64, error) {
	if x, err := strconv.ParseFloat(field, 64); err == nil {
		return x, nil
	}
	if isWindowsNonNumber(field) || strings.HasPrefix(strings.ToLower(strings.TrimLeft(field, "+-")), "nan") {
		return math.NaN(), nil
	}
	x, err := strconv.ParseFloat(otherNotations.Replace(strings.TrimSuffix(field, ",")), 64)
	switch {
	case err == nil || math.IsInf(x, 0):
		return x, nil
	case strings.Contains(field, ","):
		return 0, fmt.Errorf("%s is not a number; put blanks between numbers, and no thousands separators in them", Quote(field))
	}
	return 0, fmt.Errorf("%s is not a number", Quote(field))
}

// Int reads a whole number, also one written as 12.0 or 1.2e+01.
func Int(field string) (int, error) {
	if n, err := strconv.Atoi(field); err == nil {
		return n, nil
	}
	const largestExact = 1 << 53
	x, err := Float(field)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > largestExact {
		return 0, fmt.Errorf("%s is not a whole number", Quote(field))
	}
	return int(x), nil
}

// Quote returns a piece of a file, shortened and made safe for a message.
func Quote(s string) string {
	const longest = 80
	if len(s) > longest {
		s = strings.ToValidUTF8(s[:longest], "") + "…"
	}
	return QuoteWhole(s)
}

// QuoteWhole is Quote for a path, whose end matters most.
func QuoteWhole(s string) string { return strings.ReplaceAll(strconv.Quote(Readable(s)), `\\`, `\`) }
