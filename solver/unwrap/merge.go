package unwrap

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
)

// mergeBudget bounds the faces that merging flattens, so that a huge mesh gets more charts and not a long wait.
const mergeBudget = 1_500_000

// Charts pack badly if they are large or sprawl. Areas are shares of the mesh's.
const (
	largestShare = 0.12
	// A chart below smallShare may have any outline, and one below crumbShare may join a chart of any size.
	smallShare, crumbShare = 0.02, 0.003
	leastSolidity          = 0.8
	slack                  = 0.01
)

// merger joins neighbouring regions. A merged region takes the next number, and its parts become nil.
type merger struct {
	regions []*region
	// borders holds the length that each region shares with each neighbour, weighted by how much it shows.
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
		if a == nil || b == nil || a.area+b.area > largestShare && min(a.area, b.area) > crumbShare {
			continue
		}
		spent += len(a.chart.Faces) + len(b.chart.Faces)
		if joined := g.flatten(ctx, slices.Concat(a.nodes, b.nodes), false); joined.usable && (joined.area < smallShare || joined.solidity() > min(leastSolidity, a.solidity(), b.solidity())-slack) {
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
					borders[r][other] += float64(l.length) * (g.nodes[n].prominence() + g.nodes[l.to].prominence())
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

// solidity returns the share of its convex hull that a region fills.
func (r *region) solidity() float64 {
	points := slices.SortedFunc(slices.Values(r.chart.Points), func(a, b r2.Vec) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	hullArea := 0.0
	for range 2 { // the lower half of the hull, then the upper (Andrew, 1979)
		var hull []r2.Vec
		for _, p := range points {
			for n := len(hull); n >= 2 && r2.Cross(r2.Sub(hull[n-1], hull[n-2]), r2.Sub(p, hull[n-2])) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, p)
		}
		for i := 1; i < len(hull); i++ {
			hullArea += r2.Cross(hull[i-1], hull[i]) / 2
		}
		slices.Reverse(points)
	}
	return r.area / hullArea
}
