package shape

import (
	"context"
	"math"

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
		d.Thickness = diffusion.Smooth(logThickness(level, laplacian.Order))
		return d, nil
	})
}

// WaveKernel returns Descriptors.WaveKernel at the vertices of l.
func (l *Level) WaveKernel(ctx context.Context) ([][]float64, error) {
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	return l.Sample(d.Level, d.WaveKernel...), nil
}
