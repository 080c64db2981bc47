//go:build !headless

package window

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
)

// toolbar chooses the tool and the overlay.
type toolbar struct {
	*session
	stage   *stage
	sidebar sidebar
	tools   []tool
	tool    tool
}

// offer lists the tools. The first is taken.
func (t *toolbar) offer(tools ...tool) { t.tools, t.tool = tools, tools[0] }

func (t *toolbar) current() tool { return t.tool }

func (t *toolbar) hint() string { return t.tool.hint() }

func (t *toolbar) using(name string) bool { return t.tool.about().name == name }

func (t *toolbar) named(name string) tool {
	return t.tools[slices.IndexFunc(t.tools, func(each tool) bool { return each.about().name == name })]
}

func (t *toolbar) choose(name string) {
	t.tool.giveUp()
	t.tool = t.named(name)
	t.say("")
	if tab := t.tool.about().tab; tab != "" {
		t.stage.display.Guides = true
		t.sidebar.show(tab)
	}
	for _, p := range t.stage.panes {
		p.view.ClearCursors()
	}
	t.refresh()
}

// followTab puts a tool away with its panel, so that a click never edits what is out of sight.
// The tool for parts edits nothing, so it comes out with its panel.
func (t *toolbar) followTab() {
	switch open, own := t.sidebar.current(), t.tool.about().tab; {
	case open == tabParts:
		t.choose(toolPart)
	case own != "" && own != open:
		t.choose(toolOrbit)
	}
}

func (t *toolbar) commands() []kit.Command {
	commands := make([]kit.Command, len(t.tools))
	for i, each := range t.tools {
		commands[i] = t.command(each.about().name)
	}
	return commands
}

// command returns the one that chooses a tool.
func (t *toolbar) command(name string) kit.Command {
	about := t.named(name).about()
	svg := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d=%q/></svg>`, about.icon)
	return kit.Command{
		Label: name, Key: about.key, Icon: theme.NewThemedResource(fyne.NewStaticResource(name+".svg", []byte(svg))),
		Checked: func() bool { return t.using(name) }, Run: func() { t.choose(name) },
	}
}

func (t *toolbar) build(b *kit.Binder) fyne.CanvasObject {
	const choiceWidth = 157
	row := container.NewHBox()
	for _, c := range t.commands() {
		row.Add(b.Button(c))
	}
	s := t.stage
	overlay := kit.Choice(b, func() (options []kit.Option[string]) {
		for _, o := range s.overlays() {
			options = append(options, kit.Option[string]{Label: o.Name, Value: o.Name})
		}
		return options
	}, func() string { return s.shown().Name }, s.show)
	row.Objects = append(row.Objects, layout.NewSpacer(),
		b.Check(s.linkCommand().Named("Link")),
		widget.NewLabel("Show"), kit.Wide(choiceWidth, overlay))
	return container.NewVBox(row, widget.NewSeparator())
}
