package model

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Frame is the tangent space at a corner, in which a normal map is given.
type Frame struct {
	// Normal and Tangent are perpendicular unit vectors. Tangent points along u.
	Normal, Tangent r3.Vec
	// Sign is 1 or -1, and Sign·Normal×Tangent points along v.
	Sign float64
}

// Frames returns the tangent space of each corner, by the rule of Mikkelsen's MikkTSpace ("Simulation
// of Wrinkled Surfaces Revisited", 2008), which Blender and game engines use: corners that agree in
// position, normal, UV and handedness share the angle-weighted mean of their triangles' tangents.
// The file's own tangents come first.
func (m *Model) Frames() []Frame {
	type shared struct {
		position, normal r3.Vec
		uv               r2.Vec
		sign             float64
	}
	normals := m.CornerNormals()
	frames, groups := make([]Frame, len(normals)), make([]int, len(normals))
	numbers := map[shared]int{}
	var sums []r3.Vec
	for f, face := range m.Faces {
		uvs, tangent, sign := m.faceTangent(f)
		for k, v := range face {
			c, position := 3*f+k, m.Vertices[v]
			key := shared{position, normals[c], uvs[k], sign}
			number, known := numbers[key]
			if !known {
				number, sums = len(sums), append(sums, r3.Vec{})
				numbers[key] = number
			}
			flat := func(x r3.Vec) r3.Vec { return unitOr(across(x, normals[c]), r3.Vec{}) }
			cosine := r3.Dot(flat(r3.Sub(m.Vertices[face[(k+1)%3]], position)), flat(r3.Sub(m.Vertices[face[(k+2)%3]], position)))
			sums[number] = r3.Add(sums[number], r3.Scale(math.Acos(min(max(cosine, -1), 1)), flat(tangent)))
			frames[c], groups[c] = Frame{Normal: normals[c], Sign: sign}, number
		}
	}
	for c, normal := range normals {
		fallback := r3.Vec{X: 1}
		if math.Abs(normal.X) > math.Abs(normal.Y) {
			fallback = r3.Vec{Y: 1}
		}
		frames[c].Tangent = unitOr(sums[groups[c]], r3.Unit(across(fallback, normal)))
		if m.Tangents != nil && m.FaceNormals != nil && m.FaceNormals[c/3][c%3] >= 0 {
			if own := m.Tangents[m.FaceNormals[c/3][c%3]]; own.Sign != 0 {
				frames[c].Tangent, frames[c].Sign = unitOr(across(own.Direction, normal), frames[c].Tangent), math.Copysign(1, own.Sign)
			}
		}
	}
	return frames
}

// faceTangent returns the direction in which u grows, and whether the UVs are mirrored.
func (m *Model) faceTangent(face int) (uvs [3]r2.Vec, tangent r3.Vec, sign float64) {
	uvs, _ = m.CornerUVs(face)
	a, b, c := m.Corners(face)
	toB, toC := r2.Sub(uvs[1], uvs[0]), r2.Sub(uvs[2], uvs[0])
	tangent = r3.Sub(r3.Scale(toC.Y, r3.Sub(b, a)), r3.Scale(toB.Y, r3.Sub(c, a)))
	if r2.Cross(toB, toC) < 0 {
		return uvs, r3.Scale(-1, tangent), -1
	}
	return uvs, tangent, 1
}

// across returns the part of x that is perpendicular to a unit vector.
func across(x, unit r3.Vec) r3.Vec { return r3.Sub(x, r3.Scale(r3.Dot(x, unit), unit)) }

func unitOr(x, fallback r3.Vec) r3.Vec {
	if length := math.Sqrt(r3.Norm2(x)); length > 0 && !math.IsInf(length, 0) {
		return r3.Scale(1/length, x)
	}
	return fallback
}
