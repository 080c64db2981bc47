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
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// listedRepairs is more than there are kinds of repair.
const listedRepairs = 16

// modelsPanel tells what was read and what matching repairs.
type modelsPanel struct {
	*session
	stage *stage
	tab   tab
	// pointed is the description of the repair whose places are shown on each side.
	pointed [2]string
}

func (m *modelsPanel) reset() { m.pointed = [2]string{} }

func (m *modelsPanel) build(b *kit.Binder) fyne.CanvasObject {
	box := container.NewVBox(kit.Note("Matching repairs a private copy of each model. Your files never change."))
	for _, side := range sides {
		name := b.Label(func() string { return side.String() + "   " + m.state.Inputs[side].Name })
		name.TextStyle.Bold = true
		box.Add(b.When(m.isOpen(side),
			widget.NewSeparator(), name,
			b.Rows(func() []kit.Row { return m.facts(side) }),
			b.Text(theme.ColorNameWarning, func() string { return words.Paragraphs(m.warnings(side)) }),
			m.buildRepairs(b, side),
		))
	}
	return box
}

func (m *modelsPanel) facts(side project.Side) []kit.Row {
	model, info := m.state.Inputs[side].Model, m.stage.info(side)
	if model == nil {
		return nil
	}
	rows := []kit.Row{
		{Text: "Vertices, triangles", Detail: words.Thousands(len(model.Vertices)) + "  ·  " + words.Thousands(len(model.Faces))},
		{Text: "Surface", Detail: describeSurface(model)},
	}
	if len(info.Parts) > 0 {
		rows = append(rows, kit.Row{Text: "Shape", Detail: fmt.Sprintf("%s, %s, genus %d", words.Count(len(info.Parts), "part"), words.Count(len(info.Holes), "hole"), info.Genus)})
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
			if repairs := m.stage.info(side).Repairs; i < len(repairs) {
				return repairs[i]
			}
			return solver.Repair{}
		}
		show := b.Button(kit.Command{
			Label: "Show", Run: func() { m.point(side, repair()) },
			Checked: func() bool { return m.pointed[side] == repair().Description },
		})
		text := b.Text(theme.ColorNameForeground, func() string { return words.Sentence(repair().Description) })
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

func (m *modelsPanel) draw(s *sketch) {
	if !m.tab.isOpen() {
		return
	}
	for _, repair := range m.stage.info(s.side).Repairs {
		if repair.Description == m.pointed[s.side] {
			for _, place := range repair.Places {
				s.mark(place, orange, "")
			}
		}
	}
}
