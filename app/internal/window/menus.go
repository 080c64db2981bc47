//go:build !headless

package window

import (
	"strings"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/kit"
	"meshmatch/assets"
	"meshmatch/project"
	"meshmatch/solver"
)

const (
	control      = fyne.KeyModifierShortcutDefault
	controlShift = control | fyne.KeyModifierShift
	lookSetting  = "look"
)

// menus is the menu bar, which lists every command with its key.
type menus struct {
	*workbench
	// appearance tells when the bar must be made anew, which closes an open menu.
	appearance string
}

func (m *menus) bar() []kit.Command {
	return []kit.Command{
		{Label: "File", Children: m.file()},
		{Label: "Edit", Children: m.editing()},
		{Label: "Match", Children: m.matching()},
		{Label: "View", Children: m.viewing()},
		{Label: "Help", Children: []kit.Command{
			{Label: "Mouse and Keys", Key: fyne.KeyF1, Run: m.showHelp},
			{Label: "About Meshmatch", Run: m.showAbout},
		}},
	}
}

func (m *menus) update() {
	bar := m.bar()
	if appearance := kit.Appearance(bar); appearance != m.appearance {
		m.appearance = appearance
		main := fyne.NewMainMenu()
		for _, menu := range bar {
			main.Items = append(main.Items, kit.Menu(menu.Label, menu.Children, m.unobstructed))
		}
		m.window.SetMainMenu(main)
	}
}

// press handles a key without modifiers.
func (m *menus) press(e *fyne.KeyEvent) {
	switch {
	case !m.unobstructed():
	case e.Name == fyne.KeyEscape && m.pins.pending != nil:
		m.pins.reset()
		m.refresh()
	case e.Name == fyne.KeyEscape && m.tasks.Shown() != nil:
		m.status.cancel()
	case e.Name == fyne.KeyEscape && m.parts.HasSelection():
		m.parts.Deselect()
		m.refresh()
	case e.Name == fyne.KeyEscape:
		m.toolbar.choose(m.toolbar.orbit())
	case e.Name == fyne.KeyBackspace:
		kit.Press(m.bar(), fyne.KeyDelete)
	default:
		kit.Press(m.bar(), e.Name)
	}
}

func (m *menus) file() []kit.Command {
	d := m.document
	recent := d.recentCommands()
	return []kit.Command{
		{Label: "New", Key: fyne.KeyN, Modifier: control, Run: d.startAnew},
		{Label: "Open Project…", Key: fyne.KeyO, Modifier: control, Run: d.askToOpen},
		{Label: "Open Recent", Children: recent, Enabled: func() bool { return len(recent) > 0 }},
		{Label: "Open Example", Children: []kit.Command{
			{Label: "Two Poses", Run: func() { d.openExample(assets.Example) }},
			{Label: "Two Partial Shapes", Run: func() { d.openExample(assets.PartialExample) }},
		}},
		{},
		d.openModelCommand(project.A), d.openModelCommand(project.B),
		{Label: "Import", Children: []kit.Command{
			m.pins.importCommand(), m.holes.importCommand(project.A), m.holes.importCommand(project.B),
			m.texture.assignMenu(project.A), m.texture.assignMenu(project.B),
			m.featuresCommand(project.A), m.featuresCommand(project.B),
			m.evaluation.truthCommand(), m.evaluation.mapCommand(),
		}},
		{},
		{Label: "Save", Key: fyne.KeyS, Modifier: control, Run: func() { d.save(nil) }},
		{Label: "Save As…", Key: fyne.KeyS, Modifier: controlShift, Run: func() { d.saveAs(nil) }},
		{},
		m.exportCommand(), m.texture.exportCommand(),
		{Label: "Export", Children: []kit.Command{
			m.pins.exportCommand(), m.holes.exportCommand(project.A), m.holes.exportCommand(project.B),
			m.carryCommand(project.A), m.carryCommand(project.B), m.evaluation.curveCommand(),
		}},
		m.pictureCommand(),
		{},
		{Label: "Quit", Key: fyne.KeyQ, Modifier: control, Run: d.quit},
	}
}

// history returns the commands Undo and Redo.
func (m *menus) history() (undo, redo kit.Command) {
	step := func(verb, edit string, modifier fyne.KeyModifier, move func()) kit.Command {
		return kit.Command{
			Label: strings.TrimSpace(verb + " " + edit), Key: fyne.KeyZ, Modifier: modifier, Enabled: func() bool { return edit != "" },
			Run: func() {
				move()
				m.pins.reset()
				m.status.say(verb + ": " + edit)
				m.refresh()
			},
		}
	}
	undone, redone := m.project.History()
	return step("Undo", undone, control, m.project.Undo), step("Redo", redone, controlShift, m.project.Redo)
}

// redo answers Ctrl+Y, as a menu item has only one key.
func (m *menus) redo(fyne.Shortcut) {
	if _, redo := m.history(); m.unobstructed() {
		redo.Do()
	}
}

func (m *menus) editing() []kit.Command {
	undo, redo := m.history()
	return append([]kit.Command{
		undo, redo,
		{},
		m.pins.deleteCommand(), m.pins.clearCommand(),
		{Label: "Parts", Children: m.parts.Commands()},
		{Label: "Swap A and B", Enabled: m.ready, Run: func() { m.edit("Swap A and B", swapSides) }},
		{},
	}, m.toolbar.commands()...)
}

// swapSides keeps the guidance. Runs belong to the old order, and go.
func swapSides(s *project.State) {
	s.Inputs[project.A], s.Inputs[project.B] = s.Inputs[project.B], s.Inputs[project.A]
	for i, pin := range s.Pins {
		s.Pins[i] = solver.Pin{A: pin.B, B: pin.A}
	}
	for i, pair := range s.HolePairs {
		s.HolePairs[i] = [2]int{pair[project.B], pair[project.A]}
	}
	if s.Seed != nil && s.Seed.FaceB >= 0 {
		s.Seed = &solver.Seed{FaceA: s.Seed.FaceB, FaceB: s.Seed.FaceA}
	} else {
		s.Seed = nil
	}
	s.Runs, s.Shown, s.Settings.Hypothesis = nil, 0, 0
}

func (m *menus) matching() []kit.Command {
	return []kit.Command{
		m.matcher.command(),
		{Label: "Cancel", Enabled: m.matcher.running, Run: func() { m.matcher.job.Cancel() }},
		{},
		m.texture.previewCommand(), m.matcher.writeProgramCommand(),
	}
}

func (m *menus) wireframeCommand() kit.Command {
	return m.toggle("Wireframe", fyne.KeyW, &m.stage.display.Wireframe)
}

func (m *menus) viewing() []kit.Command {
	s := m.stage
	var overlays, looks []kit.Command
	for _, o := range s.overlays() {
		overlays = append(overlays, kit.Command{Label: o.Name, Checked: func() bool { return s.shown().Name == o.Name }, Run: func() { s.show(o.Name) }})
	}
	for _, name := range []string{kit.LookSystem, kit.LookLight, kit.LookDark} {
		looks = append(looks, kit.Command{
			Label: name, Checked: func() bool { return currentLook(m.app) == name }, Run: func() { chooseLook(m.app, name) },
		})
	}
	return append(s.cameraCommands(func() project.Side { return s.active }),
		kit.Command{},
		s.upAxisCommand(project.A), s.upAxisCommand(project.B), s.turnCommand(), s.linkCommand(),
		kit.Command{},
		kit.Command{Label: "Show", Children: overlays},
		m.wireframeCommand(), m.toggle("Pins and Marks", fyne.KeyM, &s.display.Guides), m.holes.patchesCommand(), m.holes.landingsCommand(),
		kit.Command{},
		kit.Command{Label: "Theme", Children: looks},
	)
}

func currentLook(application fyne.App) string {
	return application.Preferences().StringWithFallback(lookSetting, kit.LookSystem)
}

func chooseLook(application fyne.App, look string) {
	application.Preferences().SetString(lookSetting, look)
	application.Settings().SetTheme(kit.NewTheme(look))
}
