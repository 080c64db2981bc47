package figure

import "gonum.org/v1/gonum/spatial/r3"

// The joints of the middle and of the left side.
var (
	pelvis   = vec(0, 0.45, 0)
	waist    = vec(0, 0.54, 0)
	neck     = vec(0, 0.72, -0.005)
	skull    = vec(0, 0.865, 0.008)
	shoulder = vec(0.105, 0.665, -0.005)
	elbow    = vec(0.222, 0.595, -0.018)
	wrist    = vec(0.328, 0.535, 0)
	fingers  = vec(0.388, 0.5, 0.006)
	hip      = vec(0.056, 0.425, -0.002)
	knee     = vec(0.088, 0.245, 0.016)
	ankle    = vec(0.108, 0.062, -0.01)
	heel     = vec(ankle.X, 0.034, -0.016)
	toes     = vec(0.124, 0.034, 0.085)
	bobble   = vec(0, 0.995, -0.038)
	nose     = vec(0, 0.838, 0.117)
)

// scanned is the skin of the figure with its hat and boots on.
func scanned(p r3.Vec) float64 {
	p = leftward(p)
	return assemble(p, blend(head(p), sphere(p, bobble, 0.038), 0.025), leg(p, 1))
}

// modelled is the skin beneath the hat and the boots, with sockets for the eyes.
func modelled(p r3.Vec) float64 {
	const bareFoot = 0.75
	p = leftward(p)
	socket := sphere(p, eyeCentre, 0.8*eyeRadius)
	return assemble(p, cutOff(head(p), -socket, 0.008), leg(p, bareFoot))
}

func assemble(p r3.Vec, head, leg float64) float64 {
	return blend(blend(blend(torso(p), head, 0.025), arm(p), 0.025), leg, 0.025)
}

func torso(p r3.Vec) float64 {
	chest := ellipsoid(p, vec(0, 0.622, 0), vec(0.102, 0.095, 0.072))
	belly := ellipsoid(p, vec(0, 0.52, 0.014), vec(0.096, 0.095, 0.08))
	buttock := sphere(p, vec(0.04, 0.435, -0.022), 0.06)
	return blend(blend(chest, belly, 0.04), buttock, 0.03)
}

func head(p r3.Vec) float64 {
	d := blend(ellipsoid(p, skull, vec(0.11, 0.118, 0.108)), ellipsoid(p, vec(0, 0.812, 0.035), vec(0.082, 0.064, 0.074)), 0.02)
	d = blend(d, sphere(p, nose, 0.025), 0.015)
	d = blend(d, ellipsoid(p, vec(0.113, 0.845, 0), vec(0.024, 0.03, 0.021)), 0.012)
	return blend(d, limb(p, vec(0, 0.69, -0.005), vec(0, 0.78, 0), 0.042, 0.04), 0.015)
}

func arm(p r3.Vec) float64 {
	hand := blend(limb(p, between(wrist, fingers, 0.4), fingers, 0.034, 0.031), limb(p, wrist, vec(0.358, 0.526, 0.05), 0.026, 0.021), 0.012)
	return blend(min(limb(p, shoulder, elbow, 0.044, 0.036), limb(p, elbow, wrist, 0.036, 0.029)), hand, 0.01)
}

func leg(p r3.Vec, footSize float64) float64 {
	d := min(limb(p, hip, knee, 0.056, 0.043), limb(p, knee, ankle, 0.043, 0.032))
	d = blend(d, sphere(p, r3.Add(knee, vec(0, 0.004, 0.018)), 0.031), 0.012)
	d = blend(d, sphere(p, r3.Add(between(knee, ankle, 0.35), vec(0, 0, -0.012)), 0.033), 0.015)
	foot := limb(p, heel, toes, 0.039*footSize, 0.042*footSize)
	return cutOff(blend(d, foot, 0.02), -p.Y, 0.015) // the ground flattens the sole
}

func sphere(p, centre r3.Vec, radius float64) float64 { return length(r3.Sub(p, centre)) - radius }

func ellipsoid(p, centre, radii r3.Vec) float64 {
	p = r3.Sub(p, centre)
	return (length(vec(p.X/radii.X, p.Y/radii.Y, p.Z/radii.Z)) - 1) * min(radii.X, radii.Y, radii.Z)
}

// limb is a tapering rod with round ends.
func limb(p, from, to r3.Vec, fromRadius, toRadius float64) float64 {
	t := min(max(along(p, from, to), 0), 1)
	return sphere(p, between(from, to, t), fromRadius+t*(toRadius-fromRadius))
}

// along is 0 level with one point and 1 level with the other.
func along(p, from, to r3.Vec) float64 {
	axis := r3.Sub(to, from)
	return r3.Dot(r3.Sub(p, from), axis) / r3.Norm2(axis)
}

// blend joins two solids with a fillet of about the given width.
func blend(a, b, width float64) float64 {
	overlap := max(width-max(a-b, b-a), 0)
	return min(a, b) - overlap*overlap/(4*width)
}

// cutOff keeps what lies in both solids, with an edge rounded to about the given width.
func cutOff(a, b, width float64) float64 { return -blend(-a, -b, width) }

// settle takes one Newton step from a point near the surface towards it.
func (s solid) settle(p r3.Vec) r3.Vec {
	const nudge, gentlestSlope = 1e-4, 0.5
	d := s(p)
	slope := func(direction r3.Vec) float64 { return (s(r3.Add(p, r3.Scale(nudge, direction))) - d) / nudge }
	gradient := vec(slope(vec(1, 0, 0)), slope(vec(0, 1, 0)), slope(vec(0, 0, 1)))
	return r3.Sub(p, r3.Scale(d/max(r3.Norm2(gradient), gentlestSlope), gradient))
}
