//go:build !headless

package window

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/render/model"
	"meshmatch/solver/mesh"
)

const autosaveInterval = 20 * time.Second

// document opens, saves and closes the project, and never loses work without asking.
type document struct {
	*desk
	stage *stage
	// assignTexture takes a dropped image. OnReplace is called when another project is shown, and onQuit before the end.
	assignTexture     func(project.Side, model.MapKind, string)
	onReplace, onQuit func()

	// workspace is nil where the folder for settings cannot be used, and noWorkspace then says why.
	workspace   *project.Workspace
	noWorkspace error
	recent      []string
	// filed holds the meshes of the project's file.
	filed [2]*mesh.Mesh
	// saving keeps an earlier, slower save from ending after a later one.
	saving sync.Mutex
}

func newDocument(desk *desk, stage *stage) *document {
	d := &document{desk: desk, stage: stage}
	if d.workspace, d.noWorkspace = project.OpenWorkspace(""); d.workspace != nil {
		d.recent = d.workspace.Recent()
		d.tasks.After(autosaveInterval, d.autosave)
	}
	return d
}

// buildAutosaveWarning stays in sight for as long as a crash would cost unsaved work.
func (d *document) buildAutosaveWarning(b *kit.Binder) fyne.CanvasObject {
	const title = "Autosave is off"
	warning := b.Button(kit.Command{Label: title, Icon: theme.WarningIcon(), Run: func() { d.explain(title, d.noWorkspace) }})
	return b.When(func() bool { return d.noWorkspace != nil }, warning)
}

func (d *document) name() string {
	if path := d.project.Path(); path != "" {
		return filepath.Base(path)
	}
	return "Untitled"
}

func (d *document) title() string {
	if d.project.Modified() {
		return "*" + d.name() + " - " + appName
	}
	return d.name() + " - " + appName
}

// replace shows another project.
func (d *document) replace(p *project.Project) {
	d.project, d.filed = p, keyOf(p.State().Setup).meshes
	d.say("")
	d.stage.restore(p)
	d.onReplace()
}

// afterSaving goes on once the present work is saved, or knowingly given up.
func (d *document) afterSaving(then func()) {
	if !d.project.Modified() {
		then()
		return
	}
	d.showQuestion("Save the changes?", d.name()+" has changes that are lost unless you save them.",
		answer{label: "Cancel"}, answer{"Don't Save", then}, answer{"Save", func() { d.save(func() { d.afterSaving(then) }) }})
}

func (d *document) startAnew() { d.afterSaving(func() { d.replace(project.New(project.Setup{})) }) }

func (d *document) quit() {
	d.afterSaving(func() {
		d.onQuit()
		d.tasks.Close()
		if d.workspace != nil {
			if err := d.workspace.Close(); err != nil {
				fyne.LogError("the autosaved copy could not be removed", err)
			}
		}
		d.window.Close()
	})
}

// load reads a project in the background. Work done meanwhile is asked about like any other.
func (d *document) load(stage, failure string, read func(context.Context) (*project.Project, error)) {
	perform(d.desk, stage, failure,
		func(ctx context.Context, _ task.Report) (*project.Project, error) { return read(ctx) },
		func(p *project.Project) {
			d.afterSaving(func() {
				d.replace(p)
				d.remember(p.Path())
			})
		})
}

func (d *document) openProject(path string) {
	d.load("Opening "+filepath.Base(path), "The project cannot be opened",
		func(ctx context.Context) (*project.Project, error) { return project.Open(ctx, path) })
}

func (d *document) openExample(build func() [2]*model.Model) {
	d.load("Making the example", "The example cannot be opened", func(context.Context) (*project.Project, error) {
		models := build()
		return project.New(project.Setup{Inputs: [2]project.Input{
			project.NewInput("Example A", models[project.A]), project.NewInput("Example B", models[project.B]),
		}}), nil
	})
}

// openFiles opens a project, or models as A and B.
func (d *document) openFiles(paths []string) {
	switch {
	case len(paths) == 1 && hasExtension(paths[0], project.Extension):
		d.openProject(paths[0])
	case len(paths) > len(sides):
		d.explain("Too many files", errors.New("open one project, or one or two models"))
	default:
		for i, path := range paths {
			d.openModel(sides[i], path)
		}
	}
}

func (d *document) openModel(side project.Side, path string) {
	perform(d.desk, "Reading "+filepath.Base(path), "The model cannot be opened",
		func(ctx context.Context, _ task.Report) (project.Input, error) { return project.ReadInput(ctx, path) },
		func(input project.Input) {
			guided := len(d.state.Runs)+len(d.state.AllPins())+len(d.state.Curves) > 0
			if !d.explain("The model cannot be opened", d.project.SetInput(side, input)) && guided {
				d.say("The old model's pins and matches went with it. Undo brings them back.")
			}
		})
}

// drop opens files that were dragged onto the window. A single one goes to the view under it.
func (d *document) drop(at fyne.Position, uris []fyne.URI) {
	var paths []string
	for _, uri := range uris {
		paths = append(paths, uri.Path())
	}
	switch side := d.stage.sideAt(at); {
	case len(paths) != 1 || hasExtension(paths[0], project.Extension):
		d.openFiles(paths)
	case hasExtension(paths[0], project.ImageExtensions()...) && d.isOpen(side)():
		d.assignTexture(side, model.BaseColor, paths[0])
	default:
		d.openModel(side, paths[0])
	}
}

func hasExtension(path string, extensions ...string) bool {
	return chooser.Extensions(extensions).Match(path)
}

func (d *document) openModelCommand(side project.Side) kit.Command {
	return kit.Command{
		Label: fmt.Sprintf("Open %s…", side), Key: [2]fyne.KeyName{fyne.Key1, fyne.Key2}[side], Modifier: control,
		Run: func() {
			d.ask(chooser.Request{Title: "Open Model " + side.String(), Extensions: project.ModelExtensions()},
				func(path string) { d.openModel(side, path) })
		},
	}
}

func (d *document) askToOpen() {
	d.ask(chooser.Request{Title: "Open Project", Extensions: []string{project.Extension}}, d.openProject)
}

func (d *document) recentCommands() []kit.Command {
	commands := []kit.Command{}
	for _, path := range d.recent {
		label := fmt.Sprintf("%s  (%s)", filepath.Base(path), filepath.Base(filepath.Dir(path)))
		commands = append(commands, kit.Command{Label: label, Run: func() { d.openProject(path) }})
	}
	return commands
}

func (d *document) remember(path string) {
	if d.workspace == nil || path == "" {
		return
	}
	if err := d.workspace.Remember(path); err != nil {
		d.say("The list of recent projects cannot be kept: " + err.Error())
	}
	d.recent = d.workspace.Recent()
	d.refresh()
}

// save writes the project, asking for a name if it has none. Then may be nil.
func (d *document) save(then func()) {
	kept := func(m *mesh.Mesh) bool { return m == nil || slices.Contains(d.key.meshes[:], m) }
	switch path := d.project.Path(); {
	case path == "":
		d.saveAs(then)
	case !kept(d.filed[project.A]) && !kept(d.filed[project.B]):
		d.showQuestion("Replace the earlier project?", d.name()+" holds two other models, with their pins and matches. Saving over it loses them.",
			answer{label: "Cancel"}, answer{"Replace", func() { d.saveTo(path, then) }}, answer{"Save As…", func() { d.saveAs(then) }})
	default:
		d.saveTo(path, then)
	}
}

func (d *document) saveAs(then func()) {
	name := strings.TrimSuffix(d.name(), project.Extension) + project.Extension
	d.ask(chooser.Request{Mode: chooser.Save, Title: "Save Project", Extensions: []string{project.Extension}, Name: name},
		func(path string) { d.saveTo(path, then) })
}

func (d *document) saveTo(path string, then func()) {
	p, meshes := d.project, d.key.meshes
	p.SetView(d.stage.view())
	perform(d.desk, "Saving", "The project cannot be saved",
		func(ctx context.Context, _ task.Report) (string, error) {
			d.saving.Lock()
			defer d.saving.Unlock()
			return path, p.Save(ctx, path)
		},
		func(path string) {
			if d.say("Saved " + path); d.project == p {
				d.filed = meshes
			}
			if d.remember(path); then != nil {
				then()
			}
		})
}

func (d *document) autosave() {
	p := d.project
	p.SetView(d.stage.view())
	task.Start(d.tasks, "",
		func(ctx context.Context, _ task.Report) (any, error) { return nil, d.workspace.Autosave(ctx, p) },
		func(_ any, err error) {
			if err != nil {
				d.say("Autosave failed: " + err.Error())
			}
			d.tasks.After(autosaveInterval, d.autosave)
		})
}

// offerRecovery asks about the work of a window that did not close as it should.
func (d *document) offerRecovery() {
	if d.workspace == nil {
		return
	}
	found := d.workspace.Recoveries()
	if len(found) == 0 {
		return
	}
	lost := found[0]
	text := fmt.Sprintf("Meshmatch closed unexpectedly. It kept your unsaved work on %s as it was on %s.",
		lost.Name, lost.Time.Format("2 January at 15:04"))
	d.showQuestion("Recover your work?", text,
		answer{label: "Later"},
		answer{"Discard", func() {
			if !d.explain("The copy cannot be discarded", d.workspace.Forget(lost)) {
				d.offerRecovery()
			}
		}},
		answer{"Recover", func() {
			d.load("Recovering", "The work cannot be recovered",
				func(ctx context.Context) (*project.Project, error) { return d.workspace.Recover(ctx, lost) })
		}})
}
