package propose

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/vec"
)

// frame returns the rotation that turns the Z axis into a unit normal and then spins about it by an angle.
func frame(normal r3.Vec, angle float64) rigid.Matrix {
	x := r3.Cross(normal, r3.Vec{X: 1})
	if math.Abs(normal.X) > math.Sqrt2/2 {
		x = r3.Cross(normal, r3.Vec{Y: 1})
	}
	if r3.Norm2(x) == 0 {
		return rigid.Identity()
	}
	sin, cos := math.Sincos(angle)
	x = r3.Scale(1/math.Sqrt(r3.Norm2(x)), x)
	x = vec.AddScaled(r3.Scale(cos, x), sin, r3.Cross(normal, x))
	return rigid.Matrix{x, r3.Cross(normal, x), normal}
}

func times(m, n rigid.Matrix) rigid.Matrix {
	return rigid.Matrix{m.Apply(n[0]), m.Apply(n[1]), m.Apply(n[2])}
}

func argmax(n int, value func(i int) float64) int {
	best, most := 0, math.Inf(-1)
	for i := range n {
		if x := value(i); x > most {
			best, most = i, x
		}
	}
	return best
}
