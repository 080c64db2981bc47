//go:build !headless

// Package window is Meshmatch's desktop window, a thin user of package project.
//
// A session holds the open project, and the workbench hands it to each panel with the few other parts
// that the panel needs. Every change ends in the session's refresh, which reads a new snapshot
// and brings all panels and both views up to date. What is slow to work out from a snapshot is
// asked of a task.Memo, whose answer causes another refresh. Work that a refresh no longer asks for is
// cancelled. All code here runs on the UI thread, except the functions handed to package task.
package window

import (
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"meshmatch/app/internal/window/kit"
	"meshmatch/assets"
)

const (
	appID   = "org.meshmatch.app"
	appName = "Meshmatch"
)

var errNoDisplay = errors.New("there is no display to open the window on; " +
	"start from a desktop, connect with ssh -X, or match without a window: meshmatch match A B -o DIR")

// Run shows the window until it is closed. Files holds nothing, one or two models, or a project.
func Run(files []string, version string) error {
	return run(version, func(w *workbench) { w.document.openFiles(files) })
}

// RunExample shows the window on the built-in example.
func RunExample(version string) error {
	return run(version, func(w *workbench) { w.document.openExample(assets.Example) })
}

func run(version string, open func(*workbench)) error {
	if !hasDisplay() {
		return errNoDisplay
	}
	application := newApplication(version)
	w := newWorkbench(application)
	w.window.SetMaster()
	application.Lifecycle().SetOnStarted(func() {
		open(w)
		w.document.offerRecovery()
	})
	w.window.ShowAndRun()
	return nil
}

func newApplication(version string) fyne.App {
	app.SetMetadata(fyne.AppMetadata{
		ID: appID, Name: appName, Version: version, Icon: fyne.NewStaticResource("icon.png", assets.Icon),
		Migrations: map[string]bool{"fyneDo": true},
	})
	application := app.NewWithID(appID)
	application.Settings().SetTheme(kit.NewTheme(currentLook(application)))
	return application
}
