package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/spectral"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/lazy"
)

// springs is how a piece resists bending. All fits of the piece share its factorisations.
type springs struct {
	rest []r3.Vec
	mass []float64
	// edges is a Laplacian of positive weights.
	edges *sparse.Matrix
	// links is the same for the kernels.
	links     kernel.Springs
	laplacian *spectral.Laplacian
	systems   lazy.Map[float64, *kernel.Triangle[float32]]
	joints    lazy.Map[float64, *joint]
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
	s := &springs{rest: p.Vertices, laplacian: laplacian, edges: reweighted(laplacian.Stiffness, func(v, u int, weight float64) float64 {
		return max(weight, weakestSpring) * max(patchStiffness, (p.solid[v]+p.solid[u])/2)
	})}
	for _, mass := range laplacian.Mass {
		s.mass = append(s.mass, vec.Square(p.size)*mass)
	}
	s.links = kernel.Springs{Start: s.edges.Start, Ends: s.edges.Columns, Weights: weightsOf(s.edges), Rest: make([]kernel.Quad, 0, len(s.edges.Columns))}
	for v, p := range s.rest {
		for _, u := range s.neighbours(v) {
			edge := r3.Sub(s.rest[u], p)
			s.links.Rest = append(s.links.Rest, quadOf(edge, float32(r3.Norm2(edge))))
		}
	}
	return s, nil
}

func weightsOf(laplacian *sparse.Matrix) []float32 {
	weights := make([]float32, len(laplacian.Values))
	for i, value := range laplacian.Values {
		weights[i] = float32(-value)
	}
	return weights
}

func (s *springs) factor(ctx context.Context, m *sparse.Matrix) (*kernel.Triangle[float32], error) {
	factor, err := s.laplacian.Factor(ctx, m)
	if err != nil {
		return nil, err
	}
	return factor.Single(), nil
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
func (s *springs) system(ctx context.Context, length float64) (*kernel.Triangle[float32], error) {
	return s.systems.Get(ctx, length, func() (*kernel.Triangle[float32], error) {
		return s.factor(ctx, s.edges.PlusDiagonal(1/vec.Square(length), s.mass))
	})
}

// joint averages the covariances of the vertices over a length.
type joint struct {
	system *kernel.Triangle[float32]
	// spread is the trace of a vertex's averaged covariance at rest, and slack its inverse, made regular.
	spread []float32
	slack  []kernel.Frame
}

func (s *springs) joint(ctx context.Context, length float64) (*joint, error) {
	return s.joints.Get(ctx, length, func() (*joint, error) {
		system, err := s.system(ctx, length)
		if err != nil {
			return nil, err
		}
		n := len(s.rest)
		j, atRest := &joint{system: system, spread: make([]float32, n), slack: make([]kernel.Frame, n)}, newBender(s)
		atRest.joint = j
		atRest.listFree()
		atRest.measure()
		for v, c := range atRest.covariances {
			m := rigid.Matrix{vectorOf(&c[0]), vectorOf(&c[1]), vectorOf(&c[2])}
			j.spread[v] = c[0][3]
			floor := leastSpread*float64(j.spread[v]) + tiny
			m[0].X, m[1].Y, m[2].Z = m[0].X+floor, m[1].Y+floor, m[2].Z+floor
			m = m.Inverse()
			j.slack[v] = kernel.Frame{quadOf(m[0], 0), quadOf(m[1], 0), quadOf(m[2], 0)}
		}
		return j, nil
	})
}

func quadOf(v r3.Vec, spare float32) kernel.Quad {
	return kernel.Quad{float32(v.X), float32(v.Y), float32(v.Z), spare}
}

func vectorOf(q *kernel.Quad) r3.Vec {
	return r3.Vec{X: float64(q[0]), Y: float64(q[1]), Z: float64(q[2])}
}

// turned returns f·v.
func turned(f *kernel.Frame, v r3.Vec) r3.Vec {
	x, y, z := float32(v.X), float32(v.Y), float32(v.Z)
	return r3.Vec{
		X: float64(f[0][0]*x + f[1][0]*y + f[2][0]*z), Y: float64(f[0][1]*x + f[1][1]*y + f[2][1]*z), Z: float64(f[0][2]*x + f[1][2]*y + f[2][2]*z),
	}
}
