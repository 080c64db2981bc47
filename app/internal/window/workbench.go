//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
)

const (
	windowWidth, windowHeight = 1280, 720
	sidebarWidth              = 452
)

// workbench is one window. It makes the parts, and hands each the few others that it needs. No part knows the workbench.
type workbench struct {
	*desk
	sidebar  sidebar
	controls kit.Binder
	// menuLook tells when the menu bar must be made anew, which closes an open menu.
	menuLook string

	document *document
	exporter *exporter
	matcher  *matcher
	live     *live
	stage    *stage
	toolbar  *toolbar
	status   *statusBar

	models     *modelsPanel
	parts      *parts.Panel
	holes      *holesPanel
	pins       *pinsPanel
	curves     *curvesPanel
	seed       *seedPanel
	answers    *answersPanel
	results    *resultsPanel
	settings   *settingsPanel
	texture    *texturePanel
	rig        *rigPanel
	evaluation *evaluationPanel
}

func newWorkbench(application fyne.App) *workbench {
	w := &workbench{sidebar: sidebar{container.NewAppTabs()}}
	w.desk = &desk{window: application.NewWindow(appName), preferences: application.Preferences(), session: &session{
		tasks: task.NewRunner(), project: project.New(project.Setup{}),
		refresh: w.update, refuse: func(err error) { w.explain("That cannot be done", err) },
	}}
	files := chooser.New(w.window, w.tasks)
	w.ask, w.dismissChooser, w.dialogs = files.Ask, files.Dismiss, map[fyne.CanvasObject]*dialogButton{}
	w.makeParts()
	w.connectParts()
	w.window.SetContent(w.build(&w.controls))
	w.window.SetCloseIntercept(w.document.quit)
	w.window.SetOnDropped(w.document.drop)
	w.window.Canvas().SetOnTypedKey(w.press)
	w.window.Canvas().AddShortcut(&fyne.ShortcutRedo{}, w.redo)
	application.Settings().AddListener(func(fyne.Settings) { w.tasks.Post(w.refresh) })
	w.refresh()
	w.window.Resize(fyne.NewSize(windowWidth, windowHeight))
	return w
}

// makeParts makes each part after those that it uses.
func (w *workbench) makeParts() {
	tab := w.sidebar.tab
	w.matcher = &matcher{desk: w.desk}
	w.live = newLive(w.session, w.matcher)
	w.stage = newStage(w.session, w.live)
	w.toolbar = &toolbar{session: w.session, stage: w.stage, sidebar: w.sidebar}
	w.status = newStatusBar(w.session, w.stage, w.toolbar.hint)
	w.exporter = &exporter{w.desk, w.stage}
	w.document = newDocument(w.desk, w.stage)

	w.models = &modelsPanel{session: w.session, stage: w.stage, tab: tab(tabModels)}
	w.parts = parts.NewPanel(partsHost{w.session, w.stage})
	w.holes = newHolesPanel(w.desk, w.stage, w.toolbar, tab(tabHoles))
	mirror := &mirror{desk: w.desk, live: w.live}
	w.pins = &pinsPanel{desk: w.desk, stage: w.stage, tools: w.toolbar, live: w.live, mirror: mirror, selected: -1}
	w.curves = &curvesPanel{session: w.session, stage: w.stage, live: w.live, mirror: mirror}
	w.answers = &answersPanel{session: w.session, stage: w.stage, matcher: w.matcher}
	w.seed = &seedPanel{session: w.session, stage: w.stage, tools: w.toolbar}
	w.settings = &settingsPanel{desk: w.desk}
	w.texture = &texturePanel{desk: w.desk, stage: w.stage, tab: tab(tabTexture), rigTab: tab(tabRig)}
	w.rig = newRigPanel(w.session, w.stage, w.texture, tab(tabRig))
	w.results = &resultsPanel{session: w.session, matcher: w.matcher, inPieces: w.parts.AnyInPieces, modelWarnings: w.models.warnings}
	w.evaluation = &evaluationPanel{desk: w.desk, stage: w.stage, tab: tab(tabEvaluate), showRun: w.matcher.showRun}

	w.toolbar.offer(
		orbitTool{stage: w.stage},
		&partTool{panel: w.parts, window: w.window, hinted: w.status.update},
		pinTool{panel: w.pins},
		curveTool{panel: w.curves},
		triangleTool{panel: w.seed},
		loopTool{panel: w.holes},
		brushTool{panel: w.holes},
		lassoTool{panel: w.holes},
	)
}

// connectParts tells the earlier parts what they must call of the later ones.
func (w *workbench) connectParts() {
	w.tasks.OnDone, w.tasks.OnProgress = w.refresh, w.status.update
	w.matcher.onTrace, w.matcher.onChoice = w.results.showTrace, func() {
		w.live.stop()
		w.stage.showMatch()
	}
	w.stage.sources = sources{
		transfer: w.texture, poser: w.rig, score: w.evaluation.current, tool: w.toolbar.current, takeKeys: w.takeKeys,
		marks:  []func(*sketch){partMarks{w.parts, w.sidebar.tab(tabParts)}.draw, w.models.draw},
		guides: []func(*sketch){w.holes.draw, w.seed.draw, w.curves.draw, w.pins.draw},
	}
	w.document.assignTexture, w.document.onQuit = w.texture.assign, w.rig.pause
	w.document.onReplace = func() {
		w.matcher.reset()
		w.live.reset()
		w.toolbar.choose(toolOrbit)
		w.sidebar.show(tabMatch)
	}
}

func (w *workbench) build(b *kit.Binder) fyne.CanvasObject {
	w.sidebar.add(tabMatch,
		w.results.build(b, w.parts.BuildOnlyPartNotice(b), w.answers.build(b), w.texture.previewCommand(), w.toolbar.command(toolPin)),
		w.settings.build(b))
	w.sidebar.add(tabParts, w.parts.Build(b))
	w.sidebar.add(tabGuide, w.pins.build(b, b.Rows(w.curves.rows)), w.seed.build(b))
	w.sidebar.add(tabHoles, w.holes.build(b))
	w.sidebar.add(tabTexture, w.texture.build(b))
	w.sidebar.add(tabRig, w.rig.build(b))
	w.sidebar.add(tabModels, w.models.build(b))
	w.sidebar.add(tabEvaluate, w.evaluation.build(b))
	w.sidebar.tabs.OnSelected = func(*container.TabItem) {
		w.toolbar.followTab()
		w.refresh()
	}
	match := b.Button(w.matcher.command())
	match.Importance = widget.HighImportance
	export := b.Button(w.exportShown())
	side := container.NewBorder(container.NewGridWithRows(1, match, export), nil, widget.NewSeparator(), nil, w.sidebar.tabs)
	views := container.NewBorder(w.toolbar.build(b), w.status.build(b, w.document.buildAutosaveWarning(b)), nil, nil, w.stage.build(b, w.document))
	return container.NewBorder(nil, nil, nil, kit.Wide(sidebarWidth, side), views)
}

// update is the session's refresh.
func (w *workbench) update() {
	previous := w.key
	w.state = w.project.State()
	if w.key = keyOf(w.state.Setup); w.key.meshes != previous.meshes {
		w.forgetModels()
	}
	w.tasks.Review(func() {
		w.live.update()
		if w.toolbar.current().about().tab == tabGuide {
			w.live.warmUp()
		}
		w.stage.update()
		w.controls.Update(w.window.Content())
		w.updateMenus()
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
	w.live.reset()
	w.pins.reset()
	w.pins.mirror.reset()
	w.curves.reset()
	w.texture.reset()
	w.rig.reset()
	w.evaluation.reset()
	w.stage.morph = 0
}
