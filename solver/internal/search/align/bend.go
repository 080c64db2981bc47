package align

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/mesh"
)

// anchor holds a point of a level at a place in space.
type anchor struct {
	point mesh.SurfacePoint
	place r3.Vec
}

// Stiffness says how a bent level gives way. Its lengths are in units of √area.
type Stiffness struct {
	// Reach is how far a pull on one vertex spreads.
	Reach float64
	// Joint is the length over which rotations are averaged.
	Joint float64
	// Growth is the share, from 0 to 1, of a local change of size that is free.
	Growth float64
	// Stretch is the share, from 0 to 1, of a local change of proportion that is free: a neck may grow long and stay slim.
	Stretch float64
	// Yield is the strain beyond which the surface softens, so that joints take
	// the stretch and the parts between them stay rigid. Zero is never.
	Yield float64
}

// bender deforms a level towards targets, as rigidly as possible (Sorkine and Alexa, 2007).
type bender struct {
	// positions and rotations give each vertex's place and how its surroundings have turned.
	positions []r3.Vec
	rotations []rigid.Matrix

	level     *shape.Level
	laplacian *spectral.Laplacian
	anchors   []anchor
	stiffness Stiffness
	// springs is a Laplacian of positive edge weights, and yielded the same after softening.
	springs, yielded *sparse.Matrix
	system, joints   *sparse.Cholesky
	scales           []float64
	// spread is the trace that a vertex's averaged covariance has at rest.
	spread      []float64
	covariances [3][]r3.Vec
	// slack is the inverse of that covariance, made regular, and forms how the edges at a vertex should change.
	slack, forms []rigid.Matrix
}

const (
	anchorWeight = 20
	// weakestSpring replaces a lower cotangent weight. A negative one would reward stretching its edge.
	weakestSpring = 0.02
	// greatestScale bounds the local change of size, both ways.
	greatestScale = 3
	// leastSpread stands in for the thickness that flat surroundings lack, as a share of their spread.
	leastSpread = 0.05
)

// newBender returns a level at the given positions. Call setStiffness before step.
func newBender(ctx context.Context, level *shape.Level, positions []r3.Vec, anchors []anchor) (*bender, error) {
	laplacian, err := level.Laplacian(ctx)
	if err != nil {
		return nil, err
	}
	n := len(positions)
	b := &bender{
		positions: slices.Clone(positions), rotations: make([]rigid.Matrix, n), scales: make([]float64, n), forms: make([]rigid.Matrix, n),
		level: level, laplacian: laplacian, anchors: anchors,
		springs: reweighted(laplacian.Stiffness, func(_, _ int, weight float64) float64 { return max(weight, weakestSpring) }),
	}
	for k := range b.covariances {
		b.covariances[k] = make([]r3.Vec, n)
	}
	return b, nil
}

// reweighted returns a Laplacian with each edge's weight changed.
func reweighted(l *sparse.Matrix, change func(v, u int, weight float64) float64) *sparse.Matrix {
	changed := &sparse.Matrix{Start: l.Start, Columns: l.Columns, Diagonal: make([]float64, l.Size()), Values: slices.Clone(l.Values)}
	for v := range l.Size() {
		neighbours, values := changed.Row(v)
		for k, u := range neighbours {
			values[k] = -change(v, int(u), -values[k])
			changed.Diagonal[v] -= values[k]
		}
	}
	return changed
}

// setStiffness softens the surface where it is strained now, and factorises the system that step solves.
func (b *bender) setStiffness(ctx context.Context, s Stiffness) (err error) {
	if s.Joint != b.stiffness.Joint {
		if err := b.setJoint(ctx, s.Joint); err != nil {
			return err
		}
	}
	b.stiffness, b.yielded = s, b.springs
	b.fitrotations()
	if s.Yield > 0 {
		b.soften()
	}
	system := b.yielded.PlusDiagonal(1/(s.Reach*s.Reach), b.laplacian.Mass)
	for _, a := range b.anchors {
		system.Diagonal[b.level.Heaviest(a.point)] += anchorWeight
	}
	b.system, err = sparse.Factor(ctx, system, b.laplacian.Order)
	return err
}

func (b *bender) setJoint(ctx context.Context, length float64) (err error) {
	if b.joints, err = sparse.Factor(ctx, b.springs.PlusDiagonal(1/(length*length), b.laplacian.Mass), b.laplacian.Order); err != nil {
		return err
	}
	rest := b.level.Mesh.Vertices
	b.spread = make([]float64, len(rest))
	for v, p := range rest {
		neighbours, values := b.springs.Row(v)
		for k, u := range neighbours {
			b.spread[v] -= values[k] * r3.Norm2(r3.Sub(rest[u], p))
		}
	}
	b.joints.Solve(b.spread)
	c := b.averagedCovariances(rest)
	b.slack = make([]rigid.Matrix, len(rest))
	for v := range rest {
		m, floor := rigid.Matrix{c[0][v], c[1][v], c[2][v]}, leastSpread*b.spread[v]+tiny
		m[0].X, m[1].Y, m[2].Z = m[0].X+floor, m[1].Y+floor, m[2].Z+floor
		b.slack[v] = m.Inverse()
	}
	return nil
}

// soften is a step of iteratively reweighted least squares, for an energy that is linear in large strains.
func (b *bender) soften() {
	hardness, mean := make([]float64, len(b.positions)), 0.0
	for v, area := range b.level.Areas {
		hardness[v] = 1 / math.Hypot(b.strain(v, b.scales[v]), b.stiffness.Yield)
		mean += area * hardness[v]
	}
	b.yielded = reweighted(b.springs, func(v, u int, weight float64) float64 {
		return weight * (hardness[v] + hardness[u]) / (2 * mean)
	})
}

// strain returns how far the edges at a vertex are from being only turned and scaled, relative to their length.
func (b *bender) strain(v int, scale float64) float64 {
	rest := b.level.Mesh.Vertices
	neighbours, _ := b.springs.Row(v)
	misfit, size := 0.0, tiny
	for _, u := range neighbours {
		edge := r3.Sub(rest[u], rest[v])
		misfit += r3.Norm2(addScaled(r3.Sub(b.positions[u], b.positions[v]), -scale, b.rotations[v].Apply(edge)))
		size += r3.Norm2(edge)
	}
	return math.Sqrt(misfit / size)
}

// tiny keeps a sum of lengths or areas from being zero.
const tiny = 1e-30

// step moves the vertices towards their targets, and then fits the rotations.
func (b *bender) step(targets []r3.Vec) {
	rest, pull := b.level.Mesh.Vertices, 1/(b.stiffness.Reach*b.stiffness.Reach)
	forces := b.positions
	for v := range forces {
		forces[v] = r3.Scale(pull*b.laplacian.Mass[v], targets[v])
	}
	for _, a := range b.anchors {
		v := b.level.Heaviest(a.point)
		offset := b.rotations[v].Apply(r3.Sub(rest[v], b.level.Mesh.Position(a.point)))
		forces[v] = addScaled(forces[v], anchorWeight, r3.Add(a.place, offset))
	}
	for v := range forces {
		neighbours, values := b.yielded.Row(v)
		var sum r3.Vec
		for k, u := range neighbours {
			edge := b.forms[v].Apply(r3.Scale(values[k]/2, r3.Sub(rest[u], rest[v])))
			sum, forces[u] = r3.Add(sum, edge), r3.Sub(forces[u], edge)
		}
		forces[v] = r3.Add(forces[v], sum)
	}
	b.system.SolveVectors(forces)
	b.fitrotations()
}

// covariance compares the edges at a vertex with what they were at rest.
func (b *bender) covariance(positions []r3.Vec, v int) rigid.Matrix {
	rest := b.level.Mesh.Vertices
	neighbours, values := b.springs.Row(v)
	var x, y, z r3.Vec
	for k, u := range neighbours {
		now, before := r3.Scale(values[k], r3.Sub(positions[v], positions[u])), r3.Sub(rest[u], rest[v])
		x, y, z = addScaled(x, before.X, now), addScaled(y, before.Y, now), addScaled(z, before.Z, now)
	}
	return rigid.Matrix{x, y, z}
}

// averagedCovariances returns the columns of each vertex's covariance, averaged over the length of a joint.
func (b *bender) averagedCovariances(positions []r3.Vec) [3][]r3.Vec {
	c := b.covariances
	for v := range positions {
		m := b.covariance(positions, v)
		c[0][v], c[1][v], c[2][v] = m[0], m[1], m[2]
	}
	for _, column := range c {
		b.joints.SolveVectors(column)
	}
	return c
}

func (b *bender) fitrotations() {
	c := b.averagedCovariances(b.positions)
	for v := range b.positions {
		m := rigid.Matrix{c[0][v], c[1][v], c[2][v]}
		b.rotations[v] = m.Rotation()
		scale := min(max(m.Dot(&b.rotations[v])/(b.spread[v]+tiny), 1.0/greatestScale), greatestScale)
		b.scales[v] = 1 + b.stiffness.Growth*(scale-1)
		for k, axis := range b.rotations[v] {
			b.forms[v][k], m[k] = r3.Scale(b.scales[v], axis), addScaled(m[k], scale*leastSpread*b.spread[v], axis)
		}
		for k := 0; k < 3 && b.stiffness.Stretch > 0; k++ {
			b.forms[v][k] = addScaled(b.forms[v][k], b.stiffness.Stretch, addScaled(m.Apply(b.slack[v][k]), -scale, b.rotations[v][k]))
		}
	}
}

func addScaled(v r3.Vec, scale float64, w r3.Vec) r3.Vec {
	return r3.Vec{X: v.X + scale*w.X, Y: v.Y + scale*w.Y, Z: v.Z + scale*w.Z}
}
