package rig

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// fit sums up weighted pairs, to find the similarity that takes each point nearest to its place.
type fit struct {
	weight   float64
	from, to r3.Vec // the means
	// covariance and the spreads are about the means, and times the weight.
	covariance           affine.Map
	fromSpread, toSpread float64
}

// add updates the sums by Welford's rule, which stays exact far from the origin.
func (f *fit) add(p pair, share float64) {
	weight := p.weight * share
	if !(weight > 0) {
		return
	}
	from, to, grown := r3.Sub(p.from, f.from), r3.Sub(p.to, f.to), f.weight+weight
	moment := weight * f.weight / grown
	f.covariance.AddPair(from, r3.Scale(moment, to))
	f.fromSpread, f.toSpread = f.fromSpread+moment*r3.Norm2(from), f.toSpread+moment*r3.Norm2(to)
	f.from, f.to, f.weight = r3.Add(f.from, r3.Scale(weight/grown, from)), r3.Add(f.to, r3.Scale(weight/grown, to)), grown
}

// scale returns how much the points grow, or a fallback if they are all in one place.
func (f *fit) scale(fallback float64) float64 {
	if scale := math.Sqrt(f.toSpread / f.fromSpread); scale > 0 && !math.IsInf(scale, 0) {
		return scale
	}
	return fallback
}

// similarity turns and scales about the origin.
func similarity(turn r3.Rotation, scale float64) affine.Map {
	return affine.Compose(r3.Vec{}, turn, r3.Vec{X: scale, Y: scale, Z: scale})
}

var noTurn = r3.Rotation{Real: 1}

// after returns the rotation that applies b first.
func after(a, b r3.Rotation) r3.Rotation {
	return r3.Rotation(quat.Mul(quat.Number(a), quat.Number(b)))
}

// steadied returns a rotation, or the usual one if the two differ by no more than the noise of a match.
func steadied(turn, usual r3.Rotation) r3.Rotation {
	const noise = 10 * math.Pi / 180
	change := after(turn, r3.Rotation(quat.Conj(quat.Number(usual))))
	axis := r3.Vec{X: change.Imag, Y: change.Jmag, Z: change.Kmag}
	angle := 2 * math.Atan(r3.Norm(axis)/change.Real)
	if math.Abs(angle) < noise/4 {
		return usual
	}
	return after(r3.NewRotation(angle/(1+math.Pow(noise/angle, 4)), axis), usual)
}

// squared lays a rotation on the coordinate axes if it nearly keeps to them, or else at least its vertical.
// Models mostly stand square, and what a fit finds besides comes from their poses.
func squared(turn r3.Rotation) r3.Rotation {
	const near = 0.85 // a cosine
	for _, axis := range []r3.Vec{{Y: 1}, {Z: 1}} {
		image := turn.Rotate(axis)
		nearest := r3.Vec{X: math.Trunc(image.X / near), Y: math.Trunc(image.Y / near), Z: math.Trunc(image.Z / near)}
		if nearest == (r3.Vec{}) {
			break
		}
		if hinge := r3.Cross(image, nearest); r3.Norm(hinge) > 0 {
			turn = after(r3.NewRotation(math.Asin(r3.Norm(hinge)), hinge), turn)
		}
	}
	if math.Abs(turn.Real) > 1-1e-9 {
		return noTurn
	}
	return turn
}
