package decimate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// polish improves the triangles without changing their number.
func (r *remesher) polish(ctx context.Context) {
	const rounds = 3
	for range rounds {
		r.flipEdges(ctx)
		r.replaceSlivers()
		r.extendTips()
		for v := 0; v < len(r.Positions) && !cancelled(ctx, v); v++ {
			if r.Valence(v) > 0 {
				r.relax(v)
			}
		}
	}
}

// replaceSlivers collapses the shortest edge of each face that flips could not mend, as happens
// along a sharp rim, and makes up the count by splitting the longest edges.
func (r *remesher) replaceSlivers() {
	const mostPasses = 3
	collapsed := 0
	byLength := func(g, h int) int { return cmp.Compare(r.Length(g), r.Length(h)) }
	for pass, before := 0, -1; collapsed > before && pass < mostPasses; pass++ {
		before = collapsed
		for h := 0; h < r.Halfedges(); h += 3 {
			if !r.Live(h) {
				continue
			}
			if _, quality := halfedge.Measure(r.Positions[r.From(h)], r.Positions[r.To(h)], r.Positions[r.Apex(h)]); quality >= sliver {
				continue
			}
			if shortest := slices.MinFunc([]int{h, h + 1, h + 2}, byLength); r.CanCollapse(shortest) {
				r.mergedInto[r.From(shortest)] = r.To(shortest)
				r.Collapse(shortest)
				collapsed++
			}
		}
	}
	for collapsed > 0 {
		var edges []int
		for h := range r.Halfedges() {
			if r.Leads(h) {
				edges = append(edges, h)
			}
		}
		slices.SortFunc(edges, byLength)
		for _, h := range edges[max(0, len(edges)-collapsed):] {
			r.split(h)
			collapsed--
		}
	}
}

// flipEdges flips each edge whose flip improves the triangles and the valences.
func (r *remesher) flipEdges(ctx context.Context) {
	const gentleFold, thin, valenceWeight, regular = 0.5, 0.3, 0.04, 6
	excess := func(v int) float64 { return float64(r.Valence(v) - regular) }
	for h := 0; h < r.Halfedges() && !cancelled(ctx, h); h++ {
		if !r.Leads(h) {
			continue
		}
		// This is the fall in the sum of squared excesses, within bounds so that a pole cannot buy a sliver.
		evener := 2*(excess(r.From(h))+excess(r.To(h))-excess(r.Apex(h))-excess(r.Apex(r.Twin(h)))) - 4
		if r.flipGain(h, gentleFold, thin)+valenceWeight*min(4, max(-6, evener)) > 0 && r.CanFlip(h) {
			r.Flip(h)
		}
	}
}

// flipGain returns how much flipping h improves the worse of its faces. It is −∞ if the normals
// of the two faces, before or after, meet at a cosine below fold: the flip would dent the shape.
// A face of less quality than thin is exempt, since its flip hardly moves the surface.
func (r *remesher) flipGain(h int, fold, thin float64) float64 {
	a, b, c, d := r.Diamond(h)
	left, leftQuality := halfedge.Measure(a, b, c)
	right, rightQuality := halfedge.Measure(b, a, d)
	const good = 0.9
	before := min(leftQuality, rightQuality)
	if before > good {
		return math.Inf(-1)
	}
	near, nearQuality := halfedge.Measure(d, c, a)
	far, farQuality := halfedge.Measure(c, d, b)
	after := min(nearQuality, farQuality)
	if before < thin && after > before {
		fold = math.Inf(-1)
	}
	if after < before/2 || r3.Dot(left, right) < fold || r3.Dot(near, far) < max(fold, -0.5) {
		return math.Inf(-1)
	}
	return after - before
}

// fan returns the unit normal at v, the offset from v to the middle of its neighbours, and whether v is a tip.
func (r *remesher) fan(v int) (normal, middle r3.Vec, tip bool) {
	p, area := r.Positions[v], 0.0
	for h := range r.Around(v) {
		b, c := r3.Sub(r.Positions[r.To(h)], p), r3.Sub(r.Positions[r.Apex(h)], p)
		n := r3.Cross(b, c)
		weight := math.Sqrt(r3.Norm2(n))
		normal, middle, area = r3.Add(normal, n), r3.Add(middle, r3.Scale(weight, r3.Add(b, c))), area+weight
	}
	length := math.Sqrt(r3.Norm2(normal))
	if length == 0 || area == 0 {
		return r3.Vec{}, r3.Vec{}, false
	}
	const pointed = 0.6
	return r3.Scale(1/length, normal), r3.Scale(1/(2*area), middle), length < pointed*area && r3.Dot(middle, normal) < 0
}

// relax slides v along the source towards the middle of its neighbours. A tip stays.
func (r *remesher) relax(v int) {
	if normal, middle, tip := r.fan(v); !tip {
		const fair = 0.3
		step := r3.Sub(middle, r3.Scale(r3.Dot(middle, normal), normal))
		r.tryMove(v, r.project(v, r3.Add(r.Positions[v], step)), guard{turn: 0.5, quality: fair})
	}
}

// extendTips moves each tip out to the farthest vertex that was merged into it, since collapses shorten limbs.
func (r *remesher) extendTips() {
	type reach struct {
		outward, farthest r3.Vec
		vertex            int
	}
	tips := make([]*reach, len(r.Positions))
	for v, p := range r.Positions {
		if _, middle, tip := r.fan(v); tip {
			tips[v] = &reach{outward: r3.Scale(-1, middle), farthest: p, vertex: -1}
		}
	}
	for v, p := range r.source.Mesh.Vertices {
		if tip := tips[r.heir(v)]; tip != nil && r3.Dot(r3.Sub(p, tip.farthest), tip.outward) > 0 {
			tip.farthest, tip.vertex = p, v
		}
	}
	for v, tip := range tips {
		if tip == nil || tip.vertex < 0 {
			continue
		}
		limits := guard{turn: 0.3, quality: 0.18}
		end := r.source.Closest(int(r.source.Topology.Outgoing(tip.vertex)[0])/3, tip.farthest, r3.Vec{})
		if !r.tryMove(v, end, limits) {
			r.tryMove(v, r.project(v, r3.Scale(0.5, r3.Add(r.Positions[v], tip.farthest))), limits)
		}
	}
}

func (r *remesher) tryMove(v int, target mesh.SurfacePoint, limits guard) bool {
	effect := noChange()
	r.assess(&effect, v, target, -1)
	if effect.turn < limits.turn || effect.inverts || effect.after < min(limits.quality, effect.before) {
		return false
	}
	r.place(v, target)
	return true
}
