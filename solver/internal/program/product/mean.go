package product

import (
	"context"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Mean averages a value over all product triangles of two closed meshes, without storing them.
func Mean(ctx context.Context, a, b *mesh.Mesh, value func(Triangle) float64) (float64, error) {
	s := Layout(a, b)
	sums := make([]float64, len(s.cells))
	err := parallel.For(ctx, len(s.cells), func(c int) {
		triangle, sum := Triangle{A: s.A.corners(s.cells[c]), FaceA: s.cells[c].Face}, 0.0
		for _, walk := range s.walks[:s.partners(c)] {
			triangle.B, triangle.FaceB = s.B.corners(walk), walk.Face
			sum += value(triangle)
		}
		sums[c] = sum
	})
	total, count := 0.0, 0
	for c, sum := range sums {
		total, count = total+sum, count+s.partners(c)
	}
	return total / float64(count), err
}
