package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/lazy"
)

// springs is how a piece resists bending. All fits of the piece share its factorisations.
type springs struct {
	rest []r3.Vec
	mass []float64
	// edges is a Laplacian of positive weights.
	edges   *sparse.Matrix
	order   sparse.Ordering
	systems lazy.Map[float64, *sparse.Cholesky]
	joints  lazy.Map[float64, *joint]
}

const (
	// weakestSpring replaces a lower cotangent weight. A negative one would reward stretching its edge.
	weakestSpring = 0.02
	// patchStiffness is the share of its stiffness that a patch has.
	patchStiffness = 0.15
	// leastSpread stands in for the thickness that flat surroundings lack, as a share of their spread.
	leastSpread = 0.05
)

func newSprings(ctx context.Context, p *Piece) (*springs, error) {
	laplacian, err := p.Level.Laplacian(ctx)
	if err != nil {
		return nil, err
	}
	s := &springs{rest: p.Vertices, order: laplacian.Order, edges: reweighted(laplacian.Stiffness, func(v, u int, weight float64) float64 {
		return max(weight, weakestSpring) * max(patchStiffness, (p.solid[v]+p.solid[u])/2)
	})}
	for _, mass := range laplacian.Mass {
		s.mass = append(s.mass, vec.Square(p.size)*mass)
	}
	return s, nil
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

func (s *springs) neighbours(v int) []int32 {
	columns, _ := s.edges.Row(v)
	return columns
}

// system returns the factorisation that spreads a pull over a length.
func (s *springs) system(ctx context.Context, length float64) (*sparse.Cholesky, error) {
	return s.systems.Get(ctx, length, func() (*sparse.Cholesky, error) {
		return sparse.Factor(ctx, s.edges.PlusDiagonal(1/vec.Square(length), s.mass), s.order)
	})
}

// joint averages the covariances of the vertices over a length.
type joint struct {
	*sparse.Cholesky
	// spread is the trace of a vertex's averaged covariance at rest, and slack its inverse, made regular.
	spread []float64
	slack  []rigid.Matrix
}

func (s *springs) joint(ctx context.Context, length float64) (*joint, error) {
	return s.joints.Get(ctx, length, func() (*joint, error) {
		system, err := s.system(ctx, length)
		if err != nil {
			return nil, err
		}
		n := len(s.rest)
		j, c := &joint{Cholesky: system, spread: make([]float64, n), slack: make([]rigid.Matrix, n)}, make([]covariance, n)
		j.measure(c, s, s.rest, slices.Repeat([]bool{true}, n))
		for v := range n {
			m := matrixOf(&c[v])
			j.spread[v] = c[v][spreadLane]
			floor := leastSpread*j.spread[v] + tiny
			m[0].X, m[1].Y, m[2].Z = m[0].X+floor, m[1].Y+floor, m[2].Z+floor
			j.slack[v] = m.Inverse()
		}
		return j, nil
	})
}

// covariance compares the edges around a vertex with what they were at rest. It holds
// the columns of that matrix and then the trace that it had at rest, laid out for Solve12.
type covariance = [12]float64

const spreadLane = 9

func matrixOf(c *covariance) rigid.Matrix {
	return rigid.Matrix{{X: c[0], Y: c[1], Z: c[2]}, {X: c[3], Y: c[4], Z: c[5]}, {X: c[6], Y: c[7], Z: c[8]}}
}

// measure sets the covariances from the edges between free vertices, and averages them over a joint.
func (j *joint) measure(covariances []covariance, s *springs, positions []r3.Vec, free []bool) {
	for v, p := range positions {
		var x, y, z r3.Vec
		spread := 0.0
		neighbours, values := s.edges.Row(v)
		for k := 0; k < len(neighbours) && free[v]; k++ {
			if u := neighbours[k]; free[u] {
				now, before := r3.Scale(values[k], r3.Sub(p, positions[u])), r3.Sub(s.rest[u], s.rest[v])
				x, y, z = vec.AddScaled(x, before.X, now), vec.AddScaled(y, before.Y, now), vec.AddScaled(z, before.Z, now)
				spread -= values[k] * r3.Norm2(before)
			}
		}
		covariances[v] = covariance{x.X, x.Y, x.Z, y.X, y.Y, y.Z, z.X, z.Y, z.Z, spread}
	}
	j.Solve12(covariances)
}
