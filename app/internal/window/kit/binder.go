//go:build !headless

// Package kit builds Fyne controls that read their state from functions, so that a panel
// is declared once and one call brings all of it up to date.
package kit

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Binder makes controls and keeps them up to date. The zero value is ready.
type Binder struct {
	updates []func()
	// updating keeps a control that is being set from reporting that as a person's choice.
	updating bool
	reshaped bool
}

// Bind adds a step to Update.
func (b *Binder) Bind(update func()) { b.updates = append(b.updates, update) }

// Update sets every control from its function. If any appeared or vanished, it lays out root again.
func (b *Binder) Update(root fyne.CanvasObject) {
	b.updating, b.reshaped = true, false
	for _, update := range b.updates {
		update()
	}
	if b.updating = false; b.reshaped {
		root.Refresh()
	}
}

func (b *Binder) show(object fyne.CanvasObject, visible bool) {
	if object.Visible() == visible {
		return
	}
	if b.reshaped = true; visible {
		object.Show()
	} else {
		object.Hide()
	}
}

// unlessUpdating passes on only the choices that a person makes.
func unlessUpdating[T any](b *Binder, set func(T)) func(T) {
	return func(value T) {
		if !b.updating {
			set(value)
		}
	}
}

// When stacks objects that are shown only while a condition holds.
func (b *Binder) When(condition func() bool, objects ...fyne.CanvasObject) fyne.CanvasObject {
	box := container.NewVBox(objects...)
	b.Bind(func() { b.show(box, condition()) })
	return box
}

// Text is a wrapped paragraph in one of the theme's colours. It takes no room while empty.
func (b *Binder) Text(colour fyne.ThemeColorName, get func() string) *widget.RichText {
	text := paragraph("", colour)
	segment := text.Segments[0].(*widget.TextSegment)
	b.Bind(func() {
		if now := get(); now != segment.Text {
			segment.Text = now
			text.Refresh()
		}
		b.show(text, segment.Text != "")
	})
	return text
}

// Label is one line, cut short where it does not fit.
func (b *Binder) Label(get func() string) *widget.Label {
	label := &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	b.Bind(func() {
		if now := get(); now != label.Text {
			label.SetText(now)
		}
	})
	return label
}

// Button runs a command.
func (b *Binder) Button(c Command) *widget.Button {
	button := widget.NewButtonWithIcon(c.label(), c.Icon, c.Do)
	b.Bind(func() {
		if c.label() != button.Text {
			button.SetText(c.label())
		}
		enable(button, c.enabled())
		if c.Checked == nil {
			return
		}
		importance := widget.LowImportance
		if c.Checked() {
			importance = widget.HighImportance
		}
		if importance != button.Importance {
			button.Importance = importance
			button.Refresh()
		}
	})
	return button
}

// Buttons is a row of buttons of equal width.
func (b *Binder) Buttons(commands ...Command) fyne.CanvasObject {
	row := container.NewGridWithRows(1)
	for _, c := range commands {
		row.Add(b.Button(c))
	}
	return row
}

// Check shows a command that has Checked as a check box.
func (b *Binder) Check(c Command) *widget.Check {
	check := widget.NewCheck(c.label(), unlessUpdating(b, func(bool) { c.Do() }))
	b.Bind(func() {
		check.SetChecked(c.Checked())
		enable(check, c.enabled())
	})
	return check
}

// Slider chooses a number from low to high.
func (b *Binder) Slider(low, high float64, get func() float64, set func(float64)) *widget.Slider {
	const steps = 100
	slider := &widget.Slider{Min: low, Max: high, Step: (high - low) / steps, Value: get(), OnChanged: unlessUpdating(b, set)}
	slider.ExtendBaseWidget(slider)
	b.Bind(func() { slider.SetValue(get()) })
	return slider
}

// Option is a value with the words that stand for it.
type Option[T comparable] struct {
	Label string
	Value T
}

// Choice is a drop-down list whose options may change.
func Choice[T comparable](b *Binder, list func() []Option[T], get func() T, set func(T)) *widget.Select {
	var options []Option[T]
	choice := widget.NewSelect(nil, nil)
	choice.PlaceHolder = " "
	choice.OnChanged = unlessUpdating(b, func(string) {
		if i := choice.SelectedIndex(); i >= 0 && options[i].Value != get() {
			set(options[i].Value)
		}
	})
	b.Bind(func() {
		if now := list(); !slices.Equal(now, options) {
			options = now
			labels := make([]string, len(options))
			for i, option := range options {
				labels[i] = option.Label
			}
			choice.SetOptions(labels)
		}
		if i := slices.IndexFunc(options, func(o Option[T]) bool { return o.Value == get() }); i != choice.SelectedIndex() {
			choice.SetSelectedIndex(i)
		}
	})
	return choice
}

// Fold hides objects behind a heading until it is clicked.
func Fold(title string, objects ...fyne.CanvasObject) fyne.CanvasObject {
	return widget.NewAccordion(widget.NewAccordionItem(title, container.NewVBox(objects...)))
}

// Heading starts a section.
func Heading(title string) fyne.CanvasObject {
	return &widget.Label{Text: title, TextStyle: fyne.TextStyle{Bold: true}}
}

// Headline is what a panel says first, in large letters.
func Headline(text string, colour fyne.ThemeColorName) fyne.CanvasObject {
	style := widget.RichTextStyle{ColorName: colour, SizeName: theme.SizeNameSubHeadingText, TextStyle: fyne.TextStyle{Bold: true}, Inline: true}
	return widget.NewRichText(&widget.TextSegment{Text: text, Style: style})
}

// Note is a muted paragraph that never changes.
func Note(text string) fyne.CanvasObject { return paragraph(text, Muted) }

// Muted is the colour of text that explains.
const Muted = theme.ColorNamePlaceHolder

func paragraph(text string, colour fyne.ThemeColorName) *widget.RichText {
	rich := widget.NewRichText(&widget.TextSegment{Text: text, Style: widget.RichTextStyle{ColorName: colour, Inline: true}})
	rich.Wrapping = fyne.TextWrapWord
	return rich
}

func enable(control fyne.Disableable, enabled bool) {
	switch {
	case enabled && control.Disabled():
		control.Enable()
	case !enabled && !control.Disabled():
		control.Disable()
	}
}
