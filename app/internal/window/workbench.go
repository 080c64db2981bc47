//go:build !headless

package window

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
	"meshmatch/project"
)

const (
	windowWidth, windowHeight = 1280, 720
	sidebarWidth              = 452
)

var sides = [2]project.Side{project.A, project.B}

// workbench is one window and the project in it. Its parts reach each other through it.
type workbench struct {
	app    fyne.App
	window fyne.Window
	tasks  *task.Runner
	// ask lets a person choose a path.
	ask func(chooser.Request, func(path string))

	project *project.Project
	state   project.State
	// key stands for state.Setup.
	key setupKey

	document *document
	matcher  *matcher
	stage    *stage
	toolbar  *toolbar
	status   *statusBar
	menus    *menus

	models     *modelsPanel
	parts      *parts.Panel
	holes      *holesPanel
	pins       *pinsPanel
	seed       *seedPanel
	results    *resultsPanel
	texture    *texturePanel
	rig        *rigPanel
	evaluation *evaluationPanel

	controls kit.Binder
	tabs     *container.AppTabs
}

// The tabs of the sidebar.
const (
	tabMatch    = "Match"
	tabParts    = "Parts"
	tabGuide    = "Guide"
	tabHoles    = "Holes"
	tabTexture  = "Texture"
	tabRig      = "Rig"
	tabModels   = "Models"
	tabEvaluate = "Evaluate"
)

func newWorkbench(application fyne.App) *workbench {
	w := &workbench{app: application, window: application.NewWindow(appName), tasks: task.NewRunner()}
	w.ask, w.project = chooser.New(w.window, w.tasks).Ask, project.New(project.Setup{})
	w.document, w.matcher, w.stage, w.status = newDocument(w), &matcher{workbench: w}, newStage(w), newStatusBar(w)
	w.models, w.holes, w.pins, w.seed = &modelsPanel{workbench: w}, newHolesPanel(w), newPinsPanel(w), &seedPanel{workbench: w}
	w.results, w.texture, w.evaluation = &resultsPanel{workbench: w}, &texturePanel{workbench: w}, &evaluationPanel{workbench: w}
	w.parts, w.rig = parts.NewPanel(partsHost{w}), newRigPanel(w)
	w.toolbar, w.menus = newToolbar(w), &menus{workbench: w}
	w.tasks.OnDone, w.tasks.OnProgress = w.refresh, w.status.update

	b := &w.controls
	views := container.NewBorder(w.toolbar.build(b), w.status.build(b), nil, nil, w.stage.build(b))
	w.window.SetContent(container.NewBorder(nil, nil, nil, kit.Wide(sidebarWidth, w.buildSidebar(b)), views))
	w.window.SetCloseIntercept(w.document.quit)
	w.window.SetOnDropped(w.document.drop)
	w.window.Canvas().SetOnTypedKey(w.menus.press)
	w.window.Canvas().AddShortcut(&fyne.ShortcutRedo{}, w.menus.redo)
	application.Settings().AddListener(func(fyne.Settings) { w.tasks.Post(w.refresh) })
	w.refresh()
	w.window.Resize(fyne.NewSize(windowWidth, windowHeight))
	return w
}

func (w *workbench) buildSidebar(b *kit.Binder) fyne.CanvasObject {
	tab := func(name string, objects ...fyne.CanvasObject) *container.TabItem {
		return container.NewTabItem(name, container.NewVScroll(container.NewPadded(container.NewVBox(objects...))))
	}
	w.tabs = container.NewAppTabs(
		tab(tabMatch, w.results.build(b), buildSettings(w, b)),
		tab(tabParts, w.parts.Build(b)),
		tab(tabGuide, w.pins.build(b), widget.NewSeparator(), w.seed.build(b)),
		tab(tabHoles, w.holes.build(b)),
		tab(tabTexture, w.texture.build(b)),
		tab(tabRig, w.rig.build(b)),
		tab(tabModels, w.models.build(b)),
		tab(tabEvaluate, w.evaluation.build(b)),
	)
	w.tabs.OnSelected = func(*container.TabItem) {
		w.toolbar.followTab()
		w.refresh()
	}
	match := b.Button(w.matcher.command())
	match.Importance = widget.HighImportance
	export := b.Button(w.exportCommand().Named("Export…"))
	return container.NewBorder(container.NewGridWithRows(1, match, export), nil, widget.NewSeparator(), nil, w.tabs)
}

func (w *workbench) tab() string { return w.tabs.Selected().Text }

func (w *workbench) showTab(name string) {
	for _, item := range w.tabs.Items {
		if item.Text == name {
			w.tabs.Select(item)
		}
	}
}

// refresh brings everything on the screen up to date with the project.
func (w *workbench) refresh() {
	previous := w.key
	w.state = w.project.State()
	if w.key = keyOf(w.state.Setup); w.key.meshes != previous.meshes {
		w.forgetModels()
	}
	w.tasks.Review(func() {
		w.stage.update()
		w.controls.Update(w.window.Content())
		w.menus.update()
	})
	w.status.update()
	if title := w.document.title(); title != w.window.Title() {
		w.window.SetTitle(title)
	}
}

// forgetModels drops what pointed into the models that were open until now.
func (w *workbench) forgetModels() {
	w.matcher.reset()
	w.models.reset()
	w.parts.Reset()
	w.holes.reset()
	w.pins.reset()
	w.texture.reset()
	w.rig.reset()
	w.evaluation.reset()
	w.stage.morph = 0
}

// edit makes one undoable change. Other guidance brings other answers, so the choice among them lapses.
func (w *workbench) edit(name string, change func(*project.State)) {
	w.status.say("")
	w.explain("That cannot be done", w.project.Edit(name, func(s *project.State) {
		answer := s.Settings.Hypothesis
		if change(s); s.Settings.Hypothesis == answer && keyOf(s.Setup).guidance != w.key.guidance {
			s.Settings.Hypothesis = 0
		}
	}))
	w.refresh()
}

// perform does work in the background, with a progress bar. It explains a failure, and passes on a success.
func perform[V any](w *workbench, stage, failure string, work task.Work[V], then func(V)) {
	task.Start(w.tasks, stage, work, func(value V, err error) {
		if !w.explain(failure, err) {
			then(value)
		}
	})
}

// explain shows an error under a title, and reports whether there was one. A cancel needs no words.
func (w *workbench) explain(title string, err error) bool {
	if err != nil && !errors.Is(err, context.Canceled) {
		w.showQuestion(title, words.Sentence(err.Error()), answer{label: "OK"})
	}
	return err != nil
}

func (w *workbench) ready() bool { return w.state.Ready() }

func (w *workbench) matched() bool { return w.state.Run() != nil }

func (w *workbench) isOpen(side project.Side) func() bool {
	return func() bool { return w.state.Inputs[side].Model != nil }
}

func not(condition func() bool) func() bool { return func() bool { return !condition() } }

// toggle is a command that flips a choice of display.
func (w *workbench) toggle(label string, key fyne.KeyName, on *bool) kit.Command {
	return kit.Command{Label: label, Key: key, Checked: func() bool { return *on }, Run: func() {
		*on = !*on
		w.refresh()
	}}
}
