//go:build !headless

package window

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// sentence makes one of an error message.
func sentence(text string) string { return strings.TrimSuffix(sentenceCase(text), ".") + "." }

// sentenceCase adds a capital, unless the first word may be a file's name.
func sentenceCase(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// thousands groups the digits of a count.
func thousands(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return thousands(n) + " " + noun + "s"
}

func percent(share float64) string { return figure("%.1f%%", 100*share) }

// figure formats a number, or a dash where there is none.
func figure(format string, x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "–"
	}
	return fmt.Sprintf(format, x)
}

func paragraphs(texts []string) string {
	sentences := make([]string, len(texts))
	for i, text := range texts {
		sentences[i] = sentence(text)
	}
	return strings.Join(sentences, "\n")
}
