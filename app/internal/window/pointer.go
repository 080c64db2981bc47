//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/render"
	"meshmatch/solver/mesh"
)

// onModel returns the point of the model under the pointer, whatever is drawn in its place.
func (p *pane) onModel(pointer viewport.Pointer) mesh.SurfacePoint {
	switch {
	case p.geometry == nil || !pointer.Point.Exists():
		return mesh.Nowhere()
	case p.exactMorph() != nil:
		return p.morphed.exact.OnA(pointer.Point)
	case p.look.surface == nil: // the middle of a pixel may lie just beside its face
		point, _ := p.framed.Closest(pointer.Point.Face, p.framed.Position(pointer.Point))
		return point
	}
	return p.geometry.locator.Nearest(p.look.surface.Mesh().Position(pointer.Point), p.unseen.InSight)
}

// partner returns where a point of the model lands on the other. That may be nowhere.
func (p *pane) partner(point mesh.SurfacePoint) mesh.SurfacePoint {
	result, other := p.stage.maps.result(), p.stage.panes[p.side.Other()]
	if result == nil || other.geometry == nil || !point.Exists() {
		return mesh.Nowhere()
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
		return mesh.Nowhere()
	}
	return other.geometry.locator.Nearest(r3.Scale(1/weight, sum), other.unseen.InSight)
}

// Steer is part of viewport.Handler.
func (p *pane) Steer(move func(*render.Camera)) {
	for _, each := range p.stage.panes {
		if each == p || p.stage.linked {
			each.view.Hurry()
		}
	}
	p.stage.steer(p.side, func(moved *pane) { move(&moved.camera) })
}

// Hover is part of viewport.Handler. As in Blender, the keys go to the view under the pointer.
func (p *pane) Hover(pointer viewport.Pointer) {
	p.stage.active = p.side
	p.stage.takeKeys()
	other := p.stage.panes[p.side.Other()]
	if partner := p.partner(p.onModel(pointer)); partner.Exists() {
		other.view.ShowSpot(other.placed().Position(partner))
	} else {
		other.view.ClearCursors()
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
	if other, partner := p.stage.panes[p.side.Other()], p.partner(point); partner.Exists() {
		p.stage.focus(other.side, other.placed().Position(partner), r3.Vec{}, 0)
	}
	p.stage.focus(p.side, p.placed().Position(point), r3.Vec{}, 0)
}

// Aims is part of viewport.Handler.
func (p *pane) Aims() bool { return p.stage.tool().about().name != toolOrbit }

// markerAt returns the index of the marker that is closest to the pointer, or -1 if none is within reach.
// One behind the surface still shows its badge, faintly, and answers there unless one in front does.
func markerAt(p *pane, pointer viewport.Pointer, places []r3.Vec) int {
	nearest, least := -1, float32(2*grabReach)
	for i, place := range places {
		tip, visible := p.view.Locate(place)
		distance, handicap := viewport.Distance(tip.SubtractXY(0, render.LabelLift), pointer.At), float32(grabReach)
		if visible {
			distance, handicap = min(distance, viewport.Distance(tip, pointer.At)), 0
		}
		if distance < grabReach && distance+handicap < least {
			nearest, least = i, distance+handicap
		}
	}
	return nearest
}

// grabReach is how near, in points, the pointer must be to take hold of a mark.
const grabReach = 11

// touches reports whether a visible piece of a path is drawn within reach of a place.
func touches(view *pane, at fyne.Position, path []r3.Vec) bool {
	for i := 1; i < len(path); i++ {
		from, seenFrom := view.view.Locate(path[i-1])
		to, seenTo := view.view.Locate(path[i])
		if (seenFrom || seenTo) && viewport.NearSegment(at, from, to, grabReach) {
			return true
		}
	}
	return false
}
