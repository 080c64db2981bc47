// Package spectral holds the Laplace-Beltrami operator of a mesh and the descriptors built on it.
package spectral

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/lazy"
	"meshmatch/solver/mesh"
)

// Laplacian is the cotangent Laplacian of a mesh with its lumped mass.
type Laplacian struct {
	// Stiffness is positive semi-definite: off its diagonal stand minus the edge weights.
	Stiffness *sparse.Matrix
	// Mass is the area of each vertex, and always positive.
	Mass []float64
	// Order is a fill-reducing ordering for any matrix with the pattern of Stiffness.
	Order sparse.Ordering

	pattern lazy.Value[*sparse.Pattern]
}

const (
	// leastThickness is the least area that a face counts with, over the sum of its squared edges.
	// It bounds the cotangents of slivers, and scaling a face's whole term keeps it semi-definite.
	leastThickness = 2e-3
	// leastMass is the least mass of a vertex, over the mean.
	leastMass = 1e-6
)

// NewLaplacian returns the Laplacian of m, which may have slivers and faces without area.
func NewLaplacian(m *mesh.Mesh) *Laplacian {
	entries := make([]sparse.Entry, 0, 9*len(m.Faces))
	for f, face := range m.Faces {
		for k, cotangent := range cotangents(m, f) {
			i, j, w := int32(face[(k+1)%3]), int32(face[(k+2)%3]), cotangent/2
			entries = append(entries, sparse.Entry{Row: i, Column: j, Value: -w},
				sparse.Entry{Row: i, Column: i, Value: w}, sparse.Entry{Row: j, Column: j, Value: w})
		}
	}
	l := &Laplacian{Stiffness: sparse.New(len(m.Vertices), entries), Mass: m.VertexAreas()}
	floor := leastMass * floats.Sum(l.Mass) / float64(len(l.Mass))
	for v, mass := range l.Mass {
		l.Mass[v] = max(mass, floor)
	}
	l.Order = sparse.Dissect(l.Stiffness)
	return l
}

// Factor factorises a matrix with the pattern of Stiffness.
func (l *Laplacian) Factor(ctx context.Context, m *sparse.Matrix) (*sparse.Cholesky, error) {
	pattern, err := l.pattern.Get(ctx, func() (*sparse.Pattern, error) { return sparse.Analyse(ctx, l.Stiffness, l.Order) })
	if err != nil {
		return nil, err
	}
	return pattern.Factor(ctx, m)
}

func cotangents(m *mesh.Mesh, face int) [3]float64 {
	a, b, c := m.Corners(face)
	ab, bc, ca := r3.Sub(b, a), r3.Sub(c, b), r3.Sub(a, c)
	squares := r3.Norm2(ab) + r3.Norm2(bc) + r3.Norm2(ca)
	if squares == 0 {
		equilateral := 1 / math.Sqrt(3)
		return [3]float64{equilateral, equilateral, equilateral}
	}
	scale := -0.5 / max(m.FaceArea(face), leastThickness*squares)
	return [3]float64{scale * r3.Dot(ca, ab), scale * r3.Dot(ab, bc), scale * r3.Dot(bc, ca)}
}

// Diffusion smooths functions by one implicit step of heat flow. It is safe for concurrent use.
type Diffusion struct {
	factor *sparse.Cholesky
	mass   []float64
	time   float64
}

// Diffusion returns the heat flow for a time, which is an area: it smooths over about √time.
func (l *Laplacian) Diffusion(ctx context.Context, time float64) (*Diffusion, error) {
	factor, err := l.Factor(ctx, l.Stiffness.PlusDiagonal(1/time, l.Mass))
	if err != nil {
		return nil, err
	}
	return &Diffusion{factor: factor, mass: l.Mass, time: time}, nil
}

// Smooth returns the smoothed copy of a function on the vertices.
func (d *Diffusion) Smooth(values []float64) []float64 {
	smooth := make([]float64, len(values))
	for v, value := range values {
		smooth[v] = value * d.mass[v] / d.time
	}
	d.factor.Solve(smooth)
	return smooth
}

// SmoothVectors is Smooth for a vector at each vertex.
func (d *Diffusion) SmoothVectors(values []r3.Vec) []r3.Vec {
	smooth := make([]r3.Vec, len(values))
	for v, value := range values {
		smooth[v] = r3.Scale(d.mass[v]/d.time, value)
	}
	d.factor.SolveVectors(smooth)
	return smooth
}
