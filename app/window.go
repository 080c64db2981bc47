//go:build !headless

package app

import (
	_ "meshmatch/app/internal/desktopenv" // must run before Fyne starts
	"meshmatch/app/internal/window"
)

func openWindow(files []string, example bool, version string) error {
	if example {
		return window.RunExample(version)
	}
	return window.Run(files, version)
}
