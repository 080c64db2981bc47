//go:build !headless

package viewport

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"meshmatch/render"
	"meshmatch/solver/mesh"
)

const (
	// clickSlack is how far, in points, the pointer may slip during a click.
	clickSlack      = 4
	radiansPerPoint = 0.008
	zoomPerScroll   = 0.012
)

// Handler gives meaning to the gestures on a view.
type Handler interface {
	// Steer applies a move to the view's camera.
	Steer(move func(*render.Camera))
	Hover(Pointer)
	Leave()
	Click(Pointer)
	DoubleClick(Pointer)
	// Aims reports whether a click would change something, which the cursor shows.
	Aims() bool
	// Grab is asked where a drag with the left button began. Nil lets the drag orbit.
	Grab(Pointer) *Drag
}

// Pointer is the mouse over a view.
type Pointer struct {
	At fyne.Position
	// Point is what lies under it, on the scene's first layer.
	Point mesh.SurfacePoint
	// Right and Control tell the button and the modifier of the last press.
	Right, Control bool
}

// Drag follows the pointer until the button is let go.
type Drag struct {
	Move func(Pointer)
	End  func()
	// Offset leads from the pointer to the place that it holds.
	Offset fyne.Position
	// Traces says that the drag draws a line over a picture that stays as it is. It then gets every move, and costs no frame.
	Traces bool
}

// press is a mouse button that is held. The zero value is none.
type press struct {
	button      desktop.MouseButton
	modifier    fyne.KeyModifier
	start, last fyne.Position
	moved       bool
	drag        *Drag
}

// PointerAt returns the pointer as it would be at a place.
func (v *View) PointerAt(at fyne.Position) Pointer {
	p := Pointer{
		At: at, Point: mesh.Nowhere(), Right: v.press.button == desktop.MouseButtonSecondary,
		Control: v.press.modifier&(fyne.KeyModifierControl|fyne.KeyModifierSuper) != 0,
	}
	if v.drawn == v.surface() && v.contains(at) {
		p.Point = v.frame.Pick(image.Pt(int(at.X*v.Density()), int(at.Y*v.Density())))
	}
	return p
}

// MouseDown is part of desktop.Mouseable.
func (v *View) MouseDown(e *desktop.MouseEvent) {
	v.DragEnd()
	v.press = press{button: e.Button, modifier: e.Modifier, start: e.Position, last: e.Position}
}

// MouseUp is part of desktop.Mouseable.
func (v *View) MouseUp(*desktop.MouseEvent) {
	if v.press.button != 0 && v.press.button != desktop.MouseButtonTertiary && !v.press.moved {
		v.handler.Click(v.PointerAt(v.press.start))
	}
	v.DragEnd()
}

// DoubleTapped is part of fyne.DoubleTappable.
func (v *View) DoubleTapped(e *fyne.PointEvent) { v.handler.DoubleClick(v.PointerAt(e.Position)) }

// Cursor is part of desktop.Cursorable.
func (v *View) Cursor() desktop.Cursor {
	if v.handler.Aims() {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}

// Dragged is part of fyne.Draggable.
func (v *View) Dragged(e *fyne.DragEvent) {
	if v.press.button != 0 {
		v.dragTo(e.Position)
	}
}

// DragEnd is part of fyne.Draggable.
func (v *View) DragEnd() {
	v.moves.Flush()
	drag := v.press.drag
	if v.press = (press{}); drag != nil {
		drag.End()
	}
}

// MouseIn is part of desktop.Hoverable.
func (v *View) MouseIn(e *desktop.MouseEvent) { v.MouseMoved(e) }

// MouseMoved is part of desktop.Hoverable. Fyne reports a drag with the right button here.
func (v *View) MouseMoved(e *desktop.MouseEvent) {
	switch {
	case e.Button == 0:
		v.handler.Hover(v.PointerAt(e.Position))
	case v.press.button == desktop.MouseButtonSecondary:
		v.dragTo(e.Position)
	}
}

// MouseOut is part of desktop.Hoverable.
func (v *View) MouseOut() { v.handler.Leave() }

// Scrolled is part of fyne.Scrollable.
func (v *View) Scrolled(e *fyne.ScrollEvent) {
	const largestStep = 40
	right, up := v.inHalves(e.Position.SubtractXY(v.Size().Width/2, v.Size().Height/2))
	factor := math.Exp(zoomPerScroll * float64(min(max(e.Scrolled.DY, -largestStep), largestStep)))
	v.handler.Steer(func(c *render.Camera) { c.Magnify(factor, right, up) })
}

func (v *View) dragTo(at fyne.Position) {
	p := &v.press
	pans := p.button == desktop.MouseButtonSecondary || p.modifier&fyne.KeyModifierShift != 0
	if !p.moved {
		if Distance(at, p.start) < clickSlack {
			return
		}
		if p.moved = true; p.button == desktop.MouseButtonPrimary && !pans {
			p.drag = v.handler.Grab(v.PointerAt(p.start))
		}
	}
	step := at.Subtract(p.last)
	p.last = at
	switch {
	case p.drag != nil && p.drag.Traces:
		p.drag.Move(v.PointerAt(at))
	case p.drag != nil:
		v.Hurry()
		v.moves.Do(v.tasks, func() { p.drag.Move(v.PointerAt(at.Add(p.drag.Offset))) })
	case pans:
		v.handler.Steer(func(c *render.Camera) { c.Slide(v.inHalves(step)) })
	default:
		v.handler.Steer(func(c *render.Camera) { c.Orbit(radiansPerPoint*float64(step.X), radiansPerPoint*float64(step.Y)) })
	}
}

// inHalves turns a step on the screen into the units of Camera.Slide.
func (v *View) inHalves(step fyne.Position) (right, up float64) {
	half := min(v.Size().Width, v.Size().Height) / 2
	return float64(step.X / half), float64(-step.Y / half)
}

// Distance returns how far apart two places are, in points.
func Distance(a, b fyne.Position) float32 {
	d := a.Subtract(b)
	return float32(math.Sqrt(float64(d.X*d.X + d.Y*d.Y)))
}
