//go:build !headless

package window

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/render"
	"meshmatch/solver/mesh"
)

// onModel returns the point of the model under the pointer, whatever is drawn in its place.
func (p *pane) onModel(pointer viewport.Pointer) mesh.SurfacePoint {
	switch {
	case p.geometry == nil:
		return mesh.Nowhere()
	case p.look.surface == nil || !pointer.Point.Exists():
		return pointer.Point
	}
	return p.geometry.locator.Nearest(p.look.surface.Mesh().Position(pointer.Point), p.unseen.InSight)
}

// partner returns where a point of the model lands on the other, if it does.
func (p *pane) partner(point mesh.SurfacePoint) (r3.Vec, bool) {
	result, other := p.stage.maps.result(), p.stage.panes[p.side.Other()]
	if result == nil || other.geometry == nil || !point.Exists() {
		return r3.Vec{}, false
	}
	images := [2][]mesh.SurfacePoint{result.AToB, result.BToA}[p.side]
	var sum r3.Vec
	weight := 0.0
	for k, v := range p.framed.Faces[point.Face] {
		if images[v].Exists() {
			sum, weight = r3.Add(sum, r3.Scale(point.Weights[k], other.framed.Position(images[v]))), weight+point.Weights[k]
		}
	}
	if weight < 0.5 {
		return r3.Vec{}, false
	}
	return other.placed().Position(other.geometry.locator.Nearest(r3.Scale(1/weight, sum), nil)), true
}

// Steer is part of viewport.Handler.
func (p *pane) Steer(move func(*render.Camera)) {
	p.stage.steer(p.side, func(moved *pane) {
		move(&moved.camera)
		moved.view.Hurry()
	})
}

// Hover is part of viewport.Handler. As in Blender, the keys go to the view under the pointer.
func (p *pane) Hover(pointer viewport.Pointer) {
	p.stage.active = p.side
	p.stage.takeKeys()
	other := p.stage.panes[p.side.Other()].view
	if place, ok := p.partner(p.onModel(pointer)); ok {
		other.ShowSpot(place)
	} else {
		other.ClearCursors()
	}
	if p.geometry != nil {
		p.stage.tool().hover(p, pointer)
	}
}

// Leave is part of viewport.Handler.
func (p *pane) Leave() {
	for _, each := range p.stage.panes {
		each.view.ClearCursors()
	}
	p.stage.tool().leave()
}

// Click is part of viewport.Handler.
func (p *pane) Click(pointer viewport.Pointer) {
	if p.geometry != nil {
		p.stage.tool().click(p, pointer)
	}
}

// Grab is part of viewport.Handler.
func (p *pane) Grab(pointer viewport.Pointer) *viewport.Drag {
	if p.geometry != nil {
		return p.stage.tool().grab(p, pointer)
	}
	return nil
}

// DoubleClick is part of viewport.Handler. It centres the view on a point, and the other view on its partner.
func (p *pane) DoubleClick(pointer viewport.Pointer) {
	point := p.onModel(pointer)
	if p.Aims() || !point.Exists() {
		return
	}
	if place, ok := p.partner(point); ok {
		p.stage.focus(p.side.Other(), place, r3.Vec{}, 0)
	}
	p.stage.focus(p.side, p.placed().Position(point), r3.Vec{}, 0)
}

// Aims is part of viewport.Handler.
func (p *pane) Aims() bool { return p.stage.tool().about().name != toolOrbit }

// nearestShown returns the index of the visible marker that is closest to the pointer, or -1 if none is within reach.
func nearestShown(p *pane, pointer viewport.Pointer, places []r3.Vec) int {
	nearest, least := -1, float32(grabReach)
	for i, place := range places {
		tip, visible := p.view.Locate(place)
		distance := min(viewport.Distance(tip, pointer.At), viewport.Distance(tip.SubtractXY(0, render.LabelLift), pointer.At))
		if visible && distance < least {
			nearest, least = i, distance
		}
	}
	return nearest
}

// grabReach is how near, in points, the pointer must be to take hold of a mark.
const grabReach = 11
