package shape

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/spectral"
)

// Descriptors are functions on the vertices of a level that do not depend on where the shape stands.
type Descriptors struct {
	Level    *Level
	Spectrum *spectral.Spectrum
	// WaveKernel is the logarithm of the wave-kernel signature, low energies first.
	WaveKernel [][]float64
	// Thickness is the logarithm of the radius of the largest ball that touches a vertex from inside.
	Thickness []float64
}

const (
	eigenpairs = 80
	energies   = 16
	// The wave kernel spans what eigenpairs resolve on a surface of unit area.
	lowestEnergy, highestEnergy = 8, 900
)

// Descriptors returns the shape's descriptors, on its medium level.
func (s *Shape) Descriptors(ctx context.Context) (*Descriptors, error) {
	return s.descriptors.Get(ctx, func() (*Descriptors, error) {
		level, err := s.Resampled(ctx, s.MediumFaces())
		if err != nil {
			return nil, err
		}
		laplacian, err := level.Laplacian(ctx)
		if err != nil {
			return nil, err
		}
		d := &Descriptors{Level: level}
		if d.Spectrum, err = laplacian.Spectrum(ctx, eigenpairs); err != nil {
			return nil, err
		}
		d.WaveKernel = d.Spectrum.WaveKernel(energies, lowestEnergy, highestEnergy)
		for _, band := range d.WaveKernel {
			for v, value := range band {
				const floor = 0.02
				band[v] = math.Log(value + floor)
			}
		}
		const smoothingTime = 1e-4
		diffusion, err := laplacian.Diffusion(ctx, smoothingTime)
		if err != nil {
			return nil, err
		}
		d.Thickness = diffusion.Smooth(logThickness(level))
		return d, nil
	})
}

func logThickness(l *Level) []float64 {
	const thinnest, thickest = 0.003, 0.5
	thickness := make([]float64, len(l.Points))
	for v, p := range l.Mesh.Vertices {
		radius, normal := thickest, l.Normals[v]
		for u, q := range l.Mesh.Vertices {
			offset := r3.Sub(p, q)
			depth, squared := r3.Dot(offset, normal), r3.Norm2(offset)
			// Only the far wall counts: a bump beside the vertex would stop the ball at once.
			if squared < 2*depth*radius && r3.Dot(l.Normals[u], normal) < 0 {
				radius = squared / (2 * depth)
			}
		}
		thickness[v] = math.Log(max(radius, thinnest))
	}
	return thickness
}

// WaveKernel returns Descriptors.WaveKernel at the vertices of l.
func (l *Level) WaveKernel(ctx context.Context) ([][]float64, error) {
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	return l.Sample(d.Level, d.WaveKernel...), nil
}
