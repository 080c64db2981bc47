package detail

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// unfold mends the small folds that nearest points leave in a crease. It moves the fitted images around each
// towards the middle of their neighbours', but for those on a rim.
func (s *side) unfold(other *side) {
	const rounds = 12
	free := slices.Clone(s.active)
	for h := range 3 * len(s.faces) {
		if v := s.skin.Topology.From(h); free[v] {
			free[v] = s.skin.Topology.Twin(h) >= 0 && s.amidImages(v)
		}
	}
	suspects := slices.DeleteFunc(slices.Clone(s.skin.Mesh.Faces), func(face [3]int) bool { return !free[face[0]] && !free[face[1]] && !free[face[2]] })
	for range rounds {
		for _, face := range suspects {
			corners := r3.Triangle{}
			for k, v := range face {
				corners[k] = other.Mesh.Position(s.images[v])
			}
			if r3.Dot(corners.Normal(), other.Mesh.Interpolate(other.normals, s.images[face[0]])) > 0 {
				continue
			}
			for _, v := range face {
				if free[v] {
					s.images[v] = other.closest(other.skin, s.images[v], s.amidNeighbours(v, other), r3.Vec{})
				}
			}
		}
	}
}

func (s *side) amidNeighbours(v int, other *side) (middle r3.Vec) {
	around := s.skin.Topology.Outgoing(v)
	for _, h := range around {
		middle = vec.AddScaled(middle, 1/float64(len(around)), other.Mesh.Position(s.images[s.skin.Topology.To(int(h))]))
	}
	return middle
}
