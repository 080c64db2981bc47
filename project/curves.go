package project

import (
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	// plottedError ends the axis where papers usually end it, in % of √area(B).
	plottedError = 25
	// plotWidth is the width in points that a plot is laid out for, whatever its size in pixels.
	plotWidth = 400
)

// curveColours are Okabe and Ito's, which colour-blind people can tell apart.
var curveColours = []color.RGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {0, 0, 0, 255},
}

// Curve is an evaluation and its name in a plot.
type Curve struct {
	Name       string
	Evaluation *Evaluation
}

// CurveImage plots correct-matches curves in an image of the given size.
func CurveImage(width, height int, curves ...Curve) image.Image {
	dpi := max(1, width*int(vg.Inch)/plotWidth)
	canvas := vgimg.NewWith(vgimg.UseImage(image.NewRGBA(image.Rect(0, 0, width, height))), vgimg.UseDPI(dpi))
	drawCurves(draw.New(canvas), curves)
	return canvas.Image()
}

// CurveWriter returns the function that writes a plot of the curves as the kind of file that path
// names, PNG or SVG.
func CurveWriter(path string) (func(io.Writer, ...Curve) error, error) {
	const pixelsPerPoint, plotHeight = 3, plotWidth * 3 / 4
	switch {
	case hasExtension(path, ".png"):
		return func(w io.Writer, curves ...Curve) error {
			return png.Encode(w, CurveImage(pixelsPerPoint*plotWidth, pixelsPerPoint*plotHeight, curves...))
		}, nil
	case hasExtension(path, ".svg"):
		return func(w io.Writer, curves ...Curve) error {
			canvas := vgsvg.New(plotWidth, plotHeight)
			drawCurves(draw.New(canvas), curves)
			_, err := canvas.WriteTo(w)
			return err
		}, nil
	}
	return nil, fmt.Errorf("%s: a plot is a .png or an .svg file", path)
}

func drawCurves(canvas draw.Canvas, curves []Curve) {
	const margin = 8
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = "Geodesic error, % of √area", "Correct matches, %"
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, plottedError, 0, 100
	p.X.Padding, p.Y.Padding = 0, 0
	p.X.Tick.Marker, p.Y.Tick.Marker = fifths(plottedError), fifths(100)
	for _, face := range []*font.Font{
		&p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	} {
		face.Variant = "Sans"
	}
	p.Legend.XOffs, p.Legend.YOffs, p.Legend.Padding = -margin, margin, 2
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 220}, color.Gray{Y: 220}
	p.Add(grid)
	for i, curve := range curves {
		line := &plotter.Line{LineStyle: draw.LineStyle{
			Color: curveColours[i%len(curveColours)], Width: 1.5, Dashes: plotutil.Dashes(i / len(curveColours)),
		}}
		for step, share := range curve.Evaluation.Curve {
			if threshold := float64(step) * CurveStep; threshold <= plottedError {
				line.XYs = append(line.XYs, plotter.XY{X: threshold, Y: 100 * share})
			}
		}
		p.Add(line)
		p.Legend.Add(fmt.Sprintf("%s (%.2f)", printable(curve.Name), curve.Evaluation.Error), line)
	}
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	p.Draw(draw.Crop(canvas, margin, -margin, margin, -margin))
}

func fifths(end float64) (ticks plot.ConstantTicks) {
	for i := range 6 {
		value := end * float64(i) / 5
		ticks = append(ticks, plot.Tick{Value: value, Label: fmt.Sprint(value)})
	}
	return ticks
}

// printable replaces what XML cannot hold even when it is escaped.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return '?'
	}, name)
}
