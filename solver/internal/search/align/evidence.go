package align

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Evidence says how hard it is to bend two shapes into each other. Each field is a mean over both.
type Evidence struct {
	// Gap is the distance that is left between a vertex and its image, normals and features included.
	Gap float64
	// Normals is the difference that is left between their normals.
	Normals float64
	// Strain is how far edges are from being only turned, relative to their length.
	Strain float64
	// Turn is how fast the rotations change along the surface.
	Turn float64
}

// Evidence rates the fit as it is after Run.
func (f *Fit) Evidence() Evidence {
	var e Evidence
	for _, s := range f.sides {
		b, rest := s.bender, s.level.Mesh.Vertices
		for v, area := range s.level.Areas {
			turn, size := 0.0, tiny
			for _, u := range s.embedding.ring(v) {
				turn += max(0, 3-b.rotations[v].Dot(&b.rotations[u]))
				size += r3.Norm2(r3.Sub(rest[u], rest[v]))
			}
			weight, other := area/2, s.other.level
			e.Gap += weight * math.Sqrt(float64(s.residuals[v]))
			e.Normals += weight * r3.Norm(r3.Sub(b.rotations[v].Apply(s.level.Normals[v]), other.Mesh.Interpolate(other.Normals, s.images[v])))
			e.Strain += weight * b.strain(v, 1)
			e.Turn += weight * math.Sqrt(turn/size)
		}
	}
	return e
}
