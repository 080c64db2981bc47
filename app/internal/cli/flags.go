package cli

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"meshmatch/project"
	"meshmatch/solver"
)

// matchFlags are the flags of every command that matches. Embed them with `embed:""`, then call
// setup, check the outputs, and call match.
type matchFlags struct {
	Quality  string `group:"Matching" enum:"draft,normal,fine" default:"normal" placeholder:"draft|normal|fine" help:"Trade time for resolution (default: normal)."`
	Aligned  bool   `group:"Matching" help:"The models stand upright and face the same way."`
	Scale    string `group:"Matching" enum:"auto,same,area" default:"auto" placeholder:"auto|same|area" help:"The models share units (same), or are scaled to equal area (area)."`
	OneToOne *bool  `group:"Matching" negatable:"" help:"Make the map one-to-one, and prove it (default: at fine quality, and where it adds under a second)."`

	Pins       string `group:"Guidance" placeholder:"FILE" help:"Lines of a vertex of A and the vertex of B that it must match, or the pins and curves that the window exports."`
	Mirror     bool   `group:"Guidance" help:"Give each pin and curve its twin on the other side of two symmetric models."`
	SeedFaces  []int  `group:"Guidance" placeholder:"FA[,FB]" help:"The initial face on A, and optionally its partner on B."`
	Hypothesis int    `group:"Guidance" placeholder:"N" help:"Finish another of the answers that report.json lists; 0 is the best."`
	Features   string `group:"Guidance" placeholder:"A.npy,B.npy" help:"Your own descriptors, a row for each vertex."`

	LeaveOutA []string `group:"Parts" placeholder:"PARTS" help:"Parts of A to leave out: names with * and ?, numbers or ranges, as in 'helper-*,3-5'. meshmatch info lists them."`
	LeaveOutB []string `group:"Parts" placeholder:"PARTS" help:"Parts of B to leave out."`
	PartA     *int     `group:"Parts" placeholder:"N" help:"Match only this connected part of A; 0 is the largest (default: the whole model)."`
	PartB     *int     `group:"Parts" placeholder:"N" help:"Match only this connected part of B."`

	MarksA    string `group:"Partial shapes" placeholder:"FILE" help:"Marks of A: lines 'missing VERTEX', 'gap VERTEX', 'faces 5 20-45', 'part N', 'leave-out PARTS'."`
	MarksB    string `group:"Partial shapes" placeholder:"FILE" help:"Marks of B."`
	HolePairs string `group:"Partial shapes" placeholder:"FILE" help:"Lines of a vertex on a hole of A and one on the same hole of B."`
	Patches   string `group:"Partial shapes" enum:"unmatched,surface" default:"unmatched" placeholder:"unmatched|surface" help:"Price surface that lands on a closed hole as unmatched (default), or as the paper does."`

	Method    string        `group:"Solver" enum:"fast,paper,lp-rounding" default:"fast" placeholder:"fast|paper|lp-rounding" help:"Our method (default), the paper's, or the paper's baseline."`
	Faces     int           `group:"Solver" placeholder:"N" help:"Faces of the finest integer program (default: by quality)."`
	Dense     bool          `group:"Solver" help:"Solve one level over the whole product space."`
	Energy    string        `group:"Solver" enum:"auto,elastic" default:"auto" placeholder:"auto|elastic" help:"Compare descriptors (default), or membrane and bending energy."`
	NoRefine  bool          `group:"Solver" help:"Carry the integer solution to full resolution without optimising further."`
	TimeLimit time.Duration `group:"Solver" placeholder:"30s" help:"Then return the best consistent result so far."`
	Threads   int           `group:"Solver" placeholder:"N" help:"Threads to use (default: all cores). The result does not depend on it."`
	WriteLP   string        `group:"Solver" name:"write-lp" placeholder:"FILE" help:"Write the finest integer program in CPLEX LP format."`
}

func (f *matchFlags) settings() project.Settings {
	return project.Settings{
		Quality: solver.Quality(f.Quality), Faces: f.Faces, Method: solver.Method(f.Method), Dense: f.Dense,
		Energy: solver.Energy(f.Energy), Scale: solver.Scale(f.Scale), Patches: solver.Patches(f.Patches),
		Aligned: f.Aligned, Hypothesis: f.Hypothesis, NoRefine: f.NoRefine, TimeLimit: f.TimeLimit, OneToOne: f.oneToOne(),
	}
}

func (f *matchFlags) oneToOne() solver.OneToOne {
	switch {
	case f.OneToOne == nil:
		return solver.OneToOneAuto
	case *f.OneToOne:
		return solver.OneToOneOn
	default:
		return solver.OneToOneOff
	}
}

// check finds the mistakes that show without reading a file.
func (f *matchFlags) check() error {
	negative := func(part *int) bool { return part != nil && *part < 0 }
	switch {
	case f.Threads < 0:
		return usagef("--threads cannot be negative")
	case negative(f.PartA) || negative(f.PartB):
		return usagef("parts are numbered from 0, the largest")
	case f.Mirror && f.Pins == "":
		return usagef("--mirror needs --pins")
	case len(f.SeedFaces) > 2:
		return usagef("--seed-faces takes a face of A and at most one of B")
	case f.Features != "" && len(splitPaths(f.Features)) != 2:
		return usagef("--features takes two files with a comma between them")
	}
	if err := f.settings().Validate(); err != nil {
		return usageError{err}
	}
	return nil
}

// splitPaths splits "A,B" at its comma. Where names hold commas too, what exists decides.
func splitPaths(text string) []string {
	for i, r := range text {
		if r == ',' && exists(text[:i]) && exists(text[i+1:]) {
			return []string{text[:i], text[i+1:]}
		}
	}
	if exists(text) {
		return []string{text}
	}
	return strings.Split(text, ",")
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// setup reads two models and the files that the flags name.
func (f *matchFlags) setup(ctx context.Context, env *Environment, a, b string) (project.Setup, error) {
	if err := f.check(); err != nil {
		return project.Setup{}, err
	}
	inputs, err := readInputs(ctx, a, b)
	if err != nil {
		return project.Setup{}, err
	}
	env.warn(slices.Concat(inputs[project.A].Warnings, inputs[project.B].Warnings)...)
	return f.guide(ctx, inputs)
}

func readInputs(ctx context.Context, a, b string) (inputs [2]project.Input, err error) {
	group, ctx := errgroup.WithContext(ctx)
	for side, path := range []string{a, b} {
		group.Go(func() (err error) {
			inputs[side], err = project.ReadInput(ctx, path)
			return err
		})
	}
	err = group.Wait()
	return inputs, err
}

// sources lists the files that guide reads.
func (f *matchFlags) sources() []string {
	paths := append(splitPaths(f.Features), f.Pins, f.MarksA, f.MarksB, f.HolePairs)
	return slices.DeleteFunc(paths, func(path string) bool { return path == "" })
}

// guide applies the flags to two models.
func (f *matchFlags) guide(ctx context.Context, inputs [2]project.Input) (s project.Setup, err error) {
	s = project.Setup{Inputs: inputs, Settings: f.settings(), Sources: f.sources()}
	for side, flags := range []markFlags{{f.MarksA, f.PartA, f.LeaveOutA}, {f.MarksB, f.PartB, f.LeaveOutB}} {
		if s.Inputs[side].Marks, err = flags.marks(ctx, inputs[side]); err != nil {
			return s, err
		}
	}
	if f.Features != "" {
		for side, path := range splitPaths(f.Features)[:len(inputs)] {
			if s.Inputs[side].Features, err = inputs[side].ReadFeatures(path); err != nil {
				return s, err
			}
		}
	}
	if f.Pins != "" {
		if s, err = s.WithPinsFile(f.Pins); err != nil {
			return s, err
		}
	}
	if f.HolePairs != "" {
		if s.HolePairs, err = s.ReadHolePairs(f.HolePairs); err != nil {
			return s, err
		}
	}
	if f.Mirror {
		mirror, err := s.Mirror(ctx)
		if err != nil {
			return s, fmt.Errorf("--mirror: %w", err)
		}
		s.SurfacePins, s.Curves = mirror.Complete(s.AllPins(), s.Curves)
		s.Pins = nil
	}
	s.Seed, err = f.seed(inputs)
	return s, err
}

func (f *matchFlags) seed(inputs [2]project.Input) (seed *solver.Seed, err error) {
	faces := [2]int{-1, -1}
	for side, polygon := range f.SeedFaces {
		if faces[side], err = inputs[side].Triangle(polygon); err != nil {
			return nil, fmt.Errorf("--seed-faces: %w", err)
		}
		seed = &solver.Seed{FaceA: faces[project.A], FaceB: faces[project.B]}
	}
	return seed, nil
}
