// Package app is the program: the command line and, unless built with the headless tag, the window.
package app

import (
	"context"
	"os"
	"regexp"

	"meshmatch/app/internal/cli"
)

var versionLine = regexp.MustCompile(`(?m)^\s*Version\s*=\s*"(.+)"`)

// Main runs the program and returns its exit status. metadata is the text of FyneApp.toml, the one
// place that holds the version.
func Main(args []string, metadata string) int {
	version := "unknown"
	if found := versionLine.FindStringSubmatch(metadata); found != nil {
		version = found[1]
	}
	return cli.Run(context.Background(), args, cli.Environment{
		Stdout: os.Stdout, Stderr: os.Stderr, Version: version, OpenWindow: openWindow,
	})
}
