package decimate

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/halfedge"
)

// polish improves the triangles without changing their number.
func (r *remesher) polish(ctx context.Context) {
	const rounds = 3
	for range rounds {
		r.flipEdges(ctx)
		for v := 0; v < len(r.Positions) && !cancelled(ctx, v); v++ {
			if r.Valence(v) > 0 {
				r.relax(v)
			}
		}
	}
}

// flipEdges flips each edge whose flip improves the triangles and the valences.
func (r *remesher) flipEdges(ctx context.Context) {
	const gentleFold, valenceWeight, regular = 0.5, 0.04, 6
	excess := func(v int) float64 { return float64(r.Valence(v) - regular) }
	for h := 0; h < r.Halfedges() && !cancelled(ctx, h); h++ {
		if !r.Leads(h) {
			continue
		}
		// This is the fall in the sum of squared excesses, within bounds so that a pole cannot buy a sliver.
		evener := 2*(excess(r.From(h))+excess(r.To(h))-excess(r.Apex(h))-excess(r.Apex(r.Twin(h)))) - 4
		if r.flipGain(h, gentleFold)+valenceWeight*min(4, max(-6, evener)) > 0 && r.CanFlip(h) {
			r.Flip(h)
		}
	}
}

// flipGain returns how much flipping h improves the worse of its faces. It is −∞ if the normals
// of the two faces, before or after, meet at a cosine below fold: the flip would dent the shape.
func (r *remesher) flipGain(h int, fold float64) float64 {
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
	// The flatter a face, the less its flip can move the surface.
	const thin = 0.3
	if before < thin && after > before {
		fold = math.Inf(-1)
	}
	if after < before/2 || r3.Dot(left, right) < fold || r3.Dot(near, far) < max(fold, -0.5) {
		return math.Inf(-1)
	}
	return after - before
}

// relax slides v along the source towards the middle of its neighbours, or out to the end of a tip.
func (r *remesher) relax(v int) {
	p := r.Positions[v]
	var normal, centre r3.Vec
	area := 0.0
	for h := range r.Around(v) {
		b, c := r3.Sub(r.Positions[r.To(h)], p), r3.Sub(r.Positions[r.Apex(h)], p)
		n := r3.Cross(b, c)
		weight := math.Sqrt(r3.Norm2(n))
		normal, centre, area = r3.Add(normal, n), r3.Add(centre, r3.Scale(weight, r3.Add(b, c))), area+weight
	}
	length := math.Sqrt(r3.Norm2(normal))
	if length == 0 {
		return
	}
	normal, centre = r3.Scale(1/length, normal), r3.Scale(1/(2*area), centre)
	height := r3.Dot(centre, normal)
	step := r3.Sub(centre, r3.Scale(height, normal))
	const pointed = 0.6
	if flatness := length / area; flatness < pointed && height < 0 {
		step = r3.Scale(-0.5, centre)
	}
	const leastTurn, fair = 0.5, 0.3
	target := r.project(v, r3.Add(p, step))
	effect := noChange()
	r.assess(&effect, v, r.source.Mesh.Position(target), -1)
	if effect.turn > leastTurn && effect.after >= min(fair, effect.before) {
		r.place(v, target)
	}
}
