//go:build !headless

// Package words spells numbers and errors for people.
package words

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Sentence makes one of an error message.
func Sentence(text string) string { return strings.TrimSuffix(SentenceCase(text), ".") + "." }

// SentenceCase adds a capital, unless the first word may be a file's name.
func SentenceCase(text string) string {
	if first, _, _ := strings.Cut(text, " "); first != "" && strings.Trim(first, "abcdefghijklmnopqrstuvwxyz") == "" {
		return strings.ToUpper(text[:1]) + text[1:]
	}
	return text
}

// Thousands groups the digits of a count.
func Thousands(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count gives a number with its noun, in the plural where that is due.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return Thousands(n) + " " + noun + "s"
}

// Percent formats a share of 1.
func Percent(share float64) string { return Figure("%.1f%%", 100*share) }

// Figure formats a number, or a dash where there is none.
func Figure(format string, x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "–"
	}
	return fmt.Sprintf(format, x)
}

// Paragraphs makes a sentence of each text, on a line of its own.
func Paragraphs(texts []string) string {
	sentences := make([]string, len(texts))
	for i, text := range texts {
		sentences[i] = Sentence(text)
	}
	return strings.Join(sentences, "\n")
}
