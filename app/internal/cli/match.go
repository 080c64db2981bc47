package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"

	"meshmatch/internal/previews"
	"meshmatch/project"
	"meshmatch/solver"
)

type matchCommand struct {
	A      string      `arg:"" help:"The first model: OBJ, PLY, OFF, STL, glTF, GLB, VRM, FBX or Collada."`
	B      string      `arg:"" help:"The second model."`
	Output outputFlags `embed:""`
	Flags  matchFlags  `embed:""`
}

func (*matchCommand) Help() string {
	return `Writes the maps both ways, the consistent coarse solution, both models in correspondence colours, a picture, report.json and a project for the window.

Examples:

    meshmatch match a.obj b.obj -o out
    meshmatch match man.ply gorilla.off -o out --pins pins.txt --quality fine
    meshmatch match base.obj hero.glb -o out --leave-out-a 'helper-*,joint-*'
    meshmatch match scan.ply whole.obj -o out --marks-a marks.txt --formats masks,npz`
}

// outputFlags say where a result goes, and in which forms.
type outputFlags struct {
	Dir     string           `name:"output" short:"o" required:"" placeholder:"DIR" help:"The folder to write to."`
	Formats []project.Format `enum:"masks,npz,mat,csv,sparse" placeholder:"LIST" help:"Also write any of masks (the overlap), npz, mat, csv and sparse, with commas between."`
}

func (c *matchCommand) Run(ctx context.Context, env *Environment) error {
	defer c.Flags.limitThreads()()
	setup, err := c.Flags.setup(ctx, env, c.A, c.B)
	if err != nil {
		return err
	}
	if err := setup.CheckExport(c.Output.Dir, c.Output.Formats...); err != nil {
		return err
	}
	p, err := c.Flags.match(ctx, env, setup)
	if err != nil {
		return err
	}
	return c.Output.export(ctx, env, p)
}

// match solves a setup, shows progress and warnings, and returns a project with the one run.
func (f *matchFlags) match(ctx context.Context, env *Environment, setup project.Setup) (*project.Project, error) {
	progress := env.newProgress()
	p, err := f.solve(ctx, setup, project.Control{
		Threads:  f.Threads,
		Progress: func(now solver.Progress) { progress.set(now.Stage, now.Fraction) },
	})
	progress.finish()
	if err != nil {
		return nil, err
	}
	result := p.State().Run().Result
	env.warn(slices.DeleteFunc(slices.Clone(result.Warnings), func(warning string) bool { return warning == result.Reason })...)
	return p, nil
}

// limitThreads holds reading and writing to --threads too, until the returned function is called.
func (f *matchFlags) limitThreads() (restore func()) {
	if f.Threads <= 0 {
		return func() {}
	}
	before := runtime.GOMAXPROCS(min(f.Threads, runtime.NumCPU()))
	return func() { runtime.GOMAXPROCS(before) }
}

func (f *matchFlags) solve(ctx context.Context, setup project.Setup, control project.Control) (*project.Project, error) {
	var run *project.Run
	var errMatch, errFile error
	match := func(lp io.Writer) error {
		control.LP = lp
		run, errMatch = setup.Match(previews.Without(ctx), control)
		return errMatch
	}
	if f.WriteLP == "" {
		errMatch = match(nil)
	} else {
		errFile = setup.WriteFile(ctx, f.WriteLP, match)
	}
	if err := cmp.Or(errMatch, errFile); err != nil {
		return nil, err
	}
	p := project.New(setup)
	return p, p.AddRun(run)
}

// export writes the run in use and says how it went.
func (o *outputFlags) export(ctx context.Context, env *Environment, p *project.Project) error {
	if err := o.write(ctx, p); err != nil {
		return err
	}
	fmt.Fprintf(env.Stdout, "%s\nWrote %s\n", describe(p.State().Run()), o.Dir)
	return nil
}

// write fails for a result that is not consistent, though it leaves its files for inspection.
func (o *outputFlags) write(ctx context.Context, p *project.Project) error {
	if err := p.Export(ctx, o.Dir, o.Formats...); err != nil {
		return err
	}
	if p.State().Run().Inconsistent() {
		return fmt.Errorf("the match ended incomplete and is not consistent; its files in %s are named inconsistent_*", o.Dir)
	}
	return nil
}

// verdictLine is empty for a run that has no verdict.
func verdictLine(r *solver.Result) string {
	if r.Verdict == "" {
		return ""
	}
	return printable(fmt.Sprintf("Verdict: %s. %s", r.Verdict, r.Reason)) + "\n"
}

func describe(run *project.Run) string {
	if run.Imported != "" {
		return "Map loaded from " + run.Imported
	}
	r := run.Result
	text := verdictLine(r) + fmt.Sprintf("Consistent match in %.1f s: energy %.6g", run.Seconds, r.Energy)
	if !math.IsNaN(r.LowerBound) {
		text += fmt.Sprintf(", lower bound %.6g (%s)", r.LowerBound, r.BoundScope)
	}
	if r.Optimal() {
		text += ", optimal"
	}
	text += "\n" + r.Guarantee()
	const whole = 0.995
	if min(r.Measures.OverlapA, r.Measures.OverlapB) < whole {
		text += fmt.Sprintf("\nOverlap: %.0f%% of A, %.0f%% of B", 100*r.Measures.OverlapA, 100*r.Measures.OverlapB)
	}
	return text
}
