package zoo

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// limb is a capsule that starts inside the body and can bend about an axis.
type limb struct {
	root, tip r3.Vec
	radius    float64
	axis      r3.Vec
}

const bodyRadius = 0.3

var bodyFront, bodyBack = r3.Vec{X: 0.45}, r3.Vec{X: -0.45}

// limbs differ in length and thickness, so that the creature has no symmetry.
var limbs = []limb{
	{bodyFront, r3.Vec{X: 1.05, Y: 0.5}, 0.19, r3.Vec{Y: 1}},
	{bodyFront, r3.Vec{X: 0.7, Y: -1.05, Z: 0.45}, 0.11, r3.Vec{Z: 1}},
	{bodyFront, r3.Vec{X: 0.55, Y: -0.55, Z: -0.5}, 0.12, r3.Vec{X: 1}},
	{bodyBack, r3.Vec{X: -0.55, Y: -0.75, Z: 0.5}, 0.15, r3.Vec{Z: -1}},
	{bodyBack, r3.Vec{X: -0.7, Y: -1, Z: -0.55}, 0.13, r3.Vec{Z: 0.8}},
	{bodyBack, r3.Vec{X: -1.45, Y: 0.45, Z: 0.1}, 0.09, r3.Vec{Z: -1}},
}

// Creature returns a shape of genus 0 with a head towards +X, a tail, and four legs
// towards −Y. It has no symmetry and differs from its mirror image.
//
// It has about 20·resolution² faces; resolution must be at least 10. At one resolution
// every bend has the same faces, and vertex v is the same point of the creature.
// A bend of 0 is the rest pose; at 1 each limb turns by about a radian.
func Creature(resolution int, bend float64) *mesh.Mesh {
	box := r3.Box{Min: r3.Vec{X: -1.71, Y: -1.33, Z: -0.83}, Max: r3.Vec{X: 1.4, Y: 0.85, Z: 0.8}}
	rest := Contour(creatureDistance, box, 1.72/float64(resolution))
	return Moved(rest, func(p r3.Vec) r3.Vec { return Bend(p, bend) })
}

// Bend returns where a point of the creature at rest lies in another pose.
// It gives the true match between creatures of different resolutions.
func Bend(p r3.Vec, bend float64) r3.Vec {
	nearest := limbs[0]
	for _, l := range limbs[1:] {
		if Capsule(p, l.root, l.tip, l.radius) < Capsule(p, nearest.root, nearest.tip, nearest.radius) {
			nearest = l
		}
	}
	const jointStart, jointLength = 0.08, 0.4
	t := min(1, max(0, (Capsule(p, bodyBack, bodyFront, bodyRadius)-jointStart)/jointLength))
	angle := bend * r3.Norm(nearest.axis) * t * t * (3 - 2*t)
	joint := r3.Add(nearest.root, r3.Scale(bodyRadius+jointStart+jointLength/2, r3.Unit(r3.Sub(nearest.tip, nearest.root))))
	return r3.Add(joint, r3.Rotate(r3.Sub(p, joint), angle, nearest.axis))
}

// CreatureTips returns the ends of the head, the four legs and the tail in a pose.
func CreatureTips(bend float64) []r3.Vec {
	tips := make([]r3.Vec, len(limbs))
	for i, l := range limbs {
		tips[i] = Bend(r3.Add(l.tip, r3.Scale(l.radius, r3.Unit(r3.Sub(l.tip, l.root)))), bend)
	}
	return tips
}

func creatureDistance(p r3.Vec) float64 {
	const sharpness = 40
	sum := math.Exp(-sharpness * Capsule(p, bodyBack, bodyFront, bodyRadius))
	for _, l := range limbs {
		sum += math.Exp(-sharpness * Capsule(p, l.root, l.tip, l.radius))
	}
	return -math.Log(sum) / sharpness
}

// Capsule returns the signed distance from p to a cylinder with round ends about the segment from a to b.
func Capsule(p, a, b r3.Vec, radius float64) float64 {
	along, offset := r3.Sub(b, a), r3.Sub(p, a)
	t := min(1, max(0, r3.Dot(offset, along)/r3.Norm2(along)))
	return math.Sqrt(r3.Norm2(r3.Sub(offset, r3.Scale(t, along)))) - radius
}
