//go:build !headless

package parts

import (
	"slices"
	"strings"

	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
)

// rows lists the groups. Under a filter, a first row stands for all that it found.
func (p *Panel) rows() (rows []kit.Row) {
	groups := p.catalogue().tree(p.filter)
	switch {
	case len(groups) == 0:
		return []kit.Row{{Text: "No part has such a name."}}
	case len(groups) > 1 && strings.TrimSpace(p.filter) != "":
		rows = append(rows, p.row(group{label: "All of these", parts: partsOf(groups)}, 0))
	}
	return p.appendRows(rows, groups, 1)
}

func (p *Panel) appendRows(rows []kit.Row, groups []group, depth int) []kit.Row {
	for _, g := range groups {
		if rows = append(rows, p.row(g, depth)); g.children != nil && p.unfolded[g.label] {
			rows = p.appendRows(rows, g.children, depth+1)
		}
	}
	return rows
}

func (p *Panel) row(g group, depth int) kit.Row {
	input := p.input()
	leftOut := len(g.parts) - len(without(g.parts, input.Marks.LeftOut))
	row := kit.Row{
		Text: g.label, Depth: depth, Selected: hasAll(p.selected, g.parts), Tap: func() { p.tap(g) },
		Toggle: &kit.Command{Icon: theme.VisibilityIcon(), Run: func() { p.flipHidden(g.parts) }},
		Action: &kit.Command{Label: "Leave out", Run: func() { p.flipLeftOut(g.parts) }},
	}
	switch {
	case leftOut == len(g.parts):
		row.Detail, row.Dimmed, row.Action.Label = "left out", true, "Put back"
	case leftOut > 0:
		row.Detail = words.Thousands(leftOut) + " of " + words.Thousands(len(g.parts)) + " left out"
	case len(g.parts) > 1:
		row.Detail = words.Count(len(g.parts), "part")
	}
	if hasAll(input.Hidden, g.parts) {
		row.Toggle.Icon, row.Dimmed = theme.VisibilityOffIcon(), true
	}
	if g.children != nil && p.unfolded[g.label] {
		row.Icon = theme.MenuDropDownIcon()
	} else if g.children != nil {
		row.Icon = theme.MenuExpandIcon()
	}
	return row
}

// tap selects a group and lists its members. A second tap folds them away.
func (p *Panel) tap(g group) {
	p.unfolded[g.label] = !p.unfolded[g.label] || !slices.Equal(p.selected, g.parts)
	p.selected = g.parts
	p.host.Refresh()
}
