package hypothesis

import (
	"context"
	"math"

	"meshmatch/solver/internal/geometry/shape"
)

// byLimbs proposes the likeliest pairings of the shapes' limbs that have not been tried.
func byLimbs(ctx context.Context, s *search) ([]candidate, error) {
	const limbPrice, placePrice = 6, 2
	if s.pairings == nil {
		s.pairings = s.listPairings()
	}
	next := s.pairings[:min(len(s.pairings), s.pairingsAtOnce)]
	s.pairings = s.pairings[len(next):]
	candidates := make([]candidate, len(next))
	for i, p := range next {
		c := &candidates[i]
		c.prices, c.doubt = s.dense.clone(), widerDoubt
		limbs := p.limbs(s.skeletons)
		for k := range limbs[0] {
			c.anchors = append(c.anchors, shape.Pin{A: s.coarse.pair.A.Source.ToSurface[limbs[0][k].tip], B: s.coarse.pair.B.Source.ToSurface[limbs[1][k].tip]})
		}
		cues := []cue{{limbPrice, func(_ context.Context, l *shape.Level, side int) ([][]float64, error) {
			return l.Sample(s.skeletons[side].level, s.skeletons[side].ways(limbs[side])...), nil
		}}}
		if p.upright {
			cues = append(cues, stanceCue(givenStance(), placePrice))
		}
		if err := c.prices.add(ctx, cues...); err != nil {
			return nil, err
		}
	}
	return candidates, nil
}

// listPairings takes turns between the pairings that suit the given stance and those that suit any.
func (s *search) listPairings() []pairing {
	most := s.pairingsAtOnce * s.widenings
	switch {
	case s.Aligned:
		return likeliestPairings(s.skeletons, true, s.pairingsAtOnce)
	case s.upright:
		upright := likeliestPairings(s.skeletons, true, (s.pairingsAtOnce+1)/2)
		return append(upright, likeliestPairings(s.skeletons, false, s.pairingsAtOnce-len(upright))...)
	}
	return likeliestPairings(s.skeletons, false, most)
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
