// Package overlapping measures how much of a mesh a map covers, alike for a match and for another tool's map.
package overlapping

import "meshmatch/solver/mesh"

// Share returns the share of a mesh's area whose vertices have an image.
func Share(m *mesh.Mesh, images []mesh.SurfacePoint) float64 {
	matched, total := 0.0, 0.0
	for v, area := range m.VertexAreas() {
		if total += area; images[v].Exists() {
			matched += area
		}
	}
	return matched / total
}
