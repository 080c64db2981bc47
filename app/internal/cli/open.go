package cli

import (
	"os"
	"path/filepath"
)

type openCommand struct {
	Files   []string `arg:"" optional:"" sep:"none" help:"One or two models, or a project."`
	Example bool     `help:"Open on the built-in example."`
}

func (c *openCommand) Run(env *Environment) error {
	if len(c.Files) > 0 && filepath.Ext(c.Files[0]) == "" {
		if _, err := os.Stat(c.Files[0]); err != nil {
			return usagef("%q is neither a command nor a file", c.Files[0])
		}
	}
	if len(c.Files) > 2 || c.Example && len(c.Files) > 0 {
		return usagef("the window opens on one or two models, a project, or the example")
	}
	return env.OpenWindow(c.Files, c.Example, env.Version)
}
