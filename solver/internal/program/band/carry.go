package band

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/mesh"
)

// MapOf sends each vertex of either level to the middle of its partners. A vertex without
// any, as an incomplete solution leaves them, has no image.
func MapOf(pair shape.Pair, pairs []ilp.Pair) shape.Map {
	reversed := make([]ilp.Pair, len(pairs))
	for i, p := range pairs {
		reversed[i] = ilp.Pair{A: p.B, B: p.A, Weight: p.Weight}
	}
	return shape.Map{AToB: middles(pair, pairs), BToA: middles(pair.Reversed(), reversed)}
}

func middles(pair shape.Pair, pairs []ilp.Pair) []mesh.SurfacePoint {
	type partners struct {
		position, normal r3.Vec
		weight           float64
		heaviest         ilp.Pair
	}
	of := make([]partners, len(pair.A.Mesh.Vertices))
	for _, p := range pairs {
		sum, weight := &of[p.A], float64(p.Weight)
		sum.position = r3.Add(sum.position, r3.Scale(weight, pair.B.Mesh.Vertices[p.B]))
		sum.normal = r3.Add(sum.normal, r3.Scale(weight, pair.B.Normals[p.B]))
		if sum.weight += weight; p.Weight > sum.heaviest.Weight {
			sum.heaviest = p
		}
	}
	images := make([]mesh.SurfacePoint, len(of))
	for a, sum := range of {
		images[a] = mesh.Nowhere()
		if sum.weight > 0 {
			start := pair.B.Points[sum.heaviest.B].Face
			images[a] = pair.B.Closest(start, r3.Scale(1/sum.weight, sum.position), r3.Scale(1/sum.weight, sum.normal))
		}
	}
	return images
}
