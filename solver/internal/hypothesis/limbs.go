package hypothesis

import (
	"cmp"
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/shape"
)

// limbs are the extremities of a level.
type limbs struct {
	// tips are vertices, the most remote first.
	tips []int
	// twins are pairs of indices into tips that look alike, as left and right hands do. The longest come first.
	twins [][2]int
}

const (
	// A tip is the most remote vertex within this distance.
	tipRadius = 0.2
	mostTips  = 8
	mostTwins = 2
)

func findLimbs(ctx context.Context, l *shape.Level) (limbs, error) {
	table, err := distanceTable(ctx, l)
	if err != nil {
		return limbs{}, err
	}
	signature, err := l.WaveKernel(ctx)
	if err != nil {
		return limbs{}, err
	}
	tips := findTips(table, remoteness(l, table))
	mostAlike := make([]int, len(tips))
	for i, tip := range tips {
		least := math.Inf(1)
		for j, other := range tips {
			difference := 0.0
			for _, band := range signature {
				difference += math.Abs(band[tip] - band[other])
			}
			if j != i && difference < least {
				mostAlike[i], least = j, difference
			}
		}
	}
	var twins [][2]int
	for i, j := range mostAlike {
		if i < j && mostAlike[j] == i {
			twins = append(twins, [2]int{i, j})
		}
	}
	span := func(twin [2]int) float32 { return table[tips[twin[0]]][tips[twin[1]]] }
	slices.SortStableFunc(twins, func(s, t [2]int) int { return cmp.Compare(span(t), span(s)) })
	return limbs{tips: tips, twins: twins[:min(len(twins), mostTwins)]}, nil
}

// remoteness returns the mean distance from each vertex to the rest of the surface.
func remoteness(l *shape.Level, table [][]float32) []float64 {
	means := make([]float64, len(table))
	for v, row := range table {
		for u, distance := range row {
			means[v] += l.Areas[u] * float64(distance)
		}
	}
	return means
}

func findTips(table [][]float32, remote []float64) []int {
	var tips []int
	for v, row := range table {
		isTip := true
		for u, distance := range row {
			if distance < tipRadius && (remote[u] > remote[v] || remote[u] == remote[v] && u < v) {
				isTip = false
				break
			}
		}
		if isTip {
			tips = append(tips, v)
		}
	}
	slices.SortStableFunc(tips, func(u, v int) int { return cmp.Compare(remote[v], remote[u]) })
	return tips[:min(len(tips), mostTips)]
}

// swappedPrices returns, for each twin of A's limbs, the described prices as they favour a
// hypothesis with those two limbs exchanged. Crossed legs and slim waists invite that mistake.
func (s *search) swappedPrices(ctx context.Context, h Hypothesis) ([]*prices, error) {
	found, err := findLimbs(ctx, h.Pair.A)
	if err != nil {
		return nil, err
	}
	var swapped []*prices
	for _, twin := range found.twins {
		pins := make([]shape.Pin, len(found.tips))
		for i, tip := range found.tips {
			pins[i] = shape.Pin{A: h.Pair.A.Source.ToSurface[tip], B: h.Pair.B.Source.OnSurface(h.Rough.AToB[tip])}
		}
		pins[twin[0]].B, pins[twin[1]].B = pins[twin[1]].B, pins[twin[0]].B
		p := s.described.clone()
		if err := p.add(ctx, pinCue(pins)); err != nil {
			return nil, err
		}
		swapped = append(swapped, p)
	}
	return swapped, nil
}
