//go:build !headless

package window

import (
	"context"
	"fmt"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// pinsPanel lists the pins, and holds the one that is being placed.
type pinsPanel struct {
	*desk
	stage  *stage
	tools  toolbox
	live   *live
	mirror *mirror

	// selected is an index into the pins, or -1.
	selected int
	// fresh is the pin whose end on one side has just been clicked. A click on the other side places its partner.
	fresh *freshPin
	// listed holds the pins of both kinds, as of the guidance that listedFor stands for.
	listed    []solver.SurfacePin
	listedFor setupKey
}

type freshPin struct {
	side  project.Side
	point mesh.SurfacePoint
	// others are the pins as they were before it, and guessed says that the map has lent it a partner, so that it is a pin already.
	others  []solver.SurfacePin
	guessed bool
}

func (p *pinsPanel) reset() { p.selected, p.fresh, p.live.dragged = -1, nil, nil }

func endOf(pin *solver.SurfacePin, side project.Side) *mesh.SurfacePoint {
	return [2]*mesh.SurfacePoint{&pin.A, &pin.B}[side]
}

// pinBetween returns the pin with a point on one side, and a partner on the other.
func pinBetween(side project.Side, point, partner mesh.SurfacePoint) (pin solver.SurfacePin) {
	*endOf(&pin, side), *endOf(&pin, side.Other()) = point, partner
	return pin
}

// all returns the pins as they look now. The caller must not change them.
func (p *pinsPanel) all() []solver.SurfacePin {
	if p.live.dragged != nil {
		return p.live.dragged
	}
	if p.listedFor != p.key {
		p.listed, p.listedFor = p.state.AllPins(), p.key
	}
	return p.listed
}

func (p *pinsPanel) set(edit string, pins []solver.SurfacePin) {
	p.live.change(edit, func(s *project.State) { s.Pins, s.SurfacePins = nil, pins })
}

func (p *pinsPanel) remove(index int) {
	p.reset()
	twin := p.mirror.twinOf(p.all(), index)
	var kept []solver.SurfacePin
	for i, pin := range p.all() {
		if i != index && i != twin {
			kept = append(kept, pin)
		}
	}
	p.set("Delete Pin", kept)
}

func (p *pinsPanel) draw(s *sketch) {
	if run := p.state.Run(); run != nil && s.side == project.A {
		for _, v := range run.Result.PinHints {
			s.mark(s.mesh.Vertices[v], orange, "?")
		}
	}
	for i, pin := range p.all() {
		colour := white
		if i == p.selected {
			colour = yellow
		}
		s.mark(s.mesh.Position(*endOf(&pin, s.side)), colour, strconv.Itoa(i+1))
	}
	if p.fresh != nil && !p.fresh.guessed && p.fresh.side == s.side {
		s.mark(s.mesh.Position(p.fresh.point), yellow, strconv.Itoa(len(p.all())+1))
	}
}

func (p *pinsPanel) build(b *kit.Binder, curves fyne.CanvasObject) fyne.CanvasObject {
	take := func(tool, label string) kit.Command {
		c := p.tools.command(tool).Named(label)
		c.Checked, c.Enabled = nil, p.ready
		return c
	}
	return container.NewVBox(
		b.Buttons(take(toolPin, "Place Pins"), take(toolCurve, "Draw Curves")),
		container.NewGridWithRows(1, b.Check(p.mirror.command().Named("Mirror left and right")), b.Check(p.live.command().Named("Update the match at once"))),
		b.When(not(p.guided),
			kit.Note("A pin ties a point of A to a point of B, and the match meets it exactly. Once there is a match, drag what sits wrongly to where it belongs."),
			kit.Note("A curve does the same along a lip, an eyelid or a hem. Draw it on one model, and then on the other.")),
		b.Rows(p.rows),
		curves,
		b.Text(theme.ColorNameWarning, p.contradictions),
		b.Text(kit.Muted, p.live.news),
		b.When(func() bool { return p.guided() && p.mirror.found != nil }, b.Button(p.mirror.completeCommand())),
		b.Buttons(p.importCommand().Named("Import…"), p.exportCommand().Named("Export…"), p.clearCommand().Named("Delete All")),
	)
}

func (p *pinsPanel) guided() bool { return len(p.all())+len(p.state.Curves) > 0 }

func (p *pinsPanel) rows() []kit.Row {
	rows := make([]kit.Row, len(p.all()))
	for i, pin := range p.all() {
		rows[i] = kit.Row{
			Text: fmt.Sprintf("Pin %d", i+1), Selected: i == p.selected,
			Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() { p.remove(i) }},
			Tap: func() {
				p.selected = i
				p.stage.focusPair(pin)
				p.refresh()
			},
		}
		if twin := p.mirror.twinOf(p.all(), i); twin >= 0 {
			rows[i].Detail = fmt.Sprintf("twin of %d", twin+1)
		}
	}
	return rows
}

// contradictions names the first pins that tie one point to two. The solver names subtler cases.
func (p *pinsPanel) contradictions() string {
	pins := p.all()
	for _, side := range sides {
		first := map[r3.Vec]int{}
		for i, pin := range pins {
			place := p.key.meshes[side].Position(*endOf(&pin, side))
			if j, seen := first[place]; seen && pins[j] != pin {
				return fmt.Sprintf("Pins %d and %d contradict each other: they share a point of %s. Move or delete one.", j+1, i+1, side)
			}
			first[place] = i
		}
	}
	return ""
}

func (p *pinsPanel) deleteCommand() kit.Command {
	return kit.Command{
		Label: "Delete Pin", Key: fyne.KeyDelete, Run: func() { p.remove(p.selected) },
		Enabled: func() bool { return p.selected >= 0 && p.selected < len(p.all()) },
	}
}

func (p *pinsPanel) replace(edit string, from project.Setup) {
	p.reset()
	p.live.change(edit, func(s *project.State) { s.Pins, s.SurfacePins, s.Curves = from.Pins, from.SurfacePins, from.Curves })
}

func (p *pinsPanel) clearCommand() kit.Command {
	const label = "Delete All Pins and Curves"
	return kit.Command{Label: label, Enabled: p.guided, Run: func() { p.replace(label, project.Setup{}) }}
}

func (p *pinsPanel) importCommand() kit.Command {
	return kit.Command{Label: "Pins and Curves…", Enabled: p.ready, Run: func() {
		importFile(p.desk, chooser.Request{Title: "Import Pins and Curves"},
			func(_ context.Context, s project.State, path string) (project.Setup, error) {
				return s.WithPinsFile(path)
			},
			func(read project.Setup) { p.replace("Import Pins", read) })
	}}
}

func (p *pinsPanel) exportCommand() kit.Command {
	return kit.Command{Label: "Pins and Curves…", Enabled: p.guided, Run: func() {
		p.exportFile(chooser.Request{Title: "Export Pins and Curves", Extensions: []string{".txt"}, Name: "pins.txt"},
			func(_ context.Context, _ task.Report, s project.State, path string) error { return s.WritePins(path) })
	}}
}
