package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/answer"
)

// pose is a rigid motion that lays the trunk of A on that of B.
type pose struct {
	rotation rigid.Matrix
	shift    r3.Vec
	misfit   float64
}

const (
	poseSteps = 10
	// Poses within this angle lead to the same answer.
	sameAngle = 70 * math.Pi / 180
	// The best two poses are always tried, and a later one only below this ratio of misfits.
	hopelessMisfit = 1.2
	// These are the distances that a unit of difference between normals, and a unit of price, count as.
	normalLength, priceLength = 0.08, 0.15
	// posePrice is what two central vertices cost at most for lying apart. They cost half of it at farApart.
	posePrice, farApart = 3, 0.2
)

// ByDescriptors proposes no pose, for a trunk that is bent out of all shape.
var ByDescriptors = outlined(byDescriptors)

func byDescriptors(_ context.Context, _ *Scene, o *outlines) ([]program, error) {
	const unposedDoubt = 0.1
	return []program{{prices: o.dense, doubt: unposedDoubt, spectralSizes: o.spectralSizes()}}, nil
}

// ByTrunks proposes each likely pose of the trunks.
var ByTrunks = outlined(byTrunks)

func byTrunks(ctx context.Context, s *Scene, o *outlines) ([]program, error) {
	dense, err := newTrunks(ctx, o.dense)
	if err != nil {
		return nil, err
	}
	if s.Aligned {
		return []program{{prices: dense.favouring(dense.centred(rigid.Identity())), spectralSizes: o.spectralSizes()}}, nil
	}
	poses, err := dense.settle(ctx, dense.starts())
	if err != nil {
		return nil, err
	}
	// The dense levels are too angular to turn a round trunk exactly.
	if poses, err = o.trunks.settle(ctx, poses[:min(len(poses), s.budget().poses+1)]); err != nil {
		return nil, err
	}
	var programs []program
	for i, p := range poses[:min(len(poses), s.budget().poses)] {
		if ratio := p.misfit / poses[0].misfit; i < 2 || ratio < hopelessMisfit {
			programs = append(programs, program{prices: dense.favouring(p), doubt: ratio - 1, spectralSizes: o.spectralSizes()})
		}
	}
	return programs, nil
}

// ByFinerTrunks is ByTrunks on other, finer levels, for a doubtful answer.
// Where a thin limb ends up depends much on the few triangles that it has.
var ByFinerTrunks = outlined(byFinerTrunks)

func byFinerTrunks(ctx context.Context, s *Scene, o *outlines) ([]program, error) {
	if s.Effort == shape.Draft || len(s.Found) > 0 && s.Found[0].Score < answer.Doubtful {
		return nil, nil
	}
	pair, err := shape.ResampledPair(ctx, s.A, s.B, s.budget().faces*6/5)
	if err != nil {
		return nil, err
	}
	finer := *o
	if finer.dense, err = describedPrices(ctx, pair, s.Given); err != nil {
		return nil, err
	}
	return byTrunks(ctx, s, &finer)
}

// trunks searches for poses.
type trunks struct {
	a, b   *trunk
	prices *prices
	// handicaps holds the prices as squared distances, by vertex of A and by vertex of B.
	handicaps [2][][]float32
}

func newTrunks(ctx context.Context, p *prices) (trunks, error) {
	a, b, err := shape.Both(ctx, p.pair.A, p.pair.B, func(l *shape.Level) (*trunk, error) { return newTrunk(ctx, l) })
	t, sizes := trunks{a: a, b: b, prices: p}, [2]int{len(p.pair.A.Points), len(p.pair.B.Points)}
	for side, size := range sizes {
		for range size {
			t.handicaps[side] = append(t.handicaps[side], make([]float32, kernel.Padded(sizes[1-side])))
		}
	}
	for a, handicaps := range t.handicaps[0] {
		for b, price := range p.row(a) {
			handicaps[b] = priceLength * priceLength * price * price
			t.handicaps[1][b][a] = handicaps[b]
		}
	}
	return t, err
}

// centred returns the pose with a rotation that lays the centres on each other.
func (t trunks) centred(rotation rigid.Matrix) pose {
	return pose{rotation: rotation, shift: r3.Sub(t.b.centre, rotation.Apply(t.a.centre))}
}

// starts returns the 24 poses that lay the principal axes on each other.
func (t trunks) starts() []pose {
	var poses []pose
	from, axes := t.a.axes(), t.b.axes()
	directions := [6]r3.Vec{axes[0], axes[1], axes[2], r3.Scale(-1, axes[0]), r3.Scale(-1, axes[1]), r3.Scale(-1, axes[2])}
	for i, x := range directions {
		for j, y := range directions {
			if i%3 == j%3 {
				continue
			}
			var rotation rigid.Matrix
			for k, to := range [3]r3.Vec{x, y, r3.Cross(x, y)} {
				rotation.AddOuter(to, from[k])
			}
			poses = append(poses, t.centred(rotation))
		}
	}
	return poses
}

// settle improves poses by iterated closest points, and returns the distinct ones, best first.
func (t trunks) settle(ctx context.Context, poses []pose) ([]pose, error) {
	err := parallel.For(ctx, len(poses), func(i int) {
		for range poseSteps {
			poses[i] = t.poseFor(t.nearest(poses[i]))
		}
	})
	slices.SortStableFunc(poses, func(p, q pose) int { return cmp.Compare(p.misfit, q.misfit) })
	var distinct []pose
	for _, p := range poses {
		if !slices.ContainsFunc(distinct, p.resembles) {
			distinct = append(distinct, p)
		}
	}
	return distinct, err
}

func (p pose) resembles(q pose) bool { return p.rotation.Dot(&q.rotation) > 1+2*math.Cos(sameAngle) }

// contact is a vertex of each trunk, with their squared distance.
type contact struct {
	a, b        int
	gap, weight float64
}

// nearest pairs each vertex of both trunks with the one that is nearest in place, normal and price.
func (t trunks) nearest(p pose) []contact {
	contacts, back := make([]contact, 0, len(t.a.Points)+len(t.b.Points)), p.rotation.Transposed()
	for a, position := range t.a.Mesh.Vertices {
		b, gap := t.b.cloud.Nearest(new(oriented(r3.Add(p.rotation.Apply(position), p.shift), p.rotation.Apply(t.a.Normals[a]))), t.handicaps[0][a])
		contacts = append(contacts, contact{a, b, float64(gap), t.a.weights[a]})
	}
	for b, position := range t.b.Mesh.Vertices {
		a, gap := t.a.cloud.Nearest(new(oriented(back.Apply(r3.Sub(position, p.shift)), back.Apply(t.b.Normals[b]))), t.handicaps[1][b])
		contacts = append(contacts, contact{a, b, float64(gap), t.b.weights[b]})
	}
	return contacts
}

// poseFor returns the pose that suits some contacts, with far ones counting less.
func (t trunks) poseFor(contacts []contact) pose {
	const near = 0.05
	onA, onB := t.a.Mesh.Vertices, t.b.Mesh.Vertices
	var p pose
	var centreA, centreB r3.Vec
	total := 0.0
	for i := range contacts {
		c := &contacts[i]
		distance := math.Sqrt(c.gap + near*near)
		p.misfit += c.weight * distance
		c.weight /= distance
		centreA, centreB, total = r3.Add(centreA, r3.Scale(c.weight, onA[c.a])), r3.Add(centreB, r3.Scale(c.weight, onB[c.b])), total+c.weight
	}
	centreA, centreB = r3.Scale(1/total, centreA), r3.Scale(1/total, centreB)
	var covariance rigid.Matrix
	for _, c := range contacts {
		covariance.AddOuter(r3.Scale(c.weight, r3.Sub(onB[c.b], centreB)), r3.Sub(onA[c.a], centreA))
		covariance.AddOuter(r3.Scale(c.weight*normalLength*normalLength, t.b.Normals[c.b]), t.a.Normals[c.a])
	}
	p.rotation = covariance.Rotation()
	p.shift = r3.Sub(centreB, p.rotation.Apply(centreA))
	return p
}

// favouring raises the prices of central vertices that a pose leaves far apart.
func (t trunks) favouring(p pose) *prices {
	raised := t.prices.clone()
	for a, position := range t.a.Mesh.Vertices {
		row, position, normal := raised.row(a), r3.Add(p.rotation.Apply(position), p.shift), p.rotation.Apply(t.a.Normals[a])
		for b, q := range t.b.Mesh.Vertices {
			gap := r3.Norm2(r3.Sub(position, q)) + normalLength*normalLength*r3.Norm2(r3.Sub(normal, t.b.Normals[b]))
			row[b] += float32(posePrice * (t.a.centrality[a] + t.b.centrality[b]) / 2 * gap / (gap + farApart*farApart))
		}
	}
	return raised
}
