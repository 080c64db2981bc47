//go:build !headless

package chooser

import (
	"path/filepath"
	"slices"
	"strings"
)

// Extensions lists endings of file names in lower case. Each may have its dot or not, as package project has both forms.
type Extensions []string

// Match reports whether a path has one of the endings, in any letter case.
func (e Extensions) Match(path string) bool {
	return slices.Contains(e.dotted(), strings.ToLower(filepath.Ext(path)))
}

// dotted returns each ending once, with its dot.
func (e Extensions) dotted() []string {
	var endings []string
	for _, extension := range e {
		if ending := "." + strings.TrimPrefix(extension, "."); !slices.Contains(endings, ending) {
			endings = append(endings, ending)
		}
	}
	return endings
}
