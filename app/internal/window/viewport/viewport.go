//go:build !headless

// Package viewport is a Fyne widget that shows a render.Scene and turns the mouse into gestures on it.
package viewport

import (
	"image"
	"image/color"
	"reflect"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/task"
	"meshmatch/render"
)

const (
	// settleDelay is how long a view must rest before it is drawn again with smooth edges.
	settleDelay = 150 * time.Millisecond
	// sharpDensity is the number of pixels to a point from which edges need no smoothing.
	sharpDensity = 1.75
	spotRadius   = 6
	minSide      = 200
)

// View shows one scene.
type View struct {
	widget.BaseWidget
	handler Handler
	tasks   *task.Runner

	scene  render.Scene
	camera render.Camera
	// hurries counts the calls of Hurry that have not yet settled.
	hurries int
	// rough says that frames are drawn fast until further notice.
	rough bool

	frame   render.Frame
	picture *image.RGBA
	drawn   *render.Surface // the first layer in picture
	stale   bool

	raster *canvas.Raster
	spot   *canvas.Circle
	ring   *canvas.Circle
	// circles holds the spot and the ring.
	circles, trail *fyne.Container
	press          press
	moves          task.Coalescer
}

// New returns an empty view.
func New(tasks *task.Runner, handler Handler) *View {
	v := &View{handler: handler, tasks: tasks, trail: container.NewWithoutLayout(), stale: true}
	v.raster = canvas.NewRaster(v.draw)
	v.raster.ScaleMode = canvas.ImageScalePixels
	v.raster.SetMinSize(fyne.NewSquareSize(minSide))
	v.spot = &canvas.Circle{StrokeColor: color.Black, StrokeWidth: 2, Hidden: true}
	v.ring = &canvas.Circle{StrokeColor: trailColour, StrokeWidth: 1.5, Hidden: true}
	v.circles = container.NewWithoutLayout(v.spot, v.ring)
	v.ExtendBaseWidget(v)
	return v
}

// CreateRenderer is part of fyne.Widget. What follows the pointer lies over the raster, and so costs no new frame.
func (v *View) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(v.raster, v.trail, v.circles))
}

// Display sets what the view shows. Nothing in the scene may change afterwards.
func (v *View) Display(scene render.Scene, camera render.Camera) {
	if camera != v.camera {
		v.spot.Hide()
	} else if reflect.DeepEqual(scene, v.scene) {
		return
	}
	v.scene, v.camera = scene, camera
	v.redraw()
}

// Look changes the camera alone.
func (v *View) Look(camera render.Camera) { v.Display(v.scene, camera) }

// Hurry says that more frames follow at once, so these are drawn fast rather than smooth.
func (v *View) Hurry() {
	v.hurries++
	v.tasks.After(settleDelay, func() {
		if v.hurries--; v.hurries == 0 && !v.rough {
			v.redraw()
		}
	})
}

// SetRough is Hurry for as long as a hand holds something, so that no slow frame stands in the way of its next move.
func (v *View) SetRough(rough bool) {
	if v.rough && !rough {
		v.redraw()
	}
	v.rough = rough
}

func (v *View) redraw() {
	v.stale = true
	v.raster.Refresh()
}

func (v *View) draw(width, height int) image.Image {
	if bounds := image.Rect(0, 0, max(width, 1), max(height, 1)); v.picture == nil || v.picture.Rect != bounds {
		v.picture, v.stale = image.NewRGBA(bounds), true
	}
	if v.stale {
		scene := v.scene
		scene.Density = float64(v.Density())
		v.frame.Smooth = v.hurries == 0 && !v.rough && scene.Density < sharpDensity
		v.frame.Draw(v.picture, &scene, v.camera)
		v.stale, v.drawn = false, v.surface()
	}
	return v.picture
}

func (v *View) surface() *render.Surface {
	if len(v.scene.Layers) == 0 {
		return nil
	}
	return v.scene.Layers[0].Surface
}

// Density returns the number of pixels to a point.
func (v *View) Density() float32 {
	if v.picture == nil || v.Size().Width == 0 {
		return 1
	}
	return float32(v.picture.Rect.Dx()) / v.Size().Width
}

// Aspect returns the view's width over its height.
func (v *View) Aspect() float64 {
	return float64(max(v.Size().Width, minSide) / max(v.Size().Height, minSide))
}

// Photograph returns a function that draws what the view shows now, enlarged, on any goroutine.
func (v *View) Photograph(density float32) func() *image.RGBA {
	scene, camera, size := v.scene, v.camera, v.Size()
	scene.Density = float64(density)
	return func() *image.RGBA {
		picture := image.NewRGBA(image.Rect(0, 0, int(size.Width*density), int(size.Height*density)))
		(&render.Frame{Smooth: true}).Draw(picture, &scene, camera)
		return picture
	}
}

// Locate returns where a point in space appears in the view, and whether it can be seen there.
func (v *View) Locate(p r3.Vec) (at fyne.Position, visible bool) {
	pixel, visible := v.frame.Locate(p)
	return v.position(pixel), visible
}

// Select returns the faces whose centres appear at places that inside accepts. Hidden ones count if through is set.
func (v *View) Select(inside func(fyne.Position) bool, through bool) []int {
	if v.drawn != v.surface() {
		return nil
	}
	density := v.Density()
	return v.frame.Select(func(pixel image.Point) bool {
		return inside(fyne.NewPos(float32(pixel.X)/density, float32(pixel.Y)/density))
	}, through)
}

func (v *View) position(pixel image.Point) fyne.Position {
	return fyne.NewPos((float32(pixel.X)+0.5)/v.Density(), (float32(pixel.Y)+0.5)/v.Density())
}
