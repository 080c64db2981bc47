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

// bar lists every command with its key.
func (w *workbench) bar() []kit.Command {
	return []kit.Command{
		{Label: "File", Children: w.file()},
		{Label: "Edit", Children: w.editing()},
		{Label: "Match", Children: w.matching()},
		{Label: "View", Children: w.viewing()},
		{Label: "Help", Children: []kit.Command{
			{Label: "Mouse and Keys", Key: fyne.KeyF1, Run: w.showHelp},
			{Label: "About Meshmatch", Run: w.showAbout},
		}},
	}
}

func (w *workbench) updateMenus() {
	bar := w.bar()
	if appearance := kit.Appearance(bar); appearance != w.menuLook {
		w.menuLook = appearance
		main := fyne.NewMainMenu()
		for _, menu := range bar {
			main.Items = append(main.Items, kit.Menu(menu.Label, menu.Children, w.unobstructed))
		}
		w.window.SetMainMenu(main)
	}
}

// press handles a key without modifiers.
func (w *workbench) press(e *fyne.KeyEvent) {
	switch {
	case !w.unobstructed():
		w.pressInDialog(e)
	case e.Name == fyne.KeyEscape && w.toolbar.tool.giveUp():
		w.refresh()
	case e.Name == fyne.KeyEscape && w.tasks.Shown() != nil:
		w.status.cancel()
	case e.Name == fyne.KeyEscape:
		w.toolbar.choose(toolOrbit)
	case e.Name == fyne.KeyBackspace:
		kit.Press(w.bar(), fyne.KeyDelete)
	default:
		kit.Press(w.bar(), e.Name)
	}
}

func (w *workbench) exportShown() kit.Command {
	return w.exporter.shownCommand(w.texture.exportButton())
}

func (w *workbench) file() []kit.Command {
	d := w.document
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
			w.pins.importCommand(), w.holes.importCommand(project.A), w.holes.importCommand(project.B),
			w.texture.assignMenu(project.A), w.texture.assignMenu(project.B),
			w.settings.featuresCommand(project.A), w.settings.featuresCommand(project.B),
			w.evaluation.truthCommand(), w.evaluation.mapCommand(),
		}},
		{},
		{Label: "Save", Key: fyne.KeyS, Modifier: control, Run: func() { d.save(nil) }},
		{Label: "Save As…", Key: fyne.KeyS, Modifier: controlShift, Run: func() { d.saveAs(nil) }},
		{},
		w.exportShown().Named("Export What Is Shown…"), w.exporter.matchCommand(), w.texture.exportCommand(),
		{Label: "Export", Children: []kit.Command{
			w.pins.exportCommand(), w.holes.exportCommand(project.A), w.holes.exportCommand(project.B),
			w.exporter.carryCommand(project.A), w.exporter.carryCommand(project.B), w.evaluation.curveCommand(),
		}},
		w.exporter.pictureCommand(),
		{},
		{Label: "Quit", Key: fyne.KeyQ, Modifier: control, Run: d.quit},
	}
}

// history returns the commands Undo and Redo.
func (w *workbench) history() (undo, redo kit.Command) {
	step := func(verb, edit string, modifier fyne.KeyModifier, move func()) kit.Command {
		return kit.Command{
			Label: strings.TrimSpace(verb + " " + edit), Key: fyne.KeyZ, Modifier: modifier, Enabled: func() bool { return edit != "" },
			Run: func() {
				move()
				w.toolbar.tool.giveUp()
				w.pins.reset()
				w.say(verb + ": " + edit)
				w.refresh()
			},
		}
	}
	undone, redone := w.project.History()
	return step("Undo", undone, control, w.project.Undo), step("Redo", redone, controlShift, w.project.Redo)
}

// redo answers Ctrl+Y, as a menu item has only one key.
func (w *workbench) redo(fyne.Shortcut) {
	if _, redo := w.history(); w.unobstructed() {
		redo.Do()
	}
}

func (w *workbench) editing() []kit.Command {
	undo, redo := w.history()
	return append([]kit.Command{
		undo, redo,
		{},
		w.pins.deleteCommand(), w.pins.clearCommand(), w.pins.mirror.command(),
		{Label: "Parts", Children: w.parts.Commands()},
		{Label: "Swap A and B", Enabled: w.ready, Run: func() { w.edit("Swap A and B", swapSides) }},
		{},
	}, w.toolbar.commands()...)
}

// swapSides keeps the guidance. Runs belong to the old order, and go.
func swapSides(s *project.State) {
	s.Inputs[project.A], s.Inputs[project.B] = s.Inputs[project.B], s.Inputs[project.A]
	for i, pin := range s.Pins {
		s.Pins[i] = solver.Pin{A: pin.B, B: pin.A}
	}
	for i, pin := range s.SurfacePins {
		s.SurfacePins[i] = solver.SurfacePin{A: pin.B, B: pin.A}
	}
	for i, curve := range s.Curves {
		s.Curves[i] = solver.CurvePair{A: curve.B, B: curve.A}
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

func (w *workbench) matching() []kit.Command {
	return []kit.Command{
		w.matcher.command(),
		{Label: "Cancel", Enabled: w.matcher.running, Run: func() { w.matcher.job.Cancel() }},
		w.live.command(),
		{},
		w.texture.previewCommand(), w.matcher.writeProgramCommand(),
	}
}

func (w *workbench) viewing() []kit.Command {
	s := w.stage
	var overlays, looks []kit.Command
	for _, o := range s.overlays() {
		overlays = append(overlays, kit.Command{Label: o.Name, Checked: func() bool { return s.shown().Name == o.Name }, Run: func() { s.show(o.Name) }})
	}
	for _, name := range []string{kit.LookSystem, kit.LookLight, kit.LookDark} {
		looks = append(looks, kit.Command{
			Label: name, Checked: func() bool { return currentLook(fyne.CurrentApp()) == name }, Run: func() { chooseLook(fyne.CurrentApp(), name) },
		})
	}
	return append(s.cameraCommands(func() project.Side { return s.active }),
		kit.Command{},
		s.upAxisCommand(project.A), s.upAxisCommand(project.B), s.turnCommand(), s.linkCommand(),
		kit.Command{},
		kit.Command{Label: "Show", Children: overlays}, s.peekCommand(),
		s.wireframeCommand(), w.toggle("Pins and Marks", fyne.KeyM, &s.display.Guides), w.holes.patchesCommand(), w.holes.landingsCommand(),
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
