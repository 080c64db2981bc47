package model

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// CornerNormals returns the unit shading normal at each corner: the file's, or else one that is smooth within
// the file's smoothing groups, or else smooth but for sharp edges. Corner 3f+k is corner k of triangle f.
func (m *Model) CornerNormals() []r3.Vec {
	var smooth []r3.Vec
	normals := make([]r3.Vec, 3*len(m.Faces))
	for c := range normals {
		var normal r3.Vec
		if m.FaceNormals != nil && m.FaceNormals[c/3][c%3] >= 0 {
			normal = m.Normals[m.FaceNormals[c/3][c%3]]
		}
		if r3.Norm2(normal) == 0 {
			if smooth == nil {
				smooth = m.smoothNormals()
			}
			normal = smooth[c]
		}
		normals[c] = unitOr(normal, r3.Vec{Z: 1})
	}
	return normals
}

// WithNormals returns a copy that lists its CornerNormals, or m itself if it has normals.
func (m *Model) WithNormals() *Model {
	if m.FaceNormals != nil {
		return m
	}
	shaded, numbers := *m, map[r3.Vec]int{}
	shaded.Normals, shaded.Tangents, shaded.FaceNormals = nil, nil, make([][3]int, len(m.Faces))
	for c, normal := range m.CornerNormals() {
		if _, known := numbers[normal]; !known {
			numbers[normal], shaded.Normals = len(shaded.Normals), append(shaded.Normals, normal)
		}
		shaded.FaceNormals[c/3][c%3] = numbers[normal]
	}
	return &shaded
}

// HasSmoothingGroups reports whether the file says which faces are shaded as one surface.
func (m *Model) HasSmoothingGroups() bool {
	return slices.ContainsFunc(m.Sections, func(s Section) bool { return s.Smoothing > 0 })
}

// smoothNormals also smooths across seams, where several vertices lie in one place.
func (m *Model) smoothNormals() []r3.Vec {
	// As on the screen: the cosine of the sharpest edge that is smoothed, and the most faces around a smooth vertex.
	const creaseCosine, mostFaces = 0.45, 128
	fans, sums, units := make(map[r3.Vec][]int32, len(m.Vertices)), make([]r3.Vec, len(m.Faces)), make([]r3.Vec, len(m.Faces))
	for f, face := range m.Faces {
		sums[f] = m.AreaNormal(f)
		units[f] = unitOr(sums[f], r3.Vec{})
		for _, v := range face {
			fans[m.Vertices[v]] = append(fans[m.Vertices[v]], int32(f))
		}
	}
	joins := func(f, g int) bool { return units[f] == r3.Vec{} || r3.Dot(units[f], units[g]) > creaseCosine }
	if m.HasSmoothingGroups() {
		joins = func(f, g int) bool {
			own := m.Section(f).Smoothing
			return f == g || own > 0 && own == m.Section(g).Smoothing || m.FacePolygons != nil && m.FacePolygons[f] == m.FacePolygons[g]
		}
	}
	normals := make([]r3.Vec, 3*len(m.Faces))
	for c := range normals {
		fan := fans[m.Vertices[m.Faces[c/3][c%3]]]
		if len(fan) > mostFaces {
			normals[c], fan = units[c/3], nil
		}
		for _, g := range fan {
			if joins(c/3, int(g)) {
				normals[c] = r3.Add(normals[c], sums[g])
			}
		}
	}
	return normals
}
