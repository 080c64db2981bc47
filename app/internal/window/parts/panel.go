//go:build !headless

package parts

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
	"meshmatch/solver"
)

// Host is all that the panel needs of the window.
type Host interface {
	Input(project.Side) project.Input
	// Catalogue is nil until the model has been prepared.
	Catalogue(project.Side) *Catalogue
	// Roles has the parts as the solver last saw them, or none.
	Roles(project.Side) []solver.Part
	// Edit makes one undoable change, and Refresh shows a change that is none.
	Edit(name string, side project.Side, change func(*project.Input))
	Refresh()
}

// Panel shows the parts of one side at a time, and holds the selection among them.
type Panel struct {
	host     Host
	side     project.Side
	selected []int
	filter   string
	// unfolded holds the labels of the groups whose members are listed.
	unfolded map[string]bool
}

// NewPanel returns a panel on side A.
func NewPanel(host Host) *Panel { return &Panel{host: host, unfolded: map[string]bool{}} }

// Reset forgets all that belonged to the models that were open until now.
func (p *Panel) Reset() { *p = *NewPanel(p.host) }

// Deselect empties the selection.
func (p *Panel) Deselect() { p.selected = nil }

// HasSelection reports whether any part is selected.
func (p *Panel) HasSelection() bool { return len(p.selected) > 0 }

// AnyInPieces reports whether either model has several parts.
func (p *Panel) AnyInPieces() bool {
	return max(p.host.Catalogue(project.A).size(), p.host.Catalogue(project.B).size()) > 1
}

// Selected returns the selected parts of a side.
func (p *Panel) Selected(side project.Side) []int {
	if side != p.side {
		return nil
	}
	return p.selected
}

// Pick answers a click on a face, or on none for -1. It selects the object there, and at a second click the one part.
// With extend, it adds to the selection or takes from it.
func (p *Panel) Pick(side project.Side, face int, extend bool) {
	p.turnTo(side)
	switch part := p.catalogue().partAt(face); {
	case part < 0 && extend:
	case part < 0:
		p.selected = nil
	case extend:
		p.selected = flipped(p.selected, p.catalogue().objectOf(part))
	case slices.Equal(p.selected, p.catalogue().objectOf(part)):
		p.selected = []int{part}
	default:
		p.selected = p.catalogue().objectOf(part)
	}
	p.host.Refresh()
}

// Covers reports whether a face is among those selected.
func (p *Panel) Covers(side project.Side, face int) bool {
	return side == p.side && has(p.selected, p.catalogue().partAt(face))
}

func (p *Panel) turnTo(side project.Side) {
	if side != p.side {
		p.Reset()
		p.side = side
	}
}

func (p *Panel) input() project.Input { return p.host.Input(p.side) }

func (p *Panel) catalogue() *Catalogue { return p.host.Catalogue(p.side) }

// Build returns the panel's controls.
func (p *Panel) Build(b *kit.Binder) fyne.CanvasObject {
	const listedAtFirst = 24
	filter := widget.NewEntry()
	filter.PlaceHolder, filter.OnChanged = "Filter by name", func(text string) {
		if text != p.filter {
			p.filter = text
			p.host.Refresh()
		}
	}
	b.Bind(func() {
		if filter.Text != p.filter {
			filter.SetText(p.filter)
		}
	})
	title := b.Label(p.title)
	title.TextStyle.Bold = true
	return container.NewVBox(
		b.Buttons(p.sideCommand(project.A), p.sideCommand(project.B)),
		b.Text(kit.Muted, p.whyNoList),
		b.When(func() bool { return p.catalogue().size() > 1 },
			title, b.Rows(p.facts),
			b.Buttons(p.hideCommand(), p.leaveOutCommand(), p.leaveOutRestCommand()),
			b.Buttons(p.showAllCommand(), p.putAllBackCommand(), p.onlyPartCommand()),
			p.BuildOnlyPartNotice(b),
			widget.NewSeparator(), filter, b.RowsUpTo(listedAtFirst, p.rows)),
	)
}

func (p *Panel) sideCommand(side project.Side) kit.Command {
	return kit.Command{
		Relabel: func() string {
			if size := p.host.Catalogue(side).size(); size > 0 {
				return fmt.Sprintf("%s: %s", side, words.Count(size, "part"))
			}
			return side.String()
		},
		Checked: func() bool { return p.side == side },
		Run: func() {
			p.turnTo(side)
			p.host.Refresh()
		},
	}
}

func (p *Panel) whyNoList() string {
	switch {
	case p.input().Model == nil:
		return "Open a model to see its parts."
	case p.catalogue() == nil:
		return "The parts are listed once the model has been prepared."
	case p.catalogue().size() == 1:
		return p.input().Name + " is one piece. To keep some of it out of the match, paint over that with the brush."
	}
	return ""
}

func (p *Panel) title() string {
	if !p.HasSelection() {
		return "Click a part, in the view or in the list"
	}
	const most = 6
	var names []string
	for _, part := range p.selected {
		if name := p.catalogue().names[part]; len(names) < most && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

// facts is always one row, so that the list below does not move under the pointer.
func (p *Panel) facts() []kit.Row {
	if !p.HasSelection() {
		return []kit.Row{{Text: "A hidden part is still matched. One that is left out is not."}}
	}
	what := words.Count(len(p.selected), "part")
	if len(p.selected) == 1 {
		what = fmt.Sprint("Part ", p.selected[0])
	}
	return []kit.Row{{Text: fmt.Sprintf("%s, %s of the area", what, words.Percent(p.catalogue().share(p.selected))), Detail: p.role(p.selected)}}
}

// role says what the match does with some parts, if it does the same with all.
func (p *Panel) role(parts []int) string {
	roles, marks := p.host.Roles(p.side), p.input().Marks
	all := func(role solver.PartRole) bool {
		return !slices.ContainsFunc(parts, func(part int) bool { return part >= len(roles) || roles[part].Role != role })
	}
	switch {
	case hasAll(marks.LeftOut, parts):
		return "left out"
	case all(solver.PartMatched):
		return "matched"
	case all(solver.PartCarried) && matchesOnePart(marks):
		return "follows the matched part"
	case all(solver.PartCarried):
		return "small or inner: keeps its shape"
	}
	return ""
}
