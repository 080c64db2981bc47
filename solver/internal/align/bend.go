package align

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/shape"
	"meshmatch/solver/internal/sparse"
	"meshmatch/solver/internal/spectral"
	"meshmatch/solver/mesh"
)

// Anchor holds a point of a level at a place in space.
type Anchor struct {
	Point mesh.SurfacePoint
	Place r3.Vec
}

// Stiffness says how a Bender gives way. Its lengths are in units of √area.
type Stiffness struct {
	// Reach is how far a pull on one vertex spreads.
	Reach float64
	// Joint is the length over which rotations are averaged.
	Joint float64
	// Growth is the share, from 0 to 1, of a local change of size that is free.
	Growth float64
	// Yield is the strain beyond which the surface gives way more easily. Zero is never.
	Yield float64
}

// Bender deforms a level towards targets, as rigidly as possible (Sorkine and Alexa, 2007).
type Bender struct {
	// Positions and Rotations give each vertex's place and how its surroundings have turned.
	Positions []r3.Vec
	Rotations []Matrix

	level     *shape.Level
	laplacian *spectral.Laplacian
	weights   []float64
	anchors   []Anchor
	stiffness Stiffness
	system    *sparse.Cholesky
	joints    *sparse.Cholesky
	scales    []float64
	springs   *sparse.Matrix
	// spread is the trace that a vertex's covariance has at rest.
	spread      []float64
	covariances [3][]r3.Vec
}

const anchorWeight = 20

// NewBender returns a level at the given positions. Weights say how strongly each vertex
// follows its target, from 0 to 1; nil is 1 everywhere. Call SetStiffness before Step.
func NewBender(ctx context.Context, level *shape.Level, positions []r3.Vec, weights []float64, anchors []Anchor) (*Bender, error) {
	laplacian, err := level.Laplacian(ctx)
	if err != nil {
		return nil, err
	}
	n := len(positions)
	b := &Bender{
		Positions: slices.Clone(positions), Rotations: make([]Matrix, n), scales: make([]float64, n),
		level: level, laplacian: laplacian, anchors: anchors, weights: slices.Clone(laplacian.Mass),
	}
	for v, weight := range weights {
		const least = 1e-6 // keeps the system definite
		b.weights[v] *= max(weight, least)
	}
	for k := range b.covariances {
		b.covariances[k] = make([]r3.Vec, n)
	}
	return b, nil
}

// SetStiffness factorises the systems that Step solves.
func (b *Bender) SetStiffness(ctx context.Context, s Stiffness) (err error) {
	l := b.laplacian
	if s.Joint != b.stiffness.Joint {
		if b.joints, err = sparse.Factor(ctx, l.Stiffness.PlusDiagonal(1/(s.Joint*s.Joint), l.Mass), l.Order); err != nil {
			return err
		}
		b.spread = slices.Clone(l.Mass)
		b.joints.Solve(b.spread)
	}
	b.stiffness = s
	b.fitRotations()
	b.springs = b.yielded()
	{
		system := b.springs.PlusDiagonal(1/(s.Reach*s.Reach), b.weights)
		for _, anchor := range b.anchors {
			system.Diagonal[b.level.Heaviest(anchor.Point)] += anchorWeight
		}
		if b.system, err = sparse.Factor(ctx, system, l.Order); err != nil {
			return err
		}
	}
	return nil
}

func (b *Bender) yielded() *sparse.Matrix {
	l, rest := b.laplacian.Stiffness, b.level.Mesh.Vertices
	if b.stiffness.Yield == 0 {
		return l
	}
	hardness := make([]float64, len(rest))
	mean := 0.0
	for v := range rest {
		neighbours, _ := l.Row(v)
		var strain, size float64
		for _, u := range neighbours {
			edge := r3.Sub(rest[u], rest[v])
			strain += r3.Norm2(r3.Sub(r3.Sub(b.Positions[u], b.Positions[v]), b.Rotations[v].Apply(r3.Scale(b.scales[v], edge))))
			size += r3.Norm2(edge)
		}
		hardness[v] = math.Pow(1+strain/size/(b.stiffness.Yield*b.stiffness.Yield), -0.5)
		mean += hardness[v] * b.level.Areas[v]
	}
	springs := &sparse.Matrix{Start: l.Start, Columns: l.Columns, Diagonal: make([]float64, len(rest)), Values: slices.Clone(l.Values)}
	for v := range rest {
		neighbours, values := springs.Row(v)
		for k, u := range neighbours {
			values[k] = min(values[k], 0) * (hardness[u] + hardness[v]) / 2 / mean
			springs.Diagonal[v] -= values[k]
		}
	}
	return springs
}

// Step moves the vertices towards their targets, and then fits the rotations.
func (b *Bender) Step(targets []r3.Vec) {
	rest, pull := b.level.Mesh.Vertices, 1/(b.stiffness.Reach*b.stiffness.Reach)
	forces := b.covariances[0]
	for v := range forces {
		forces[v] = r3.Scale(pull*b.weights[v], targets[v])
	}
	for _, anchor := range b.anchors {
		v := b.level.Heaviest(anchor.Point)
		offset := b.Rotations[v].Apply(r3.Sub(rest[v], b.level.Mesh.Position(anchor.Point)))
		forces[v] = addScaled(forces[v], anchorWeight, r3.Add(anchor.Place, offset))
	}
	for v := range forces {
		neighbours, values := b.springs.Row(v)
		var sum r3.Vec
		for k, u := range neighbours {
			edge := b.Rotations[v].Apply(r3.Scale(values[k]*b.scales[v]/2, r3.Sub(rest[u], rest[v])))
			sum, forces[u] = r3.Add(sum, edge), r3.Sub(forces[u], edge)
		}
		forces[v] = r3.Add(forces[v], sum)
	}
	b.system.SolveVectors(forces)
	copy(b.Positions, forces)
	b.fitRotations()
}

// covariance compares the edges at a vertex with what they were at rest.
func (b *Bender) covariance(v int) Matrix {
	rest := b.level.Mesh.Vertices
	neighbours, values := b.laplacian.Stiffness.Row(v)
	var sum Matrix
	for k, u := range neighbours {
		sum.AddOuter(r3.Scale(values[k], r3.Sub(b.Positions[v], b.Positions[u])), r3.Sub(rest[u], rest[v]))
	}
	return sum
}

func (b *Bender) fitRotations() {
	c := b.covariances
	for v := range b.Positions {
		m := b.covariance(v)
		c[0][v], c[1][v], c[2][v] = m[0], m[1], m[2]
	}
	for _, column := range c {
		b.joints.SolveVectors(column)
	}
	for v := range b.Positions {
		m := Matrix{c[0][v], c[1][v], c[2][v]}
		b.Rotations[v] = m.Rotation()
		// The cotangent-weighted squared edges at a vertex sum to four times its area.
		scale := m.Dot(&b.Rotations[v]) / (4 * b.spread[v])
		b.scales[v] = 1 + b.stiffness.Growth*(scale-1)
	}
}
