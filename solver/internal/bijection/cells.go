package bijection

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/parallel"
)

// cell is a face of the host, cut into triangles along the lines in it.
type cell struct {
	points   []int32
	segments []segment
	// corners and twins are by halfedge of its triangles: the point where it starts, and its twin in the cell or net.None.
	corners, twins []int32
	// rim lists the halfedges round the cell, of which those from rimStart[k] on lie on the face's halfedge k.
	rim      []int32
	rimStart [4]int32
	// crossed lists the edges of the guest that another one runs into.
	crossed []int
}

type segment struct{ from, to, edge int32 }

const cellsPerTask = 256

// cutCells triangulates the faces of the host whose lines have changed.
func (d *drawing) cutCells(ctx context.Context) error {
	points, segments := d.emptyLists()
	for h, line := range d.lines {
		if h%edgesPerTask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for i, p := range line {
			for _, f := range &d.points[p].homes {
				if f != net.None {
					points[f] = append(points[f], int32(p))
				}
			}
			if i > 0 {
				if f := d.commonFace(line[i-1], p); f != net.None {
					segments[f] = append(segments[f], segment{int32(line[i-1]), int32(p), int32(h)})
				}
			}
		}
	}
	return parallel.Ranges(ctx, len(d.cells), cellsPerTask, func(first, last int) {
		var k cutter
		for f := first; f < last; f++ {
			slices.Sort(points[f])
			c, now := &d.cells[f], slices.Compact(points[f])
			changed := c.corners == nil || !slices.Equal(c.points, now) || !slices.Equal(c.segments, segments[f])
			if c.points, c.segments = now, segments[f]; changed {
				k.cut(d, f)
			}
		}
	})
}

// emptyLists returns room for the points and the segments of each cell.
func (d *drawing) emptyLists() ([][]int32, [][]segment) {
	points, segments := make([][]int32, len(d.cells)), make([][]segment, len(d.cells))
	// A segment may lie in any home of its later point.
	room := make([]int32, len(d.cells))
	total := 0
	for _, line := range d.lines {
		for _, p := range line {
			for _, f := range &d.points[p].homes {
				if f != net.None {
					room[f]++
					total++
				}
			}
		}
	}
	allPoints, allSegments := make([]int32, total), make([]segment, total)
	for f, n := range room {
		points[f], segments[f], allPoints, allSegments = allPoints[:0:n], allSegments[:0:n], allPoints[n:], allSegments[n:]
	}
	return points, segments
}

// commonFace returns a face of the host that holds two points. Two of its vertices need none.
func (d *drawing) commonFace(p, q int) int {
	earlier := &d.points[min(p, q)]
	for _, f := range &d.points[max(p, q)].homes {
		if f != net.None && (f == earlier.homes[0] || f == earlier.homes[1] || earlier.count == 1 && earlier.liesIn(&d.host.Faces[f])) {
			return f
		}
	}
	return net.None
}

// cutter keeps its memory from one cell to the next.
type cutter struct {
	net.Triangulator
	names []int32
	grid  [][2]int64
	// onward holds for each point on the rim the halfedge that goes on from there.
	onward []int32
}

func (k *cutter) cut(d *drawing, face int) {
	c, corners := &d.cells[face], &d.host.Faces[face]
	k.names, k.grid = append(append(k.names[:0], int32(corners[0]), int32(corners[1]), int32(corners[2])), c.points...), k.grid[:0]
	for _, p := range k.names {
		weights, _ := d.points[p].in(corners)
		k.grid = append(k.grid, onGrid(weights))
	}
	plane := d.host.flat(face)
	k.Start(k.grid, [2]r2.Vec{plane[1], plane[2]})
	local := func(p int32) int {
		if i, found := slices.BinarySearch(c.points, p); found {
			return 3 + i
		}
		return slices.Index(k.names, p)
	}
	c.crossed = nil
	for _, s := range c.segments {
		if obstacle := k.Join(local(s.from), local(s.to), int(s.edge)); obstacle != net.None {
			c.crossed = append(c.crossed, obstacle)
		}
	}
	k.record(c)
}

func (k *cutter) record(c *cell) {
	n := len(k.Twins)
	room := make([]int32, 2*n+len(k.names))
	c.corners, c.twins, c.rim = room[:n], room[n:2*n], room[2*n:2*n]
	k.onward = append(k.onward[:0], k.names...)
	for h, twin := range k.Twins {
		if c.corners[h], c.twins[h] = k.names[k.From(h)], int32(twin); twin == net.None {
			k.onward[k.From(h)] = int32(h)
		}
	}
	for corner := range 3 {
		for v := corner; v != (corner+1)%3; v = k.From(halfedge.Next(int(k.onward[v]))) {
			c.rim = append(c.rim, k.onward[v])
		}
		c.rimStart[corner+1] = int32(len(c.rim))
	}
}

// joinCells returns the triangles of all cells as one net. Two cells have the same points on their common edge.
func (d *drawing) joinCells(ctx context.Context) (net.Net, error) {
	first := make([]int, len(d.cells)+1)
	for f := range d.cells {
		first[f+1] = first[f] + len(d.cells[f].twins)
	}
	halfedges := first[len(d.cells)]
	// The layout splits a few more edges.
	spare := halfedges + halfedges/8
	faces, parents, twins := make([][3]int, halfedges/3, spare/3), make([]int, halfedges/3, spare/3), make([]int, halfedges, spare)
	err := parallel.Ranges(ctx, len(d.cells), cellsPerTask, func(from, to int) {
		for f := from; f < to; f++ {
			c, offset := &d.cells[f], first[f]
			for t := range len(c.twins) / 3 {
				face := &faces[offset/3+t]
				face[0], face[1], face[2], parents[offset/3+t] = int(c.corners[3*t]), int(c.corners[3*t+1]), int(c.corners[3*t+2]), f
			}
			for h, twin := range c.twins {
				twins[offset+h] = offset + int(twin)
			}
			for side, across := range d.host.Twins[3*f : 3*f+3] {
				other := &d.cells[across/3]
				for i, h := range c.rim[c.rimStart[side]:c.rimStart[side+1]] {
					twins[offset+int(h)] = first[across/3] + int(other.rim[int(other.rimStart[across%3+1])-1-i])
				}
			}
		}
	})
	if err != nil {
		return net.Net{}, err
	}
	return net.Joined(len(d.points), faces, parents, twins), nil
}
