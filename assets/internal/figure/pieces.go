package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// solid gives about the signed distance from a point to a surface, negative inside.
type solid func(r3.Vec) float64

// piece is one closed surface of the figure.
type piece struct {
	name   string
	solid  solid
	colour func(r3.Vec) color.RGBA
	// The piece lies within reach of its centre.
	centre r3.Vec
	reach  float64
	// coarsest is the largest grid step that keeps its form.
	coarsest float64
}

// The left eyeball.
var eyeCentre = vec(0.043, 0.866, 0.088)

const eyeRadius = 0.026

// onePiece is the figure as a scanner sees it, with eyes, hat and boots in its skin.
var onePiece = []piece{body(scanned, scannedColour)}

// inPieces is the figure as an artist models it: the hat and the boots overlap the body, and the eyes lie in sockets.
var inPieces = func() []piece {
	eye := piece{"Eye", eyeball, eyeColour, eyeCentre, eyeRadius, eyeRadius / 1.6}
	boot := piece{"Boot", boot, bootColour, vec(ankle.X, 0.06, 0.03), 0.13, 0.03}
	return []piece{
		body(modelled, bodyColour), {"Hat", hat, hatColour, vec(0, 0.93, 0), 0.15, 0.03},
		boot.left(), boot.right(), eye.left(), eye.right(),
	}
}()

func body(s solid, colour func(r3.Vec) color.RGBA) piece {
	return piece{"Body", s, colour, vec(0, 0.52, 0), 0.58, math.Inf(1)}
}

func (p piece) left() piece {
	p.name += "_Left"
	return p
}

func (p piece) right() piece {
	right := p
	right.name, right.centre = p.name+"_Right", mirrored(p.centre)
	right.solid = func(q r3.Vec) float64 { return p.solid(mirrored(q)) }
	right.colour = func(q r3.Vec) color.RGBA { return p.colour(mirrored(q)) }
	return right
}

func eyeball(p r3.Vec) float64 { return sphere(p, eyeCentre, eyeRadius) }

// hatHeight rises along the axis of the hat, which sits back.
func hatHeight(p r3.Vec) float64 { return p.Y - 0.25*p.Z }

func hat(p r3.Vec) float64 {
	crown := cutOff(ellipsoid(p, skull, vec(0.12, 0.132, 0.118)), 0.892-hatHeight(p), 0.01)
	brim := math.Hypot(max(math.Hypot(p.X, p.Z+0.001)-0.105, 0), hatHeight(p)-0.907) - 0.021
	return blend(blend(crown, brim, 0.006), sphere(p, r3.Add(bobble, vec(0, 0.022, 0)), 0.036), 0.012)
}

func boot(p r3.Vec) float64 {
	top := between(ankle, knee, 0.4)
	shaft := blend(limb(p, ankle, top, 0.042, 0.049), limb(p, heel, toes, 0.044, 0.047), 0.02)
	return cutOff(shaft, band(p.Y, -0.004, top.Y+0.01), 0.012)
}
