package band

import (
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// AroundCompleted returns the band of the integer program around a map that Complete has made. Outside the overlap
// that map may stretch one edge across many, so the band also holds the vertices that an edge's image passes.
func AroundCompleted(pair shape.Pair, m shape.Map) product.Band {
	const radius = 1.2
	pairs := Around(pair, m, radius)
	alongEdges(pair, m.AToB, func(a, b int) { pairs[a] = append(pairs[a], int32(b)) })
	alongEdges(pair.Reversed(), m.BToA, func(b, a int) { pairs[a] = append(pairs[a], int32(b)) })
	for a := range pairs {
		slices.Sort(pairs[a])
		pairs[a] = slices.Compact(pairs[a])
	}
	return pairs
}

// alongEdges pairs each vertex of A with the vertices of B on the shortest paths from its image to those of its neighbours.
func alongEdges(pair shape.Pair, images []mesh.SurfacePoint, add func(a, b int)) {
	from, to := pair.A.Topology, pair.B.Topology
	parents, searched := make([]int, len(pair.B.Points)), make([]int, len(pair.B.Points))
	var queue []int
	for a, image := range images {
		start := pair.B.Heaviest(image)
		queue, searched[start] = append(queue[:0], start), a+1
		next := 0
		for _, h := range from.Outgoing(a) {
			goal := pair.B.Heaviest(images[from.To(int(h))])
			for ; searched[goal] != a+1; next++ {
				for _, step := range to.Outgoing(queue[next]) {
					if b := to.To(int(step)); searched[b] != a+1 {
						queue, searched[b], parents[b] = append(queue, b), a+1, queue[next]
					}
				}
			}
			for b := goal; b != start; b = parents[b] {
				add(a, b)
			}
		}
	}
}

// CompletedCost prices a product triangle by how far its corners lie from a map that Complete has made.
// Of the two directions it takes the nearer: where a whole limb shrinks into one face, only that one tells vertices apart.
func CompletedCost(pair shape.Pair, m shape.Map) product.Cost {
	onB, onA := newOffsets(pair.B.Mesh, m.AToB), newOffsets(pair.A.Mesh, m.BToA)
	const weight, degenerate = 4, 0.2
	distance := func(a, b int32) float32 {
		squared := min(onB.squared(a, b), onA.squared(b, a))
		return weight * squared / (1 + squared)
	}
	return energy.Descriptor{Pair: distance, Degenerate: degenerate, Even: true}.Cost(pair.A.Mesh, pair.B.Mesh)
}

// Unmatched returns a cost under which a product triangle on a patch pays a constant price for the real
// surface that it covers. It keeps a share of the given cost there, or all ways to cover a patch would tie.
func Unmatched(cost product.Cost, pair shape.Pair) product.Cost {
	// A well matched pair of faces costs about 1.
	const price, share = 2, 0.1
	a, b := newPatches(pair.A), newPatches(pair.B)
	return func(t product.Triangle) float32 {
		if !a.holds(t.FaceA, t.A) && !b.holds(t.FaceB, t.B) {
			return cost(t)
		}
		return price*(a.areas[t.FaceA+1]+b.areas[t.FaceB+1]) + share*cost(t)
	}
}

// patches tells the patches of a level from its real surface.
type patches struct {
	holes []int
	// inner marks the vertices that have no real face.
	inner []bool
	// areas holds the real area of face f over the mean at f+1, so that face -1 has none.
	areas []float32
}

func newPatches(l *shape.Level) *patches {
	p := &patches{holes: l.Source.Hole, inner: slices.Repeat([]bool{true}, len(l.Points)), areas: make([]float32, len(l.Mesh.Faces)+1)}
	for f, face := range l.Mesh.Faces {
		if p.holes[f] < 0 {
			p.areas[f+1] = float32(l.Mesh.FaceArea(f) * float64(len(l.Mesh.Faces)))
			p.inner[face[0]], p.inner[face[1]], p.inner[face[2]] = false, false, false
		}
	}
	return p
}

// holds reports whether a face, or else an edge or a vertex, lies on a patch.
func (p *patches) holds(face int32, corners [3]int32) bool {
	if face >= 0 {
		return p.holes[face] >= 0
	}
	return p.inner[corners[0]] || p.inner[corners[1]] || p.inner[corners[2]]
}
