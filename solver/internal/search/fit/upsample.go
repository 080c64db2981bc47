package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/kernel"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Upsample improves a map between two levels of complete shapes by spectral upsampling (Melzi et al., 2019).
// It passes the map through a functional map of each of the given sizes in turn. A twist along a limb does
// not fit into a small one, so limbs come out untwisted, though less exactly placed than by a Fit.
func Upsample(ctx context.Context, pair shape.Pair, start shape.Map, sizes []int) (shape.Map, error) {
	levels, images := [2]*shape.Level{pair.A, pair.B}, [2][]mesh.SurfacePoint{start.AToB, start.BToA}
	a, b, err := shape.Both(ctx, 0, 1, func(i int) (*spectralHalf, error) {
		basis, err := levels[i].Basis(ctx)
		h := newHalf(newRings(levels[i]), 0)
		copy(h.images, images[i])
		return &spectralHalf{half: h, Basis: basis}, err
	})
	if err != nil {
		return shape.Map{}, err
	}
	sides := [2]*spectralHalf{a, b}
	for _, size := range sizes {
		size = min(size, len(a.Values), len(b.Values))
		forward, backward, err := shape.Both(ctx, 0, 1, func(i int) (*mat.Dense, error) { return sides[i].functionalMap(sides[1-i], size), nil })
		if err != nil {
			return shape.Map{}, err
		}
		forward.Add(forward, backward.T())
		frames, ok := sharedFrames(forward, a.Values, b.Values)
		if !ok {
			continue
		}
		if err := parallel.For(ctx, 2, func(i int) { sides[i].embed(frames[i]); sides[i].prepare(&sides[1-i].half) }); err != nil {
			return shape.Map{}, err
		}
		if err := parallel.For(ctx, 2, func(i int) { sides[i].match(sides[1-i]) }); err != nil {
			return shape.Map{}, err
		}
	}
	return shape.Map{AToB: a.images, BToA: b.images}, nil
}

type spectralHalf struct {
	half
	*shape.Basis
}

func (s *spectralHalf) match(other *spectralHalf) {
	for v := range s.images {
		s.descend(v, &other.half, &s.images[v], nil)
	}
}

// functionalMap returns the inner products of this level's eigenfunctions with the other's, pulled back by the map.
func (s *spectralHalf) functionalMap(other *spectralHalf, size int) *mat.Dense {
	n, width := len(s.images), kernel.Padded(size)
	pulled := make([]float32, n*width)
	for v, p := range s.images {
		corners, row := other.embedding.level.Mesh.Faces[p.Face], pulled[v*width:][:size]
		x, y, z := other.Row(corners[0])[:size], other.Row(corners[1])[:size], other.Row(corners[2])[:size]
		wx, wy, wz := float32(p.Weights[0]), float32(p.Weights[1]), float32(p.Weights[2])
		for j := range row {
			row[j] = wx*x[j] + wy*y[j] + wz*z[j]
		}
	}
	products, sums := mat.NewDense(size, size, nil), make([]float32, width)
	for i := range size {
		kernel.Combine(sums, pulled, width, s.Weighted[i])
		for j, sum := range sums[:size] {
			products.Set(i, j, float64(sum))
		}
	}
	return products
}

// sharedFrames returns for each side the matrix that takes its eigenfunctions into a space where the functional
// map c is the identity. A near-isometry mixes only eigenfunctions of like frequency, so the rest of c is dropped.
// Directions that the shapes do not share count less.
func sharedFrames(c *mat.Dense, valuesA, valuesB []float64) (frames [2]*mat.Dense, ok bool) {
	const leastBand, relativeBand = 2, 0.1
	c.Apply(func(i, j int, value float64) float64 {
		x := (math.Sqrt(valuesA[i]) - math.Sqrt(valuesB[j])) / (leastBand + relativeBand*math.Sqrt(valuesA[i]+valuesB[j]))
		return value * math.Exp(-x*x/2)
	}, c)
	var svd mat.SVD
	if !svd.Factorize(c, mat.SVDThin) {
		return frames, false
	}
	frames = [2]*mat.Dense{{}, {}}
	svd.UTo(frames[0])
	svd.VTo(frames[1])
	shared := svd.Values(nil)
	for _, frame := range frames {
		frame.Apply(func(_, j int, value float64) float64 { return value * math.Sqrt(shared[j]) }, frame)
	}
	return frames, true
}

func (s *spectralHalf) embed(frame *mat.Dense) {
	size, _ := frame.Dims()
	width := kernel.Padded(size)
	rows := make([]float32, size*width)
	for i := range size {
		for j, value := range frame.RawRowView(i) {
			rows[i*width+j] = float32(value)
		}
	}
	s.embedding.reset(size)
	for v := range s.images {
		kernel.Combine(s.embedding.row(v), rows, width, s.Row(v)[:size])
	}
}
