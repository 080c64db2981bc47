//go:build linux

// Command scaling plots the time and memory of each method against the number of faces, on the built-in example.
//
// Usage: go run ./app/internal/scaling MESHMATCH OUT.png
package main

import (
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

var methods = []struct {
	name  string
	flags []string
	faces []int
}{
	{"paper", []string{"--method", "paper"}, []int{50, 100, 200, 300}},
	{"lp-rounding", []string{"--method", "lp-rounding"}, []int{50, 100, 200, 400}},
	{"fast, dense", []string{"--dense"}, []int{50, 100, 200, 400, 1000}},
	{"fast", nil, []int{200, 400, 1000, 2000, 4000}},
}

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: scaling MESHMATCH OUT.png")
	}
	if err := run(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func run(binary, output string) error {
	dir, err := os.MkdirTemp("", "scaling")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := exec.Command(binary, "sample", "--one-piece", "-o", dir).Run(); err != nil {
		return err
	}
	var seconds, megabytes []any
	for _, method := range methods {
		var times, peaks plotter.XYs
		for _, faces := range method.faces {
			command := exec.Command(binary, append([]string{
				"match", filepath.Join(dir, "a.obj"), filepath.Join(dir, "b.obj"), "-o", filepath.Join(dir, "out"),
				"--no-refine", "--faces", strconv.Itoa(faces),
			}, method.flags...)...)
			start := time.Now()
			// The baseline may end incomplete. Its time still counts, and the table shows its exit status.
			failure := command.Run()
			if command.ProcessState == nil {
				return failure
			}
			elapsed, peak := time.Since(start).Seconds(), float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/1024
			fmt.Printf("%-12s %5d faces %7.2f s %6.0f MB  exit status %d\n", method.name, faces, elapsed, peak, command.ProcessState.ExitCode())
			times, peaks = append(times, plotter.XY{X: float64(faces), Y: elapsed}), append(peaks, plotter.XY{X: float64(faces), Y: peak})
		}
		seconds, megabytes = append(seconds, method.name, times), append(megabytes, peaks)
	}
	left, right := chart("seconds", 0.3, 1, 3, 10, 30, 100), chart("MB", 30, 100, 300, 1000)
	if err := errors.Join(plotutil.AddLinePoints(left, seconds...), plotutil.AddLinePoints(right, megabytes...)); err != nil {
		return err
	}
	return save(output, left, right)
}

func chart(unit string, marks ...float64) *plot.Plot {
	p := plot.New()
	logarithmic := func(axis *plot.Axis, label string, values ...float64) {
		var ticks plot.ConstantTicks
		for _, value := range values {
			ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
		}
		axis.Label.Text, axis.Scale, axis.Tick.Marker = label, plot.LogScale{}, ticks
		axis.Min, axis.Max = values[0], values[len(values)-1]
	}
	logarithmic(&p.X, "faces", 50, 100, 200, 400, 1000, 2000, 4000)
	logarithmic(&p.Y, unit, marks...)
	p.Add(plotter.NewGrid())
	p.Legend.Top = true
	return p
}

func save(path string, charts ...*plot.Plot) error {
	canvas := vgimg.New(24*vg.Centimeter, 9*vg.Centimeter)
	places := plot.Align([][]*plot.Plot{charts}, draw.Tiles{Rows: 1, Cols: len(charts), PadX: vg.Centimeter, PadTop: 8, PadRight: 8}, draw.New(canvas))
	for i, p := range charts {
		p.Draw(places[0][i])
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = vgimg.PngCanvas{Canvas: canvas}.WriteTo(file)
	return errors.Join(err, file.Close())
}
