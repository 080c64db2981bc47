package cli

import (
	"context"
	"fmt"

	"meshmatch/project"
)

type carryCommand struct {
	Saved  savedMatch `embed:""`
	Values string     `arg:"" help:"A .npy, .csv or text file with a row for each vertex."`
	Output string     `short:"o" required:"" placeholder:"FILE" help:"The .npy, .csv or text file to write."`
	From   string     `enum:"a,b" default:"a" placeholder:"a|b" help:"The model that the values belong to (default: a)."`
	Labels bool       `help:"Take the nearest vertex's value even where values have fractions."`
}

func (*carryCommand) Help() string {
	return `Fractions are interpolated, and integers come from the nearest vertex. A vertex without a partner gets NaN, or -1 among integers.

Examples:

    meshmatch carry out segments_a.txt -o segments_b.txt
    meshmatch carry work.mmproj weights_b.npy --from b -o weights_a.npy`
}

func (c *carryCommand) Run(ctx context.Context, env *Environment) error {
	p, err := c.Saved.open(ctx)
	if err != nil {
		return err
	}
	from := project.A
	if c.From == "b" {
		from = project.B
	}
	state := p.State()
	state.Sources = []string{p.Path()}
	if err := state.Carry(ctx, from, c.Values, c.Output, c.Labels); err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "Wrote %s\n", c.Output)
	return nil
}
