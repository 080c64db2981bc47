// Package model holds a 3D model as its file had it: geometry, polygons, UVs, colours and materials.
//
// A Model is plain data. Its exported fields are all there is to store, and it needs no file once
// read. Treat it as immutable once it is shared: derive a new one from a shallow copy.
package model

import (
	"image/color"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Model is a mesh with everything else that its file said about it.
//
// A field named Face… is nil or has one entry for each triangle. An index of -1 there means none.
type Model struct {
	// Mesh has the file's vertices in the file's order, unused ones too, and its polygons cut into triangles.
	*mesh.Mesh

	// Polygons lists the corners of each of the file's polygons, in order. Corner 3f+k is corner k
	// of triangle f. It is nil when the file had only triangles.
	Polygons [][]int
	// FacePolygons gives the polygon that each triangle was cut from. It is nil when Polygons is.
	FacePolygons []int

	// UVs are texture coordinates, with (0, 0) at the bottom left of the image.
	UVs     []r2.Vec
	FaceUVs [][3]int

	// Normals are the file's shading normals.
	Normals     []r3.Vec
	FaceNormals [][3]int
	// Tangents is nil, or holds the file's tangent for each of Normals. They hold only for the file's UVs.
	Tangents []Tangent

	// Colors is nil or holds the sRGB colour of each vertex.
	Colors     []color.NRGBA
	FaceColors []color.NRGBA

	Materials     []Material
	FaceMaterials []int

	// Groups names the file's objects or groups.
	Groups     []string
	FaceGroups []int

	// Sections holds what an OBJ file says of runs of faces, so that it can be said again.
	Sections     []Section
	FaceSections []int

	// Scene is nil, or the whole glTF file as a GLB that needs no other: nodes, rig, animations and all.
	Scene []byte

	// Files holds the absolute paths that the model was read from: its own file, then material
	// libraries and buffers. Each Image has its own path.
	Files []string
}

// Tangent points along u. Sign is as in a Frame, and zero where the file gives no tangent.
type Tangent struct {
	Direction r3.Vec
	Sign      float64
}

// Section is the object, the group and the smoothing group that faces belong to.
type Section struct {
	Object string `json:"object,omitempty"`
	Group  string `json:"group,omitempty"`
	// Smoothing numbers the faces that are shaded as one surface. It is -1 for flat faces, and 0 if the file does not say.
	Smoothing int `json:"smoothing,omitempty"`
}

// Section returns the section of a triangle.
func (m *Model) Section(face int) Section {
	if m.FaceSections == nil {
		return Section{}
	}
	return m.Sections[m.FaceSections[face]]
}

// CornerUVs returns the texture coordinates of a triangle's corners, if it has them.
func (m *Model) CornerUVs(face int) (uvs [3]r2.Vec, ok bool) {
	if m.FaceUVs == nil {
		return uvs, false
	}
	for k, index := range m.FaceUVs[face] {
		if index < 0 {
			return uvs, false
		}
		uvs[k] = m.UVs[index]
	}
	return uvs, true
}

// Material returns the material of a triangle, or nil.
func (m *Model) Material(face int) *Material {
	if m.FaceMaterials == nil || m.FaceMaterials[face] < 0 {
		return nil
	}
	return &m.Materials[m.FaceMaterials[face]]
}

// Images returns each image that the materials use, once, in a fixed order.
func (m *Model) Images() []*Image {
	var images []*Image
	seen := map[*Image]bool{}
	for _, material := range m.Materials {
		for _, kind := range MapKinds() {
			if texture, ok := material.Maps[kind]; ok && !seen[texture.Image] {
				seen[texture.Image] = true
				images = append(images, texture.Image)
			}
		}
	}
	return images
}

// Inputs returns the paths of all files that the model came from, images included.
func (m *Model) Inputs() []string {
	paths := append([]string(nil), m.Files...)
	for _, image := range m.Images() {
		if image.Path != "" {
			paths = append(paths, image.Path)
		}
	}
	return paths
}
