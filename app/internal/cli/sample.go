package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"

	"meshmatch/assets"
	"meshmatch/project"
)

// maxSampleTriangles bounds the grids that the figure is meshed on: at this size they take 2 GB.
const maxSampleTriangles = 500_000

type sampleCommand struct {
	Dir       string `name:"output" short:"o" required:"" placeholder:"DIR" help:"The folder to write to."`
	Triangles int    `placeholder:"N" help:"About how many triangles a.obj has, from 1000 to 500000 (default: 8500)."`
	OnePiece  bool   `help:"Make each model one closed surface, without a loose hat, boots and eyes."`
}

func (*sampleCommand) Help() string {
	return `Writes a.obj with its texture, b.obj in another pose and meshing, and truth.txt with the true pairs of the vertices that no other piece covers. The folder partial has the same in one piece, with different limbs cut from each.

Example:

    meshmatch sample -o demo
    meshmatch match demo/a.obj demo/b.obj -o out`
}

func (c *sampleCommand) Run(ctx context.Context, env *Environment) error {
	if c.Triangles < 0 || c.Triangles > maxSampleTriangles {
		return usagef("--triangles is at most %d, and not negative", maxSampleTriangles)
	}
	for _, partial := range []bool{false, true} {
		dir := c.Dir
		if partial {
			dir = filepath.Join(dir, "partial")
		}
		if err := writeSample(ctx, dir, assets.Generate(assets.Options{Triangles: c.Triangles, OnePiece: c.OnePiece, Partial: partial})); err != nil {
			return err
		}
		fmt.Fprintf(env.Stdout, "Wrote a.obj, b.obj and truth.txt in %s\n", dir)
	}
	return nil
}

func writeSample(ctx context.Context, dir string, pair assets.Pair) error {
	var files project.Setup
	for side, name := range []string{"a.obj", "b.obj"} {
		if _, err := files.WriteModel(ctx, filepath.Join(dir, name), pair.Models[side]); err != nil {
			return err
		}
	}
	return files.WriteFile(ctx, filepath.Join(dir, "truth.txt"), func(w io.Writer) error {
		for vertex, partners := range pair.Truth {
			if pair.Covered[vertex] {
				continue
			}
			if _, err := fmt.Fprintln(w, partners[project.A], partners[project.B]); err != nil {
				return err
			}
		}
		return nil
	})
}
