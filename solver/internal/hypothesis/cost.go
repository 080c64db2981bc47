package hypothesis

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"meshmatch/solver/internal/energy"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/product"
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// Cost returns the descriptor energy between two levels, under the pins, features and alignment of options.
func Cost(ctx context.Context, pair shape.Pair, options Options) (product.Cost, error) {
	p, err := describedPrices(ctx, pair, options)
	if err != nil {
		return nil, err
	}
	return p.cost(), nil
}

// prices holds the price of matching each vertex of one level with each of another.
type prices struct {
	pair   shape.Pair
	values []float32
}

func newPrices(pair shape.Pair) *prices {
	return &prices{pair: pair, values: make([]float32, len(pair.A.Points)*len(pair.B.Points))}
}

func (p *prices) row(a int) []float32 {
	width := len(p.pair.B.Points)
	return p.values[a*width : (a+1)*width]
}

func (p *prices) cost() product.Cost {
	width := int32(len(p.pair.B.Points))
	return energy.Descriptor{
		Pair:    func(a, b int32) float32 { return p.values[a*width+b] },
		Stretch: float32(0.5), Degenerate: float32(0.3),
	}.Cost(p.pair.A.Mesh, p.pair.B.Mesh)
}

func (p *prices) clone() *prices { return &prices{pair: p.pair, values: slices.Clone(p.values)} }

// cue is one kind of evidence: functions on two levels that agree at matching points.
type cue struct {
	// mean is the mean price that the cue adds.
	mean float64
	// functions evaluates them on a level of A, which is side 0, or of B.
	functions func(ctx context.Context, l *shape.Level, side int) ([][]float64, error)
}

// add adds the L1 distances between a cue's functions.
func (p *prices) add(ctx context.Context, c cue) error {
	levels := [2]*shape.Level{p.pair.A, p.pair.B}
	onA, onB, err := shape.Both(ctx, 0, 1, func(side int) ([][]float64, error) { return c.functions(ctx, levels[side], side) })
	if err != nil {
		return err
	}
	width := len(p.pair.B.Points)
	distances := make([]float64, len(p.values))
	err = parallel.For(ctx, len(p.pair.A.Points), func(a int) {
		row := distances[a*width : (a+1)*width]
		for k, function := range onB {
			own := onA[k][a]
			for b, value := range function {
				row[b] += math.Abs(value - own)
			}
		}
	})
	if total := floats.Sum(distances); total > 0 {
		scale := c.mean * float64(len(distances)) / total
		for i, distance := range distances {
			p.values[i] += float32(scale * distance)
		}
	}
	return err
}

func describedPrices(ctx context.Context, pair shape.Pair, options Options) (*prices, error) {
	cues := []cue{descriptorCue(options.FeaturesA, options.FeaturesB)}
	if len(options.Pins) > 0 {
		cues = append(cues, pinCue(options.Pins))
	}
	if options.Aligned {
		cues = append(cues, cue{1, func(_ context.Context, l *shape.Level, _ int) ([][]float64, error) { return stance(l), nil }})
	}
	p := newPrices(pair)
	for _, c := range cues {
		if err := p.add(ctx, c); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// descriptorCue compares the user's features or, without any, wave-kernel signatures.
func descriptorCue(featuresA, featuresB [][]float32) cue {
	return cue{float64(2), func(ctx context.Context, l *shape.Level, side int) ([][]float64, error) {
		if featuresA == nil {
			return l.WaveKernel(ctx)
		}
		return ownFeatures(l, [2][][]float32{featuresA, featuresB}[side]), nil
	}}
}

func pinCue(pins []shape.Pin) cue {
	return cue{float64(3), func(ctx context.Context, l *shape.Level, side int) ([][]float64, error) {
		return pinDistances(ctx, l, pins, side)
	}}
}

// ownFeatures interpolates rows that belong to the vertices of the surface at those of a level.
func ownFeatures(l *shape.Level, rows [][]float32) [][]float64 {
	functions := newFunctions(len(rows[0]), l)
	for v, p := range l.Source.ToSurface {
		for corner, u := range l.Shape.Surface.Mesh.Faces[p.Face] {
			for k, value := range rows[u] {
				functions[k][v] += p.Weights[corner] * float64(value)
			}
		}
	}
	return functions
}

// pinDistances returns for each pin how far the vertices of a level are from it. The root makes near pins count most.
func pinDistances(ctx context.Context, l *shape.Level, pins []shape.Pin, side int) ([][]float64, error) {
	coarse, err := l.Shape.Resampled(ctx, shape.CoarseFaces)
	if err != nil {
		return nil, err
	}
	geodesics, err := coarse.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	functions := newFunctions(len(pins), coarse)
	for k, pin := range pins {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v, distance := range geodesics.From(coarse.Source.OnLevel([2]mesh.SurfacePoint{pin.A, pin.B}[side])) {
			functions[k][v] = math.Sqrt(float64(distance))
		}
	}
	return l.Sample(coarse, functions...), nil
}

// stance returns the coordinates of the positions and the normals of a level.
func stance(l *shape.Level) [][]float64 {
	const normalLength = 0.15
	functions := newFunctions(6, l)
	for v, p := range l.Mesh.Vertices {
		n := l.Normals[v]
		for k, value := range [...]float64{p.X, p.Y, p.Z, normalLength * n.X, normalLength * n.Y, normalLength * n.Z} {
			functions[k][v] = value
		}
	}
	return functions
}

func newFunctions(count int, l *shape.Level) [][]float64 {
	functions := make([][]float64, count)
	for k := range functions {
		functions[k] = make([]float64, len(l.Points))
	}
	return functions
}
