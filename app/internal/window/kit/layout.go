//go:build !headless

package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"
)

// Wide gives an object a fixed width, whatever it asks for.
func Wide(width float32, object fyne.CanvasObject) fyne.CanvasObject {
	return container.New(fixedWidth(width), object)
}

type fixedWidth float32

func (w fixedWidth) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(float32(w), objects[0].MinSize().Height)
}

func (fixedWidth) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// Field puts a name before a control, in a column that all fields share.
func Field(name string, control fyne.CanvasObject) fyne.CanvasObject {
	const nameWidth = 96
	return container.NewBorder(nil, nil, Wide(nameWidth, widget.NewLabel(name)), nil, control)
}

func place(object fyne.CanvasObject, x, y, width, height float32) {
	object.Move(fyne.NewPos(x, y))
	object.Resize(fyne.NewSize(width, height))
}
