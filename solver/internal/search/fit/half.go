package fit

import (
	"slices"

	"meshmatch/solver/mesh"
)

// half is one direction of a map that is improved by matching nearest points in a shared space.
type half struct {
	embedding *embedding
	images    []mesh.SurfacePoint
	// residuals holds the squared distance from each vertex to its image.
	residuals []float32
	// returns holds for each vertex a vertex of the other level whose image is near it, or -1.
	returns []int32
}

func newHalf(r *rings, width int) half {
	n := len(r.level.Points)
	return half{
		embedding: newEmbedding(r, width), images: slices.Repeat([]mesh.SurfacePoint{mesh.Nowhere()}, n),
		residuals: make([]float32, n), returns: make([]int32, n),
	}
}

// prepare is called once the embedding has changed, and before either half matches.
func (h *half) prepare(other *half) {
	h.embedding.update()
	for v := range h.returns {
		h.returns[v] = -1
	}
	for u := range other.images {
		if image := &other.images[u]; image.Face >= 0 {
			h.returns[h.embedding.level.Heaviest(*image)] = int32(u)
		}
	}
}

// descend moves the image of a vertex to a closest point. It walks there over the surface,
// from a start, a second one that may be nil, or from a return, which keeps the map continuous and touching parts apart.
func (h *half) descend(v int, other *half, start, second *mesh.SurfacePoint) {
	vertices := make([]int32, 0, mostStarts)
	for _, p := range [...]*mesh.SurfacePoint{start, second} {
		if p != nil && p.Exists() {
			vertices = append(vertices, int32(other.embedding.level.Heaviest(*p)))
		}
	}
	if h.returns[v] >= 0 && !slices.Contains(vertices, h.returns[v]) {
		vertices = append(vertices, h.returns[v])
	}
	h.residuals[v] = other.embedding.descend(&h.images[v], h.embedding.row(v), vertices)
}
