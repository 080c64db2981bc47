package hypothesis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/align"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/shape"
)

// trunk is a level with a weight for how central each vertex is. Limbs move, but
// the trunk keeps its form, so that the trunks of two poses can be aligned rigidly.
type trunk struct {
	*shape.Level
	// centrality is 1 at the vertex that is nearest to all others, and falls along the limbs.
	centrality []float64
	// weights is centrality times area, and sums to 1.
	weights []float64
	centre  r3.Vec
}

func newTrunk(ctx context.Context, l *shape.Level) (*trunk, error) {
	table, err := distanceTable(ctx, l)
	if err != nil {
		return nil, err
	}
	t := &trunk{Level: l, centrality: remoteness(l, table), weights: make([]float64, len(table))}
	least := floats.Min(t.centrality)
	for v, distance := range t.centrality {
		t.centrality[v] = math.Pow(least/distance, float64(3))
	}
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	thickness := l.Sample(d.Level, d.Thickness)[0]
	floats.MulTo(t.weights, t.centrality, l.Areas)
	usual := floats.Dot(t.weights, thickness) / floats.Sum(t.weights)
	for v, logarithm := range thickness {
		t.centrality[v] *= math.Exp(float64(2) * min(0, logarithm-usual))
	}
	floats.MulTo(t.weights, t.centrality, l.Areas)
	floats.Scale(1/floats.Sum(t.weights), t.weights)
	for v, p := range l.Mesh.Vertices {
		t.centre = r3.Add(t.centre, r3.Scale(t.weights[v], p))
	}
	return t, nil
}

// axes returns the principal axes of the trunk, as a right-handed frame.
func (t *trunk) axes() [3]r3.Vec {
	moments := mat.NewSymDense(3, nil)
	for v, p := range t.Mesh.Vertices {
		p = r3.Sub(p, t.centre)
		moments.SymRankOne(moments, t.weights[v], mat.NewVecDense(3, []float64{p.X, p.Y, p.Z}))
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(moments, true) {
		return align.Identity()
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	axis := func(k int) r3.Vec { return r3.Vec{X: vectors.At(0, k), Y: vectors.At(1, k), Z: vectors.At(2, k)} }
	return [3]r3.Vec{axis(0), axis(1), r3.Cross(axis(0), axis(1))}
}

// pose is a rigid motion that lays the trunk of A on that of B.
type pose struct {
	rotation align.Matrix
	shift    r3.Vec
	misfit   float64
}

// trunks searches for poses.
type trunks struct {
	a, b   *trunk
	prices *prices
}

// poses returns the distinct poses that iterated closest points reach from
// the 24 ways to lay principal axes on each other, best first.
func (t trunks) starts() []pose {
	var all []pose
	from, axes := t.a.axes(), t.b.axes()
	for i := range 6 {
		for j := range 6 {
			if i/2 == j/2 {
				continue
			}
			x, y := r3.Scale(float64(1-i%2*2), axes[i/2]), r3.Scale(float64(1-j%2*2), axes[j/2])
			var p pose
			for k, to := range [3]r3.Vec{x, y, r3.Cross(x, y)} {
				p.rotation.AddOuter(to, from[k])
			}
			p.shift = r3.Sub(t.b.centre, p.rotation.Apply(t.a.centre))
			all = append(all, p)
		}
	}
	return all
}

func (t trunks) settle(ctx context.Context, all []pose) ([]pose, error) {
	err := parallel.For(ctx, len(all), func(i int) {
		for range 10 {
			all[i] = t.improve(all[i])
		}
	})
	slices.SortStableFunc(all, func(p, q pose) int { return cmp.Compare(p.misfit, q.misfit) })
	var distinct []pose
	for _, p := range all {
		if !slices.ContainsFunc(distinct, p.resembles) {
			distinct = append(distinct, p)
		}
	}
	return distinct, err
}

func (p pose) resembles(q pose) bool {
	return p.rotation.Dot(&q.rotation) > 1+2*math.Cos(float64(70)*math.Pi/180)
}

// gaps calls visit with the squared distance of each pair of vertices under a pose, normals included.
func (t trunks) gaps(p pose, visit func(a int, gaps []float64)) {
	normalWeight := math.Pow(0.08, 2)
	gaps := make([]float64, len(t.b.Points))
	for a, position := range t.a.Mesh.Vertices {
		position, normal := r3.Add(p.rotation.Apply(position), p.shift), p.rotation.Apply(t.a.Normals[a])
		for b, q := range t.b.Mesh.Vertices {
			gaps[b] = r3.Norm2(r3.Sub(position, q)) + normalWeight*r3.Norm2(r3.Sub(normal, t.b.Normals[b]))
		}
		visit(a, gaps)
	}
}

// improve matches each vertex of both trunks to its nearest, and returns the pose that suits these matches.
func (t trunks) improve(p pose) pose {
	type match struct {
		a, b        int
		gap, weight float64
	}
	matches := slices.Repeat([]match{{gap: math.Inf(1)}}, len(t.a.Points)+len(t.b.Points))
	ofA, ofB := matches[:len(t.a.Points)], matches[len(t.a.Points):]
	priceLength := 0.15
	t.gaps(p, func(a int, gaps []float64) {
		for b, price := range t.prices.row(a) {
			length := priceLength * float64(price)
			gap := gaps[b] + length*length
			if gap < ofA[a].gap {
				ofA[a] = match{a, b, gap, t.a.weights[a]}
			}
			if gap < ofB[b].gap {
				ofB[b] = match{a, b, gap, t.b.weights[b]}
			}
		}
	})
	var next pose
	var centreA, centreB r3.Vec
	total := 0.0
	for i, m := range matches {
		const near = 0.05
		distance := math.Sqrt(m.gap + near*near)
		next.misfit += m.weight * distance / 2
		weight := m.weight / distance
		matches[i].weight, total = weight, total+weight
		centreA, centreB = r3.Add(centreA, r3.Scale(weight, t.a.Mesh.Vertices[m.a])), r3.Add(centreB, r3.Scale(weight, t.b.Mesh.Vertices[m.b]))
	}
	centreA, centreB = r3.Scale(1/total, centreA), r3.Scale(1/total, centreB)
	var covariance align.Matrix
	for _, m := range matches {
		covariance.AddOuter(r3.Scale(m.weight, r3.Sub(t.b.Mesh.Vertices[m.b], centreB)), r3.Sub(t.a.Mesh.Vertices[m.a], centreA))
		covariance.AddOuter(r3.Scale(m.weight*math.Pow(0.08, 2), t.b.Normals[m.b]), t.a.Normals[m.a])
	}
	next.rotation = covariance.Rotation()
	next.shift = r3.Sub(centreB, next.rotation.Apply(centreA))
	return next
}

// favouring returns the prices raised for central vertices that a pose leaves far apart.
func (t trunks) favouring(p pose) *prices {
	raised := t.prices.clone()
	weight, far := float64(3), 0.2
	t.gaps(p, func(a int, gaps []float64) {
		row := raised.row(a)
		for b, gap := range gaps {
			row[b] += float32(weight * (t.a.centrality[a] + t.b.centrality[b]) / 2 * gap / (gap + far*far))
		}
	})
	return raised
}

func newTrunks(ctx context.Context, p *prices) (trunks, error) {
	a, b, err := shape.Both(ctx, p.pair.A, p.pair.B, func(l *shape.Level) (*trunk, error) { return newTrunk(ctx, l) })
	return trunks{a: a, b: b, prices: p}, err
}

// posedPrices returns the described prices as they favour each of the best poses.
func (s *search) posedPrices(ctx context.Context, most int) ([]*prices, error) {
	dense, err := newTrunks(ctx, s.described)
	if err != nil {
		return nil, err
	}
	if s.Aligned {
		return []*prices{dense.favouring(pose{rotation: align.Identity(), shift: r3.Sub(dense.b.centre, dense.a.centre)})}, nil
	}
	poses, err := dense.settle(ctx, dense.starts())
	if err != nil {
		return nil, err
	}
	if poses, err = s.polish(ctx, poses[:min(len(poses), most+1)]); err != nil {
		return nil, err
	}
	var posed []*prices
	for i, p := range poses[:min(len(poses), most)] {
		if i < 2 || p.misfit < 1.2*poses[0].misfit {
			posed = append(posed, dense.favouring(p))
		}
	}
	return posed, nil
}

// polish settles poses again on the coarse levels. The dense ones are too angular to turn a round trunk exactly.
func (s *search) polish(ctx context.Context, poses []pose) ([]pose, error) {
	described, err := describedPrices(ctx, s.coarse, s.Options)
	if err != nil {
		return nil, err
	}
	coarse, err := newTrunks(ctx, described)
	if err != nil {
		return nil, err
	}
	return coarse.settle(ctx, poses)
}
