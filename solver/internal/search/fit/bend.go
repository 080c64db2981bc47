package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/vec"
)

// Stiffness says how a bent piece gives way.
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

// anchor holds a vertex's surroundings so that a point near it lies at a place in space.
type anchor struct {
	vertex       int
	point, place r3.Vec
}

// bender deforms a piece towards targets, as rigidly as possible (Sorkine and Alexa, 2007).
type bender struct {
	// bent and rotations give each vertex's place and how its surroundings have turned.
	bent      []r3.Vec
	rotations []rigid.Matrix
	// free marks the vertices that bend. The edges of the others exert no force.
	free []bool

	springs   *springs
	anchors   []anchor
	stiffness Stiffness
	// yielded is the springs' edges after softening.
	yielded *sparse.Matrix
	system  *sparse.Cholesky
	joint   *joint
	scales  []float64
	// forms say how the edges at a vertex should change.
	forms []rigid.Matrix

	covariances []covariance
	forces      []r3.Vec
	moves       [][4]float64
}

const (
	anchorWeight = 20
	// greatestScale bounds the local change of size, both ways.
	greatestScale = 3
)

// newBender returns a piece at rest. Call setStiffness before step.
func newBender(s *springs) *bender {
	n := len(s.rest)
	return &bender{
		bent: slices.Clone(s.rest), rotations: make([]rigid.Matrix, n), free: slices.Repeat([]bool{true}, n), springs: s,
		scales: make([]float64, n), forms: make([]rigid.Matrix, n), covariances: make([]covariance, n), forces: make([]r3.Vec, n), moves: make([][4]float64, n),
	}
}

// setStiffness softens the surface where it is strained now, and factorises the system that step solves.
func (b *bender) setStiffness(ctx context.Context, s Stiffness, anchors []anchor) (err error) {
	if b.joint, err = b.springs.joint(ctx, s.Joint); err != nil {
		return err
	}
	b.stiffness, b.anchors, b.yielded = s, anchors, b.springs.edges
	b.fitRotations()
	if s.Yield > 0 {
		b.soften()
	} else if len(anchors) == 0 {
		b.system, err = b.springs.system(ctx, s.Reach)
		return err
	}
	system := b.yielded.PlusDiagonal(1/vec.Square(s.Reach), b.springs.mass)
	for _, a := range anchors {
		system.Diagonal[a.vertex] += anchorWeight
	}
	b.system, err = sparse.Factor(ctx, system, b.springs.order)
	return err
}

// soften is a step of iteratively reweighted least squares, for an energy that is linear in large strains.
func (b *bender) soften() {
	hardness, sum, total := make([]float64, len(b.bent)), tiny, tiny
	for v, area := range b.springs.mass {
		if b.free[v] {
			hardness[v] = 1 / math.Hypot(b.strain(v, b.scales[v]), b.stiffness.Yield)
			sum, total = sum+area*hardness[v], total+area
		}
	}
	b.yielded = reweighted(b.springs.edges, func(v, u int, weight float64) float64 {
		if !b.free[v] || !b.free[u] {
			return weight
		}
		return weight * (hardness[v] + hardness[u]) * total / (2 * sum)
	})
}

// strain returns how far the edges at a vertex are from being only turned and scaled, relative to their length.
func (b *bender) strain(v int, scale float64) float64 {
	rest, misfit, size := b.springs.rest, 0.0, tiny
	for _, u := range b.springs.neighbours(v) {
		if edge := r3.Sub(rest[u], rest[v]); b.free[u] {
			misfit += r3.Norm2(vec.AddScaled(r3.Sub(b.bent[u], b.bent[v]), -scale, b.rotations[v].Apply(edge)))
			size += r3.Norm2(edge)
		}
	}
	return math.Sqrt(misfit / size)
}

// step moves the free vertices towards their targets, and then fits the rotations.
func (b *bender) step(targets []r3.Vec) {
	rest, pull, forces := b.springs.rest, 1/vec.Square(b.stiffness.Reach), b.forces
	clear(forces)
	for _, a := range b.anchors {
		v := a.vertex
		forces[v] = vec.AddScaled(forces[v], anchorWeight, r3.Add(r3.Sub(a.place, b.bent[v]), b.rotations[v].Apply(r3.Sub(rest[v], a.point))))
	}
	for v, p := range b.bent {
		if !b.free[v] {
			continue
		}
		sum, form := r3.Scale(pull*b.springs.mass[v], r3.Sub(targets[v], p)), &b.forms[v]
		neighbours, values := b.yielded.Row(v)
		for k, u := range neighbours {
			if b.free[u] {
				force := r3.Scale(values[k]/2, r3.Sub(form.Apply(r3.Sub(rest[u], rest[v])), r3.Sub(b.bent[u], p)))
				sum, forces[u] = r3.Add(sum, force), r3.Sub(forces[u], force)
			}
		}
		forces[v] = r3.Add(forces[v], sum)
	}
	for v, force := range forces {
		b.moves[v] = [4]float64{force.X, force.Y, force.Z}
	}
	b.system.Solve4(b.moves)
	for v := range b.moves {
		b.bent[v] = r3.Add(b.bent[v], r3.Vec{X: b.moves[v][0], Y: b.moves[v][1], Z: b.moves[v][2]})
	}
	b.fitRotations()
}

// fitRotations turns and scales each free vertex as its surroundings are.
func (b *bender) fitRotations() {
	b.joint.measure(b.covariances, b.springs, b.bent, b.free)
	for v, free := range b.free {
		if !free {
			continue
		}
		m, spread := matrixOf(&b.covariances[v]), b.covariances[v][spreadLane]
		b.rotations[v] = m.Rotation()
		scale := clamp(m.Dot(&b.rotations[v])/(spread+tiny), 1.0/greatestScale, greatestScale)
		b.scales[v] = 1 + b.stiffness.Growth*(scale-1)
		for k, axis := range b.rotations[v] {
			b.forms[v][k] = r3.Scale(b.scales[v], axis)
		}
		if b.stiffness.Stretch > 0 {
			b.stretch(v, m, scale, spread)
		}
	}
}

// stretch adds the free share of a change of proportion to a vertex's form. Beside a front too few edges tell it.
func (b *bender) stretch(v int, m rigid.Matrix, scale, spread float64) {
	whole := b.joint.spread[v]
	for k, axis := range b.rotations[v] {
		m[k] = vec.AddScaled(r3.Scale(whole/(spread+tiny), m[k]), scale*leastSpread*whole, axis)
	}
	share := b.stiffness.Stretch * min(1, vec.Square(spread/(whole+tiny)))
	for k, axis := range b.rotations[v] {
		b.forms[v][k] = vec.AddScaled(b.forms[v][k], share, vec.AddScaled(m.Apply(b.joint.slack[v][k]), -scale, axis))
	}
}

// follow carries a vertex rigidly along with another.
func (b *bender) follow(v, leader int32) {
	b.rotations[v], b.scales[v], b.forms[v] = b.rotations[leader], b.scales[leader], b.forms[leader]
	b.bent[v] = r3.Add(b.bent[leader], b.forms[v].Apply(r3.Sub(b.springs.rest[v], b.springs.rest[leader])))
}
