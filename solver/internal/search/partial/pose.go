package partial

import (
	"math"

	"meshmatch/solver/internal/geometry/rigid"

	"gonum.org/v1/gonum/spatial/r3"
)

// pose is a rigid motion.
type pose struct {
	rotation rigid.Matrix
	shift    r3.Vec
}

func (p *pose) apply(x r3.Vec) r3.Vec { return r3.Add(p.rotation.Apply(x), p.shift) }

func (p *pose) inverse() pose {
	back := p.rotation.Transposed()
	return pose{rotation: back, shift: r3.Scale(-1, back.Apply(p.shift))}
}

// bestPose returns the motion that takes points closest to their places.
func bestPose(points, places []r3.Vec) pose {
	var from, to r3.Vec
	for i := range points {
		from, to = addScaled(from, 1/float64(len(points)), points[i]), addScaled(to, 1/float64(len(points)), places[i])
	}
	var covariance rigid.Matrix
	for i := range points {
		covariance.AddOuter(r3.Sub(places[i], to), r3.Sub(points[i], from))
	}
	rotation := covariance.Rotation()
	return pose{rotation: rotation, shift: r3.Sub(to, rotation.Apply(from))}
}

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
	x = addScaled(r3.Scale(cos, x), sin, r3.Cross(normal, x))
	return rigid.Matrix{x, r3.Cross(normal, x), normal}
}

func times(m, n rigid.Matrix) rigid.Matrix {
	return rigid.Matrix{m.Apply(n[0]), m.Apply(n[1]), m.Apply(n[2])}
}

func square(x float64) float64 { return x * x }

func distance(a, b r3.Vec) float64 { return math.Sqrt(r3.Norm2(r3.Sub(a, b))) }

func addScaled(v r3.Vec, scale float64, w r3.Vec) r3.Vec { return r3.Add(v, r3.Scale(scale, w)) }

func clamp(x, low, high float64) float64 { return max(low, min(high, x)) }

func argmax(n int, value func(i int) float64) int {
	best, most := 0, math.Inf(-1)
	for i := range n {
		if x := value(i); x > most {
			best, most = i, x
		}
	}
	return best
}
