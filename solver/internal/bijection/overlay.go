package bijection

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/parallel"
)

// cell is a face of the host, cut into triangles along the lines in it.
type cell struct {
	points    []int
	segments  []segment
	triangles [][3]int
	// crossed lists the edges of the guest that another one runs into.
	crossed []int
}

type segment struct{ from, to, edge int }

// overlay is the host, cut along the drawing. A halfedge on a line has the guest's halfedge as its label.
type overlay struct {
	*sheet
	// chains holds the halfedges along each drawn halfedge of the guest.
	chains [][]int
}

// overlay also returns the vertices of the guest at which lines meet or stand in the wrong order.
// Without any, the drawn edges are embedded in the host as they are in the guest.
func (d *drawing) overlay(ctx context.Context) (o *overlay, faults []int, err error) {
	if err := d.cutCells(ctx); err != nil {
		return nil, nil, err
	}
	o = &overlay{sheet: &sheet{base: d.host.Faces, places: make([]place, len(d.points)), space: make([]r3.Vec, len(d.points))}, chains: make([][]int, len(d.lines))}
	for i, p := range d.points {
		o.places[i], o.space[i] = p.place, d.host.position(p.place)
	}
	var crossed []int
	count := 0
	for _, c := range d.cells {
		count, crossed = count+len(c.triangles), append(crossed, c.crossed...)
	}
	faces, parents := make([][3]int, 0, count), make([]int, 0, count)
	for f, c := range d.cells {
		for _, triangle := range c.triangles {
			faces, parents = append(faces, triangle), append(parents, f)
		}
	}
	if o.Net = net.New(len(d.points), faces, parents); ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	for _, h := range append(crossed, d.label(o)...) {
		faults = append(faults, d.guest.From(h), d.guest.To(h))
	}
	return o, append(faults, d.disordered(o)...), ctx.Err()
}

// cutCells triangulates the faces of the host whose lines have changed.
func (d *drawing) cutCells(ctx context.Context) error {
	cells := make([]cell, len(d.cells))
	for f, c := range d.cells {
		cells[f].points, cells[f].segments = make([]int, 0, cap(c.points)), make([]segment, 0, len(c.segments))
	}
	for h, line := range d.lines {
		if h%edgesPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i, p := range line {
			for _, f := range d.points[p].homes {
				if f != net.None {
					cells[f].points = append(cells[f].points, p)
				}
			}
			if i > 0 {
				if f := d.commonFace(line[i-1], p); f != net.None {
					cells[f].segments = append(cells[f].segments, segment{line[i-1], p, h})
				}
			}
		}
	}
	const cellsPerTask = 256
	return parallel.Ranges(ctx, len(cells), cellsPerTask, func(first, last int) {
		var t net.Triangulator
		for f := first; f < last; f++ {
			c, old := &cells[f], &d.cells[f]
			slices.Sort(c.points)
			if c.points = slices.Compact(c.points); old.triangles == nil || !slices.Equal(c.points, old.points) || !slices.Equal(c.segments, old.segments) {
				d.cut(f, c, &t)
				*old = *c
			}
		}
	})
}

// commonFace returns a face of the host that holds two points. Two of its vertices need none.
func (d *drawing) commonFace(p, q int) int {
	for _, f := range d.points[max(p, q)].homes {
		if f != net.None {
			if _, inside := d.points[min(p, q)].in(d.host.Faces[f]); inside {
				return f
			}
		}
	}
	return net.None
}

func (d *drawing) cut(face int, c *cell, t *net.Triangulator) {
	corners := d.host.Faces[face]
	points := slices.Concat(corners[:], c.points)
	grid := make([][2]int64, len(points))
	for i, p := range points {
		weights, _ := d.points[p].in(corners)
		grid[i] = onGrid(weights)
	}
	plane := d.host.flat(face)
	t.Start(grid, [2]r2.Vec{plane[1], plane[2]})
	local := func(p int) int {
		if i, found := slices.BinarySearch(c.points, p); found {
			return 3 + i
		}
		return slices.Index(corners[:], p)
	}
	for _, s := range c.segments {
		if obstacle := t.Join(local(s.from), local(s.to), s.edge); obstacle != net.None {
			c.crossed = append(c.crossed, obstacle)
		}
	}
	c.triangles = make([][3]int, len(t.Faces))
	for i, f := range t.Faces {
		c.triangles[i] = [3]int{points[f[0]], points[f[1]], points[f[2]]}
	}
}

// flat lays a face in the plane, with its first corner at the origin. A sliver is widened.
func (s *sheet) flat(face int) [3]r2.Vec {
	const widening, least = 1e-4, 1e-30
	a, b, c := s.mesh().Corners(face)
	ab, ac, bc := r3.Norm2(r3.Sub(b, a)), r3.Norm2(r3.Sub(c, a)), r3.Norm2(r3.Sub(c, b))
	extra := widening*(ab+ac+bc) + least
	width := math.Sqrt(ab + extra)
	x := (ab + ac - bc + extra) / (2 * width)
	return [3]r2.Vec{{}, {X: width}, {X: x, Y: math.Sqrt(ac + extra - x*x)}}
}

// label marks the lines on both meshes. It returns the edges whose line the overlay lacks, or another has taken.
func (d *drawing) label(o *overlay) (broken []int) {
	total := 0
	for h, line := range d.lines {
		d.guest.Labels[h], total = net.None, total+2*len(line)
	}
	room := make([]int, total)
	for h, line := range d.lines {
		if line == nil {
			continue
		}
		steps := len(line) - 1
		forth, back, whole := room[:steps], room[steps:2*steps], true
		for i := 0; i < steps && whole; i++ {
			forth[i] = o.Between(line[i], line[i+1])
			whole = forth[i] != net.None && o.Labels[forth[i]] == net.None
		}
		if room = room[2*steps:]; !whole {
			broken = append(broken, h)
			continue
		}
		twin := d.guest.Twins[h]
		for i, step := range forth {
			back[steps-1-i] = o.Twins[step]
			o.Labels[step], o.Labels[o.Twins[step]] = h, twin
		}
		o.chains[h], o.chains[twin], d.guest.Labels[h], d.guest.Labels[twin] = forth, back, h, twin
	}
	return broken
}

// disordered returns the ends of the lines that are followed by other lines on the host than on the guest.
func (d *drawing) disordered(o *overlay) (faults []int) {
	for h, chain := range o.chains {
		for i, step := range chain {
			if i == len(chain)-1 {
				if o.Successor(step) != o.chains[d.guest.Successor(h)][0] {
					faults = append(faults, d.guest.To(h))
				}
			} else if o.Successor(step) != chain[i+1] {
				faults = append(faults, d.guest.From(h), d.guest.To(h))
			}
		}
	}
	return faults
}
