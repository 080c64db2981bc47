//go:build !headless

package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/project"
	"meshmatch/solver"
)

// listedRepairs is more than there are kinds of repair.
const listedRepairs = 16

// modelsPanel tells what was read and what matching repairs, and chooses the part to match.
type modelsPanel struct {
	*workbench
	// pointed is the description of the repair whose places are shown on each side.
	pointed [2]string
}

func (m *modelsPanel) reset() { m.pointed = [2]string{} }

func (m *modelsPanel) info(side project.Side) solver.Info {
	if found := m.stage.panes[side].anatomy; found != nil {
		return found.Info
	}
	return solver.Info{}
}

func (m *modelsPanel) build(b *kit.Binder) fyne.CanvasObject {
	box := container.NewVBox(kit.Note("Matching repairs a private copy of each model. Your files never change."))
	for _, side := range sides {
		name := b.Label(func() string { return side.String() + "   " + m.state.Inputs[side].Name })
		name.TextStyle.Bold = true
		several := func() bool { return len(m.info(side).Parts) > 1 || m.state.Inputs[side].Marks.Part > 0 }
		box.Add(b.When(m.isOpen(side),
			widget.NewSeparator(), name,
			b.Rows(func() []kit.Row { return m.facts(side) }),
			b.Text(theme.ColorNameWarning, func() string { return paragraphs(m.warnings(side)) }),
			m.buildRepairs(b, side),
			b.When(several, kit.Note("The part to match:"), b.Rows(func() []kit.Row { return m.partRows(side) })),
		))
	}
	return box
}

func (m *modelsPanel) facts(side project.Side) []kit.Row {
	model, info := m.state.Inputs[side].Model, m.info(side)
	if model == nil {
		return nil
	}
	rows := []kit.Row{
		{Text: "Vertices, triangles", Detail: thousands(len(model.Vertices)) + "  ·  " + thousands(len(model.Faces))},
		{Text: "Surface", Detail: describeSurface(model)},
	}
	if len(info.Parts) > 0 {
		rows = append(rows, kit.Row{Text: "Shape", Detail: fmt.Sprintf("%s, %s, genus %d", count(len(info.Parts), "part"), count(len(info.Holes), "hole"), info.Genus)})
		if len(info.Repairs) == 0 {
			rows = append(rows, kit.Row{Text: "Repairs", Detail: "none needed"})
		}
	}
	return rows
}

// warnings gathers what went wrong in reading, drawing and preparing a model.
func (m *modelsPanel) warnings(side project.Side) []string {
	warnings, view := slices.Clone(m.state.Inputs[side].Warnings), m.stage.panes[side]
	for _, err := range []error{view.ownPaint().problem, view.problem()} {
		if err != nil {
			warnings = append(warnings, err.Error())
		}
	}
	return warnings
}

func (m *modelsPanel) buildRepairs(b *kit.Binder, side project.Side) fyne.CanvasObject {
	box := container.NewVBox()
	for i := range listedRepairs {
		repair := func() solver.Repair {
			if repairs := m.info(side).Repairs; i < len(repairs) {
				return repairs[i]
			}
			return solver.Repair{}
		}
		show := b.Button(kit.Command{
			Label: "Show", Run: func() { m.point(side, repair()) },
			Checked: func() bool { return m.pointed[side] == repair().Description },
		})
		text := b.Text(theme.ColorNameForeground, func() string { return sentence(repair().Description) })
		box.Add(b.When(func() bool { return repair().Description != "" },
			container.NewBorder(nil, nil, nil, b.When(func() bool { return len(repair().Places) > 0 }, show), text)))
	}
	return box
}

func (m *modelsPanel) point(side project.Side, repair solver.Repair) {
	if m.pointed[side] == repair.Description {
		m.pointed[side] = ""
	} else {
		m.pointed[side] = repair.Description
		m.stage.focusSurface(side, repair.Places[0])
	}
	m.refresh()
}

func (m *modelsPanel) partRows(side project.Side) []kit.Row {
	parts, total := m.info(side).Parts, 0.0
	for _, part := range parts {
		total += part.Area
	}
	choose := func(index int) func() {
		return func() { m.edit("Choose Part", func(s *project.State) { s.Inputs[side].Marks.Part = index }) }
	}
	if len(parts) == 0 { // the chosen part could not be prepared
		return []kit.Row{{Text: "The largest part", Tap: choose(0)}}
	}
	rows := make([]kit.Row, len(parts))
	for i, part := range parts {
		rows[i] = kit.Row{
			Text: fmt.Sprintf("Part %d", i+1), Detail: count(len(part.Faces), "triangle") + ", " + percent(part.Area/total) + " of the area",
			Selected: i == m.state.Inputs[side].Marks.Part, Tap: choose(i),
		}
	}
	return rows
}

func (m *modelsPanel) draw(s *sketch) {
	if m.tab() != tabModels {
		return
	}
	info := m.info(s.side)
	if chosen := s.input().Marks.Part; len(info.Parts) > 1 && chosen < len(info.Parts) {
		s.tint(info.Parts[chosen].Faces, blue, 110)
	}
	for _, repair := range info.Repairs {
		if repair.Description == m.pointed[s.side] {
			for _, place := range repair.Places {
				s.mark(place, orange, "")
			}
		}
	}
}
