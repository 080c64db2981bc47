//go:build !headless

package window

import (
	"image/color"

	"fyne.io/fyne/v2/theme"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/parts"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
)

// partsHost is the window as the panel of parts sees it.
type partsHost struct {
	*session
	stage *stage
}

func (h partsHost) Input(side project.Side) project.Input { return h.state.Inputs[side] }

func (h partsHost) Catalogue(side project.Side) *parts.Catalogue {
	return h.stage.panes[side].catalogue
}

func (h partsHost) Roles(side project.Side) []solver.Part { return h.stage.info(side).Parts }

func (h partsHost) Edit(name string, side project.Side, change func(*project.Input)) {
	h.edit(name, func(s *project.State) { change(&s.Inputs[side]) })
}

func (h partsHost) Refresh() { h.refresh() }

// partMarks draws what the panel of parts has chosen.
type partMarks struct {
	panel *parts.Panel
	tab   tab
}

// draw takes hidden parts away, leaves a trace of those left out, and lights up the selection wherever it lies.
func (m partMarks) draw(s *sketch) {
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
	if trace.A = 64; m.tab.isOpen() {
		trace.A = 140
	}
	selected := unseen.Faces(m.panel.Selected(side))
	s.tint(selected, orange, 150)
	s.Layers[0].Hidden = unseen.Mask
	s.Layers[0].Ghosts = []render.Ghost{{Faces: unseen.LeftOut, Colour: trace}, {Faces: selected, Colour: orange, Through: true}}
}
