// Package cli is the command line. Each command is a struct of flags with a Run method, in a file
// of its own, and is listed in commands.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"meshmatch/internal/memory"
)

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

// Environment is what the commands need from the program around them.
type Environment struct {
	// Stdout receives results. Stderr receives progress, warnings and errors.
	Stdout, Stderr io.Writer
	Version        string
	// OpenWindow shows the window, on the files or on the built-in example, until it is closed.
	OpenWindow func(files []string, example bool, version string) error
}

type commands struct {
	Version kong.VersionFlag `help:"Print the version and exit."`

	Open     openCommand     `cmd:"" default:"withargs" help:"Open the window (the default command)."`
	Match    matchCommand    `cmd:"" help:"Match two models and write the maps."`
	Transfer transferCommand `cmd:"" help:"Match two models and paint the second with the textures of the first."`
	Export   exportCommand   `cmd:"" help:"Write the files of a saved project, without solving."`
	Carry    carryCommand    `cmd:"" help:"Carry labels or other per-vertex values along a match."`
	Info     infoCommand     `cmd:"" help:"Show what a model holds and what matching would repair."`
	Eval     evalCommand     `cmd:"" help:"Measure results against known correspondence."`
	Batch    batchCommand    `cmd:"" help:"Match many pairs, on all cores or as one shard of a cluster job."`
	Sample   sampleCommand   `cmd:"" help:"Write the built-in example."`
}

const description = `Find which point of one 3D shape is which point of another.

Examples:

    meshmatch a.obj b.obj                         open the window on two models
    meshmatch sample -o demo                      write the built-in example
    meshmatch match demo/a.obj demo/b.obj -o out  match without the window
    meshmatch transfer demo/a.obj demo/b.obj -o painted.glb
    meshmatch eval out --truth demo/truth.txt

Indices count from 0 and are those of your own files. The exit status is 0 when done, 1 on failure and 2 for wrong usage.`

// usageError is a command line that cannot be right, whatever the files hold.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// Run carries out a command line and returns the exit status.
func Run(ctx context.Context, args []string, env Environment) int {
	answered := false // by --help or --version
	parser := kong.Must(&commands{},
		kong.Name("meshmatch"), kong.Description(description),
		kong.Writers(env.Stdout, env.Stderr), kong.Exit(func(int) { answered = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}),
		kong.Vars{"version": fmt.Sprintf("meshmatch %s (%s/%s)", env.Version, runtime.GOOS, runtime.GOARCH)},
	)
	if len(args) > 0 && args[0] == "help" {
		args = append(args[1:len(args):len(args)], "--help")
	}
	parsed, err := parser.Parse(args)
	if answered {
		return exitDone
	}
	if err == nil {
		err = checkNotEmpty(parsed)
	}
	if err != nil {
		return env.exit(usageError{err}, parser.Model, args)
	}
	if !strings.HasPrefix(parsed.Command(), "open") { // the window leaves signals alone
		var stop context.CancelFunc
		ctx, stop = signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
		defer stop()
		context.AfterFunc(ctx, stop) // a second Ctrl-C kills
	}
	// Left alone, the collector lets garbage grow as large as the live heap. Ours is mostly numbers, which cost it little.
	if _, chosen := os.LookupEnv("GOGC"); !chosen {
		defer debug.SetGCPercent(debug.SetGCPercent(garbagePercent))
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(debug.SetMemoryLimit(-1), int64(memory.Limit()/10*9))))
	parsed.BindTo(ctx, (*context.Context)(nil))
	if err = parsed.Run(&env); err != nil && ctx.Err() != nil {
		err = errors.New("cancelled")
	}
	return env.exit(err, parser.Model, args)
}

const garbagePercent = 50

// checkNotEmpty catches a script's unset variable, which would pass for the working folder or for no file.
func checkNotEmpty(parsed *kong.Context) error {
	for _, step := range parsed.Path {
		if step.Flag == nil {
			continue
		}
		value := parsed.FlagValue(step.Flag)
		if list, isList := value.([]string); isList && len(list) == 0 || value == "" {
			return fmt.Errorf("--%s is empty", step.Flag.Name)
		}
	}
	return nil
}

func (env *Environment) exit(err error, application *kong.Application, args []string) int {
	if err == nil {
		return exitDone
	}
	fmt.Fprintf(env.Stderr, "meshmatch: %v\n", err)
	if _, ok := errors.AsType[usageError](err); !ok {
		return exitFailed
	}
	help := application.Name
	for _, command := range application.Children {
		if len(args) > 0 && args[0] == command.Name {
			help += " " + command.Name
		}
	}
	fmt.Fprintf(env.Stderr, "See `%s --help`.\n", help)
	return exitUsage
}

func (env *Environment) warn(warnings ...string) {
	for _, warning := range warnings {
		fmt.Fprintf(env.Stderr, "warning: %s\n", warning)
	}
}
