package propose

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/energy"
)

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

func (p *prices) energy() *energy.Table {
	return &energy.Table{Prices: p.values, Stretch: stretchPrice, Degenerate: degeneratePrice}
}

func (p *prices) clone() *prices { return &prices{pair: p.pair, values: slices.Clone(p.values)} }

// cue is one kind of evidence: functions on two levels that agree at matching points.
type cue struct {
	// mean is the mean price that the cue adds.
	mean float64
	// functions evaluates them on a level of A, which is side 0, or of B.
	functions func(ctx context.Context, l *shape.Level, side int) ([][]float64, error)
}

// add adds the L1 distances between the functions of each cue.
func (p *prices) add(ctx context.Context, cues ...cue) error {
	for _, c := range cues {
		if err := p.addOne(ctx, c); err != nil {
			return err
		}
	}
	return nil
}

func (p *prices) addOne(ctx context.Context, c cue) error {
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
