//go:build !headless

package window

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/app/internal/window/viewport"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
)

// partsHost is the workbench as the panel of parts sees it.
type partsHost struct{ w *workbench }

func (h partsHost) Input(side project.Side) project.Input { return h.w.state.Inputs[side] }

func (h partsHost) Catalogue(side project.Side) *parts.Catalogue {
	return h.w.stage.panes[side].catalogue
}

func (h partsHost) Roles(side project.Side) []solver.Part { return h.w.models.info(side).Parts }

func (h partsHost) Edit(name string, side project.Side, change func(*project.Input)) {
	h.w.edit(name, func(s *project.State) { change(&s.Inputs[side]) })
}

func (h partsHost) Refresh() { h.w.refresh() }

func partTool(w *workbench) *tool {
	pointedAt := ""
	return &tool{
		name: toolPart, key: fyne.KeyS, tab: tabParts, click: clickPart,
		icon: "M3 12h9v9H3zM3 3h7v7H3zm11 11h7v7h-7zM17.5 1.5l5 5-5 5-5-5z",
		hint: func() string {
			if pointedAt != "" {
				return pointedAt
			}
			return "Click a part to select it, and Ctrl+click for more. V hides it, X leaves it out of the match."
		},
		hover: func(view *pane, pointer viewport.Pointer) {
			pointedAt = view.catalogue.NameAt(view.onModel(pointer).Face)
			w.status.update()
		},
		leave: func() {
			pointedAt = ""
			w.status.update()
		},
	}
}

func clickPart(view *pane, pointer viewport.Pointer) {
	face := view.onModel(pointer).Face
	if !pointer.Right || !view.parts.Covers(view.side, face) {
		view.parts.Pick(view.side, face, pointer.Control)
	}
	if pointer.Right {
		menu := kit.Menu("", view.parts.Commands(), func() bool { return true })
		widget.ShowPopUpMenuAtRelativePosition(menu, view.window.Canvas(), pointer.At, view.view)
	}
}

// drawParts takes hidden parts away, leaves a trace of those left out, and lights up the selection wherever it lies.
func (s *sketch) drawParts() {
	unseen, side := &s.unseen, s.side
	if s.look.surface != nil {
		if s.look.origins == nil {
			return
		}
		origin := s.stage.panes[s.look.origin]
		unseen, side = &s.unseenInLook, origin.side
		unseen.Update(origin.catalogue, origin.input(), s.look.origins)
	}
	trace := color.NRGBAModel.Convert(theme.Color(kit.Muted)).(color.NRGBA)
	if trace.A = 64; s.tab() == tabParts {
		trace.A = 140
	}
	selected := unseen.Faces(s.parts.Selected(side))
	s.tint(selected, orange, 150)
	s.Layers[0].Hidden = unseen.Mask
	s.Layers[0].Ghosts = []render.Ghost{{Faces: unseen.LeftOut, Colour: trace}, {Faces: selected, Colour: orange, Through: true}}
}
