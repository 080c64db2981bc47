package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"meshmatch/project"
)

// savedMatch names one run of a project.
type savedMatch struct {
	Project string `arg:"" help:"A project file, or a folder that match wrote."`
	Number  int    `name:"run" placeholder:"N" help:"The number of the run (default: the one that was shown)."`
}

func (s *savedMatch) open(ctx context.Context) (*project.Project, error) {
	path := s.Project
	if isFolder(path) {
		path = filepath.Join(path, project.ExportedProject)
	}
	p, err := project.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	runs := p.State().Runs
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s holds no match yet; open it in the window, match and save", path)
	}
	if s.Number == 0 {
		return p, nil
	}
	index := slices.IndexFunc(runs, func(run *project.Run) bool { return run.Number == s.Number })
	if index < 0 {
		return nil, fmt.Errorf("%s has no run %d; its last is run %d", path, s.Number, runs[len(runs)-1].Number)
	}
	return p, p.Edit("Show Run", func(state *project.State) { state.Shown = index })
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

type exportCommand struct {
	Saved  savedMatch  `embed:""`
	Output outputFlags `embed:""`
}

func (*exportCommand) Help() string {
	return `Writes the same files as match. The models' own files are not needed.

Examples:

    meshmatch export work.mmproj -o out
    meshmatch export out/match.mmproj -o out --formats npz,mat,csv,sparse`
}

func (c *exportCommand) Run(ctx context.Context, env *Environment) error {
	p, err := c.Saved.open(ctx)
	if err != nil {
		return err
	}
	return c.Output.export(ctx, env, p)
}
