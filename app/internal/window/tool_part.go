//go:build !headless

package window

import (
	"cmp"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/app/internal/window/viewport"
)

const toolPart = "Part"

// partTool names and selects parts.
type partTool struct {
	idleTool
	panel  *parts.Panel
	window fyne.Window
	// hinted shows a new hint.
	hinted    func()
	pointedAt string
}

func (*partTool) about() toolInfo {
	return toolInfo{
		name: toolPart, key: fyne.KeyS, tab: tabParts,
		icon: "M3 12h9v9H3zM3 3h7v7H3zm11 11h7v7h-7zM17.5 1.5l5 5-5 5-5-5z",
	}
}

func (t *partTool) hint() string {
	return cmp.Or(t.pointedAt, "Click a part to select it, and Ctrl+click for more. V hides it, X leaves it out of the match.")
}

func (t *partTool) hover(view *pane, pointer viewport.Pointer) {
	t.pointedAt = view.catalogue.NameAt(view.onModel(pointer).Face)
	t.hinted()
}

func (t *partTool) leave() {
	t.pointedAt = ""
	t.hinted()
}

func (t *partTool) click(view *pane, pointer viewport.Pointer) {
	face := view.onModel(pointer).Face
	if !pointer.Right || !t.panel.Covers(view.side, face) {
		t.panel.Pick(view.side, face, pointer.Control)
	}
	if pointer.Right {
		menu := kit.Menu("", t.panel.Commands(), func() bool { return true })
		widget.ShowPopUpMenuAtRelativePosition(menu, t.window.Canvas(), pointer.At, view.view)
	}
}

func (t *partTool) giveUp() bool {
	defer t.panel.Deselect()
	return t.panel.HasSelection()
}
