package halfedge

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Measure returns the unit normal of a triangle and its quality, which is 1 if it
// is equilateral. A triangle without area has zero for both.
func Measure(a, b, c r3.Vec) (normal r3.Vec, quality float64) {
	ab, ac := r3.Sub(b, a), r3.Sub(c, a)
	normal = r3.Cross(ab, ac)
	twiceArea := math.Sqrt(r3.Norm2(normal))
	if twiceArea == 0 {
		return r3.Vec{}, 0
	}
	const twiceRootThree = 3.4641016151377544
	return r3.Scale(1/twiceArea, normal), twiceRootThree * twiceArea / (r3.Norm2(ab) + r3.Norm2(ac) + r3.Norm2(r3.Sub(c, b)))
}

// Diamond returns the positions of h's start, end and apex, and of its twin's apex.
func (m *Mesh) Diamond(h int) (a, b, c, d r3.Vec) {
	return m.Positions[m.From(h)], m.Positions[m.To(h)], m.Positions[m.Apex(h)], m.Positions[m.Apex(m.Twin(h))]
}

// RingCentre returns the mean position of the neighbours of v.
func (m *Mesh) RingCentre(v int) r3.Vec {
	var sum r3.Vec
	for h := range m.Around(v) {
		sum = r3.Add(sum, m.Positions[m.To(h)])
	}
	return r3.Scale(1/float64(m.valence[v]), sum)
}
