package render

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

const (
	// eyeDistance, in radii, keeps the eye outside the shape, so nothing needs clipping. Zoom acts as a lens.
	eyeDistance = 7.0
	// A person can pan as far as maxPan, and a bust that follows the view of a body has to go as far as maxAim.
	maxPan, maxAim   = 2.0, 20.0
	minZoom, maxZoom = 0.1, 200.0
	// fitShare is the share of the picture that a fitted shape fills.
	fitShare = 0.88
)

// Camera is a turntable view of one shape. The zero value has seen no shape: start from NewCamera.
type Camera struct {
	// Centre and Radius give a sphere around the shape.
	Centre r3.Vec  `json:"centre"`
	Radius float64 `json:"radius"`
	// Stance turns the shape upright: +Y is then up, and +Z faces the viewer.
	Stance r3.Rotation `json:"stance"`
	// Yaw and Pitch turn the upright shape, in radians.
	Yaw   float64 `json:"yaw"`
	Pitch float64 `json:"pitch"`
	// Pan is the point looked at, from the centre of the upright shape, in radii.
	Pan r3.Vec `json:"pan"`
	// Zoom 1 fits the sphere to the picture's shorter side.
	Zoom float64 `json:"zoom"`
}

// NewCamera guesses which way is up and looks at the broad side of m.
func NewCamera(m *mesh.Mesh) Camera {
	c := Camera{Centre: m.Bounds().Center(), Zoom: 1}
	for _, face := range m.Faces {
		for _, v := range face {
			c.Radius = max(c.Radius, r3.Norm2(r3.Sub(m.Vertices[v], c.Centre)))
		}
	}
	if c.Radius = math.Sqrt(c.Radius); c.Radius == 0 {
		c.Radius = 1
	}
	c.Stance, c.Yaw = guessStance(m)
	c.Pitch = restingPitch
	return c
}

// Valid reports whether c can look at a shape. The zero value, or one from a damaged file, cannot.
func (c *Camera) Valid() bool {
	const tolerance = 1e-6
	return c.Radius > 0 && c.Zoom >= minZoom && c.Zoom <= maxZoom && r3.Norm(c.Pan) <= maxAim+tolerance &&
		math.Abs(quat.Abs(quat.Number(c.Stance))-1) < tolerance
}

// Up returns the direction, in the shape's own coordinates, that the camera takes for up.
func (c *Camera) Up() r3.Vec { return inverse(c.Stance).Rotate(r3.Vec{Y: 1}) }

// Orbit turns the view by angles in radians. It stops at the poles.
func (c *Camera) Orbit(yaw, pitch float64) {
	c.Yaw = math.Remainder(c.Yaw+yaw, 2*math.Pi)
	c.Pitch = clamp(c.Pitch+pitch, -math.Pi/2, math.Pi/2)
}

// Slide moves the shape right and up, in halves of the picture's shorter side.
func (c *Camera) Slide(right, up float64) {
	limit := clamp(r3.Norm(c.Pan), maxPan, maxAim)
	c.Pan = r3.Sub(c.Pan, inverse(c.turn()).Rotate(r3.Vec{X: right / c.Zoom, Y: up / c.Zoom}))
	if length := r3.Norm(c.Pan); length > limit {
		c.Pan = r3.Scale(limit/length, c.Pan)
	}
}

// Magnify zooms about a point given from the picture's centre, in the units of Slide.
func (c *Camera) Magnify(factor, right, up float64) {
	c.Slide(-right, -up)
	c.Zoom = clamp(c.Zoom*factor, minZoom, maxZoom)
	c.Slide(right, up)
}

// LookAt centres a point and turns to face it from the direction outward, unless that is zero.
func (c *Camera) LookAt(point, outward r3.Vec) {
	c.Pan = c.upright(point)
	if d := c.Stance.Rotate(outward); r3.Norm2(d) > 0 {
		c.Yaw, c.Pitch = -math.Atan2(d.X, d.Z), math.Atan2(d.Y, math.Hypot(d.X, d.Z))
	}
}

// Fit pans and zooms so that m fills a picture whose width over height is aspect.
func (c *Camera) Fit(m *mesh.Mesh, aspect float64) {
	c.Pan, c.Zoom = r3.Vec{}, 1
	unit := c.lens(2, 2)
	left, top, right, bottom := math.Inf(1), math.Inf(1), math.Inf(-1), math.Inf(-1)
	for _, face := range m.Faces {
		for _, v := range face {
			x, y, _ := unit.project(m.Vertices[v])
			left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
		}
	}
	if !(right > left || bottom > top) {
		return
	}
	c.Slide(1-(left+right)/2, (top+bottom)/2-1)
	c.Zoom = clamp(2*fitShare*min(max(aspect, 1)/(right-left), max(1/aspect, 1)/(bottom-top)), minZoom, maxZoom)
}

func (c *Camera) upright(p r3.Vec) r3.Vec {
	return c.Stance.Rotate(r3.Scale(1/c.Radius, r3.Sub(p, c.Centre)))
}

func (c *Camera) turn() r3.Rotation {
	return compose(r3.NewRotation(c.Pitch, r3.Vec{X: 1}), r3.NewRotation(c.Yaw, r3.Vec{Y: 1}))
}

// lens is a camera made ready for a picture of one size.
type lens struct {
	right, up, back         r3.Vec
	eye                     r3.Vec
	perRadius               float64
	focal, middleX, middleY float64
}

func (c *Camera) lens(width, height int) lens {
	toShape := inverse(compose(c.turn(), c.Stance))
	l := lens{
		right: toShape.Rotate(r3.Vec{X: 1}), up: toShape.Rotate(r3.Vec{Y: 1}), back: toShape.Rotate(r3.Vec{Z: 1}),
		perRadius: 1 / c.Radius,
		focal:     eyeDistance * c.Zoom * float64(min(width, height)) / 2,
		middleX:   float64(width) / 2, middleY: float64(height) / 2,
	}
	l.eye = r3.Add(c.Centre, r3.Scale(c.Radius, r3.Add(inverse(c.Stance).Rotate(c.Pan), r3.Scale(eyeDistance, l.back))))
	return l
}

// project returns a point's place in the picture and its nearness: one over its depth in radii.
// A point beside or behind the eye has nearness 0.
func (l *lens) project(p r3.Vec) (x, y, nearness float64) {
	const nearestDepth = 0.5
	d := r3.Scale(l.perRadius, r3.Sub(p, l.eye))
	depth := -r3.Dot(d, l.back)
	if !(depth > nearestDepth) {
		return 0, 0, 0
	}
	nearness = 1 / depth
	return l.middleX + l.focal*nearness*r3.Dot(d, l.right), l.middleY - l.focal*nearness*r3.Dot(d, l.up), nearness
}

// compose returns the rotation that applies inner and then outer.
func compose(outer, inner r3.Rotation) r3.Rotation {
	return r3.Rotation(quat.Mul(quat.Number(outer), quat.Number(inner)))
}

func inverse(r r3.Rotation) r3.Rotation { return r3.Rotation(quat.Conj(quat.Number(r))) }

func clamp[T int | float32 | float64](x, low, high T) T {
	switch {
	case x < low:
		return low
	case x > high:
		return high
	}
	return x
}
