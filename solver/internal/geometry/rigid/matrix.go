// Package rigid fits rotations and similarities to points.
package rigid

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// Matrix is a 3 by 3 matrix, as its columns.
type Matrix [3]r3.Vec

// Identity returns the matrix that changes nothing.
func Identity() Matrix { return Matrix{{X: 1}, {Y: 1}, {Z: 1}} }

// Apply returns m·v.
func (m *Matrix) Apply(v r3.Vec) r3.Vec {
	return r3.Vec{
		X: m[0].X*v.X + m[1].X*v.Y + m[2].X*v.Z,
		Y: m[0].Y*v.X + m[1].Y*v.Y + m[2].Y*v.Z,
		Z: m[0].Z*v.X + m[1].Z*v.Y + m[2].Z*v.Z,
	}
}

// AddOuter adds to·fromᵀ to m. The Rotation of a sum of these best turns each from into its to.
func (m *Matrix) AddOuter(to, from r3.Vec) {
	m[0], m[1], m[2] = vec.AddScaled(m[0], from.X, to), vec.AddScaled(m[1], from.Y, to), vec.AddScaled(m[2], from.Z, to)
}

// Dot returns the sum of the products of the entries of two matrices.
func (m *Matrix) Dot(other *Matrix) float64 {
	return r3.Dot(m[0], other[0]) + r3.Dot(m[1], other[1]) + r3.Dot(m[2], other[2])
}

// Transposed returns mᵀ, which undoes a rotation.
func (m *Matrix) Transposed() Matrix {
	return Matrix{{X: m[0].X, Y: m[1].X, Z: m[2].X}, {X: m[0].Y, Y: m[1].Y, Z: m[2].Y}, {X: m[0].Z, Y: m[1].Z, Z: m[2].Z}}
}

// Inverse returns the inverse of a matrix that has one.
func (m *Matrix) Inverse() Matrix {
	scale := 1 / r3.Dot(m[0], r3.Cross(m[1], m[2]))
	rows := Matrix{r3.Scale(scale, r3.Cross(m[1], m[2])), r3.Scale(scale, r3.Cross(m[2], m[0])), r3.Scale(scale, r3.Cross(m[0], m[1]))}
	return rows.Transposed()
}

// Cosine returns the cosine of the angle that a rotation turns by.
func (m *Matrix) Cosine() float64 { return (m[0].X + m[1].Y + m[2].Z - 1) / 2 }

// Eigen returns the eigenvalues of a symmetric matrix, ascending, and its eigenvectors as a right-handed frame.
func (m *Matrix) Eigen() (values [3]float64, axes Matrix) {
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(3, []float64{m[0].X, m[1].X, m[2].X, m[0].Y, m[1].Y, m[2].Y, m[0].Z, m[1].Z, m[2].Z}), true) {
		return values, Identity()
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	eigen.Values(values[:])
	axis := func(k int) r3.Vec { return r3.Vec{X: vectors.At(0, k), Y: vectors.At(1, k), Z: vectors.At(2, k)} }
	return values, Matrix{axis(0), axis(1), r3.Cross(axis(0), axis(1))}
}

// Rotation returns the rotation closest to m, and never a reflection.
//
// Adding the cofactors keeps the singular vectors and evens out the singular values, as Newton's
// polar iteration does, but needs no inverse: it also holds for flat and for inverted matrices.
func (m *Matrix) Rotation() Matrix {
	const steps, tolerance = 30, 1e-7
	x, y, z := m[0], m[1], m[2]
	for range steps {
		scale := math.Sqrt(3 / (r3.Norm2(x) + r3.Norm2(y) + r3.Norm2(z)))
		x, y, z = r3.Scale(scale, x), r3.Scale(scale, y), r3.Scale(scale, z)
		yz := r3.Cross(y, z)
		if r3.Dot(x, yz) > 1-tolerance {
			return Matrix{x, y, z}
		}
		x, y, z = r3.Add(x, yz), r3.Add(y, r3.Cross(z, x)), r3.Add(z, r3.Cross(x, y))
	}
	return Identity() // m has rank one or none, and says too little
}
