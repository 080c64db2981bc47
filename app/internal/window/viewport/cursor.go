//go:build !headless

package viewport

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"gonum.org/v1/gonum/spatial/r3"
)

var trailColour = color.NRGBA{R: 255, G: 140, B: 0, A: 255}

// ShowSpot marks a point in space with a dot, or with a hollow one if the point is hidden.
func (v *View) ShowSpot(p r3.Vec) {
	at, visible := v.Locate(p)
	if !v.contains(at) {
		v.spot.Hide()
		return
	}
	v.spot.FillColor, v.spot.StrokeColor = color.White, color.Black
	if !visible {
		v.spot.FillColor, v.spot.StrokeColor = color.Transparent, color.White
	}
	v.placeCircle(v.spot, at, spotRadius)
}

// ShowRing outlines a brush.
func (v *View) ShowRing(at fyne.Position, radius float32) { v.placeCircle(v.ring, at, radius) }

// ExtendTrail adds a piece to the outline of a lasso.
func (v *View) ExtendTrail(from, to fyne.Position) {
	v.trail.Add(&canvas.Line{Position1: from, Position2: to, StrokeColor: trailColour, StrokeWidth: 2})
	canvas.Refresh(v.trail)
}

// ClearCursors removes the dot, the ring and the trail.
func (v *View) ClearCursors() {
	for _, circle := range []*canvas.Circle{v.spot, v.ring} {
		if circle.Visible() {
			circle.Hide()
		}
	}
	if len(v.trail.Objects) > 0 {
		v.trail.RemoveAll()
		canvas.Refresh(v.trail)
	}
}

func (v *View) contains(at fyne.Position) bool {
	return at.X >= 0 && at.Y >= 0 && at.X < v.Size().Width && at.Y < v.Size().Height
}

func (v *View) placeCircle(c *canvas.Circle, at fyne.Position, radius float32) {
	c.Position1, c.Position2 = at.SubtractXY(radius, radius), at.AddXY(radius, radius)
	c.Show()
	canvas.Refresh(v.circles) // a circle that was never painted cannot ask for a repaint itself
}
