package decimate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
)

// guard limits the harm that one collapse or move may do.
type guard struct {
	// turn is the least cosine between a face's normals before and after.
	// Above zero it also forbids a face to look against the source.
	turn float64
	// quality is the least that the worst face may have, unless it had less before.
	quality float64
}

// guards are tried in order. The last one leaves only the topology to forbid a collapse.
var guards = []guard{{turn: 0.3, quality: 0.25}, {turn: 0, quality: 0.05}, {turn: -2, quality: 1e-6}, {turn: -2}}

// collapseTo collapses edges in rounds. Each round takes the cheapest edges that share no vertex.
func (r *remesher) collapseTo(ctx context.Context, faces int) {
	r.sumQuadrics(ctx)
	if r.Faces() > manyFaces {
		r.thin(ctx, max(manyFaces, faces+faces/2))
	}
	queue := make([]uint64, 0, 3*r.Faces()/2)
	for strictness := 0; strictness < len(guards) && r.Faces() > faces && ctx.Err() == nil; {
		before := r.Faces()
		queue = r.priceEdges(ctx, queue[:0])
		slices.Sort(queue)
		r.collapseCheapest(ctx, queue, strictness, faces)
		const stalled = 500
		if removed := before - r.Faces(); removed == 0 || removed < before/stalled && strictness < len(guards)-1 {
			strictness++
		}
		// Flips keep valences low, and free the collapses that slivers block.
		if r.Faces() < 4*faces || strictness > 0 {
			r.flipEdges(ctx)
		}
	}
}

func (r *remesher) local(v int) r3.Vec { return r3.Scale(1/r.size, r3.Sub(r.Positions[v], r.centre)) }

func (r *remesher) sumQuadrics(ctx context.Context) {
	r.quadrics = make([]quadric, len(r.Positions))
	for f := 0; f < r.Faces() && !cancelled(ctx, f); f++ {
		a, b, c := r.local(r.From(3*f)), r.local(r.From(3*f+1)), r.local(r.From(3*f+2))
		normal, _ := halfedge.Measure(a, b, c)
		third := r3.Dot(normal, r3.Cross(r3.Sub(b, a), r3.Sub(c, a))) / 6
		for k, p := range [3]r3.Vec{a, b, c} {
			q := surfaceQuadric(p, normal, third)
			r.quadrics[r.From(3*f+k)].add(&q)
		}
	}
}

// price returns where along h its two vertices would best meet, and the error of that.
func (r *remesher) price(h int) (t, cost float64) {
	a, b := r.From(h), r.To(h)
	sum := r.quadrics[a]
	sum.add(&r.quadrics[b])
	return sum.minimiseAlong(r.local(a), r.local(b))
}

// priceEdges lists every edge with its cost in the high bits and its halfedge in the low bits.
func (r *remesher) priceEdges(ctx context.Context, queue []uint64) []uint64 {
	for h := range r.Halfedges() {
		if cancelled(ctx, h) {
			return nil
		}
		if r.Leads(h) {
			_, cost := r.price(h)
			queue = append(queue, uint64(math.Float32bits(float32(max(0, cost))))<<32|uint64(h))
		}
	}
	return queue
}

// collapseCheapest works through the cheapest share of the edges that may collapse.
func (r *remesher) collapseCheapest(ctx context.Context, queue []uint64, strictness, faces int) {
	const share = 4
	merged := make([]bool, len(r.Positions))
	quota := len(queue)/share + 1
	for i, entry := range queue {
		if quota == 0 || r.Faces() <= faces || cancelled(ctx, i) {
			return
		}
		h := int(uint32(entry))
		if !r.Live(h) || merged[r.From(h)] || merged[r.To(h)] {
			quota--
		} else if kept := r.To(h); r.tryCollapse(h, guardFor(entry, queue[len(queue)/share], strictness)) {
			merged[kept] = true
			quota--
		}
	}
}

// guardFor eases the guard for an edge far cheaper than the typical one,
// or a tangle of tiny faces would stay and use up the budget.
func guardFor(entry, typical uint64, strictness int) guard {
	const overdue = 4
	cost, going := math.Float32frombits(uint32(entry>>32)), math.Float32frombits(uint32(typical>>32))
	for eased := 0; eased < 2 && overdue*cost < going; eased++ {
		strictness, cost = strictness+1, overdue*overdue*cost
	}
	return guards[min(strictness, len(guards)-1)]
}

func (r *remesher) tryCollapse(h int, limits guard) bool {
	if !r.CanCollapse(h) {
		return false
	}
	gone, kept := r.From(h), r.To(h)
	t, _ := r.price(h)
	nearer := gone
	if t > 0.5 {
		nearer = kept
	}
	meeting := r.project(nearer, r3.Add(r3.Scale(1-t, r.Positions[gone]), r3.Scale(t, r.Positions[kept])))
	effect := noChange()
	r.assess(&effect, gone, meeting, kept)
	r.assess(&effect, kept, meeting, gone)
	if !limits.allows(effect) {
		return false
	}
	r.merge(h)
	r.place(kept, meeting)
	return true
}

func (g guard) allows(collapse change) bool {
	return !(collapse.turn < g.turn || collapse.inverts && g.turn > 0 || collapse.after < min(g.quality, collapse.before/2))
}

func (r *remesher) merge(h int) {
	gone, kept := r.From(h), r.To(h)
	r.Collapse(h)
	r.quadrics[kept].add(&r.quadrics[gone])
	r.mergedInto[gone] = kept
}
