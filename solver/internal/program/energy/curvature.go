package energy

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// cotangents returns the cotangent of a face's angle at each corner.
func cotangents(m *mesh.Mesh, face int) (cot [3]float64) {
	doubleArea := 2 * m.FaceArea(face)
	if doubleArea == 0 {
		return cot
	}
	f := m.Faces[face]
	for k, v := range f {
		p := m.Vertices[v]
		cot[k] = r3.Dot(r3.Sub(m.Vertices[f[(k+1)%3]], p), r3.Sub(m.Vertices[f[(k+2)%3]], p)) / doubleArea
	}
	return cot
}

// mixedAreas returns the mixed Voronoi area of each vertex (Meyer et al. 2003).
func mixedAreas(m *mesh.Mesh) []float64 {
	areas := make([]float64, len(m.Vertices))
	for face, f := range m.Faces {
		cot, area := cotangents(m, face), m.FaceArea(face)
		obtuse := min(cot[0], cot[1], cot[2]) < 0
		for k, v := range f {
			next, last := (k+1)%3, (k+2)%3
			switch {
			case cot[k] < 0:
				areas[v] += area / 2
			case obtuse:
				areas[v] += area / 4
			default:
				toNext, toLast := r3.Sub(m.Vertices[f[next]], m.Vertices[v]), r3.Sub(m.Vertices[f[last]], m.Vertices[v])
				areas[v] += (cot[last]*r3.Norm2(toNext) + cot[next]*r3.Norm2(toLast)) / 8
			}
		}
	}
	return areas
}

// meanCurvature returns the unsigned mean curvature of each vertex.
func meanCurvature(m *mesh.Mesh) []float64 {
	normals := make([]r3.Vec, len(m.Vertices))
	for face, f := range m.Faces {
		for k, cot := range cotangents(m, face) {
			from, to := f[(k+1)%3], f[(k+2)%3]
			pull := r3.Scale(cot, r3.Sub(m.Vertices[to], m.Vertices[from]))
			normals[from], normals[to] = r3.Add(normals[from], pull), r3.Sub(normals[to], pull)
		}
	}
	curvature := mixedAreas(m)
	for v, area := range curvature {
		if area > 0 {
			curvature[v] = math.Sqrt(r3.Norm2(normals[v])) / (4 * area)
		}
	}
	return curvature
}
