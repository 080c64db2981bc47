package atlas

import (
	"context"
	"image"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
)

// layout is charts on a square grid. Rows count upwards, as v does.
type layout struct {
	size int
	// scale is the number of cells to a unit of the charts.
	scale float64
	// runs holds for a free cell how many free ones start there and go right, and for a taken cell
	// minus how many taken ones do. Each row ends in one more cell that is taken.
	runs   [][]int32
	places []place
	// floor is the lowest row that is still tried.
	floor int
}

type place struct {
	pose *pose
	at   image.Point
}

// packTightly searches for the largest scale at which the shapes, which have unit area together, fit.
func packTightly(ctx context.Context, shapes []*shape, size int) (*layout, error) {
	const firstGuess, shrink, precision = 0.8, 0.8, 0.01
	var best *layout
	fits, fails := 0.0, float64(size)
	for scale := firstGuess * fails; best == nil || fails-fits > precision*fits; {
		l := pack(ctx, shapes, size, scale)
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if l != nil {
			best, fits = l, scale
		} else {
			fails = scale
		}
		scale = max((fits+fails)/2, shrink*fails)
	}
	return best, nil
}

// pack puts each shape as low as it goes, in the pose that reaches least high. It returns nil if one does not fit.
func pack(ctx context.Context, shapes []*shape, size int, scale float64) *layout {
	const searchedInFull = 500 // shapes; those after them go on from where the last one went
	l := &layout{size: size, scale: scale, runs: make([][]int32, size)}
	for y := range l.runs {
		l.runs[y] = make([]int32, size+1)
		l.runs[y][size] = -1
		for x := range size {
			l.runs[y][x] = int32(size - x)
		}
	}
	for i, shape := range shapes {
		var best place
		var taken []span
		ceiling := size
		for p := 0; p < len(shape.poses) && ctx.Err() == nil; p++ {
			if shape.poses[p].size.Y*scale > float64(size) {
				continue
			}
			rows := shape.poses[p].footprint(scale)
			if at, found := l.lowestFit(rows, ceiling); found {
				best, taken, ceiling = place{&shape.poses[p], at}, rows, at.Y+len(rows)-1
			}
		}
		if taken == nil {
			return nil
		}
		l.take(taken, best.at)
		if l.places = append(l.places, best); i >= searchedInFull {
			l.floor = max(l.floor, best.at.Y-len(taken))
		}
	}
	return l
}

// lowestFit returns the lowest, then leftmost place for a footprint that stays below a row.
func (l *layout) lowestFit(rows []span, ceiling int) (image.Point, bool) {
	width, blocking := 0, 0
	for _, row := range rows {
		width = max(width, row.end)
	}
	for y := l.floor; y+len(rows) <= ceiling; y++ {
		for x, cleared := 0, 0; x+width <= l.size; {
			row := rows[blocking] // the row that was last in the way is the likeliest to be so again
			switch run := int(l.runs[y+blocking][x+row.first]); {
			case run >= row.end-row.first || row.end == row.first:
				if cleared++; cleared == len(rows) {
					return image.Pt(x, y), true
				}
				blocking = (blocking + 1) % len(rows)
			default:
				x, cleared = x+int(math.Abs(float64(run))), 0
			}
		}
	}
	return image.Point{}, false
}

func (l *layout) take(rows []span, at image.Point) {
	for y, row := range rows {
		runs := l.runs[at.Y+y]
		for x := at.X + row.end - 1; x >= 0; x-- {
			if x >= at.X+row.first || runs[x] < 0 {
				runs[x] = min(runs[x+1], 0) - 1
			} else {
				runs[x] = max(runs[x+1], 0) + 1
			}
		}
	}
}

// uv returns where a point of a shape lies in the unit square.
func (l *layout) uv(shape int, point r2.Vec) r2.Vec {
	p := l.places[shape]
	cell := r2.Add(r2.Scale(l.scale, r2.Sub(p.pose.turn.Rotate(point), p.pose.low)), r2.Vec{X: float64(p.at.X) + 0.5, Y: float64(p.at.Y) + 0.5})
	return r2.Vec{X: float64(float32(cell.X / float64(l.size))), Y: float64(float32(cell.Y / float64(l.size)))}
}
