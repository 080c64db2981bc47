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

// overlay is the host, cut along the drawing. A halfedge on a line has the guest's halfedge as its label.
type overlay struct {
	*sheet
	// chains holds the halfedges along each drawn halfedge of the guest.
	chains [][]int
}

// overlay also returns the vertices of the guest at which lines meet or stand in the wrong order.
// Where lines cross it returns only those, and no overlay. Without any, the drawn edges are embedded in the host as they are in the guest.
func (d *drawing) overlay(ctx context.Context) (o *overlay, faults []int, err error) {
	if err := d.cutCells(ctx); err != nil {
		return nil, nil, err
	}
	ends := func(edges []int) {
		for _, h := range edges {
			faults = append(faults, d.guest.From(h), d.guest.To(h))
		}
	}
	for f := range d.cells {
		ends(d.cells[f].crossed)
	}
	if len(faults) > 0 {
		return nil, faults, nil
	}
	room := len(d.points) + len(d.points)/8
	o = &overlay{sheet: &sheet{base: d.host.Faces, places: make([]place, len(d.points), room), space: make([]r3.Vec, len(d.points), room)}, chains: make([][]int, len(d.lines))}
	for i := range d.points {
		o.places[i], o.space[i] = d.points[i].place, d.points[i].position
	}
	if o.Net, err = d.joinCells(ctx); err != nil {
		return nil, nil, err
	}
	ends(d.label(ctx, o))
	return o, append(faults, d.disordered(o)...), ctx.Err()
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
func (d *drawing) label(ctx context.Context, o *overlay) (broken []int) {
	first := make([]int, len(d.lines)+1)
	for h, line := range d.lines {
		d.guest.Labels[h], first[h+1] = net.None, first[h]+2*max(0, len(line)-1)
	}
	room := make([]int, first[len(d.lines)])
	if parallel.Ranges(ctx, len(d.lines), edgesPerTask, func(from, to int) {
		for h := from; h < to; h++ {
			for i, line := 1, d.lines[h]; i < len(line); i++ {
				room[first[h]+i-1] = o.Between(line[i-1], line[i])
			}
		}
	}) != nil {
		return nil
	}
	for h, line := range d.lines {
		if line == nil {
			continue
		}
		steps := len(line) - 1
		forth, back := room[first[h]:][:steps], room[first[h]+steps:][:steps]
		if slices.ContainsFunc(forth, func(step int) bool { return step == net.None || o.Labels[step] != net.None }) {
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
