package decimate

import (
	"context"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
)

// refine splits edges until none is much longer than edge and there are faces to spare.
func (r *remesher) refine(ctx context.Context, edge float64, faces int) {
	const tooLong, spare, tighten = 1.6, 1.25, 0.8
	limit := tooLong * edge
	// A needle of a mesh would need any number of faces to have short edges.
	for most := 4 * (r.Faces() + 4*faces); r.Faces() < most && ctx.Err() == nil; {
		if r.splitLongerThan(ctx, limit) {
			continue
		}
		if float64(r.Faces()) >= spare*float64(faces) {
			return
		}
		limit *= tighten
	}
}

// splitLongerThan halves the long edges once and reports whether there were any.
func (r *remesher) splitLongerThan(ctx context.Context, limit float64) bool {
	first := len(r.Positions)
	for h := range r.Halfedges() {
		if cancelled(ctx, h) {
			break
		}
		if !r.Leads(h) || r.From(h) >= first || r.To(h) >= first || r.Length(h) <= limit {
			continue
		}
		r.split(h)
	}
	// Flips keep a sliver from being split into ever more slivers.
	for v := first; v < len(r.Positions) && !cancelled(ctx, v); v++ {
		r.shortenRing(v)
	}
	return len(r.Positions) > first
}

// split puts a vertex at the middle of h, and finds it on the source.
func (r *remesher) split(h int) {
	from, to := r.From(h), r.To(h)
	v := r.Split(h)
	middle := r.Positions[v]
	p, q := r.project(from, middle), r.project(to, middle)
	if r3.Norm2(r3.Sub(r.source.Mesh.Position(q), middle)) < r3.Norm2(r3.Sub(r.source.Mesh.Position(p), middle)) {
		p = q
	}
	r.onSource, r.mergedInto = append(r.onSource, p), append(r.mergedInto, v)
}

// shortenRing flips those edges around v whose flip is shorter and leaves the shape as it is.
func (r *remesher) shortenRing(v int) {
	var ring []int
	for h := range r.Around(v) {
		ring = append(ring, halfedge.Next(h))
	}
	for _, h := range ring {
		const flat = 0.95
		if _, _, c, d := r.Diamond(h); r3.Norm(r3.Sub(c, d)) < r.Length(h) && r.flipGain(h, flat, sliver) > 0 && r.CanFlip(h) {
			r.Flip(h)
		}
	}
}
