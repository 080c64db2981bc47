package unwrap

import (
	"context"
	"maps"
	"math"
	"slices"
)

// mergeBudget bounds the faces that merging flattens, so that a huge mesh gets more charts and not a long wait.
const mergeBudget = 1_500_000

// merger joins neighbouring regions. A merged region takes the next number, and its parts become nil.
type merger struct {
	regions []*region
	// borders holds the length that each region shares with each neighbour.
	borders    []map[int]float64
	candidates queue[[2]int]
}

func (g *graph) merge(ctx context.Context, regions []*region) ([]*region, error) {
	m := merger{regions: regions, borders: g.borders(regions)}
	for r := range regions {
		m.propose(r)
	}
	for spent := 0; m.candidates.Len() > 0 && spent < mergeBudget && ctx.Err() == nil; {
		pair := m.candidates.take().item
		a, b := m.regions[pair[0]], m.regions[pair[1]]
		if a == nil || b == nil {
			continue
		}
		spent += len(a.chart.Faces) + len(b.chart.Faces)
		if joined := g.flatten(ctx, slices.Concat(a.nodes, b.nodes)); joined.usable {
			m.replace(pair, joined)
		}
	}
	return slices.DeleteFunc(m.regions, func(r *region) bool { return r == nil }), ctx.Err()
}

func (g *graph) borders(regions []*region) []map[int]float64 {
	owners, borders := slices.Repeat([]int{-1}, len(g.nodes)), make([]map[int]float64, len(regions))
	for r, region := range regions {
		for _, n := range region.nodes {
			owners[n] = r
		}
	}
	for r, region := range regions {
		borders[r] = map[int]float64{}
		for _, n := range region.nodes {
			for _, l := range g.nodes[n].links {
				if other := owners[l.to]; other != r && other >= 0 {
					borders[r][other] += float64(l.length)
				}
			}
		}
	}
	return borders
}

// propose lists the merges of a region with those numbered before it. Small regions with
// a long border come first, which keeps charts compact and of a size.
func (m *merger) propose(r int) {
	for _, other := range slices.Sorted(maps.Keys(m.borders[r])) {
		if other < r {
			a, b := m.regions[r].area, m.regions[other].area
			m.candidates.put([2]int{other, r}, math.Sqrt(min(a, b))*math.Sqrt(math.Sqrt(a+b))/m.borders[r][other])
		}
	}
}

func (m *merger) replace(pair [2]int, joined *region) {
	number, border := len(m.regions), map[int]float64{}
	for _, part := range pair {
		for other, length := range m.borders[part] {
			if other != pair[0] && other != pair[1] {
				border[other] += length
				m.borders[other][number] = border[other]
				delete(m.borders[other], part)
			}
		}
		m.regions[part], m.borders[part] = nil, nil
	}
	m.regions, m.borders = append(m.regions, joined), append(m.borders, border)
	m.propose(number)
}
