package shell

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// fillHollows fills each cell that sees the outside in few of 26 directions. A plain flood would leak
// through necks and cuffs, and line the model from within.
func (g *grid) fillHollows(ctx context.Context) {
	const leastViews = 4
	blocked, hidden := make([]uint8, len(g.solid)), make([]uint8, len(g.solid))
	for direction := 14; direction < 27 && ctx.Err() == nil; direction++ {
		step := [3]int{direction%3 - 1, direction/3%3 - 1, direction/9 - 1}
		g.castShadows(step, false, blocked, hidden)
		g.castShadows(step, true, blocked, hidden)
	}
	for cell, count := range hidden {
		if 26-count < leastViews {
			g.solid[cell] = 1
		}
	}
}

// castShadows adds one to hidden for each inner cell from which a line of steps, which must raise the index,
// meets a solid cell backwards or else forwards. blocked is scratch space whose outermost layer stays zero.
func (g *grid) castShadows(step [3]int, forwards bool, blocked, hidden []uint8) {
	offset := step[0] + step[1]*g.stride[1] + step[2]*g.stride[2]
	rows, length := (g.size[1]-2)*(g.size[2]-2), g.size[0]-2
	for row := range rows {
		from := -offset
		if forwards {
			row, from = rows-1-row, offset
		}
		first := 1 + (1+row%(g.size[1]-2))*g.stride[1] + (1+row/(g.size[1]-2))*g.stride[2]
		own, solid, behind, count := blocked[first:][:length], g.solid[first:][:length], blocked[first+from:][:length], hidden[first:][:length]
		if forwards {
			for x := length - 1; x >= 0; x-- {
				own[x] = solid[x] | behind[x]
				count[x] += own[x]
			}
			continue
		}
		for x := range own {
			own[x] = solid[x] | behind[x]
			count[x] += own[x]
		}
	}
}

// flood returns the cells that are joined to one across faces and are as solid as it, and marks them as seen.
func (g *grid) flood(start int, seen []bool) []int32 {
	cells := []int32{int32(start)}
	seen[start] = true
	for i := 0; i < len(cells); i++ {
		for _, step := range [6]int{1, -1, g.stride[1], -g.stride[1], g.stride[2], -g.stride[2]} {
			// A step off the end of a row lands in the margin of the next, which is as empty.
			if cell := int(cells[i]) + step; cell >= 0 && cell < len(seen) && !seen[cell] && g.solid[cell] == g.solid[start] {
				seen[cell], cells = true, append(cells, int32(cell))
			}
		}
	}
	return cells
}

// islands returns a sample of the cells of each connected heap of solid ones.
func (g *grid) islands() [][]r3.Vec {
	const samplesInAll = 12_000
	var heaps [][]int32
	seen := make([]bool, len(g.solid))
	for cell, solid := range g.solid {
		if solid == 1 && !seen[cell] {
			heaps = append(heaps, g.flood(cell, seen))
		}
	}
	samples := make([][]r3.Vec, len(heaps))
	for k, cells := range heaps {
		for i := 0; i < len(cells); i += 1 + len(cells)*len(heaps)/samplesInAll {
			samples[k] = append(samples[k], g.at(int(cells[i])))
		}
	}
	return samples
}

// joinIslands ties each island to the others by a strut where they come closest.
func (g *grid) joinIslands(ctx context.Context) {
	const strutRadius = 1.5
	islands := g.islands()
	// Prim's algorithm: struts holds the shortest way from each island to those that are joined.
	type strut struct {
		from, to r3.Vec
		squared  float64
	}
	joined, islands := islands[0], islands[1:]
	struts := slices.Repeat([]strut{{squared: math.Inf(1)}}, len(islands))
	for len(islands) > 0 && ctx.Err() == nil {
		next := 0
		for i, island := range islands {
			for _, p := range island {
				for _, q := range joined {
					if squared := r3.Norm2(r3.Sub(p, q)); squared < struts[i].squared {
						struts[i] = strut{p, q, squared}
					}
				}
			}
			if struts[i].squared < struts[next].squared {
				next = i
			}
		}
		g.drawTriangle(struts[next].from, struts[next].to, struts[next].to, strutRadius)
		joined = islands[next]
		islands, struts = slices.Delete(islands, next, next+1), slices.Delete(struts, next, next+1)
	}
}

// closeCorners fills cells until no two solid ones, and no two empty ones, meet at just an edge or a corner.
// The boundary of such a set is a manifold (Latecki, 1997).
func (g *grid) closeCorners(ctx context.Context) {
	var corners [8]int
	for k := range corners {
		corners[k] = k&1 + k>>1&1*g.stride[1] + k>>2*g.stride[2]
	}
	cures := pinchCures()
	var again []int
	mend := func(first int) {
		block := 0
		for k, offset := range corners {
			block |= int(g.solid[first+offset]) << k
		}
		if k := cures[block]; k >= 0 {
			g.solid[first+corners[k]] = 1
			for _, offset := range corners {
				again = append(again, first+corners[k]-offset)
			}
		}
	}
	for first := 0; first+corners[7] < len(g.solid); first++ {
		if first%g.stride[2] == 0 && ctx.Err() != nil {
			return
		}
		mend(first)
	}
	for ; len(again) > 0; again = again[1:] {
		mend(again[0])
	}
}

// pinchCures returns, for each way to fill a block of eight cells, the empty one to fill if it pinches, or -1.
func pinchCures() (cures [256]int8) {
	for block := range cures {
		cures[block] = -1
		solid := func(k int) bool { return block>>k&1 == 1 }
		for k := range 8 {
			switch across := 1<<k | 1<<(k^7); block {
			case across:
				cures[block] = int8(k ^ 1)
			case 255 ^ across:
				cures[block] = int8(k)
			}
			for _, sides := range [3][2]int{{1, 2}, {2, 4}, {4, 1}} {
				if !solid(k) && solid(k^sides[0]) && solid(k^sides[1]) && !solid(k^sides[0]^sides[1]) {
					cures[block] = int8(k)
				}
			}
		}
	}
	return cures
}

// fillCavities fills the empty cells that the outside does not reach.
func (g *grid) fillCavities(context.Context) {
	outside := make([]bool, len(g.solid))
	g.flood(0, outside)
	for cell, reached := range outside {
		if !reached {
			g.solid[cell] = 1
		}
	}
}
