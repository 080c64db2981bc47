package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

var (
	skin   = color.RGBA{240, 192, 156, 255}
	blush  = color.RGBA{238, 158, 138, 255}
	hair   = color.RGBA{96, 58, 36, 255}
	ink    = color.RGBA{40, 34, 44, 255}
	cream  = color.RGBA{248, 242, 228, 255}
	red    = color.RGBA{214, 68, 56, 255}
	orange = color.RGBA{238, 126, 52, 255}
	teal   = color.RGBA{26, 148, 150, 255}
	denim  = color.RGBA{58, 96, 168, 255}
	faded  = color.RGBA{104, 144, 204, 255}
	yellow = color.RGBA{248, 194, 62, 255}
)

// brush lays one colour after another on a point.
type brush struct{ colour color.RGBA }

// lay covers the point if it is inside a region, given as a signed distance. The edge is about a texel wide.
func (b *brush) lay(c color.RGBA, region float64) {
	const softness = 0.0012
	if region >= softness {
		return
	}
	cover := ramp(region, softness, -softness)
	mix := func(under, over uint8) uint8 {
		return uint8(float64(under) + cover*(float64(over)-float64(under)) + 0.5)
	}
	b.colour = color.RGBA{mix(b.colour.R, c.R), mix(b.colour.G, c.G), mix(b.colour.B, c.B), 255}
}

// bodyColour dresses the figure in a striped shirt, dungarees and socks.
func bodyColour(p r3.Vec) color.RGBA {
	b := &brush{skin}
	if p.Y > neck.Y+0.01 {
		b.head(leftward(p))
	} else {
		b.shirt(leftward(p))
		b.dungarees(p)
	}
	return b.colour
}

// scannedColour paints on the body what are otherwise pieces of their own.
func scannedColour(p r3.Vec) color.RGBA {
	b, left := &brush{bodyColour(p)}, leftward(p)
	b.lay(eyeColour(left), max(0.03-p.Z, oval(left, eyeCentre.X, eyeCentre.Y, 0.019, 0.022)))
	b.lay(hatColour(p), 0.888-hatHeight(p))
	b.lay(bootColour(p), p.Y-0.1)
	return b.colour
}

func eyeColour(p r3.Vec) color.RGBA {
	b, behind := &brush{cream}, eyeCentre.Z-p.Z
	b.lay(teal, max(behind, oval(p, 0.043, 0.865, 0.0135, 0.0135)))
	b.lay(ink, max(behind, oval(p, 0.043, 0.865, 0.008, 0.008)))
	b.lay(cream, max(behind, oval(p, 0.039, 0.87, 0.0035, 0.0035)))
	return b.colour
}

func hatColour(p r3.Vec) color.RGBA {
	b, height := &brush{teal}, hatHeight(p)
	b.lay(yellow, height-0.926)
	b.lay(cream, band(height, 0.948, 0.962))
	b.lay(yellow, 0.998-height)
	return b.colour
}

func bootColour(p r3.Vec) color.RGBA {
	b := &brush{yellow}
	b.lay(red, 0.122-p.Y)
	b.lay(ink, p.Y-0.016)
	return b.colour
}

func (b *brush) head(p r3.Vec) {
	behind := 0.03 - p.Z
	b.lay(hair, max(min(p.Z+0.028, 0.92-p.Y), 0.80-p.Y, 0.036-sphere(p, vec(0.113, 0.845, 0), 0)))
	b.lay(blush, max(behind, oval(p, 0.062, 0.828, 0.018, 0.013)))
	b.lay(ink, max(behind, oval(p, 0, 0.808, 0.04, 0.027), p.Y-0.804))
	b.lay(cream, max(behind, oval(p, 0, 0.808, 0.034, 0.022), band(p.Y, 0.7955, 0.802)))
}

func (b *brush) shirt(p r3.Vec) {
	const stripe = 0.042
	collar := 0.056 - math.Hypot(p.X, p.Z-neck.Z) - 4*max(0, 0.68-p.Y)
	reach := along(p, shoulder, wrist) * length(r3.Sub(wrist, shoulder))
	cuff := reach - 0.235
	onSleeve := 0.112 + 0.15*max(0, 0.62-p.Y) - p.X
	across := p.Y
	if onSleeve < 0 {
		across = reach
	}
	shirt := max(collar, min(cuff, -onSleeve))
	b.lay(cream, shirt)
	b.lay(orange, max(shirt, math.Abs(math.Remainder(across, stripe))-stripe/4))
}

func (b *brush) dungarees(p r3.Vec) {
	left := leftward(p)
	offArms := min(left.X-0.15, p.Y-0.4)
	b.lay(denim, max(offArms, p.Y-0.525))
	b.lay(denim, max(left.X-0.064, p.Y-0.635))
	b.lay(denim, band(left.X, 0.04, 0.064)+4*max(0, 0.058-math.Hypot(p.X, p.Z-neck.Z)))
	b.lay(yellow, max(-p.Z, oval(left, 0.05, 0.622, 0.009, 0.009)))
	b.lay(yellow, max(-p.Z, star(p.X, p.Y-0.572, 0.036)))
	b.lay(faded, max(p.Z, band(left.X, 0.022, 0.074), band(p.Y, 0.42, 0.47)))
	b.lay(red, max(-p.Z, oval(p, knee.X, knee.Y+0.005, 0.026, 0.03))) // on one knee only, so that a mirror image shows
	b.lay(faded, band(p.Y, 0.1, 0.128))
	b.lay(cream, p.Y-0.1)
}

func band(x, from, to float64) float64 { return max(from-x, x-to) }

// oval is an ellipse seen from the front.
func oval(p r3.Vec, x, y, width, height float64) float64 {
	return ellipsoid(vec(p.X, p.Y, 0), vec(x, y, 0), vec(width, height, width))
}

// star has five points, one straight up.
func star(x, y, radius float64) float64 {
	const sector, halfTip = 2 * math.Pi / 5, 0.42
	r := math.Sqrt(x*x + y*y)
	if r > 2*radius {
		return r - radius
	}
	return r*math.Sin(math.Abs(math.Remainder(math.Atan2(x, y), sector))+halfTip) - radius*math.Sin(halfTip)
}
