//go:build !headless

package kit

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// Tile is a picture to choose, with a button under it. The picture may be nil.
type Tile struct {
	Label    string
	Picture  image.Image
	Selected bool
	Tap      func()
}

// Tiles lays square pictures out in rows.
func (b *Binder) Tiles(side float32, get func() []Tile) fyne.CanvasObject {
	const perRow = 4
	box := container.NewGridWithColumns(perRow)
	b.Bind(func() {
		tiles := get()
		b.reshaped = b.reshaped || len(tiles) != len(box.Objects)
		box.Objects = box.Objects[:min(len(tiles), len(box.Objects))]
		for i, tile := range tiles {
			if i == len(box.Objects) {
				box.Objects = append(box.Objects, newTileWidget(side))
			}
			b.reshaped = box.Objects[i].(*tileWidget).set(tile) || b.reshaped
		}
	})
	return box
}

type tileWidget struct {
	widget.BaseWidget
	picture *canvas.Image
	button  *widget.Button
}

func newTileWidget(side float32) *tileWidget {
	w := &tileWidget{picture: &canvas.Image{FillMode: canvas.ImageFillContain}, button: widget.NewButton("", nil)}
	w.picture.SetMinSize(fyne.NewSquareSize(side))
	w.picture.Hide()
	w.ExtendBaseWidget(w)
	return w
}

// set keeps the old picture until there is a new one. It reports whether the first has appeared.
func (w *tileWidget) set(tile Tile) (grown bool) {
	importance := widget.MediumImportance
	if tile.Selected {
		importance = widget.HighImportance
	}
	if w.button.OnTapped = tile.Tap; tile.Label != w.button.Text || importance != w.button.Importance {
		w.button.Text, w.button.Importance = tile.Label, importance
		w.button.Refresh()
	}
	if tile.Picture != nil && tile.Picture != w.picture.Image {
		grown, w.picture.Image, w.picture.Hidden = w.picture.Hidden, tile.Picture, false
		w.picture.Refresh()
	}
	return grown
}

// Tapped is part of fyne.Tappable.
func (w *tileWidget) Tapped(*fyne.PointEvent) { w.button.OnTapped() }

// CreateRenderer is part of fyne.Widget.
func (w *tileWidget) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewVBox(w.picture, w.button))
}
