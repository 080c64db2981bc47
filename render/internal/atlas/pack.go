package atlas

import (
	"context"
	"image"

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

// pack puts each shape as low as it goes, in the pose whose middle ends up lowest. It returns nil if one does not fit.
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
		var taken footprint
		lowest := float64(size)
		for p := 0; p < len(shape.poses) && ctx.Err() == nil; p++ {
			if extent := shape.poses[p].size; max(extent.X, extent.Y)*scale > float64(size) {
				continue
			}
			f := shape.poses[p].footprint(scale)
			if at, found := l.lowestFit(f, lowest); found {
				best, taken, lowest = place{&shape.poses[p], at}, f, float64(at.Y)+f.middle
			}
		}
		if best.pose == nil {
			return nil
		}
		l.take(taken, best.at)
		if l.places = append(l.places, best); i >= searchedInFull {
			l.floor = max(l.floor, best.at.Y-taken.size.Y)
		}
	}
	return l
}

// lowestFit returns the lowest, then leftmost place for a footprint that keeps its middle below a height.
func (l *layout) lowestFit(f footprint, below float64) (image.Point, bool) {
	next := 0 // the span that was last in the way is the likeliest to be so again
	for y := l.floor; y+f.size.Y <= l.size && float64(y)+f.middle < below; y++ {
		for x, cleared := 0, 0; x+f.size.X <= l.size; {
			s := &f.spans[next]
			if run := int(l.runs[y+s.y][x+s.first]); run < s.end-s.first {
				x, cleared = x+max(run, -run), 0
				continue
			}
			if cleared++; cleared == len(f.spans) {
				return image.Pt(x, y), true
			}
			next = (next + 1) % len(f.spans)
		}
	}
	return image.Point{}, false
}

func (l *layout) take(f footprint, at image.Point) {
	for _, s := range f.spans {
		runs := l.runs[at.Y+s.y]
		for x := at.X + s.end - 1; x >= 0; x-- {
			if x >= at.X+s.first || runs[x] < 0 {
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
