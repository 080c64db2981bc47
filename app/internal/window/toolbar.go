//go:build !headless

package window

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/viewport"
)

// tool is what the left mouse button does in the views. Any of its gestures may be nil.
type tool struct {
	name string
	key  fyne.KeyName
	// icon is an SVG path in a square of 24.
	icon string
	// tab holds the tool's panel. The tool that only looks has none.
	tab   string
	hint  func() string
	hover func(*pane, viewport.Pointer)
	leave func()
	click func(*pane, viewport.Pointer)
	grab  func(*pane, viewport.Pointer) *viewport.Drag
}

// toolbar chooses the tool and the overlay.
type toolbar struct {
	*workbench
	tools []*tool
	tool  *tool
}

const (
	toolOrbit    = "Orbit"
	toolPart     = "Part"
	toolPin      = "Pin"
	toolTriangle = "Triangle"
	toolLoop     = "Loop"
	toolBrush    = "Brush"
	toolLasso    = "Lasso"
)

func newToolbar(w *workbench) *toolbar {
	t := &toolbar{workbench: w}
	t.tool = &tool{name: toolOrbit, key: fyne.KeyO, icon: "M6 3v16l4.2-3.6 2.6 5.8 2.6-1.2-2.6-5.6 5.7-.6z", hint: t.orbitHint}
	t.tools = []*tool{t.tool, partTool(w), w.pins.tool(), w.seed.tool(), w.holes.loopTool(), w.holes.brushTool(), w.holes.lassoTool()}
	return t
}

func (t *toolbar) orbit() *tool { return t.tools[0] }

func (t *toolbar) using(name string) bool { return t.tool.name == name }

func (t *toolbar) choose(chosen *tool) {
	t.tool = chosen
	t.pins.reset()
	t.parts.Deselect()
	t.status.say("")
	if chosen.tab != "" {
		t.stage.display.Guides = true
		t.showTab(chosen.tab)
	}
	for _, p := range t.stage.panes {
		p.view.ClearCursors()
	}
	t.refresh()
}

// followTab puts a tool away with its panel, so that a click never edits what is out of sight.
// The tool for parts edits nothing, so it comes out with its panel.
func (t *toolbar) followTab() {
	switch {
	case t.tab() == tabParts:
		t.command(toolPart).Do()
	case t.tool.tab != "" && t.tool.tab != t.tab():
		t.choose(t.orbit())
	}
}

func (t *toolbar) orbitHint() string {
	switch {
	case !t.ready():
		return "Open two models, or drop them on the views."
	case t.matcher.result() == nil:
		return "Press Match. Drag to orbit, right-drag to pan, scroll to zoom."
	case t.stage.shown().Meaning != "":
		return t.stage.shown().Meaning
	}
	return "Point at either shape to see its partner on the other."
}

func (t *toolbar) commands() []kit.Command {
	commands := make([]kit.Command, len(t.tools))
	for i, each := range t.tools {
		svg := fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24"><path d=%q/></svg>`, each.icon)
		commands[i] = kit.Command{
			Label: each.name, Key: each.key, Icon: theme.NewThemedResource(fyne.NewStaticResource(each.name+".svg", []byte(svg))),
			Checked: func() bool { return t.tool == each }, Run: func() { t.choose(each) },
		}
	}
	return commands
}

// command returns the one that chooses a tool.
func (t *toolbar) command(name string) kit.Command {
	for _, c := range t.commands() {
		if c.Label == name {
			return c
		}
	}
	panic("no tool " + name)
}

func (t *toolbar) build(b *kit.Binder) fyne.CanvasObject {
	const choiceWidth = 164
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
		b.Check(s.linkCommand().Named("Link")), b.Check(t.menus.wireframeCommand().Named("Wire")),
		widget.NewLabel("Show"), kit.Wide(choiceWidth, overlay))
	return container.NewVBox(row, widget.NewSeparator())
}
