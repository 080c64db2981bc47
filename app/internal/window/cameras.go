//go:build !headless

package window

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/app/internal/window/kit"
	"meshmatch/app/internal/window/link"
	"meshmatch/project"
	"meshmatch/render"
	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// steer moves the camera of one side, and the other too if they are linked.
func (s *stage) steer(side project.Side, move func(*pane)) {
	for _, p := range s.panes {
		if p.geometry != nil && (p.side == side || s.linked) {
			move(p)
		}
	}
	s.lead(side)
}

// lead shows the cameras after that of one side has moved. A linked view follows the map, once there is one.
func (s *stage) lead(side project.Side) {
	leader, other := s.panes[side], s.panes[side.Other()]
	switch result := s.maps.result(); {
	case !s.linked || leader.geometry == nil:
	case result == nil || other.geometry == nil:
		other.camera.Yaw, other.camera.Pitch = leader.camera.Yaw, leader.camera.Pitch
	default:
		other.camera = link.Map{
			From: leader.framed, Onto: other.framed, Images: [2][]mesh.SurfacePoint{result.AToB, result.BToA}[side],
			Locator: leader.geometry.locator, Areas: leader.geometry.areas, InSight: leader.unseen.InSight, Partial: s.partOfOther() >= 0,
		}.Follow(leader.camera, other.camera)
	}
	for _, p := range s.panes {
		p.view.Look(p.camera)
	}
}

// partOfOther returns the side that matches only a small part of the other, as a bust does of a body, or -1.
func (s *stage) partOfOther() project.Side {
	const smallPart = 0.6
	switch run := s.state.Run(); {
	case run == nil:
	case run.Result.Measures.OverlapB < smallPart*run.Result.Measures.OverlapA:
		return project.A
	case run.Result.Measures.OverlapA < smallPart*run.Result.Measures.OverlapB:
		return project.B
	}
	return -1
}

// frameAll fills a view with its model. Where linked views show whole models at one zoom, it makes room for both.
func (s *stage) frameAll(side project.Side) {
	s.steer(side, (*pane).fit)
	if leader, other := s.panes[side], s.panes[side.Other()]; s.linked && other.geometry != nil && s.matched() && s.partOfOther() < 0 {
		other.fit()
		leader.camera.Zoom = min(leader.camera.Zoom, other.camera.Zoom)
		s.lead(side)
	}
}

// turnB stands B as A stands, by the run in use. A later run turns it only if it tells a different story, so that
// a correction leaves the view alone. A large turn is told, as it could hide a match that is back to front.
func (s *stage) turnB() {
	const largeTurn, smallTurn = 0.85, 0.98 // cosines of half the angle
	a, b, first := s.panes[project.A], s.panes[project.B], s.turnedFor == nil
	s.turnedFor = s.state.Run().Result
	turned := b.camera
	turned.Stance = b.ownStance
	turned.Follow(a.camera, a.framed, b.framed, s.turnedFor.AToB)
	cosine := math.Abs(quat.Mul(quat.Number(turned.Stance), quat.Conj(quat.Number(b.camera.Stance))).Real)
	if !first && cosine > smallTurn {
		return
	}
	b.camera = turned
	if b.fit(); s.linked && (s.partOfOther() >= 0 || a.camera.Zoom < 2*b.camera.Zoom) {
		s.frameAll(max(s.partOfOther(), project.A))
	} else {
		s.lead(project.A)
	}
	if cosine < largeTurn {
		s.say("The view of B has been turned to follow the match. If A's front is on its back, try another answer.")
	}
}

// focus turns a view to a place on its model. Size is the radius of what lies there, or 0.
func (s *stage) focus(side project.Side, place, outward r3.Vec, size float64) {
	const shareOfView, closest = 0.25, 8
	p := s.panes[side]
	if p.geometry == nil {
		return
	}
	p.camera.LookAt(place, outward)
	if size > 0 {
		p.camera.Zoom = min(max(shareOfView*p.camera.Radius/size, 1), closest)
	}
	s.lead(side)
}

// focusSurface turns a view to face the surface near a place.
func (s *stage) focusSurface(side project.Side, place r3.Vec) {
	if p := s.panes[side]; p.geometry != nil {
		s.focus(side, place, p.framed.AreaNormal(p.geometry.locator.Nearest(place, nil).Face), 0)
	}
}

// focusPair turns both views to the ends of a pin.
func (s *stage) focusPair(pin solver.SurfacePin) {
	for _, side := range []project.Side{project.B, project.A} {
		s.focusSurface(side, s.key.meshes[side].Position(*endOf(&pin, side)))
	}
}

// cameraCommands act on the side that a function names when they are run.
func (s *stage) cameraCommands(side func() project.Side) []kit.Command {
	open := func() bool { return s.panes[side()].geometry != nil }
	from := func(label string, key fyne.KeyName, yaw, pitch float64) kit.Command {
		return kit.Command{Label: label, Key: key, Enabled: open, Run: func() {
			s.steer(side(), func(p *pane) { p.camera.Yaw, p.camera.Pitch = yaw, pitch })
			s.frameAll(side())
		}}
	}
	return []kit.Command{
		from("Front", fyne.Key1, 0, 0),
		from("Side", fyne.Key3, -math.Pi/2, 0),
		from("Top", fyne.Key7, 0, math.Pi/2),
		from("Back", fyne.Key9, math.Pi, 0),
		{Label: "Frame All", Key: fyne.KeyF, Enabled: open, Run: func() { s.frameAll(side()) }},
	}
}

func (s *stage) upAxisCommand(side project.Side) kit.Command {
	p := s.panes[side]
	stand := func(label string, stance func() r3.Rotation) kit.Command {
		return kit.Command{Label: label, Run: func() {
			p.camera.Stance, p.ownStance = stance(), stance()
			p.fit()
			s.refresh()
		}}
	}
	choices := []kit.Command{stand("Automatic", func() r3.Rotation { return p.geometry.camera.Stance }), {}}
	for _, axis := range []struct {
		name   string
		stance r3.Rotation
	}{
		{"X", r3.NewRotation(math.Pi/2, r3.Vec{Z: 1})}, {"Y", r3.Rotation{Real: 1}}, {"Z", r3.NewRotation(-math.Pi/2, r3.Vec{X: 1})},
		{"−X", r3.NewRotation(-math.Pi/2, r3.Vec{Z: 1})}, {"−Y", r3.NewRotation(math.Pi, r3.Vec{Z: 1})}, {"−Z", r3.NewRotation(math.Pi/2, r3.Vec{X: 1})},
	} {
		choice := stand(axis.name, func() r3.Rotation { return axis.stance })
		choice.Checked = func() bool { return sameUp(p.camera, axis.stance) }
		choices = append(choices, choice)
	}
	return kit.Command{Label: fmt.Sprintf("Up Axis of %s", side), Children: choices, Enabled: func() bool { return p.geometry != nil }}
}

func sameUp(camera render.Camera, stance r3.Rotation) bool {
	const cosine = 0.9999
	return camera.Valid() && r3.Dot(camera.Up(), (&render.Camera{Stance: stance}).Up()) > cosine
}

func (s *stage) linkCommand() kit.Command {
	link := s.toggle("Link Cameras", fyne.KeyK, &s.linked)
	flip := link.Run
	link.Run = func() {
		flip()
		s.lead(s.active)
	}
	return link
}

func (s *stage) turnCommand() kit.Command {
	return kit.Command{Label: "Turn B to Stand as A", Enabled: s.matched, Run: func() {
		s.turnedFor = nil
		s.refresh()
	}}
}
