package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
)

// extremities are the tips of a level, and which of them look alike.
type extremities struct {
	// tips are vertices, the most remote first.
	tips []int
	// twins are pairs of indices into tips that look alike, as left and right hands do.
	twins [][2]int
}

const (
	// A tip is the most remote vertex within this distance.
	tipRadius = 0.2
	mostTips  = 8
	mostTwins = 2
)

func findExtremities(ctx context.Context, l *shape.Level) (extremities, error) {
	table, err := l.DistanceTable(ctx)
	if err != nil {
		return extremities{}, err
	}
	signature, err := l.WaveKernel(ctx)
	if err != nil {
		return extremities{}, err
	}
	tips := findTips(table, remoteness(l, table))
	mostAlike, least := make([]int, len(tips)), slices.Repeat([]float64{math.Inf(1)}, len(tips))
	for i, tip := range tips {
		for j, other := range tips {
			difference := 0.0
			for _, band := range signature {
				difference += math.Abs(band[tip] - band[other])
			}
			if j != i && difference < least[i] {
				mostAlike[i], least[i] = j, difference
			}
		}
	}
	var twins [][2]int
	for i, j := range mostAlike {
		if i < j && mostAlike[j] == i {
			twins = append(twins, [2]int{i, j})
		}
	}
	// Two ears are alike but short, and a head and a tail are long but less alike.
	doubt := func(twin [2]int) float64 { return least[twin[0]] / float64(table[tips[twin[0]]][tips[twin[1]]]) }
	slices.SortStableFunc(twins, func(s, t [2]int) int { return cmp.Compare(doubt(s), doubt(t)) })
	return extremities{tips: tips, twins: twins[:min(len(twins), mostTwins)]}, nil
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

// A map that is fitted twice scores a little better even where it has drifted. It should win only by a real repair.
const exchangeDoubt = 0.09

// ByExchange proposes, for each twin of A's limbs, the best answer
// with those two limbs exchanged. Crossed legs and slim waists invite that mistake.
var ByExchange = outlined(byExchange)

func byExchange(ctx context.Context, s *Scene, o *outlines) ([]program, error) {
	h := s.Found[0]
	found, err := findExtremities(ctx, h.On.A)
	if err != nil {
		return nil, err
	}
	var programs []program
	for _, twin := range found.twins {
		pins := make([]shape.Pin, len(found.tips))
		for i, tip := range found.tips {
			pins[i] = h.Pin(tip)
		}
		pins[twin[0]].B, pins[twin[1]].B = pins[twin[1]].B, pins[twin[0]].B
		p := o.dense.clone()
		if err := p.add(ctx, pinCue(complete(pins), pinPrice)); err != nil {
			return nil, err
		}
		programs = append(programs, program{prices: p, doubt: h.Doubt + exchangeDoubt, spectralSizes: o.spectralSizes()})
	}
	return programs, nil
}

// complete returns the pins that have both ends.
func complete(pins []shape.Pin) []shape.Pin {
	return slices.DeleteFunc(pins, func(pin shape.Pin) bool { return !pin.B.Exists() })
}
