// Package mesh holds the triangle mesh types that every layer of Meshmatch shares.
package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Mesh is an indexed triangle mesh. It need not be closed, manifold or connected.
// Faces wind counter-clockwise when seen from outside.
type Mesh struct {
	Vertices []r3.Vec
	Faces    [][3]int
}

// Corners returns the positions of a face's vertices.
func (m *Mesh) Corners(face int) (a, b, c r3.Vec) {
	f := &m.Faces[face]
	return m.Vertices[f[0]], m.Vertices[f[1]], m.Vertices[f[2]]
}

// AreaNormal returns the normal of a face, as long as the face's area.
func (m *Mesh) AreaNormal(face int) r3.Vec {
	a, b, c := m.Corners(face)
	return r3.Scale(0.5, r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
}

// FaceArea returns the area of a face.
func (m *Mesh) FaceArea(face int) float64 {
	return math.Sqrt(r3.Norm2(m.AreaNormal(face)))
}

// Area returns the area of all faces.
func (m *Mesh) Area() float64 {
	sum := 0.0
	for f := range m.Faces {
		sum += m.FaceArea(f)
	}
	return sum
}

// VertexAreas gives each vertex a third of the area of its faces.
func (m *Mesh) VertexAreas() []float64 {
	areas := make([]float64, len(m.Vertices))
	for f, face := range m.Faces {
		third := m.FaceArea(f) / 3
		for _, v := range face {
			areas[v] += third
		}
	}
	return areas
}

// VertexNormals returns area-weighted unit normals, and zero where a vertex has none.
func (m *Mesh) VertexNormals() []r3.Vec {
	normals := make([]r3.Vec, len(m.Vertices))
	for f, face := range m.Faces {
		n := m.AreaNormal(f)
		for _, v := range face {
			normals[v] = r3.Add(normals[v], n)
		}
	}
	for v, n := range normals {
		if length := math.Sqrt(r3.Norm2(n)); length > 0 {
			normals[v] = r3.Scale(1/length, n)
		}
	}
	return normals
}

// Bounds returns the smallest box around the faces. Unused vertices do not count.
func (m *Mesh) Bounds() r3.Box {
	if len(m.Faces) == 0 {
		return r3.Box{}
	}
	first := m.Vertices[m.Faces[0][0]]
	box := r3.Box{Min: first, Max: first}
	for _, face := range m.Faces {
		for _, v := range face {
			box = extend(box, m.Vertices[v])
		}
	}
	return box
}

func extend(box r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y), Z: min(box.Min.Z, p.Z)},
		Max: r3.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y), Z: max(box.Max.Z, p.Z)},
	}
}
