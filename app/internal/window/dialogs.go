//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"
)

const dialogWidth = 480

// answer is a button of a dialog. Its run may be nil.
type answer struct {
	label string
	run   func()
}

// showQuestion shows a text with buttons, of which the last is the usual one.
func (w *workbench) showQuestion(title, text string, answers ...answer) {
	const longText, scrolledHeight = 700, 300
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	label.Resize(fyne.NewSize(dialogWidth, 0)) // a label wraps, and so knows its height, only once it has a width
	var content fyne.CanvasObject = label
	if len(text) > longText {
		scroll := container.NewVScroll(label)
		scroll.SetMinSize(fyne.NewSize(0, scrolledHeight))
		content = scroll
	}
	w.showDialog(title, dialogWidth, content, answers...)
}

func (w *workbench) showDialog(title string, width float32, content fyne.CanvasObject, answers ...answer) {
	const frame = 32
	box := dialog.NewCustomWithoutButtons(title, content, w.window)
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
	w.window.Canvas().Focus(buttons[len(buttons)-1].(fyne.Focusable))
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
func (w *workbench) unobstructed() bool { return w.window.Canvas().Overlays().Top() == nil }
