//go:build !headless

package window

import (
	"fyne.io/fyne/v2"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/viewport"
)

// tool is what the left mouse button does in the views. Embed idleTool for the gestures that it has no use for.
type tool interface {
	about() toolInfo
	// hint tells what to do next.
	hint() string
	hover(*pane, viewport.Pointer)
	leave()
	click(*pane, viewport.Pointer)
	// grab returns nil to let a drag orbit.
	grab(*pane, viewport.Pointer) *viewport.Drag
	// giveUp drops what is half done or selected, and reports whether there was any.
	giveUp() bool
}

type toolInfo struct {
	name string
	key  fyne.KeyName
	// icon is an SVG path in a square of 24.
	icon string
	// tab holds the tool's panel. The tool that only looks has none.
	tab string
}

// toolbox is what a panel knows of the tools.
type toolbox interface {
	using(name string) bool
	command(name string) kit.Command
}

// idleTool ignores every gesture.
type idleTool struct{}

func (idleTool) hover(*pane, viewport.Pointer)               {}
func (idleTool) leave()                                      {}
func (idleTool) click(*pane, viewport.Pointer)               {}
func (idleTool) grab(*pane, viewport.Pointer) *viewport.Drag { return nil }
func (idleTool) giveUp() bool                                { return false }
