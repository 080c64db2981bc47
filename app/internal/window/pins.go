//go:build !headless

package window

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/viewport"
	"meshmatch/project"
	"meshmatch/solver"
)

// pinsPanel places, moves and lists pins.
type pinsPanel struct {
	*desk
	stage *stage
	tools toolbox
	// selected is an index into the pins, or -1.
	selected int
	// pending is the first end of a new pin, and dragged is where the selected pin is being taken.
	pending, dragged *pinEnd
}

type pinEnd struct {
	side   project.Side
	vertex int
}

func (p *pinsPanel) reset() { p.selected, p.pending, p.dragged = -1, nil, nil }

func endOf(pin *solver.Pin, side project.Side) *int { return [2]*int{&pin.A, &pin.B}[side] }

func (p *pinsPanel) pinAt(view *pane, pointer viewport.Pointer) int {
	places := make([]r3.Vec, len(p.state.Pins))
	for i, pin := range p.state.Pins {
		places[i] = view.placed().Vertices[*endOf(&pin, view.side)]
	}
	return nearestShown(view, pointer, places)
}

func (p *pinsPanel) remove(index int) {
	p.reset()
	p.edit("Delete Pin", func(s *project.State) { s.Pins = slices.Delete(s.Pins, index, index+1) })
}

func (p *pinsPanel) draw(s *sketch) {
	if run := p.state.Run(); run != nil && s.side == project.A {
		for _, v := range run.Result.PinHints {
			s.mark(s.mesh.Vertices[v], orange, "?")
		}
	}
	for i, pin := range p.state.Pins {
		vertex, colour := *endOf(&pin, s.side), white
		if i == p.selected {
			if colour = yellow; p.dragged != nil && p.dragged.side == s.side {
				vertex = p.dragged.vertex
			}
		}
		s.mark(s.mesh.Vertices[vertex], colour, strconv.Itoa(i+1))
	}
	if p.pending != nil && p.pending.side == s.side {
		s.mark(s.mesh.Vertices[p.pending.vertex], yellow, strconv.Itoa(len(p.state.Pins)+1))
	}
}

func (p *pinsPanel) build(b *kit.Binder) fyne.CanvasObject {
	add := p.tools.command(toolPin).Named("Add Pins")
	add.Checked, add.Enabled = nil, p.ready
	return container.NewVBox(
		kit.Heading("Pins"),
		b.When(not(p.hasPins), kit.Note("A pin ties a point of A to a point of B, and the match keeps to it exactly. Put a few, far apart, where a match is wrong.")),
		b.Rows(p.rows),
		b.Text(theme.ColorNameWarning, p.contradictions),
		b.Buttons(add, p.clearCommand().Named("Delete All")),
		b.Buttons(p.importCommand().Named("Import…"), p.exportCommand().Named("Export…")),
	)
}

func (p *pinsPanel) hasPins() bool { return len(p.state.Pins) > 0 }

func (p *pinsPanel) rows() []kit.Row {
	rows := make([]kit.Row, len(p.state.Pins))
	for i, pin := range p.state.Pins {
		rows[i] = kit.Row{
			Text: fmt.Sprintf("Pin %d", i+1), Detail: fmt.Sprintf("vertex %d of A, %d of B", pin.A, pin.B), Selected: i == p.selected,
			Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() { p.remove(i) }},
			Tap: func() {
				p.selected = i
				for _, side := range []project.Side{project.B, project.A} {
					p.stage.focusSurface(side, p.key.meshes[side].Vertices[*endOf(&pin, side)])
				}
				p.refresh()
			},
		}
	}
	return rows
}

// contradictions names the first pins that tie one point to two. The solver names subtler cases.
func (p *pinsPanel) contradictions() string {
	for _, side := range sides {
		first := map[int]int{}
		for i, pin := range p.state.Pins {
			if j, seen := first[*endOf(&pin, side)]; seen && p.state.Pins[j] != pin {
				return fmt.Sprintf("Pins %d and %d contradict each other: they share a point of %s. Move or delete one.", j+1, i+1, side)
			}
			first[*endOf(&pin, side)] = i
		}
	}
	return ""
}

func (p *pinsPanel) deleteCommand() kit.Command {
	return kit.Command{
		Label: "Delete Pin", Key: fyne.KeyDelete, Run: func() { p.remove(p.selected) },
		Enabled: func() bool { return p.selected >= 0 && p.selected < len(p.state.Pins) },
	}
}

func (p *pinsPanel) clearCommand() kit.Command {
	return kit.Command{Label: "Delete All Pins", Enabled: p.hasPins, Run: func() {
		p.reset()
		p.edit("Delete All Pins", func(s *project.State) { s.Pins = nil })
	}}
}

func (p *pinsPanel) importCommand() kit.Command {
	return kit.Command{Label: "Pins…", Enabled: p.ready, Run: func() {
		importFile(p.desk, chooser.Request{Title: "Import Pins"},
			func(_ context.Context, s project.State, path string) ([]solver.Pin, error) { return s.ReadPins(path) },
			func(pins []solver.Pin) {
				p.reset()
				p.edit("Import Pins", func(s *project.State) { s.Pins = pins })
			})
	}}
}

func (p *pinsPanel) exportCommand() kit.Command {
	return kit.Command{Label: "Pins…", Enabled: p.hasPins, Run: func() {
		p.exportFile(chooser.Request{Title: "Export Pins", Extensions: []string{".txt"}, Name: "pins.txt"},
			func(_ context.Context, _ task.Report, s project.State, path string) error { return s.WritePins(path) })
	}}
}
