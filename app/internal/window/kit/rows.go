//go:build !headless

package kit

import (
	"fmt"
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const (
	factHeight, rowHeight = 21, 26
	swatchSide, indent    = 10, 16
	// labelledWidth lines up the buttons of rows whose labels differ.
	labelledWidth = 78
	// rowsPerPage keeps a scan with a thousand holes from making a thousand widgets.
	rowsPerPage = 8
)

// Row is a line of a list. All but Text is optional.
type Row struct {
	Text string
	// Detail stands at the right.
	Detail   string
	Swatch   color.Color
	Selected bool
	Tap      func()
	// Action is a small button at the far right.
	Action *Command
	// Toggle is an icon before it.
	Toggle *Command
	// Depth indents the text of a row in a tree, and Icon stands in the last step of that.
	Depth  int
	Icon   fyne.Resource
	Dimmed bool
}

// Rows is a list that takes the room it needs, up to a page. A last row offers more.
func (b *Binder) Rows(get func() []Row) fyne.CanvasObject { return b.RowsUpTo(rowsPerPage, get) }

// RowsUpTo is Rows with a page of another length.
func (b *Binder) RowsUpTo(limit int, get func() []Row) fyne.CanvasObject {
	box := container.New(layout.NewCustomPaddedVBoxLayout(0))
	var update func()
	update = func() {
		rows := get()
		if len(rows) > limit+1 {
			rows = append(rows[:limit:limit], Row{Text: fmt.Sprintf("%d more…", len(rows)-limit), Tap: func() {
				limit *= 2
				update()
				box.Refresh()
			}})
		}
		b.reshaped = b.reshaped || len(rows) != len(box.Objects)
		box.Objects = box.Objects[:min(len(rows), len(box.Objects))]
		for i, row := range rows {
			if i == len(box.Objects) {
				box.Objects = append(box.Objects, newRowWidget())
			}
			box.Objects[i].(*RowWidget).set(row)
		}
		b.show(box, len(rows) > 0)
	}
	b.Bind(update)
	return box
}

// RowWidget shows a Row.
type RowWidget struct {
	widget.BaseWidget
	Row
	hovered bool
}

func newRowWidget() *RowWidget {
	w := &RowWidget{}
	w.ExtendBaseWidget(w)
	return w
}

func (w *RowWidget) set(row Row) {
	same := row.Text == w.Text && row.Detail == w.Detail && row.Swatch == w.Swatch && row.Selected == w.Selected &&
		row.Depth == w.Depth && row.Icon == w.Icon && row.Dimmed == w.Dimmed && lookAlike(row.Action, w.Action) && lookAlike(row.Toggle, w.Toggle)
	if w.Row = row; !same {
		w.Refresh()
	}
}

func lookAlike(a, b *Command) bool {
	return a == b || a != nil && b != nil && a.Label == b.Label && a.Icon == b.Icon
}

// Tapped is part of fyne.Tappable.
func (w *RowWidget) Tapped(*fyne.PointEvent) {
	if w.Tap != nil {
		w.Tap()
	}
}

// MouseIn is part of desktop.Hoverable.
func (w *RowWidget) MouseIn(*desktop.MouseEvent) { w.hover(w.Tap != nil) }

// MouseMoved is part of desktop.Hoverable.
func (w *RowWidget) MouseMoved(*desktop.MouseEvent) {}

// MouseOut is part of desktop.Hoverable.
func (w *RowWidget) MouseOut() { w.hover(false) }

func (w *RowWidget) hover(hovered bool) {
	if hovered != w.hovered {
		w.hovered = hovered
		w.Refresh()
	}
}

// CreateRenderer is part of fyne.Widget.
func (w *RowWidget) CreateRenderer() fyne.WidgetRenderer {
	r := &rowRenderer{
		row: w, back: &canvas.Rectangle{CornerRadius: 4}, swatch: &canvas.Circle{}, text: &canvas.Text{}, detail: &canvas.Text{},
		icon: widget.NewIcon(nil), action: widget.NewButton("", func() { w.Action.Do() }), toggle: widget.NewButton("", func() { w.Toggle.Do() }),
	}
	r.Refresh()
	return r
}

type rowRenderer struct {
	row            *RowWidget
	back           *canvas.Rectangle
	swatch         *canvas.Circle
	text, detail   *canvas.Text
	icon           *widget.Icon
	action, toggle *widget.Button
}

func (r *rowRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.back, r.swatch, r.icon, r.text, r.detail, r.toggle, r.action}
}

func (r *rowRenderer) Destroy() {}

func (r *rowRenderer) MinSize() fyne.Size {
	if r.row.Tap == nil && r.row.Action == nil {
		return fyne.NewSize(0, factHeight)
	}
	return fyne.NewSize(0, rowHeight)
}

func (r *rowRenderer) Refresh() {
	row := r.row
	switch {
	case row.Selected:
		r.back.FillColor = theme.Color(theme.ColorNameSelection)
	case row.hovered:
		r.back.FillColor = theme.Color(theme.ColorNameHover)
	default:
		r.back.FillColor = color.Transparent
	}
	r.swatch.FillColor, r.swatch.Hidden = row.Swatch, row.Swatch == nil
	r.text.TextSize, r.detail.TextSize = theme.TextSize(), theme.TextSize()
	r.text.Color, r.detail.Color = theme.Color(theme.ColorNameForeground), theme.Color(Muted)
	if row.Tap == nil { // a fact: its value matters more than its name
		r.text.Color, r.detail.Color = r.detail.Color, r.text.Color
	}
	if row.Dimmed {
		r.text.Color = theme.Color(Muted)
	}
	r.icon.Resource, r.icon.Hidden = row.Icon, row.Icon == nil
	dress(r.action, row.Action)
	dress(r.toggle, row.Toggle)
	r.Layout(row.Size())
	for _, object := range r.Objects() {
		object.Refresh()
	}
}

func dress(button *widget.Button, c *Command) {
	if button.Hidden = c == nil; c == nil {
		return
	}
	button.Text, button.Icon, button.Importance = c.Label, c.Icon, widget.MediumImportance
	if c.Label == "" {
		button.Importance = widget.LowImportance
	}
}

func (r *rowRenderer) Layout(size fyne.Size) {
	gap := theme.InnerPadding()
	left, right := gap+indent*float32(r.row.Depth), size.Width-gap
	r.back.Resize(size)
	place(r.icon, left-indent-2, (size.Height-indent)/2, indent, indent)
	if !r.swatch.Hidden {
		place(r.swatch, left, (size.Height-swatchSide)/2, swatchSide, swatchSide)
		left += swatchSide + gap
	}
	for _, button := range []*widget.Button{r.action, r.toggle} {
		if button.Hidden {
			continue
		}
		width := button.MinSize().Width
		if button.Text != "" {
			width = max(width, labelledWidth)
		}
		right -= width
		place(button, right+gap, 1, width, size.Height-2)
	}
	r.detail.Text = r.row.Detail
	width := r.detail.MinSize().Width
	place(r.detail, right-width, 0, width, size.Height)
	room := right - width - gap - left
	if text := shorten(r.row.Text, room); text != r.text.Text {
		r.text.Text = text
		r.text.Refresh()
	}
	place(r.text, left, 0, max(room, 0), size.Height)
}

func shorten(text string, room float32) string {
	const longest = 120
	runes := []rune(text)
	for n := min(len(runes)-1, longest); n > 0 && fyne.MeasureText(text, theme.TextSize(), fyne.TextStyle{}).Width > room; n-- {
		text = string(runes[:n]) + "…"
	}
	return text
}
