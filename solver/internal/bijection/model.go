package bijection

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// model is a quadratic energy of a step in a tangent plane.
type model struct {
	u, w, gradient r3.Vec
	uu, uw, ww     float64
}

func newModel(normal r3.Vec) model {
	u := r3.Cross(normal, r3.Vec{X: 0.36, Y: 0.48, Z: 0.8})
	u = r3.Scale(1/math.Sqrt(r3.Norm2(u)), u)
	return model{u: u, w: r3.Cross(normal, u)}
}

// spring adds stiffness times the squared distance from the step to end.
func (m *model) spring(stiffness float64, end r3.Vec) {
	m.gradient, m.uu, m.ww = r3.Sub(m.gradient, r3.Scale(2*stiffness, end)), m.uu+2*stiffness, m.ww+2*stiffness
}

// press adds a function of an area, given the area's gradient and the function's two derivatives.
func (m *model) press(growth r3.Vec, slope, bend float64) {
	u, w := r3.Dot(growth, m.u), r3.Dot(growth, m.w)
	m.gradient, m.uu, m.uw, m.ww = r3.Add(m.gradient, r3.Scale(slope, growth)), m.uu+bend*u*u, m.uw+bend*u*w, m.ww+bend*w*w
}

// step returns the least of the model, or zero if it has none on a surface of unit area.
func (m *model) step() r3.Vec {
	u, w, scale := r3.Dot(m.gradient, m.u), r3.Dot(m.gradient, m.w), 1/(m.uw*m.uw-m.uu*m.ww)
	if step := r3.Add(r3.Scale(scale*(m.ww*u-m.uw*w), m.u), r3.Scale(scale*(m.uu*w-m.uw*u), m.w)); r3.Norm2(step) < 1 {
		return step
	}
	return r3.Vec{}
}
