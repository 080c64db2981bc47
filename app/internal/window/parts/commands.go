//go:build !headless

package parts

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/kit"
	"meshmatch/project"
	"meshmatch/solver"
)

// Commands lists what can be done with parts, for a menu.
func (p *Panel) Commands() []kit.Command {
	return []kit.Command{
		p.hideCommand(), p.leaveOutCommand(), p.leaveOutRestCommand(), p.onlyPartCommand(),
		{},
		p.showAllCommand(), p.putAllBackCommand(),
	}
}

func (p *Panel) hideLabel(parts []int) string {
	if len(parts) > 0 && hasAll(p.input().Hidden, parts) {
		return "Show"
	}
	return "Hide"
}

func (p *Panel) leaveOutLabel(parts []int) string {
	if len(parts) > 0 && hasAll(p.input().Marks.LeftOut, parts) {
		return "Put Back"
	}
	return "Leave Out"
}

// dropIfGoing deselects parts that are about to join a list, as their highlight would stay in sight.
func (p *Panel) dropIfGoing(list, parts []int) {
	if !hasAll(list, parts) {
		p.selected = without(p.selected, parts)
	}
}

func (p *Panel) flipHidden(parts []int) {
	p.dropIfGoing(p.input().Hidden, parts)
	p.host.Edit(p.hideLabel(parts), p.side, func(in *project.Input) { in.Hidden = flipped(in.Hidden, parts) })
}

func (p *Panel) flipLeftOut(parts []int) {
	p.dropIfGoing(p.input().Marks.LeftOut, parts)
	p.setLeftOut(p.leaveOutLabel(parts), flipped(p.input().Marks.LeftOut, parts))
}

// setLeftOut goes back to the whole model if the one part that was matched is left out.
func (p *Panel) setLeftOut(edit string, parts []int) {
	p.host.Edit(edit, p.side, func(in *project.Input) {
		if in.Marks.LeftOut = parts; has(parts, in.Marks.Part) {
			matchWhole(in)
		}
	})
}

func (p *Panel) hideCommand() kit.Command {
	return kit.Command{
		Key: fyne.KeyV, Enabled: p.HasSelection, Relabel: func() string { return p.hideLabel(p.selected) },
		Run: func() { p.flipHidden(p.selected) },
	}
}

func (p *Panel) leaveOutCommand() kit.Command {
	return kit.Command{
		Key: fyne.KeyX, Enabled: p.HasSelection, Relabel: func() string { return p.leaveOutLabel(p.selected) },
		Run: func() { p.flipLeftOut(p.selected) },
	}
}

func (p *Panel) leaveOutRestCommand() kit.Command {
	const label = "Leave Out Others"
	return kit.Command{Label: label, Enabled: p.HasSelection, Run: func() {
		p.setLeftOut(label, p.catalogue().where(func(part int) bool { return !has(p.selected, part) }))
	}}
}

func (p *Panel) showAllCommand() kit.Command {
	hidden := func() []int { return p.input().Hidden }
	return kit.Command{Label: "Show All", Enabled: func() bool { return len(hidden()) > 0 }, Run: func() { p.flipHidden(hidden()) }}
}

func (p *Panel) putAllBackCommand() kit.Command {
	leftOut := func() []int { return p.input().Marks.LeftOut }
	return kit.Command{Label: "Put All Back", Enabled: func() bool { return len(leftOut()) > 0 }, Run: func() { p.flipLeftOut(leftOut()) }}
}

func (p *Panel) onlyPartCommand() kit.Command {
	const label = "Match Only This"
	return kit.Command{Label: label, Enabled: func() bool { return len(p.selected) == 1 }, Run: func() {
		p.host.Edit(label, p.side, func(in *project.Input) {
			in.Marks.Part, in.Marks.OnlyPart, in.Marks.LeftOut = p.selected[0], true, without(in.Marks.LeftOut, p.selected)
		})
	}}
}

func matchesOnePart(marks solver.Marks) bool { return marks.OnlyPart || marks.Part > 0 }

func matchWhole(in *project.Input) { in.Marks.Part, in.Marks.OnlyPart = 0, false }

// BuildOnlyPartNotice tells of each model of which just one part is matched, and offers the whole.
func (p *Panel) BuildOnlyPartNotice(b *kit.Binder) fyne.CanvasObject {
	const label = "Match the Whole"
	box := container.NewVBox()
	for _, side := range []project.Side{project.A, project.B} {
		notice := func() string { return p.onlyPartNotice(side) }
		whole := b.Button(kit.Command{Label: label, Run: func() { p.host.Edit(label, side, matchWhole) }})
		box.Add(b.When(func() bool { return notice() != "" },
			container.NewBorder(nil, nil, nil, container.NewCenter(whole), b.Text(theme.ColorNameWarning, notice))))
	}
	return b.When(func() bool { return p.onlyPartNotice(project.A)+p.onlyPartNotice(project.B) != "" }, box)
}

func (p *Panel) onlyPartNotice(side project.Side) string {
	c, marks := p.host.Catalogue(side), p.host.Input(side).Marks
	switch {
	case c == nil || !matchesOnePart(marks):
	case marks.Part >= c.size():
		return fmt.Sprintf("Only part %d of %s is to be matched, and there is none.", marks.Part, side)
	case c.size() > 1:
		return fmt.Sprintf("Only one of the %d parts of %s is matched: %s. The others follow it.", c.size(), side, c.names[marks.Part])
	}
	return ""
}
