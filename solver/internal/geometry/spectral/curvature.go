package spectral

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// MeanCurvature returns the signed mean curvature at each vertex, from the dihedral angles
// of its edges: 1/r on a sphere of radius r, negative in a hollow. It is noisy until smoothed.
func MeanCurvature(m *mesh.Mesh, topology *mesh.Topology, mass []float64) []float64 {
	curvature := make([]float64, len(m.Vertices))
	for h := range 3 * len(m.Faces) {
		twin := topology.Twin(h)
		if twin < h {
			continue
		}
		from, to := topology.From(h), topology.To(h)
		edge := r3.Sub(m.Vertices[to], m.Vertices[from])
		length := r3.Norm(edge)
		left, right := m.AreaNormal(h/3), m.AreaNormal(twin/3)
		angle := math.Atan2(r3.Dot(r3.Cross(left, right), edge), length*r3.Dot(left, right))
		curvature[from] += angle * length / (4 * mass[from])
		curvature[to] += angle * length / (4 * mass[to])
	}
	return curvature
}
