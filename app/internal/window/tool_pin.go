//go:build !headless

package window

import (
	"fmt"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/viewport"
	"meshmatch/solver"
)

const toolPin = "Pin"

// pinTool places and moves pins.
type pinTool struct {
	idleTool
	panel *pinsPanel
}

func (pinTool) about() toolInfo {
	return toolInfo{
		name: toolPin, key: fyne.KeyP, tab: tabGuide,
		icon: "M12 2a5.5 5.5 0 0 0-1.2 10.87V20l1.2 2.5 1.2-2.5v-7.13A5.5 5.5 0 0 0 12 2z",
	}
}

func (t pinTool) hint() string {
	switch fresh := t.panel.fresh; {
	case fresh != nil && fresh.guessed:
		return fmt.Sprintf("Drag the pin on %s to where it belongs, or click there. Escape leaves it.", fresh.side.Other())
	case fresh != nil:
		return fmt.Sprintf("Now click the same point on %s. Escape gives up.", fresh.side.Other())
	case t.panel.matched():
		return "Drag what sits wrongly to its place. Right-click deletes a pin. Middle-drag orbits."
	}
	return "Click a point on A, then its partner on B. Drag a pin to move it, right-click to delete it."
}

func (t pinTool) giveUp() bool {
	defer t.panel.reset()
	return t.panel.fresh != nil || t.panel.live.held()
}

func (t pinTool) places(view *pane) []r3.Vec {
	var places []r3.Vec
	for _, pin := range t.panel.all() {
		places = append(places, view.placed().Position(*endOf(&pin, view.side)))
	}
	return places
}

func (t pinTool) click(view *pane, pointer viewport.Pointer) {
	p := t.panel
	hit, point, fresh := markerAt(view, pointer, t.places(view)), view.onModel(pointer), p.fresh
	p.say("")
	switch p.fresh = nil; {
	case pointer.Right && hit >= 0:
		p.remove(hit)
	case pointer.Right:
		p.reset()
	case fresh != nil && fresh.guessed && hit == len(fresh.others): // the guess is right
	case fresh != nil && fresh.side != view.side && point.Exists():
		edit := map[bool]string{false: "Add Pin", true: "Move Pin"}[fresh.guessed]
		t.add(edit, fresh.others, pinBetween(fresh.side, fresh.point, point))
	case hit >= 0:
		p.selected = hit
	case point.Exists() && p.ready():
		partner := view.partner(point)
		p.selected, p.fresh = -1, &freshPin{side: view.side, point: point, others: p.all(), guessed: partner.Exists()}
		if partner.Exists() {
			t.add("Add Pin", p.all(), pinBetween(view.side, point, partner))
		}
	default:
		p.fresh = fresh
	}
	p.refresh()
}

func (t pinTool) add(edit string, others []solver.SurfacePin, pin solver.SurfacePin) {
	t.panel.selected = len(others)
	t.panel.set(edit, t.panel.mirror.withPin(others, len(others), pin))
}

// grab takes hold of a pin. Elsewhere on a matched model it takes hold of the map itself, by a new pin at the present partner.
func (t pinTool) grab(view *pane, start viewport.Pointer) *viewport.Drag {
	p, places := t.panel, t.places(view)
	pins, edit := p.all(), "Move Pin"
	var pin solver.SurfacePin
	var offset fyne.Position
	index := markerAt(view, start, places)
	if index >= 0 {
		if tip, visible := view.view.Locate(places[index]); visible {
			pin, offset = pins[index], tip.Subtract(start.At)
		} else {
			index = -1
		}
	}
	if point := view.onModel(start); index < 0 {
		if !view.partner(point).Exists() {
			return nil
		}
		index, edit, pin = len(pins), "Add Pin", pinBetween(view.side, point, view.partner(point))
	}
	p.selected, p.fresh = index, nil
	p.live.drag(p.mirror.withPin(pins, index, pin))
	held := p.live.held // Escape and an undo let go
	return &viewport.Drag{
		Offset: offset,
		Move: func(pointer viewport.Pointer) {
			if point := view.onModel(pointer); point.Exists() && held() {
				*endOf(&pin, view.side) = point
				p.live.drag(p.mirror.withPin(pins, index, pin))
				p.stage.draw()
			}
		},
		End: func() {
			if held() {
				p.set(edit, p.live.dragged)
			}
		},
	}
}
