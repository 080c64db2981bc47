package decimate

import (
	"context"
	"slices"
)

// A mesh with more faces than manyFaces is thinned before it is decimated with care.
const manyFaces = 100_000

// thin is a quicker collapseTo for edges so short that their order and the place where their ends meet hardly matter.
// It sorts nothing and moves no vertex.
func (r *remesher) thin(ctx context.Context, faces int) {
	const samples, share, stalled = 2000, 0.4, 20
	queue := make([]uint64, 0, 3*r.Faces()/2)
	for r.Faces() > faces {
		before, merged := r.Faces(), make([]bool, len(r.Positions))
		if queue = r.priceEdges(ctx, queue[:0]); len(queue) == 0 {
			return
		}
		sample := make([]uint64, samples)
		for i := range sample {
			sample[i] = queue[i*len(queue)/samples]
		}
		slices.Sort(sample)
		// A round that stopped half way would leave one end of the mesh finer.
		limit := sample[int(samples*min(share, 1.5*float64(before-faces)/float64(before)))]
		for i, entry := range queue {
			if cancelled(ctx, i) {
				return
			}
			if h := int(uint32(entry)); entry <= limit && r.Live(h) && !merged[r.From(h)] && !merged[r.To(h)] {
				if t, _ := r.price(h); t < 0.5 {
					h = r.Twin(h)
				}
				kept := r.To(h)
				merged[kept] = r.tryMerge(h)
			}
		}
		if before-r.Faces() < before/stalled {
			return
		}
	}
}

// tryMerge moves the start of h onto its end.
func (r *remesher) tryMerge(h int) bool {
	gone, kept, effect := r.From(h), r.To(h), noChange()
	if r.assess(&effect, gone, r.onSource[kept], kept); !guards[0].allows(effect) || !r.CanCollapse(h) {
		return false
	}
	r.merge(h)
	return true
}
