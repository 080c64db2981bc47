//go:build !headless

package window

import (
	"context"
	"encoding/json"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/task"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
)

// What can be shown besides the overlays of package render.
const (
	showModel    = "Own colours"
	showClay     = "Clay"
	showTransfer = "Transferred texture"
)

// display holds choices of what to draw. A project saves it, so its JSON names must stay.
type display struct {
	Wireframe bool `json:"wireframe"`
	Patches   bool `json:"patches"`
	// Guides are the pins, the initial triangle and the edges of holes.
	Guides bool `json:"guides"`
	// Landings are the edges of each shape's holes, drawn where they land on the other.
	Landings bool `json:"landings"`
}

// mapSource has the map that the views show.
type mapSource interface {
	// result is nil while there is none.
	result() *solver.Result
	resultSetup() project.Setup
	// held reports whether a drag is changing it.
	held() bool
}

// sources are what the stage asks of the panels.
type sources struct {
	transfer interface {
		possible() bool
		target() project.Side
		preview() (look, bool)
	}
	poser interface {
		update()
		// active says that a model may stand in a pose, which rules out the morph.
		active() bool
		posed(side project.Side, rest *render.Surface) *render.Surface
	}
	score    func() *score
	tool     func() tool
	takeKeys func()
	// marks are drawn over the models, and so are guides unless they are switched off.
	marks, guides []func(*sketch)
}

// stage is the two views, and what both of them show.
type stage struct {
	*session
	sources
	maps  mapSource
	panes [2]*pane
	// active is the pane that the pointer was last over.
	active project.Side

	// beforePeek is the overlay that a look at the models' own colours has put aside.
	overlay, beforePeek string
	display             display
	linked              bool
	// morph is how far A has taken B's shape, from 0 to 1.
	morph      float64
	morphSteps task.Coalescer
	// turnedFor is the result by which B was last turned to agree with A, or nil.
	turnedFor *solver.Result

	quantity    task.Memo[quantityKey, [2]look]
	morphTarget task.Memo[*solver.Result, morphGoal]
}

type quantityKey struct {
	result  *solver.Result
	score   *score
	overlay string
}

func newStage(session *session, maps mapSource) *stage {
	s := &stage{session: session, maps: maps}
	for _, side := range sides {
		s.panes[side] = newPane(s, side)
	}
	s.restore(s.project)
	return s
}

func (s *stage) build(b *kit.Binder, open opener) fyne.CanvasObject {
	return container.NewGridWithRows(1, s.panes[project.A].build(b, open), s.panes[project.B].build(b, open))
}

// view returns what a project saves of the stage.
func (s *stage) view() project.View {
	choices, _ := json.Marshal(s.display) // plain flags cannot fail
	view := project.View{Linked: s.linked, Overlay: s.overlay, Display: choices}
	for side, p := range s.panes {
		if p.isFramed() {
			view.Cameras[side] = p.camera
		}
	}
	return view
}

// restore takes up a project's view. What is missing or damaged in it gets its default.
func (s *stage) restore(p *project.Project) {
	view, state := p.View(), p.State()
	s.display, s.linked, s.overlay, s.turnedFor = display{Guides: true, Landings: true}, true, view.Overlay, nil
	if run := state.Run(); run != nil {
		s.turnedFor = run.Result
	}
	if json.Unmarshal(view.Display, &s.display) == nil {
		s.linked = view.Linked
	}
	for side, camera := range view.Cameras {
		if s.panes[side].framed = nil; camera.Valid() {
			s.panes[side].camera, s.panes[side].framed = camera, keyOf(state.Setup).meshes[side]
		}
	}
}

// showsRun reports whether the views show the run in use, and not a forecast of the next. Only then can what they show be exported.
func (s *stage) showsRun() bool { return s.matched() && s.maps.result() == s.state.Run().Result }

// info describes a side's model, as far as it has been prepared.
func (s *stage) info(side project.Side) solver.Info {
	if found := s.panes[side].anatomy; found != nil {
		return found.Info
	}
	return solver.Info{}
}

func (s *stage) wireframeCommand() kit.Command {
	return s.toggle("Wireframe", fyne.KeyW, &s.display.Wireframe)
}

// match returns what overlays are computed from.
func (s *stage) match() (render.Match, bool) {
	match := render.Match{A: s.key.meshes[project.A], B: s.key.meshes[project.B], Result: s.maps.result()}
	if found := s.score(); found != nil {
		match.Errors = found.byVertex
	}
	return match, match.Result != nil
}

// overlays lists all that can be shown now, the default first. Only those of a match have Compute.
func (s *stage) overlays() []render.Overlay {
	var overlays []render.Overlay
	if match, ok := s.match(); ok {
		overlays = match.Overlays()
	}
	if s.transfer.possible() {
		overlays = append(overlays, render.Overlay{Name: showTransfer, Meaning: "The target as it would be exported."})
	}
	return append(overlays, render.Overlay{Name: showModel}, render.Overlay{Name: showClay})
}

// shown returns the chosen overlay, or the default while that cannot be shown.
func (s *stage) shown() render.Overlay {
	overlays := s.overlays()
	return overlays[max(0, slices.IndexFunc(overlays, func(o render.Overlay) bool { return o.Name == s.overlay }))]
}

func (s *stage) show(overlay string) {
	s.overlay = overlay
	s.say("")
	s.refresh()
}

// peekCommand shows where the target's own eyes and lips are, and then goes back.
func (s *stage) peekCommand() kit.Command {
	return kit.Command{Label: "Own Colours and Back", Key: fyne.KeyG, Enabled: s.matched, Run: func() {
		next := s.beforePeek
		if shown := s.shown().Name; shown != showModel {
			next, s.beforePeek = showModel, shown
		}
		s.show(next)
	}}
}

// showMatch makes sure that a new result can be seen.
func (s *stage) showMatch() {
	if s.overlay == showModel || s.overlay == showClay {
		s.overlay = ""
	}
}

// update gives both panes their look. While one is being computed, the old one stays.
func (s *stage) update() {
	for _, p := range s.panes {
		p.load()
	}
	a, b := s.panes[project.A], s.panes[project.B]
	if a.geometry != nil && b.geometry != nil && s.matched() && s.turnedFor != s.state.Run().Result {
		s.turnB()
	}
	switch overlay := s.shown(); {
	case overlay.Compute != nil:
		s.showQuantity(overlay)
	case overlay.Name == showClay:
		a.wear(look{})
		b.wear(look{})
	default:
		a.wear(a.ownLook())
		b.wear(b.ownLook())
		if overlay.Name == showTransfer {
			s.showPreview()
		}
	}
	s.poser.update()
	s.draw()
}

func (s *stage) showPreview() {
	if preview, ok := s.transfer.preview(); ok {
		s.panes[s.transfer.target()].wear(preview)
	}
}

func (s *stage) showQuantity(overlay render.Overlay) {
	key := quantityKey{s.maps.result(), s.score(), overlay.Name}
	looks, ok := s.quantity.Get(s.tasks, key, "", func(context.Context, task.Report) (looks [2]look, _ error) {
		quantity := overlay.Compute()
		for side, m := range quantity.Meshes {
			if looks[side].paint = quantity.Paints[side]; m != nil {
				looks[side].surface, looks[side].coarse = render.NewSurface(m), true
			}
		}
		looks[project.A].legend = quantity.Legend
		return looks, nil
	})
	if ok {
		s.panes[project.A].wear(looks[project.A])
		s.panes[project.B].wear(looks[project.B])
	}
}

// draw is the part of a refresh that a gesture needs at every step.
func (s *stage) draw() {
	for _, p := range s.panes {
		p.view.SetRough(s.maps.held())
		p.view.Display(p.scene(), p.camera)
	}
}

// hurry draws a frame of which more follow at once.
func (s *stage) hurry() {
	for _, p := range s.panes {
		p.view.Hurry()
	}
	s.draw()
}

func (s *stage) canMorph() bool {
	return s.maps.result() != nil && s.panes[project.A].look.surface == nil && !s.poser.active()
}

func (s *stage) setMorph(share float64) {
	s.morph = share
	s.panes[project.A].view.Hurry()
	s.morphSteps.Do(s.tasks, s.draw)
}

// morphGoal is where A's vertices lie at the end of the morph. Exact may be nil.
type morphGoal struct {
	vertices []r3.Vec
	exact    *render.ExactMorph
}

// morphEnd reports false until the end of the morph is known and wanted.
func (s *stage) morphEnd() (morphGoal, bool) {
	match, _ := s.match()
	if s.morph == 0 || !s.canMorph() {
		return morphGoal{}, false
	}
	input := s.maps.resultSetup().Inputs[project.A]
	return s.morphTarget.Get(s.tasks, match.Result, "", func(ctx context.Context, _ task.Report) (morphGoal, error) {
		shape, err := input.Shape(ctx)
		if err != nil {
			return morphGoal{}, err
		}
		end := match.MorphTarget()
		return morphGoal{end, match.ExactMorph()}, shape.CarryParts(ctx, end, match.AToB)
	})
}

// sideAt returns the view under a place in the window. Elsewhere an empty side comes first.
func (s *stage) sideAt(at fyne.Position) project.Side {
	view := s.panes[project.B].view
	left := fyne.CurrentApp().Driver().AbsolutePositionForObject(view).X
	if at.X >= left && (at.X < left+view.Size().Width || s.isOpen(project.A)()) {
		return project.B
	}
	return project.A
}
