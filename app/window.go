//go:build !headless

package app

import "meshmatch/app/internal/window"

func openWindow(files []string, example bool, version string) error {
	if example {
		return window.RunExample(version)
	}
	return window.Run(files, version)
}
