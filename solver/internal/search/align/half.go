package align

import (
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// half is one direction of a map that is improved by matching nearest points in a shared space.
type half struct {
	level     *shape.Level
	embedding *Embedding
	images    []mesh.SurfacePoint
	// residuals holds the squared distance from each vertex to its image.
	residuals []float32
	// returns holds for each vertex a vertex of the other level whose image is near it.
	returns []int32
}

func newHalf(level *shape.Level, images []mesh.SurfacePoint, width int) half {
	return half{
		level: level, embedding: NewEmbedding(level, width), images: slices.Clone(images),
		residuals: make([]float32, len(images)), returns: make([]int32, len(images)),
	}
}

// prepare is called once the embedding has changed, and before either half matches.
func (h *half) prepare(other *half) {
	h.embedding.Update()
	for v, image := range h.images {
		h.returns[v] = int32(other.level.Heaviest(image))
	}
	for u, image := range other.images {
		h.returns[h.level.Heaviest(image)] = int32(u)
	}
}

// match moves each image to a closest point. It walks there from the old image or from a return, which keeps the map continuous.
func (h *half) match(other *half) {
	for v, image := range h.images {
		h.images[v], h.residuals[v] = other.embedding.Descend(h.embedding.Row(v), int32(other.level.Heaviest(image)), h.returns[v])
	}
}
