package kernel

import "slices"

// Rotations stops after so many steps, or at a determinant above settled.
const (
	rotationSteps = 30
	settled       = 1 - 2e-6
)

// Rotations sets the rotation closest to the matrix of each vertex, by the iteration of rigid.Matrix.Rotation.
// The first spare lane gets the dot product of the two, over the matrix's first spare lane.
// The vertices must be in range: the AVX2 form does not check.
func Rotations(rotations, matrices []Frame, vertices []int32) {
	if !useAVX2 {
		for _, v := range vertices {
			rotations[v] = rotation(&matrices[v])
		}
		return
	}
	for group := range slices.Chunk(vertices, Lanes) {
		var filled [Lanes]int32
		for k := copy(filled[:], group); k < Lanes; k++ {
			filled[k] = group[0]
		}
		rotationsAVX2(&rotations[0][0][0], &matrices[0][0][0], &filled[0], settled, tiny, rotationSteps)
	}
}

func rotation(m *Frame) Frame {
	r := Frame{{1}, {0, 1}, {0, 0, 1}}
	for step, f := 0, *m; step < rotationSteps; step++ {
		scale := sqrt(3 / (dot(&f[0], &f[0]) + dot(&f[1], &f[1]) + dot(&f[2], &f[2])))
		for k := range f {
			f[k] = Quad{times(f[k][0], scale), times(f[k][1], scale), times(f[k][2], scale)}
		}
		cofactors := Frame{cross(&f[1], &f[2]), cross(&f[2], &f[0]), cross(&f[0], &f[1])}
		if dot(&f[0], &cofactors[0]) > settled {
			r = f
			break
		}
		for k, c := range cofactors {
			f[k] = Quad{f[k][0] + c[0], f[k][1] + c[1], f[k][2] + c[2]}
		}
	}
	r[0][3] = (dot(&r[0], &m[0]) + dot(&r[1], &m[1]) + dot(&r[2], &m[2])) / (m[0][3] + tiny)
	return r
}

func dot(a, b *Quad) float32 { return times(a[0], b[0]) + times(a[1], b[1]) + times(a[2], b[2]) }

func cross(a, b *Quad) Quad {
	return Quad{times(a[1], b[2]) - times(a[2], b[1]), times(a[2], b[0]) - times(a[0], b[2]), times(a[0], b[1]) - times(a[1], b[0])}
}
