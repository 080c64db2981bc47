package bijection

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/parallel"
)

// drawing is the edges of one mesh, the guest, as lines on the other, the host. Some may be erased.
type drawing struct {
	// guest and host are their own bases. The label of a drawn halfedge of the guest is its own number.
	guest, host *sheet
	normals     []r3.Vec
	// goals holds the fitted image of each vertex of the guest, if it has one. That of a pinned one is a vertex.
	goals  []place
	pinned []bool

	// points starts with the host's vertices, and goes on with all points that a line ever had.
	points []point
	// spots holds the point of each vertex of the guest.
	spots []int
	// lines holds the points of each drawn edge, under the lower of its halfedges.
	lines [][]int
	// erased marks the vertices whose faces are not drawn.
	erased []bool
	cells  []cell
}

type point struct {
	place
	homes    [2]int
	position r3.Vec
}

const edgesPerTask = 1024

// newDrawing draws each edge straight between the goals of its ends. Where it cannot, it returns those.
func newDrawing(ctx context.Context, guest, host *sheet, goals []place, pinned []bool) (d *drawing, faults []int, err error) {
	d = &drawing{
		guest: guest, host: host, normals: host.mesh().VertexNormals(), goals: goals, pinned: pinned,
		spots: make([]int, len(goals)), lines: make([][]int, len(guest.Twins)), erased: make([]bool, len(goals)), cells: make([]cell, len(host.Faces)),
	}
	// An edge crosses about two others.
	d.points = make([]point, 0, len(host.places)+len(goals)+len(guest.Twins)+len(host.Twins)/2)
	for v, p := range host.places {
		d.points = append(d.points, point{p, [2]int{net.None, net.None}, host.space[v]})
	}
	for v, goal := range goals {
		if d.erased[v] = !goal.exists(); goal.exists() {
			d.spots[v] = d.addPoint(goal)
		}
	}
	crossings, found := make([][]place, len(d.lines)), make([]bool, len(d.lines))
	wanted := func(h int) bool { return h < guest.Twins[h] && !d.erased[guest.From(h)] && !d.erased[guest.To(h)] }
	err = parallel.Ranges(ctx, len(d.lines), edgesPerTask, func(first, last int) {
		for h := first; h < last; h++ {
			if wanted(h) {
				crossings[h], found[h] = d.straight(goals[guest.From(h)], goals[guest.To(h)])
			}
		}
	})
	for h := range d.lines {
		if found[h] {
			d.draw(h, crossings[h])
		} else if wanted(h) {
			faults = append(faults, guest.From(h), guest.To(h))
		}
	}
	return d, faults, err
}

func (d *drawing) addPoint(p place) int {
	if p.count == 1 {
		return int(p.vertices[0])
	}
	p = p.snapped()
	d.points = append(d.points, point{p, d.host.homes(p), d.host.position(p)})
	return len(d.points) - 1
}

// draw sets the line of the lower halfedge of an edge.
func (d *drawing) draw(h int, through []place) {
	line := append(make([]int, 0, len(through)+2), d.spots[d.guest.From(h)])
	for _, p := range through {
		line = append(line, d.addPoint(p))
	}
	d.lines[h] = append(line, d.spots[d.guest.To(h)])
}

func (d *drawing) isDrawn(face int) bool {
	corners := &d.guest.Faces[face]
	return !d.erased[corners[0]] && !d.erased[corners[1]] && !d.erased[corners[2]]
}

// erase takes away the faces at some vertices and at some rings of their neighbours, and then the islands
// that are too small to be trusted. It reports whether any face is left.
func (d *drawing) erase(vertices []int, rings int) bool {
	reached := make([]bool, len(d.erased))
	for _, v := range d.guest.spread(vertices, rings, reached, everywhere) {
		d.erased[v] = true
	}
	const leastIsland = 40
	clear(reached)
	for v := range d.erased {
		if reached[v] || d.erased[v] {
			continue
		}
		if island := d.guest.spread([]int{v}, len(reached), reached, func(h int) bool { return d.isDrawn(h / 3) }); len(island) < min(leastIsland, len(reached)/2) {
			for _, w := range island {
				d.erased[w] = true
			}
		}
	}
	left := false
	for h, twin := range d.guest.Twins {
		if d.isDrawn(h/3) || d.isDrawn(twin/3) {
			left = true
		} else {
			d.lines[h] = nil
		}
	}
	return left
}

// seed draws one face of an empty drawing small, inside the face of the host where its goal lies. That is always valid.
func (d *drawing) seed() bool {
	face := slices.IndexFunc(d.guest.Faces, func(f [3]int) bool {
		return d.goals[f[0]].exists() && !d.pinned[f[0]] && !d.pinned[f[1]] && !d.pinned[f[2]]
	})
	if face < 0 {
		return false
	}
	corners, goal := d.guest.Faces[face], d.goals[d.guest.Faces[face][0]]
	home := d.host.homes(goal)[0]
	if home == net.None {
		home = d.host.Corner(int(goal.vertices[0])).Face
	}
	for k, v := range corners {
		weights := [3]float64{0.1, 0.1, 0.1}
		weights[k] = 0.8
		d.spots[v], d.erased[v] = d.addPoint(placeIn(d.host.Faces[home], weights)), false
	}
	for h := 3 * face; h < 3*face+3; h++ {
		d.draw(min(h, d.guest.Twins[h]), nil)
	}
	return true
}
