package shape

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// cluster is some vertices within a sphere.
type cluster struct {
	vertices []int32
	centre   r3.Vec
	radius   float64
}

// logThickness is Descriptors.Thickness before smoothing. It is quick if vertices that follow each other in order are mostly near.
func logThickness(l *Level, order []int32) []float64 {
	const thinnest, thickest, clusterSize = 0.003, 0.5, 24
	positions := l.Mesh.Vertices
	var clusters []cluster
	for vertices := range slices.Chunk(order, clusterSize) {
		c := cluster{vertices: vertices}
		for _, v := range vertices {
			c.centre = vec.AddScaled(c.centre, 1/float64(len(vertices)), positions[v])
		}
		for _, v := range vertices {
			c.radius = max(c.radius, vec.Distance(c.centre, positions[v]))
		}
		clusters = append(clusters, c)
	}
	thickness := make([]float64, len(order))
	for i, v := range order {
		p, radius, normal := positions[v], thickest, l.Normals[v]
		for _, part := range [2][]cluster{clusters[i/clusterSize:], clusters[:i/clusterSize]} {
			for k := range part {
				c := &part[k]
				if r3.Norm2(r3.Sub(vec.AddScaled(p, -radius, normal), c.centre)) > vec.Square(radius+c.radius) {
					continue
				}
				for _, u := range c.vertices {
					offset := r3.Sub(p, positions[u])
					depth, squared := r3.Dot(offset, normal), r3.Norm2(offset)
					// Only the far wall counts: a bump beside the vertex would stop the ball at once.
					if squared < 2*depth*radius && r3.Dot(l.Normals[u], normal) < 0 {
						radius = squared / (2 * depth)
					}
				}
			}
		}
		thickness[v] = math.Log(max(radius, thinnest))
	}
	return thickness
}
