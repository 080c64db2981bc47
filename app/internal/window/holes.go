//go:build !headless

package window

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// holesPanel lists the boundary loops, and marks them and faces as missing surface.
type holesPanel struct {
	*desk
	stage *stage
	tools toolbox
	tab   tab
	// selected names a hole of each side by its vertex, or is -1.
	selected [2]int

	brushRadius float64
	erase       bool
	// through lets the lasso reach faces behind others.
	through bool
	// stroke is the painting under way, or nil.
	stroke *stroke
}

func newHolesPanel(desk *desk, stage *stage, tools toolbox, tab tab) *holesPanel {
	const brushRadius = 18
	return &holesPanel{desk: desk, stage: stage, tools: tools, tab: tab, selected: [2]int{-1, -1}, brushRadius: brushRadius, through: true}
}

func (h *holesPanel) reset() { h.selected, h.stroke = [2]int{-1, -1}, nil }

// of returns the holes of a side, as far as they are known.
func (h *holesPanel) of(side project.Side) []solver.Hole { return h.stage.info(side).Holes }

// find returns the index of the hole that a vertex lies on, or -1.
func (h *holesPanel) find(side project.Side, vertex int) int {
	if named := slices.IndexFunc(h.of(side), func(hole solver.Hole) bool { return hole.Vertex == vertex }); named >= 0 {
		return named
	}
	return slices.IndexFunc(h.of(side), func(hole solver.Hole) bool { return slices.Contains(hole.Loop, vertex) })
}

func holeName(side project.Side, index int) string {
	if index < 0 {
		return "a vanished hole"
	}
	return fmt.Sprintf("%s%d", side, index+1)
}

// kind is up to date even while the model is being prepared again.
func (h *holesPanel) kind(side project.Side, hole solver.Hole) solver.HoleKind {
	return cmp.Or(h.state.Inputs[side].Marks.Loops[hole.Vertex], hole.Kind)
}

func (h *holesPanel) flip(side project.Side, hole solver.Hole) {
	kind := solver.HoleGap
	if h.kind(side, hole) == solver.HoleGap {
		kind = solver.HoleMissing
	}
	h.edit("Mark Loop", func(s *project.State) { s.Inputs[side].Marks.Loops[hole.Vertex] = kind })
}

func (h *holesPanel) build(b *kit.Binder) fyne.CanvasObject {
	const smallestBrush, largestBrush = 4, 80
	size := b.Slider(smallestBrush, largestBrush, func() float64 { return h.brushRadius }, func(r float64) { h.brushRadius = r })
	using := func(name string) func() bool { return func() bool { return h.tools.using(name) } }
	erase := h.toggle("Erase", "", &h.erase)
	box := container.NewVBox(
		kit.Note("Anything may lie beyond missing surface. A small gap is filled and matched as surface. Paint over what should not count, such as a scan's base."),
		b.When(using(toolBrush), container.NewBorder(nil, nil, widget.NewLabel("Brush size"), b.Check(erase), size)),
		b.When(using(toolLasso), container.NewGridWithRows(1, b.Check(h.toggle("Also faces behind", "", &h.through)), b.Check(erase))),
	)
	for _, side := range sides {
		box.Add(b.When(h.isOpen(side),
			container.NewBorder(nil, nil, kit.Heading(side.String()), container.NewHBox(b.Button(h.invertCommand(side)), b.Button(h.clearCommand(side))),
				b.Label(func() string { return h.summary(side) })),
			b.Rows(func() []kit.Row { return h.rows(side) }),
		))
	}
	bothHaveHoles := func() bool { return len(h.of(project.A)) > 0 && len(h.of(project.B)) > 0 || len(h.state.HolePairs) > 0 }
	box.Objects = append(box.Objects,
		b.When(bothHaveHoles, widget.NewSeparator(), b.Rows(h.pairRows), b.Button(h.pairCommand())),
		widget.NewSeparator(),
		b.Check(h.patchesCommand().Named("Show the closing patches")),
		b.Check(h.landingsCommand().Named("Show where the other's edges land")),
	)
	return box
}

func (h *holesPanel) summary(side project.Side) string {
	text := words.Count(len(h.of(side)), "loop")
	if len(h.of(side)) == 0 {
		text = "no holes"
	}
	if painted := len(h.state.Inputs[side].Marks.Faces); painted > 0 {
		text += ", " + words.Thousands(painted) + " painted"
	}
	return text
}

func (h *holesPanel) rows(side project.Side) []kit.Row {
	var rows []kit.Row
	for i, hole := range h.of(side) {
		row := kit.Row{
			Text:   fmt.Sprintf("%s   %s, length %.3g", holeName(side, i), words.Count(len(hole.Loop), "edge"), hole.Length),
			Swatch: red, Selected: hole.Vertex == h.selected[side],
			Action: &kit.Command{Label: "Missing", Run: func() { h.flip(side, hole) }},
			Tap: func() {
				h.selected[side] = hole.Vertex
				centre, outward, radius := holeView(h.key.meshes[side], hole)
				h.stage.focus(side, centre, outward, radius)
				h.refresh()
			},
		}
		if h.kind(side, hole) == solver.HoleGap {
			row.Swatch, row.Action.Label = pink, "Small gap"
		}
		if hole.Painted {
			row.Action, row.Detail = nil, "painted"
		}
		rows = append(rows, row)
	}
	return rows
}

func (h *holesPanel) pairName(pair [2]int) string {
	return holeName(project.A, h.find(project.A, pair[project.A])) + " with " + holeName(project.B, h.find(project.B, pair[project.B]))
}

func (h *holesPanel) pairRows() []kit.Row {
	var rows []kit.Row
	for i, pair := range h.state.HolePairs {
		rows = append(rows, kit.Row{
			Text: "Paired: " + h.pairName(pair), Selected: pair == h.selected,
			Tap: func() {
				h.selected = pair
				h.refresh()
			},
			Action: &kit.Command{Icon: theme.DeleteIcon(), Run: func() {
				h.edit("Unpair Holes", func(s *project.State) { s.HolePairs = slices.Delete(s.HolePairs, i, i+1) })
			}},
		})
	}
	return rows
}

func (h *holesPanel) pairCommand() kit.Command {
	chosen := func() bool {
		return h.find(project.A, h.selected[project.A]) >= 0 && h.find(project.B, h.selected[project.B]) >= 0 &&
			!slices.Contains(h.state.HolePairs, h.selected)
	}
	return kit.Command{
		Enabled: chosen,
		Relabel: func() string {
			if chosen() {
				return "Pair " + h.pairName(h.selected)
			}
			return "Select a hole on each side to pair them"
		},
		Run: func() {
			h.edit("Pair Holes", func(s *project.State) {
				s.HolePairs = append(slices.DeleteFunc(s.HolePairs, func(pair [2]int) bool {
					return pair[project.A] == h.selected[project.A] || pair[project.B] == h.selected[project.B]
				}), h.selected)
			})
		},
	}
}

func (h *holesPanel) patchesCommand() kit.Command {
	return h.toggle("Closing Patches", "", &h.stage.display.Patches)
}

func (h *holesPanel) landingsCommand() kit.Command {
	return h.toggle("The Other Shape's Edges", "", &h.stage.display.Landings)
}

func (h *holesPanel) importCommand(side project.Side) kit.Command {
	return kit.Command{Label: fmt.Sprintf("Hole Marks of %s…", side), Enabled: h.isOpen(side), Run: func() {
		importFile(h.desk, chooser.Request{Title: "Import Hole Marks"},
			func(ctx context.Context, s project.State, path string) (solver.Marks, error) {
				return s.Inputs[side].ReadMarks(ctx, path)
			},
			func(marks solver.Marks) {
				h.edit("Import Marks", func(s *project.State) { s.Inputs[side].Marks = marks })
			})
	}}
}

func (h *holesPanel) exportCommand(side project.Side) kit.Command {
	return kit.Command{Label: fmt.Sprintf("Hole Marks of %s…", side), Enabled: h.isOpen(side), Run: func() {
		h.exportFile(chooser.Request{Title: "Export Hole Marks", Extensions: []string{".txt"}, Name: "marks.txt"},
			func(_ context.Context, _ task.Report, s project.State, path string) error {
				return s.WriteMarks(side, path)
			})
	}}
}
