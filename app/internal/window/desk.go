//go:build !headless

package window

import (
	"context"
	"errors"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/chooser"
	"meshmatch/app/internal/window/task"
	"meshmatch/app/internal/window/words"
)

const dialogWidth = 480

// desk is where the window talks with a person: questions, errors, and files to choose.
type desk struct {
	*session
	window      fyne.Window
	preferences fyne.Preferences
	// ask lets a person choose a path.
	ask            func(chooser.Request, func(path string))
	dismissChooser func()
	// dialogs holds the usual button of each dialog that is open.
	dialogs map[fyne.CanvasObject]*dialogButton
}

// answer is a button of a dialog. Its run may be nil.
type answer struct {
	label string
	run   func()
}

// showQuestion shows a text with buttons, of which the last is the usual one.
func (d *desk) showQuestion(title, text string, answers ...answer) {
	const longText, scrolledHeight = 700, 300
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	label.Resize(fyne.NewSize(dialogWidth, 0)) // a label wraps, and so knows its height, only once it has a width
	var content fyne.CanvasObject = label
	if len(text) > longText {
		scroll := container.NewVScroll(label)
		scroll.SetMinSize(fyne.NewSize(0, scrolledHeight))
		content = scroll
	}
	d.showDialog(title, dialogWidth, content, answers...)
}

func (d *desk) showDialog(title string, width float32, content fyne.CanvasObject, answers ...answer) {
	const frame = 32
	box := dialog.NewCustomWithoutButtons(title, content, d.window)
	buttons := make([]fyne.CanvasObject, len(answers))
	for i, a := range answers {
		button := &dialogButton{}
		button.ExtendBaseWidget(button)
		button.Text, button.OnTapped = a.label, func() {
			if box.Hide(); a.run != nil {
				a.run()
			}
		}
		if buttons[i] = button; i == len(answers)-1 {
			button.Importance = widget.HighImportance
		}
		button.escape = buttons[0].(*dialogButton).OnTapped
	}
	box.SetButtons(buttons)
	box.Resize(fyne.NewSize(width+frame, 0))
	box.Show()
	usual, overlay := buttons[len(buttons)-1].(*dialogButton), d.window.Canvas().Overlays().Top()
	d.dialogs[overlay] = usual
	box.SetOnClosed(func() { delete(d.dialogs, overlay) })
	d.window.Canvas().Focus(usual)
}

// pressInDialog takes the keys of a dialog in which nothing has the focus, as after a click beside it.
func (d *desk) pressInDialog(e *fyne.KeyEvent) {
	if usual := d.dialogs[d.window.Canvas().Overlays().Top()]; usual != nil {
		usual.TypedKey(e)
	} else if e.Name == fyne.KeyEscape {
		d.dismissChooser()
	}
}

// dialogButton answers to Return, and lets Escape stand for the dialog's first button.
type dialogButton struct {
	widget.Button
	escape func()
}

func (b *dialogButton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	case fyne.KeyEscape:
		b.escape()
	}
}

// unobstructed reports whether no dialog or drop-down list lies over the window.
func (d *desk) unobstructed() bool { return d.window.Canvas().Overlays().Top() == nil }

// perform does work in the background, with a progress bar. It explains a failure, and passes on a success.
func perform[V any](d *desk, stage, failure string, work task.Work[V], then func(V)) {
	task.Start(d.tasks, stage, work, func(value V, err error) {
		if !d.explain(failure, err) {
			then(value)
		}
	})
}

// explain shows an error under a title, and reports whether there was one. A cancel needs no words.
func (d *desk) explain(title string, err error) bool {
	if err != nil && !errors.Is(err, context.Canceled) {
		d.showQuestion(title, words.Sentence(err.Error()), answer{label: "OK"})
	}
	return err != nil
}

// takeKeys takes the keyboard from a button or a list, but not from text that is being typed.
func (d *desk) takeKeys() {
	if _, typing := d.window.Canvas().Focused().(*widget.Entry); !typing && d.unobstructed() {
		d.window.Canvas().Unfocus()
	}
}
