//go:build !headless

package window

import (
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
)

const (
	traceHeight = 64
	// traceSegments bounds the number of lines that are drawn.
	traceSegments = 80
)

// sample is a state of the integer program. A value that is not known is NaN.
type sample struct{ bound, energy float64 }

// tracePlot draws bound and energy against the solver's steps.
type tracePlot struct {
	box     *fyne.Container
	samples []sample
}

func newTracePlot() *tracePlot {
	p := &tracePlot{}
	p.box = container.New(p)
	return p
}

func (p *tracePlot) show(samples []sample) {
	if len(samples) != len(p.samples) || len(samples) > 0 && &samples[0] != &p.samples[0] {
		p.samples = samples
		p.box.Refresh()
	}
}

// MinSize is part of fyne.Layout.
func (p *tracePlot) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, traceHeight) }

// Layout is part of fyne.Layout. It makes the plot anew for a size.
func (p *tracePlot) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	const labelWidth = 100
	pad := theme.InnerPadding()
	back := &canvas.Rectangle{FillColor: theme.Color(theme.ColorNameInputBackground), CornerRadius: 4}
	back.Resize(size)
	objects := []fyne.CanvasObject{back}
	low, high := p.extent()
	for row, series := range []struct {
		name   string
		colour fyne.ThemeColorName
		value  func(sample) float64
	}{
		{"energy", theme.ColorNameWarning, func(s sample) float64 { return s.energy }},
		{"bound", theme.ColorNamePrimary, func(s sample) float64 { return s.bound }},
	} {
		label := &canvas.Text{Text: series.name, Color: theme.Color(kit.Muted), TextSize: theme.CaptionTextSize()}
		label.Move(fyne.NewPos(size.Width-labelWidth, 2*pad+float32(row)*size.Height/3))
		objects = append(objects, label)
		var last fyne.Position
		for step := 0; step <= traceSegments && len(p.samples) > 0; step++ {
			value := series.value(p.samples[step*(len(p.samples)-1)/traceSegments])
			if math.IsNaN(value) || math.IsInf(value, 0) {
				last = fyne.Position{}
				continue
			}
			at := fyne.NewPos(pad+(size.Width-labelWidth-3*pad)*float32(step)/traceSegments,
				pad+(size.Height-2*pad)*float32((high-max(value, low))/(high-low)))
			if last.IsZero() {
				last = at.SubtractXY(2, 0)
			}
			objects = append(objects, &canvas.Line{Position1: last, Position2: at, StrokeColor: theme.Color(series.colour), StrokeWidth: 2})
			last, label.Text, label.Color = at, series.name+words.Figure(" %.5g", value), theme.Color(series.colour)
		}
	}
	p.box.Objects = objects
}

// extent returns the range of the plot. A first bound far below zero is left off it.
func (p *tracePlot) extent() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range p.samples {
		for _, value := range [2]float64{s.bound, s.energy} {
			if !math.IsNaN(value) && !math.IsInf(value, 0) {
				low, high = min(low, value), max(high, value)
			}
		}
	}
	if high > 0 {
		low = max(low, 0)
	}
	if low == high {
		low--
	}
	return low, high
}
