package disc

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// areaWeight is w in the energy of a face: its area in space, times the squared norm of its Jacobian plus
// w·(d²/2 + 1/d), where d is the factor by which its area grows. The last term is the barrier.
// In the plane angles matter more than areas, as they keep a straight line straight.
func (e *embedding) areaWeight() float64 {
	if e.Over == nil {
		return 0.02
	}
	return 1
}

// blade is a face as seen from the vertex that moves.
type blade struct {
	// Its area on the surface is slope·(x − base), and should be rest.
	base, slope r2.Vec
	rest        float64
}

// Shape returns the area of a triangle, and the stiffness of its edges from p to q and to r in the squared norm of
// the Jacobian, which is half the cotangent opposite. Slivers are widened, so that none is stiff.
func Shape(p, q, r r3.Vec) (springs [2]float64, area float64) {
	const widening, least = 0.004, 1e-18
	x, y, z := r3.Norm2(r3.Sub(q, r)), r3.Norm2(r3.Sub(r, p)), r3.Norm2(r3.Sub(p, q))
	extra := widening*(x+y+z) + least
	x, y, z = x+extra, y+extra, z+extra
	area = math.Sqrt(4*x*y-(x+y-z)*(x+y-z)) / 4
	return [2]float64{(x + y - z) / (8 * area), (x + z - y) / (8 * area)}, area
}

// density is the area on the surface for a unit of area in the plane.
func (e *embedding) density(a, b, c int) float64 {
	return (e.spots[a].density + e.spots[b].density + e.spots[c].density) / 3
}

// rescale makes the faces of this level want as much area as there is.
func (e *embedding) rescale() {
	have, want := 0.0, 0.0
	add := func(v int) {
		for _, f := range e.stars[v] {
			a, b := e.others(f, v)
			_, area := Shape(e.Space[v], e.Space[a], e.Space[b])
			have, want = have+e.density(v, a, b)*Area(e.Plane[v], e.Plane[a], e.Plane[b]), want+area
		}
	}
	for _, v := range e.inner {
		add(v)
	}
	for v, sides := range e.Sides {
		if sides != Inside {
			add(v)
		}
	}
	e.scale = have / want
}

// sweep relaxes all vertices at least some times, and on while that gains much: the rings of a limb open one after the other.
func (e *embedding) sweep(ctx context.Context, least int) {
	const most, leastGain = 300, 0.02
	e.rescale()
	for sweep := 1; sweep <= most; sweep++ {
		gain, energy := 0.0, 0.0
		for i, v := range e.inner {
			if i%verticesPerCheck == 0 && ctx.Err() != nil {
				return
			}
			before, after := e.relax(v)
			gain, energy = gain+before-after, energy+before
		}
		if sweep >= least && !(gain > leastGain*energy) {
			return
		}
	}
}

// springs are the quadratic terms of one vertex's energy.
type springs struct {
	// stiffness draws it to centre on the surface, and pull to goal in the plane.
	stiffness, pull float64
	centre          r3.Vec
	goal            r2.Vec
}

// gather fills e.fan for a vertex, and returns its springs.
func (e *embedding) gather(v int) (s springs) {
	e.fan = e.fan[:0]
	mass := 0.0
	for _, f := range e.stars[v] {
		a, b := e.others(f, v)
		edges, area := Shape(e.Space[v], e.Space[a], e.Space[b])
		toA, toB := edges[0], edges[1]
		s.stiffness, mass = s.stiffness+toA+toB, mass+e.scale*area/3
		s.centre = r3.Add(s.centre, r3.Add(r3.Scale(toA, e.spots[a].space), r3.Scale(toB, e.spots[b].space)))
		e.fan = append(e.fan, blade{e.Plane[a], r2.Scale(e.density(v, a, b)/2, leftOf(r2.Sub(e.Plane[b], e.Plane[a]))), e.scale * area})
	}
	s.centre = r3.Scale(1/s.stiffness, s.centre)
	if e.Goals != nil && e.Goals[v].Pull > 0 {
		// The way to the goal is taken in the plane, where no other finger is near, and its length in space.
		// Far off, the pull grows no more.
		goal := e.Goals[v]
		apart := r3.Norm2(r3.Sub(goal.Space, e.spots[v].space))
		if flat := r2.Norm2(r2.Sub(goal.Plane, e.Plane[v])); flat > 0 {
			s.goal, s.pull = goal.Plane, mass*goal.Pull*apart/flat/math.Sqrt(1+goal.Pull*apart)
		}
	}
	return s
}

func (e *embedding) energy(s *springs, x r2.Vec, space r3.Vec) float64 {
	sum := 0.0
	for _, b := range e.fan {
		area := r2.Dot(b.slope, r2.Sub(x, b.base))
		if !(area > 0) {
			return math.Inf(1)
		}
		sum += area*area/(2*b.rest) + b.rest*b.rest/area
	}
	return e.areaWeight()*sum + s.stiffness*r3.Norm2(r3.Sub(space, s.centre)) + s.pull*r2.Norm2(r2.Sub(x, s.goal))
}

// relax moves a vertex by one Newton step, shortened until it lowers the energy.
func (e *embedding) relax(v int) (before, after float64) {
	s, x, at := e.gather(v), e.Plane[v], e.spots[v]
	du, dv := e.Over.tangents(at.face)
	offset := r3.Sub(at.space, s.centre)
	gradient := r2.Add(r2.Scale(2*s.stiffness, r2.Vec{X: r3.Dot(du, offset), Y: r3.Dot(dv, offset)}), r2.Scale(2*s.pull, r2.Sub(x, s.goal)))
	xx, xy, yy := 2*(s.stiffness*r3.Norm2(du)+s.pull), 2*s.stiffness*r3.Dot(du, dv), 2*(s.stiffness*r3.Norm2(dv)+s.pull)
	for _, b := range e.fan {
		inverse := 1 / r2.Dot(b.slope, r2.Sub(x, b.base))
		ratio := b.rest * b.rest * inverse * inverse
		gradient = r2.Add(gradient, r2.Scale(e.areaWeight()*(1/(inverse*b.rest)-ratio), b.slope))
		bend := e.areaWeight() * (1/b.rest + 2*ratio*inverse)
		xx, xy, yy = xx+bend*b.slope.X*b.slope.X, xy+bend*b.slope.X*b.slope.Y, yy+bend*b.slope.Y*b.slope.Y
	}
	const damping, overshoot, tries = 1e-12, 1.4, 6
	xx, yy = xx+damping*(xx+yy), yy+damping*(xx+yy)
	step := r2.Scale(overshoot/(xy*xy-xx*yy), r2.Vec{X: yy*gradient.X - xy*gradient.Y, Y: xx*gradient.Y - xy*gradient.X})
	before = e.energy(&s, x, at.space)
	for range tries {
		if y := r2.Add(x, step); e.inKernel(y) {
			there := e.Over.lift(y, at.face)
			if after = e.energy(&s, y, there.space); after < before {
				e.Plane[v], e.spots[v] = y, there
				return before, after
			}
		}
		step = r2.Scale(0.4, step)
	}
	return before, before
}

// inKernel reports whether all of e.fan stays right side up with its vertex at x.
func (e *embedding) inKernel(x r2.Vec) bool {
	for _, b := range e.fan {
		if !(r2.Dot(b.slope, r2.Sub(x, b.base)) > 0) {
			return false
		}
	}
	return true
}

// avoidEdges moves vertices off the edges of the chart, where its creases make them settle.
func (e *embedding) avoidEdges() {
	if e.Over == nil {
		return
	}
	const margin = 1e-3
	for _, v := range e.inner {
		p := e.Over.Locate(e.Plane[v], e.spots[v].face)
		if min(p.Weights[0], p.Weights[1], p.Weights[2]) >= margin {
			continue
		}
		var inward r2.Vec
		for _, corner := range e.Over.Faces[p.Face] {
			inward = r2.Add(inward, r2.Scale(margin, r2.Sub(e.Over.Plane[corner], e.Plane[v])))
		}
		if e.gather(v); e.inKernel(r2.Add(e.Plane[v], r2.Scale(2, inward))) {
			e.Plane[v] = r2.Add(e.Plane[v], inward)
		}
	}
}
