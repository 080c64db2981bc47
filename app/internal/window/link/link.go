// Package link aims the camera of one model at what that of the other shows, through the map between them.
package link

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
	"meshmatch/render"
	"meshmatch/solver/mesh"
)

// Map is one direction of a match.
type Map struct {
	From, Onto *mesh.Mesh
	Images     []mesh.SurfacePoint
	// Locator and Areas, one for each vertex, belong to From. InSight tells which of its faces are drawn.
	Locator *mesh.Locator
	Areas   []float64
	InSight func(face int) bool
	// Partial says that one model is only a part of the other, as a bust is of a body.
	Partial bool
}

// Follow returns the follower's camera, moved to show the partner of what the leader shows, at the same size.
// From afar two whole models each fill their own view instead, as their poses may differ.
func (m Map) Follow(leader, follower render.Camera) render.Camera {
	const farZoom, nearZoom = 1.6, 3.5
	follower.Yaw, follower.Pitch, follower.Pan, follower.Zoom = leader.Yaw, leader.Pitch, leader.Pan, leader.Zoom
	closeness := min(max((leader.Zoom-farZoom)/(nearZoom-farZoom), 0), 1)
	if closeness == 0 && !m.Partial {
		return follower
	}
	centre, back := axis(leader)
	seen, partner, onSurface := m.anchor(centre, back, leader.Radius)
	fit, ok := m.around(seen, leader.Radius/leader.Zoom)
	if !ok {
		return follower
	}
	if onSurface {
		fit.from, fit.to = between(fit.from, seen, closeness), between(fit.to, partner, closeness)
	}
	ownCentre, ownBack := axis(follower)
	turn := func(v r3.Vec) r3.Vec {
		return between(inverse(follower.Stance).Rotate(leader.Stance.Rotate(v)), fit.rotation.Rotate(v), closeness)
	}
	share, offset := closeness, r3.Sub(seen, fit.from)
	if m.Partial {
		share, offset = 1, r3.Sub(offset, r3.Scale(r3.Dot(offset, back), back))
	}
	// Near the poles a small turn would spin the picture.
	outward := between(ownBack, turn(back), math.Cos(leader.Pitch))
	follower.Zoom *= math.Pow(follower.Radius/(fit.scale*leader.Radius), share)
	follower.LookAt(between(ownCentre, r3.Add(fit.to, r3.Scale(fit.scale, turn(offset))), share), outward)
	follower.Magnify(1, 0, 0) // holds the zoom within its limits
	return follower
}

// axis returns the point that a camera looks at, and the direction from there to the eye.
func axis(c render.Camera) (centre, back r3.Vec) {
	upright := r3.Vec{X: -math.Sin(c.Yaw) * math.Cos(c.Pitch), Y: math.Sin(c.Pitch), Z: math.Cos(c.Yaw) * math.Cos(c.Pitch)}
	return r3.Add(c.Centre, r3.Scale(c.Radius, inverse(c.Stance).Rotate(c.Pan))), inverse(c.Stance).Rotate(upright)
}

// anchor returns the point of the view's axis that lies on the surface, or nearest to it, and in the first case its partner.
func (m Map) anchor(centre, back r3.Vec, radius float64) (seen, partner r3.Vec, hasPartner bool) {
	const depth = 4
	hit, _ := m.Locator.Cast(r3.Add(centre, r3.Scale(depth*radius, back)), r3.Scale(-1, back), 2*depth*radius, m.InSight)
	if !hit.Exists() {
		least := math.Inf(1)
		for v, p := range m.From.Vertices {
			if off := r3.Norm2(r3.Cross(r3.Sub(p, centre), back)); off < least && m.Images[v].Exists() {
				seen, least = r3.Add(centre, r3.Scale(r3.Dot(r3.Sub(p, centre), back), back)), off
			}
		}
		return seen, partner, false
	}
	for k, v := range m.From.Faces[hit.Face] {
		if !m.Images[v].Exists() {
			return m.From.Position(hit), partner, false
		}
		partner = r3.Add(partner, r3.Scale(hit.Weights[k], m.Onto.Position(m.Images[v])))
	}
	return m.From.Position(hit), partner, true
}

// similarity turns and scales about the point from, and moves that to to.
type similarity struct {
	from, to r3.Vec
	rotation r3.Rotation
	scale    float64
}

// around fits the map near a place. The weights fall off slowly enough to find the matched surface, however far or coarse it is.
func (m Map) around(place r3.Vec, reach float64) (fit similarity, ok bool) {
	each := func(visit func(weight float64, from, to r3.Vec)) {
		for v, p := range m.From.Vertices {
			if m.Images[v].Exists() {
				falloff := 1 + r3.Norm2(r3.Sub(p, place))/(reach*reach)
				squared := falloff * falloff
				visit(m.Areas[v]/(squared*squared*squared), p, m.Onto.Position(m.Images[v]))
			}
		}
	}
	total, before, after := 0.0, 0.0, 0.0
	each(func(weight float64, from, to r3.Vec) {
		total, fit.from, fit.to = total+weight, r3.Add(fit.from, r3.Scale(weight, from)), r3.Add(fit.to, r3.Scale(weight, to))
	})
	fit.from, fit.to = r3.Scale(1/total, fit.from), r3.Scale(1/total, fit.to)
	var pairs affine.Map
	each(func(weight float64, from, to r3.Vec) {
		from, to = r3.Sub(from, fit.from), r3.Sub(to, fit.to)
		pairs.AddPair(r3.Scale(weight/total, from), to)
		before, after = before+weight*r3.Norm2(from), after+weight*r3.Norm2(to)
	})
	fit.rotation, fit.scale = pairs.Rotation(), math.Sqrt(after/before)
	return fit, before > 0 && after > 0
}

func between(from, to r3.Vec, share float64) r3.Vec {
	return r3.Add(from, r3.Scale(share, r3.Sub(to, from)))
}

func inverse(r r3.Rotation) r3.Rotation { return r3.Rotation(quat.Conj(quat.Number(r))) }
