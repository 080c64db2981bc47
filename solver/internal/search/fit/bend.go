package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/kernel"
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
	rotations []kernel.Frame
	// free marks the vertices that bend. The edges of the others exert no force.
	free []bool

	springs   *springs
	anchors   []anchor
	stiffness Stiffness
	// yielded is the springs after softening.
	yielded kernel.Springs
	system  *kernel.Triangle[float32]
	joint   *joint
	scales  []float32
	// forms say how the edges at a vertex should change.
	forms []kernel.Frame

	// moving and positions are free and bent as the kernels take them.
	moving           []int32
	positions, moves []kernel.Quad
	covariances      []kernel.Frame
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
		bent: slices.Clone(s.rest), rotations: make([]kernel.Frame, n), free: slices.Repeat([]bool{true}, n), springs: s,
		scales: make([]float32, n), forms: make([]kernel.Frame, n), covariances: make([]kernel.Frame, n),
		moving: make([]int32, 0, n), positions: make([]kernel.Quad, n), moves: make([]kernel.Quad, n),
	}
}

// setStiffness softens the surface where it is strained now, and factorises the system that step solves.
func (b *bender) setStiffness(ctx context.Context, s Stiffness, anchors []anchor) (err error) {
	if b.joint, err = b.springs.joint(ctx, s.Joint); err != nil {
		return err
	}
	b.stiffness, b.anchors, b.yielded = s, anchors, b.springs.links
	b.listFree()
	b.fitRotations()
	edges := b.springs.edges
	if s.Yield > 0 {
		edges = b.softened()
		b.yielded.Weights = weightsOf(edges)
	} else if len(anchors) == 0 {
		b.system, err = b.springs.system(ctx, s.Reach)
		return err
	}
	system := edges.PlusDiagonal(1/vec.Square(s.Reach), b.springs.mass)
	for _, a := range anchors {
		system.Diagonal[a.vertex] += anchorWeight
	}
	b.system, err = b.springs.factor(ctx, system)
	return err
}

// softened is a step of iteratively reweighted least squares, for an energy that is linear in large strains.
func (b *bender) softened() *sparse.Matrix {
	hardness, sum, total := make([]float64, len(b.bent)), tiny, tiny
	for v, area := range b.springs.mass {
		if b.free[v] {
			hardness[v] = 1 / math.Hypot(b.strain(v, float64(b.scales[v])), b.stiffness.Yield)
			sum, total = sum+area*hardness[v], total+area
		}
	}
	return reweighted(b.springs.edges, func(v, u int, weight float64) float64 {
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
			misfit += r3.Norm2(vec.AddScaled(r3.Sub(b.bent[u], b.bent[v]), -scale, turned(&b.rotations[v], edge)))
			size += r3.Norm2(edge)
		}
	}
	return math.Sqrt(misfit / size)
}

func (b *bender) listFree() {
	b.moving = b.moving[:0]
	for v, free := range b.free {
		if b.positions[v] = (kernel.Quad{}); free {
			b.moving, b.positions[v] = append(b.moving, int32(v)), quadOf(b.bent[v], 1)
		}
	}
}

// step moves the free vertices towards their targets, and then fits the rotations.
func (b *bender) step(targets []r3.Vec) {
	rest, pull, forces := b.springs.rest, 1/vec.Square(b.stiffness.Reach), b.moves
	b.listFree()
	clear(forces)
	for _, v := range b.moving {
		forces[v] = quadOf(r3.Scale(pull*b.springs.mass[v], r3.Sub(targets[v], b.bent[v])), 0)
	}
	for _, a := range b.anchors {
		v := a.vertex
		forces[v] = quadOf(vec.AddScaled(vectorOf(&forces[v]), anchorWeight, r3.Add(r3.Sub(a.place, b.bent[v]), turned(&b.rotations[v], r3.Sub(rest[v], a.point)))), 0)
	}
	b.yielded.AddForces(forces, b.positions, b.forms, b.moving)
	kernel.SolveQuads(b.system, b.moves)
	for v := range b.moves {
		b.bent[v] = r3.Add(b.bent[v], vectorOf(&b.moves[v]))
		b.positions[v] = quadOf(b.bent[v], b.positions[v][3])
	}
	b.fitRotations()
}

// measure sets the covariances from the edges between free vertices, and averages them over a joint.
func (b *bender) measure() {
	if len(b.moving) < len(b.covariances) {
		clear(b.covariances)
	}
	b.springs.links.Covariances(b.covariances, b.positions, b.moving)
	kernel.SolveFrames(b.joint.system, b.covariances)
}

// fitRotations turns and scales each free vertex as its surroundings are.
func (b *bender) fitRotations() {
	b.measure()
	kernel.Rotations(b.rotations, b.covariances, b.moving)
	growth := float32(b.stiffness.Growth)
	for _, v := range b.moving {
		rotation, form := &b.rotations[v], &b.forms[v]
		size := rotation[0][3]
		if size > greatestScale {
			size = greatestScale
		} else if !(size > 1.0/greatestScale) {
			size = 1.0 / greatestScale
		}
		scale := 1 + growth*(size-1)
		for k := range rotation {
			from, to := &rotation[k], &form[k]
			to[0], to[1], to[2] = scale*from[0], scale*from[1], scale*from[2]
		}
		if b.scales[v] = scale; b.stiffness.Stretch > 0 {
			b.stretch(v, size)
		}
	}
}

// stretch adds the free share of a change of proportion to a vertex's form. Beside a front too few edges tell it.
func (b *bender) stretch(v int32, size float32) {
	covariance, rotation, slack, form := &b.covariances[v], &b.rotations[v], &b.joint.slack[v], &b.forms[v]
	whole, spread := b.joint.spread[v], covariance[0][3]
	filled, floor := whole/(spread+tiny), size*leastSpread*whole
	share := float32(b.stiffness.Stretch)
	if filled > 1 {
		share /= filled * filled
	}
	for row := range 3 {
		turn := [3]float32{rotation[0][row], rotation[1][row], rotation[2][row]}
		x, y, z := filled*covariance[0][row]+floor*turn[0], filled*covariance[1][row]+floor*turn[1], filled*covariance[2][row]+floor*turn[2]
		for k := range slack {
			form[k][row] += share * (x*slack[k][0] + y*slack[k][1] + z*slack[k][2] - size*turn[k])
		}
	}
}

// follow carries a vertex rigidly along with another.
func (b *bender) follow(v, leader int32) {
	b.rotations[v], b.scales[v], b.forms[v] = b.rotations[leader], b.scales[leader], b.forms[leader]
	b.bent[v] = r3.Add(b.bent[leader], turned(&b.forms[v], r3.Sub(b.springs.rest[v], b.springs.rest[leader])))
}
