//go:build !headless

package chooser

import (
	"maps"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"
)

func (c *Chooser) askFyne(request Request, accept func(string)) {
	switch request.Mode {
	case Save:
		c.askName(request, accept)
	case Folder:
		c.browse(request.Title, dialog.NewFolderOpen(func(folder fyne.ListableURI, err error) {
			if c.succeeded(err) && folder != nil {
				accept(folder.Path())
			}
		}, c.window))
	case Open:
		files := dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
			if c.succeeded(err) && file != nil && c.succeeded(file.Close()) {
				accept(file.URI().Path())
			}
		}, c.window)
		if request.Extensions != nil {
			files.SetFilter(storage.NewExtensionFileFilter(request.Extensions.dotted()))
		}
		c.browse(request.Title, files)
	}
}

// closable is one of Fyne's dialogs.
type closable interface {
	Show()
	Hide()
}

func (c *Chooser) show(box closable) {
	box.Show()
	overlays := c.window.Canvas().Overlays()
	maps.DeleteFunc(c.open, func(overlay fyne.CanvasObject, _ closable) bool { return !slices.Contains(overlays.List(), overlay) })
	c.open[overlays.Top()] = box
}

// Dismiss closes the topmost dialog without a choice, if it is one of the built-in ones.
func (c *Chooser) Dismiss() {
	if box := c.open[c.window.Canvas().Overlays().Top()]; box != nil {
		box.Hide()
	}
}

func (c *Chooser) succeeded(err error) bool {
	if err != nil {
		c.show(dialog.NewError(err, c.window))
	}
	return err == nil
}

func (c *Chooser) browse(title string, files *dialog.FileDialog) {
	const shareOfWindow = 0.8
	if start, err := storage.ListerForURI(storage.NewFileURI(c.folder)); err == nil {
		files.SetLocation(start)
	}
	files.SetTitleText(title)
	files.SetView(dialog.ListView)
	c.show(files)
	size := c.window.Canvas().Size()
	files.Resize(fyne.NewSize(shareOfWindow*size.Width, shareOfWindow*size.Height))
}

// askName stands in for Fyne's own save dialog, which empties the chosen file before anything is written.
func (c *Chooser) askName(request Request, accept func(string)) {
	const width = 560
	name, folder := widget.NewEntry(), widget.NewEntry()
	name.SetText(request.Name)
	folder.SetText(c.folder)
	browse := widget.NewButton("Browse…", func() { c.askFyne(Request{Mode: Folder, Title: request.Title}, folder.SetText) })
	form := dialog.NewForm(request.Title, "Save", "Cancel", []*widget.FormItem{
		widget.NewFormItem("Name", name),
		widget.NewFormItem("Folder", container.NewBorder(nil, nil, nil, browse, folder)),
	}, func(yes bool) {
		if yes && name.Text != "" {
			c.confirmReplace(request.complete(filepath.Join(folder.Text, name.Text)), accept)
		}
	}, c.window)
	name.OnSubmitted = func(string) { form.Submit() }
	form.Resize(fyne.NewSize(width, 0))
	c.show(form)
	c.window.Canvas().Focus(name)
}
