package propose

import (
	"context"
	"math"

	"meshmatch/solver/internal/geometry/shape"
)

// ByLimbs proposes the likeliest pairings of the shapes' limbs.
var ByLimbs = outlined(byLimbs)

func byLimbs(ctx context.Context, s *Scene, o *outlines) ([]program, error) {
	const limbPrice, placePrice = 6, 2
	a, b, err := shape.Both(ctx, o.coarse.pair.A, o.coarse.pair.B, func(l *shape.Level) (*skeleton, error) { return findSkeleton(ctx, l) })
	if err != nil {
		return nil, err
	}
	skeletons := [2]*skeleton{a, b}
	next := s.listPairings(skeletons, o.upright)
	programs := make([]program, len(next))
	for i, p := range next {
		c := &programs[i]
		c.prices, c.doubt = o.dense.clone(), widerDoubt
		limbs := p.limbs(skeletons)
		for k := range limbs[0] {
			c.anchors = append(c.anchors, shape.Pin{A: o.coarse.pair.A.Source.ToSurface[limbs[0][k].tip], B: o.coarse.pair.B.Source.ToSurface[limbs[1][k].tip]})
		}
		cues := []cue{{limbPrice, func(_ context.Context, l *shape.Level, side int) ([][]float64, error) {
			return l.Sample(skeletons[side].level, skeletons[side].ways(limbs[side])...), nil
		}}}
		if p.upright {
			cues = append(cues, stanceCue(givenStance(), placePrice))
		}
		if err := c.prices.add(ctx, cues...); err != nil {
			return nil, err
		}
	}
	return programs, nil
}

// listPairings shares the budget between the pairings that suit the given stance and those that suit any.
func (s *Scene) listPairings(skeletons [2]*skeleton, upright bool) []pairing {
	switch {
	case s.Aligned:
		return likeliestPairings(skeletons, true, s.budget().pairings)
	case upright:
		standing := likeliestPairings(skeletons, true, (s.budget().pairings+1)/2)
		return append(standing, likeliestPairings(skeletons, false, s.budget().pairings-len(standing))...)
	}
	return likeliestPairings(skeletons, false, s.budget().pairings)
}

// ways returns for each of some limbs how far every vertex is from its tip: along the limb in lengths of
// that, and beyond its root in sizes of the trunk. So a root meets a root, however long the limb is.
func (s *skeleton) ways(limbs []limb) [][]float64 {
	const limbWeight, leastTrunk = 2, 0.1
	trunk := leastTrunk
	for _, one := range limbs {
		for _, other := range limbs {
			trunk += max(0, float64(s.table[one.tip][other.tip])-one.length-other.length) / float64(len(limbs)*(len(limbs)-1))
		}
	}
	functions := s.level.NewFunctions(len(limbs))
	for v := range s.table {
		within, depth := -1, 0.0
		for i, one := range limbs {
			if d := one.length - float64(s.table[one.tip][v]); d > depth {
				within, depth = i, d
			}
		}
		for i, one := range limbs {
			if functions[i][v] = math.Tanh(max(0, float64(s.table[one.tip][v])-one.length-depth) / trunk); i == within {
				functions[i][v] = -limbWeight * depth / one.length
			}
		}
	}
	return functions
}
