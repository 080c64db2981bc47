package figure

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// turn is a joint's rotation in degrees about X, then Y, then Z, as seen on the figure's left side.
type turn [3]float64

// limbPose turns the joints of an arm or a leg, from the body outward.
type limbPose [3]turn

// pose turns every joint. Arms and legs are listed left, then right.
type pose struct {
	waist, neck turn
	arms, legs  [2]limbPose
}

var (
	// standing waves with its right hand.
	standing = pose{
		neck: turn{0, 0, -5},
		arms: [2]limbPose{{{0, 0, -30}, {0, -18, -6}}, {{-35, 0, 32}, {0, -25, 58}}},
	}
	running = pose{
		waist: turn{9, -10, 0}, neck: turn{-10, 8, 0},
		arms: [2]limbPose{{{0, -38, -8}, {0, -62, 22}}, {{20, 36, -14}, {0, -48, -18}}},
		legs: [2]limbPose{{{24, 0, 2}, {52, 0, 0}, {12, 0, 0}}, {{-44, 0, 2}, {38, 0, 0}, {-8, 0, 0}}},
	}
)

// apply moves points from the rest pose to this one, and stands them on the ground.
func (p pose) apply(points []r3.Vec) {
	ground := math.Inf(1)
	for i, rest := range points {
		points[i] = p.place(rest)
		ground = min(ground, points[i].Y)
	}
	for i := range points {
		points[i].Y -= ground
	}
}

// place turns a point about each joint from the outermost inward. Skin near a joint turns part of
// the way, which bends it without the loss of volume that blending positions has.
func (p pose) place(rest r3.Vec) r3.Vec {
	const crotch = 0.36
	side, left := 0, leftward(rest)
	if rest.X < 0 {
		side = 1
	}
	onArm := ramp(torso(left)-arm(left), -0.04, 0.05) * ramp(head(left)-arm(left), 0, 0.05) * ramp(leg(left, 1)-arm(left), 0, 0.05)
	onLeg := ramp(rest.Y, 0.48, 0.36) * ramp(left.X+0.5*max(0, crotch-rest.Y), 0, 0.05)
	past := func(joint, before r3.Vec, width float64) float64 {
		return ramp((along(left, before, joint)-1)*length(r3.Sub(joint, before)), -width, width)
	}
	q := left
	q = p.arms[side][2].about(wrist, onArm*past(wrist, elbow, 0.03), q)
	q = p.arms[side][1].about(elbow, onArm*past(elbow, shoulder, 0.055), q)
	q = p.arms[side][0].about(shoulder, onArm, q)
	q = p.legs[side][2].about(ankle, onLeg*past(ankle, knee, 0.04), q)
	q = p.legs[side][1].about(knee, onLeg*past(knee, hip, 0.06), q)
	q = p.legs[side][0].about(hip, onLeg, q)
	if side == 1 {
		q = mirrored(q)
	}
	q = p.neck.about(neck, ramp(rest.Y, neck.Y-0.02, neck.Y+0.04)*(1-onArm), q)
	return p.waist.about(waist, max(onArm, ramp(rest.Y, pelvis.Y, 2*waist.Y-pelvis.Y)), q)
}

func (t turn) about(joint r3.Vec, share float64, p r3.Vec) r3.Vec {
	p = r3.Sub(p, joint)
	for axis, direction := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		p = r3.Rotate(p, share*t[axis]*math.Pi/180, direction)
	}
	return r3.Add(p, joint)
}

// ramp rises smoothly from 0 where x is at start to 1 where it is at end.
func ramp(x, start, end float64) float64 {
	t := min(max((x-start)/(end-start), 0), 1)
	return t * t * (3 - 2*t)
}
