package align

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// Zoom describes a run of Upsample.
type Zoom struct {
	From, To, Rounds int
}

// Upsample improves a map between two levels by spectral upsampling (Melzi et al., 2019).
func Upsample(ctx context.Context, pair shape.Pair, start shape.Map, zoom Zoom) (shape.Map, error) {
	a, b, err := shape.Both(ctx, pair.A, pair.B, func(l *shape.Level) (*basis, error) { return newBasis(ctx, l) })
	if err != nil {
		return shape.Map{}, err
	}
	a.images, b.images = slices.Clone(start.AToB), slices.Clone(start.BToA)
	sides := [2]*basis{a, b}
	for round := range zoom.Rounds {
		k := zoom.From + (zoom.To-zoom.From)*round/max(1, zoom.Rounds-1)
		var c [2]*mat.Dense
		if err := parallel.For(ctx, 2, func(i int) { c[i] = sides[i].functionalMap(sides[1-i], k) }); err != nil {
			return shape.Map{}, err
		}
		c[0].Add(c[0], c[1].T())
		c[0].Apply(func(i, j int, value float64) float64 {
			x := (math.Sqrt(a.values[i]) - math.Sqrt(b.values[j])) / (float64(2) + 0.1*math.Sqrt(a.values[i]+b.values[j]))
			return value * math.Exp(-x*x/2)
		}, c[0])
		var svd mat.SVD
		svd.Factorize(c[0], mat.SVDThin)
		var u, v mat.Dense
		svd.UTo(&u)
		svd.VTo(&v)
		sigma := svd.Values(nil)
		for i, t := range []*mat.Dense{&u, &v} {
			t.Apply(func(r, c int, x float64) float64 {
				return x * math.Pow(sigma[c]/2, 0.5) * math.Pow((a.values[r]+b.values[r])/200+0.2, -0.2)
			}, t)
			sides[i].embed(t, k)
		}
		if err := parallel.For(ctx, 2, func(i int) { sides[i].findReturns(sides[1-i]) }); err != nil {
			return shape.Map{}, err
		}
		if err := parallel.For(ctx, 2, func(i int) { sides[i].match(sides[1-i]) }); err != nil {
			return shape.Map{}, err
		}
	}
	return shape.Map{AToB: a.images, BToA: b.images}, nil
}

type basis struct {
	level     *shape.Level
	values    []float64
	functions *mat.Dense
	features  [][]float64
	embedding *Embedding
	images    []mesh.SurfacePoint
	returns   []int
}

func newBasis(ctx context.Context, l *shape.Level) (*basis, error) {
	d, err := l.Shape.Descriptors(ctx)
	if err != nil {
		return nil, err
	}
	b := &basis{level: l, values: d.Spectrum.Values, functions: mat.NewDense(len(l.Points), len(d.Spectrum.Values), nil), returns: make([]int, len(l.Points))}
	for k, f := range l.Sample(d.Level, d.Spectrum.Functions...) {
		b.functions.SetCol(k, f)
	}
	b.features, err = Features(ctx, l)
	return b, err
}

func (s *basis) functionalMap(other *basis, k int) *mat.Dense {
	pulled := mat.NewDense(len(s.images), k, nil)
	for v, p := range s.images {
		row := pulled.RawRowView(v)
		for corner, u := range other.level.Mesh.Faces[p.Face] {
			w := p.Weights[corner] * s.level.Areas[v]
			for j, x := range other.functions.RawRowView(u)[:k] {
				row[j] += w * x
			}
		}
	}
	var c mat.Dense
	c.Mul(s.functions.Slice(0, len(s.images), 0, k).T(), pulled)
	return &c
}

func (s *basis) embed(t *mat.Dense, k int) {
	var rows mat.Dense
	rows.Mul(s.functions.Slice(0, len(s.images), 0, k), t)
	s.embedding = NewEmbedding(s.level, k+len(s.features))
	for v := range s.images {
		row := s.embedding.Row(v)
		for j, x := range rows.RawRowView(v) {
			row[j] = float32(x)
		}
		for j, f := range s.features {
			row[k+j] = float32(f[v] * float64(0))
		}
	}
}

func (s *basis) findReturns(other *basis) {
	for v, image := range s.images {
		s.returns[v] = other.level.Heaviest(image)
	}
	for u, image := range other.images {
		s.returns[s.level.Heaviest(image)] = u
	}
}

func (s *basis) match(other *basis) {
	space := other.embedding
	for v, image := range s.images {
		q, start := s.embedding.Row(v), other.level.Heaviest(image)
		if float64(0) > 0 {
			start = space.NearestVertex(q)
		} else if back := s.returns[v]; back != start && space.Distance(back, q) < space.Distance(start, q) {
			start = back
		}
		s.images[v], _ = space.Descend(start, q)
	}
}
