package bijection

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/disc"
	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/parallel"
)

// layOut lays the overlay of a complete drawing on the guest. It returns the place of each of its
// vertices there, and the face that each of its triangles lies in.
func (d *drawing) layOut(ctx context.Context, o *overlay) (places []place, hosts []int, err error) {
	places = make([]place, len(o.places), cap(o.places))
	for h, line := range d.lines {
		if line != nil {
			for i, t := range o.fractions(line) {
				places[line[i]] = d.guest.along(h, t)
			}
		}
	}
	// An edge between two points of one line would lie flat on it.
	o.splitWhere(func(a, b int) bool {
		return places[a].exists() && places[b].exists() && onOneEdge(places[a], places[b])
	})
	places, hosts = append(places, make([]place, len(o.places)-len(places))...), make([]int, len(o.Faces))
	of, regions := o.Regions()
	faces := make([]int, len(regions))
	for h, label := range o.Labels {
		if label != net.None {
			faces[of[h/3]] = label / 3
		}
	}
	for t, region := range of {
		hosts[t] = faces[region]
	}
	hasInner := make([]bool, len(regions))
	for v := range places {
		if places[v].count == 0 && o.Uses(v) {
			hasInner[of[o.Corner(v).Face]] = true
		}
	}
	return places, hosts, parallel.Try(ctx, len(regions), func(r int) error {
		if !hasInner[r] {
			return nil
		}
		return d.layOutFace(ctx, faces[r], o.open(regions[r]), places)
	})
}

// layOutFace places the inner vertices of the part of the overlay that belongs to a face of the guest.
func (d *drawing) layOutFace(ctx context.Context, face int, part *sheet, places []place) error {
	flat, corners, laid := d.guest.flat(face), d.guest.Faces[face], part.disc()
	var inner []int
	for v, name := range part.names {
		weights := [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
		if laid.Sides[v] == disc.Inside {
			inner = append(inner, v)
		} else {
			weights, _ = places[name].in(&corners)
		}
		laid.Plane[v] = r2.Add(r2.Scale(weights[1], flat[1]), r2.Scale(weights[2], flat[2]))
	}
	whole := disc.Area(flat[0], flat[1], flat[2])
	if !part.meanValues(laid.Plane, inner, whole) {
		if err := laid.Embed(ctx, flatSweeps); err != nil {
			return err
		}
	}
	for _, v := range inner {
		x := laid.Plane[v]
		places[part.names[v]] = placeIn(corners, [3]float64{disc.Area(x, flat[1], flat[2]) / whole, disc.Area(flat[0], x, flat[2]) / whole, disc.Area(flat[0], flat[1], x) / whole})
	}
	return nil
}

// meanValues places a few inner vertices by their mean value coordinates (Floater 2003), which keep a flat
// part undistorted. It reports whether every triangle then has a fair share of the whole area.
func (s *sheet) meanValues(plane []r2.Vec, inner []int, whole float64) bool {
	const mostVertices, sweepsPerVertex, leastShare = 24, 12, 0.02
	if len(inner) > mostVertices {
		return false
	}
	type neighbour struct {
		vertex int
		weight float64
	}
	rings := make([][]neighbour, len(inner))
	for i, v := range inner {
		for h := range s.Around(v) {
			a, b := r3.Sub(s.space[s.To(h)], s.space[v]), r3.Sub(s.space[s.Apex(h)], s.space[v])
			toA, toB := math.Sqrt(r3.Norm2(a)), math.Sqrt(r3.Norm2(b))
			halfTangent := math.Sqrt(r3.Norm2(r3.Cross(a, b))) / (toA*toB + r3.Dot(a, b))
			rings[i] = append(rings[i], neighbour{s.To(h), halfTangent / toA}, neighbour{s.Apex(h), halfTangent / toB})
		}
	}
	for range 1 + sweepsPerVertex*(len(inner)-1) {
		for i, v := range inner {
			sum, total := r2.Vec{}, 0.0
			for _, n := range rings[i] {
				sum, total = r2.Add(sum, r2.Scale(n.weight, plane[n.vertex])), total+n.weight
			}
			plane[v] = r2.Scale(1/total, sum)
		}
	}
	m := s.mesh()
	least := leastShare * whole / m.Area()
	for f, face := range s.Faces {
		if !(disc.Area(plane[face[0]], plane[face[1]], plane[face[2]]) > least*m.FaceArea(f)) {
			return false
		}
	}
	return true
}
