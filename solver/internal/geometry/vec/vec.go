// Package vec holds the small arithmetic that gonum's r3 lacks, in forms that inline.
package vec

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Distance is the length of a − b. r3.Norm guards against overflow, which makes it several times slower.
func Distance(a, b r3.Vec) float64 { return math.Sqrt(r3.Norm2(r3.Sub(a, b))) }

// AddScaled returns v + scale·w.
func AddScaled(v r3.Vec, scale float64, w r3.Vec) r3.Vec {
	return r3.Vec{X: v.X + scale*w.X, Y: v.Y + scale*w.Y, Z: v.Z + scale*w.Z}
}

// Square returns x².
func Square(x float64) float64 { return x * x }
