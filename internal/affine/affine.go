// Package affine moves, turns and scales space.
package affine

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Map holds the images of the three axes and of the origin.
type Map [4]r3.Vec

// Identity returns the map that changes nothing.
func Identity() Map { return Map{{X: 1}, {Y: 1}, {Z: 1}, {}} }

// FromMatrix takes a 4 × 4 matrix, column by column.
func FromMatrix(m []float64) (a Map) {
	for c := range a {
		a[c] = r3.Vec{X: m[4*c], Y: m[4*c+1], Z: m[4*c+2]}
	}
	return a
}

// Matrix undoes FromMatrix.
func (a Map) Matrix() (m []float64) {
	for c, v := range a {
		m = append(m, v.X, v.Y, v.Z, float64(c/3))
	}
	return m
}

// Compose returns the map that scales, then turns, then moves.
func Compose(move r3.Vec, turn r3.Rotation, scale r3.Vec) Map {
	return Map{r3.Scale(scale.X, turn.Rotate(r3.Vec{X: 1})), r3.Scale(scale.Y, turn.Rotate(r3.Vec{Y: 1})), r3.Scale(scale.Z, turn.Rotate(r3.Vec{Z: 1})), move}
}

// Decompose undoes Compose. A shear is lost.
func (a Map) Decompose() (move r3.Vec, turn r3.Rotation, scale r3.Vec) {
	scale = r3.Vec{X: r3.Norm(a[0]), Y: r3.Norm(a[1]), Z: r3.Norm(a[2])}
	if a.Mirrors() {
		scale.X, a[0] = -scale.X, r3.Scale(-1, a[0])
	}
	return a[3], a.Rotation(), scale
}

// Direction applies the map without its move.
func (a Map) Direction(v r3.Vec) r3.Vec {
	return r3.Add(r3.Add(r3.Scale(v.X, a[0]), r3.Scale(v.Y, a[1])), r3.Scale(v.Z, a[2]))
}

// Point applies the map.
func (a Map) Point(p r3.Vec) r3.Vec { return r3.Add(a.Direction(p), a[3]) }

// After returns the map that applies b first.
func (a Map) After(b Map) Map {
	return Map{a.Direction(b[0]), a.Direction(b[1]), a.Direction(b[2]), a.Point(b[3])}
}

func (a Map) determinant() float64 { return r3.Dot(a[0], r3.Cross(a[1], a[2])) }

func (a Map) cofactors() Map {
	return Map{r3.Cross(a[1], a[2]), r3.Cross(a[2], a[0]), r3.Cross(a[0], a[1])}
}

// Mirrors reports whether the map turns shapes inside out.
func (a Map) Mirrors() bool { return a.determinant() < 0 }

// Normal returns what becomes of a surface's unit normal.
func (a Map) Normal(n r3.Vec) r3.Vec {
	if a == Identity() {
		return n
	}
	return r3.Scale(math.Copysign(1, a.determinant()), r3.Unit(a.cofactors().Direction(n)))
}

// Inverse returns the map that undoes a. One that flattens space cannot be undone, and gives the identity.
func (a Map) Inverse() (inverse Map) {
	scale := 1 / a.determinant()
	if math.IsInf(scale, 0) || math.IsNaN(scale) {
		return Identity()
	}
	c := a.cofactors()
	inverse.Add(scale, Map{{X: c[0].X, Y: c[1].X, Z: c[2].X}, {X: c[0].Y, Y: c[1].Y, Z: c[2].Y}, {X: c[0].Z, Y: c[1].Z, Z: c[2].Z}})
	inverse[3] = r3.Scale(-1, inverse.Direction(a[3]))
	return inverse
}

// Add adds a multiple of b, to blend maps.
func (a *Map) Add(weight float64, b Map) {
	for c := range a {
		a[c] = r3.Add(a[c], r3.Scale(weight, b[c]))
	}
}

// AddPair adds to·fromᵀ. The Rotation of a sum of these best turns each from into its to.
func (a *Map) AddPair(from, to r3.Vec) {
	for c, x := range [3]float64{from.X, from.Y, from.Z} {
		a[c] = r3.Add(a[c], r3.Scale(x, to))
	}
}

// Rotation returns the rotation that is nearest to the map (Horn, 1987).
func (a Map) Rotation() r3.Rotation {
	x, y, z := a[0], a[1], a[2]
	var eigen mat.EigenSym
	if size := r3.Norm2(x) + r3.Norm2(y) + r3.Norm2(z); !(size > 0) || math.IsInf(size, 0) || !eigen.Factorize(mat.NewSymDense(4, []float64{
		x.X + y.Y + z.Z, y.Z - z.Y, z.X - x.Z, x.Y - y.X,
		0, x.X - y.Y - z.Z, x.Y + y.X, z.X + x.Z,
		0, 0, y.Y - x.X - z.Z, y.Z + z.Y,
		0, 0, 0, z.Z - x.X - y.Y,
	}), true) {
		return r3.Rotation{Real: 1}
	}
	var q mat.Dense
	eigen.VectorsTo(&q)
	return r3.Rotation{Real: q.At(0, 3), Imag: q.At(1, 3), Jmag: q.At(2, 3), Kmag: q.At(3, 3)}
}

// Quaternion returns the rotation of the numbers x, y, z and w, whatever their length.
func Quaternion(q []float64) r3.Rotation {
	turn := quat.Number{Imag: q[0], Jmag: q[1], Kmag: q[2], Real: q[3]}
	if length := quat.Abs(turn); length > 0 && !math.IsInf(length, 0) {
		return r3.Rotation(quat.Scale(1/length, turn))
	}
	return r3.Rotation{Real: 1}
}
