package bijection

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/vec"
)

// section follows the line where a function of the vertices is zero, with the positive side on its left,
// from one place on the sheet's own vertices to another. It returns where that crosses edges, each
// kept a margin from their ends. It fails at a rim, or if the line is longer than longest.
func (s *sheet) section(from, to place, side func(v int) float64, margin, longest float64) (crossings []place, found bool) {
	var exits []int
	for spoke := range s.Around(int(from.vertices[0])) {
		face := spoke / 3
		if !from.liesIn(&s.Faces[face]) {
			continue
		}
		if to.liesIn(&s.Faces[face]) {
			return nil, true
		}
		for h := 3 * face; h < 3*face+3; h++ {
			if side(s.From(h)) < 0 && side(s.To(h)) >= 0 && !onOneEdge(from, s.along(h, 0.5)) {
				exits = append(exits, h)
			}
		}
	}
	// At a saddle the line leaves a vertex in several directions.
	for _, h := range exits {
		var path []place
		for at, length := s.position(from), 0.0; length < longest && s.Twins[h] != net.None && len(path) < len(s.Faces); {
			right, left := side(s.From(h)), side(s.To(h))
			path = append(path, s.along(h, (right/(right-left)+margin)/(1+2*margin)))
			next := s.position(path[len(path)-1])
			at, length, h = next, length+vec.Distance(at, next), s.Twins[h]
			if to.liesIn(&s.Faces[h/3]) {
				crossings, found, longest = path, true, length
				break
			}
			if side(s.Apex(h)) >= 0 {
				h = halfedge.Next(h)
			} else {
				h = halfedge.Previous(h)
			}
		}
	}
	return crossings, found
}

// inset is the share of a face of the host by which the drawing keeps clear of its edges and corners.
const inset = 1e-3

// straight returns the crossings of the host's section by the plane that holds two places and their mean normal.
func (d *drawing) straight(from, to place) (crossings []place, found bool) {
	const mostDetour = 3
	var normal r3.Vec
	for _, p := range [2]place{from, to} {
		for i, v := range p.vertices[:p.count] {
			normal = r3.Add(normal, r3.Scale(p.weights[i], d.normals[v]))
		}
	}
	start, end := d.host.position(from), d.host.position(to)
	left := r3.Cross(normal, r3.Sub(end, start))
	side := func(v int) float64 { return r3.Dot(left, r3.Sub(d.host.space[v], start)) }
	return d.host.section(from, to, side, inset, math.Nextafter(mostDetour*vec.Distance(start, end), 1))
}
