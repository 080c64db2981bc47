// Package desktopenv sets the environment variables that Fyne and GLFW read. Import it for its effect.
//
// Fyne reads the locale while it is initialised, before main. This package is initialised earlier
// as long as it imports nothing that Fyne's lang package does not.
package desktopenv

import (
	"cmp"
	"os"
	"strings"
)

func init() {
	// Fyne cannot parse C.UTF-8, the locale of most servers, and would say so on every command.
	locale := cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_MESSAGES"), os.Getenv("LANG"))
	if strings.HasPrefix(locale, "C.") {
		setDefault("LANGUAGE", "en")
	}
	// The desktop entry finds the window by this name, which would otherwise be its first title.
	setDefault("RESOURCE_NAME", "Meshmatch")
}

func setDefault(name, value string) {
	_ = os.Setenv(name, cmp.Or(os.Getenv(name), value)) // it fails only for a malformed name
}
