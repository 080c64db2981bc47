package atlas

import (
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/render/internal/texel"
	"meshmatch/solver/unwrap"
)

// shape is a chart with the ways it may be turned.
type shape struct {
	*unwrap.Chart
	poses []pose
	// bulk is the area of its smallest box.
	bulk float64
}

// pose is a chart turned and moved so that its box starts at the origin.
type pose struct {
	turn      r2.Rotation
	low, size r2.Vec
	// outline holds the edges of the outline, each as a triangle without area.
	outline []texel.Triangle
}

func newShape(chart *unwrap.Chart, charts int) *shape {
	const anglesTried, fewCharts, manyTurns, fewTurns = 45, 100, 16, 4
	s, outline, upright := &shape{Chart: chart, bulk: math.Inf(1)}, outlineOf(chart), 0.0
	for i := range anglesTried {
		angle := math.Pi / 2 * float64(i) / anglesTried
		if p := newPose(outline, angle); p.size.X*p.size.Y < s.bulk {
			s.bulk, upright = p.size.X*p.size.Y, angle
		}
	}
	turns := manyTurns
	if charts > fewCharts {
		turns = fewTurns
	}
	for i := range turns {
		s.poses = append(s.poses, newPose(outline, upright+2*math.Pi*float64(i)/float64(turns)))
	}
	return s
}

// outlineOf returns the ends of the edges that have a face on one side only, two by two.
func outlineOf(chart *unwrap.Chart) (ends []r2.Vec) {
	edges := make(map[[2]int]bool, 3*len(chart.Corners))
	for _, corners := range chart.Corners {
		for k, from := range corners {
			edges[[2]int{from, corners[(k+1)%3]}] = true
		}
	}
	for _, corners := range chart.Corners {
		for k, from := range corners {
			if to := corners[(k+1)%3]; !edges[[2]int{to, from}] {
				ends = append(ends, chart.Points[from], chart.Points[to])
			}
		}
	}
	if ends == nil { // a polygon that folds onto itself
		low, high := texel.Bounds(chart.Points)
		return []r2.Vec{low, high}
	}
	return ends
}

func newPose(outline []r2.Vec, angle float64) pose {
	p, turned := pose{turn: r2.NewRotation(angle, r2.Vec{})}, make([]r2.Vec, len(outline))
	for i, point := range outline {
		turned[i] = p.turn.Rotate(point)
	}
	low, high := texel.Bounds(turned)
	p.low, p.size = low, r2.Sub(high, low)
	for i := 0; i < len(turned); i += 2 {
		from, to := r2.Sub(turned[i], low), r2.Sub(turned[i+1], low)
		p.outline = append(p.outline, texel.Triangle{from, to, to})
	}
	return p
}

// footprint is the cells that a pose takes.
type footprint struct {
	size  image.Point
	spans []span
	// middle is the mean height of the cells.
	middle float64
}

// span is a range of cells in a row.
type span struct{ y, first, end int }

// footprint returns the cells within half a cell of the pose at a scale. Its holes count as taken.
func (p *pose) footprint(scale float64) footprint {
	f := footprint{size: image.Pt(int(p.size.X*scale)+2, int(p.size.Y*scale)+2)}
	stride := f.size.X + 2 // with a free cell all around
	cells := make([]cell, stride*(f.size.Y+2))
	for i := range p.outline {
		edge := &p.outline[i]
		top, bottom := min(edge[0].Y, edge[1].Y)*scale, max(edge[0].Y, edge[1].Y)*scale+1
		for y := int(top); y <= min(int(bottom), f.size.Y-1); y++ {
			low, high := edge.Extent(float64(y-1)/scale, float64(y+1)/scale)
			for x := int(low * scale); low <= high && x <= min(int(high*scale)+1, f.size.X-1); x++ {
				cells[(y+1)*stride+x+1] = onOutline
			}
		}
	}
	markOutside(cells, stride)
	count := 0
	for y := range f.size.Y {
		row := cells[(y+1)*stride+1:]
		for x := 0; x < f.size.X; x++ {
			first := x
			for row[x] != outside {
				x++
			}
			if x > first {
				f.spans, f.middle, count = append(f.spans, span{y, first, x}), f.middle+float64(y*(x-first)), count+x-first
			}
		}
	}
	f.middle /= float64(count)
	return f
}

type cell uint8

const (
	inside cell = iota
	onOutline
	outside
)

// markOutside floods the cells from the first one, up to the outline.
func markOutside(cells []cell, stride int) {
	cells[0] = outside
	for stack := []int{0}; len(stack) > 0; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, next := range [...]int{at - stride, at + stride, at - 1, at + 1} {
			if next >= 0 && next < len(cells) && cells[next] == inside {
				cells[next], stack = outside, append(stack, next)
			}
		}
	}
}
