//go:build !headless

// Package chooser asks for files with the system's dialog, and with Fyne's where that cannot open.
// It only returns paths: it never creates or opens a file.
package chooser

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	native "github.com/sqweek/dialog"

	"meshmatch/app/internal/window/task"
)

// Mode is what a request asks for.
type Mode int

// The modes.
const (
	Open Mode = iota
	Save
	Folder
)

// Request describes the path to ask for.
type Request struct {
	Mode  Mode
	Title string
	// Extensions filter the files. A name to save under gets the first unless it has one of them.
	Extensions Extensions
	// Name is offered to save under.
	Name string
}

// Chooser asks for one path at a time, and starts where the last one was.
type Chooser struct {
	window fyne.Window
	tasks  *task.Runner
	folder string
	asking bool
	// open holds the built-in dialogs by their overlays.
	open map[fyne.CanvasObject]closable
}

// New returns a chooser for a window.
func New(window fyne.Window, tasks *task.Runner) *Chooser {
	folder, _ := os.Getwd() // without one, the dialog chooses
	return &Chooser{window: window, tasks: tasks, folder: folder, open: map[fyne.CanvasObject]closable{}}
}

// Ask calls chosen on the UI thread, unless the person cancels.
func (c *Chooser) Ask(request Request, chosen func(path string)) {
	if c.asking {
		return
	}
	c.asking = true
	accept := func(path string) {
		c.folder = filepath.Dir(path)
		chosen(path)
	}
	go func(folder string) {
		path, err := askSystem(request, folder)
		c.tasks.Post(func() {
			c.asking = false
			switch {
			case errors.Is(err, native.ErrCancelled):
			case err != nil:
				c.askFyne(request, accept)
			case request.complete(path) != path: // the system has asked about replacing another name
				c.confirmReplace(request.complete(path), accept)
			default:
				accept(path)
			}
		})
	}(c.folder)
}

// askSystem blocks until the dialog closes. The library panics where GTK could not start.
func askSystem(request Request, folder string) (path string, err error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer prepareThread()()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("no system file dialog: %v", cause)
		}
	}()
	if request.Mode == Folder {
		return native.Directory().Title(request.Title).SetStartDir(folder).Browse()
	}
	file := native.File().Title(request.Title).SetStartDir(folder)
	if request.Extensions != nil {
		var patterns []string
		for _, extension := range request.Extensions.dotted() { // GTK minds the letter case
			patterns = append(patterns, extension[1:], strings.ToUpper(extension[1:]))
		}
		file = file.Filter(strings.Join(request.Extensions.dotted(), " "), patterns...).Filter("All files", "*")
	}
	if request.Mode == Save {
		return file.SetStartFile(request.Name).Save()
	}
	return file.Load()
}

// complete gives a name to save under its extension.
func (r Request) complete(path string) string {
	if r.Mode != Save || r.Extensions == nil || r.Extensions.Match(path) {
		return path
	}
	return path + r.Extensions.dotted()[0]
}

func (c *Chooser) confirmReplace(path string, accept func(string)) {
	if _, err := os.Stat(path); err != nil {
		accept(path)
		return
	}
	question := dialog.NewConfirm("Replace the file?", filepath.Base(path)+" already exists.", func(yes bool) {
		if yes {
			accept(path)
		}
	}, c.window)
	question.SetConfirmText("Replace")
	question.SetDismissText("Cancel")
	c.show(question)
}
