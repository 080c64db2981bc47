package propose

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
)

// limb is a leaf of the tree in which the remote regions of a shape merge, as remoteness falls.
type limb struct {
	tip int
	// root is the middle of the ring where it meets another, and direction the way from there to the middle of its surface.
	root, direction     r3.Vec
	length              float64
	logLength, logGirth float64
	// importance is what it costs to leave it without a partner.
	importance float64
}

// skeleton is the limbs of a level, longest first.
type skeleton struct {
	level      *shape.Level
	limbs      []limb
	table      [][]float32
	importance float64
}

const (
	mostLimbs = 7
	// A peak of remoteness is a limb if it has this area and rise, or stands out this far. A finger or a horn is a twig.
	leastLimbArea, leastRise, leastProminence = 0.007, 0.015, 0.1
)

func findSkeleton(ctx context.Context, l *shape.Level) (*skeleton, error) {
	table, err := l.DistanceTable(ctx)
	if err != nil {
		return nil, err
	}
	s, remote := &skeleton{level: l, table: table}, remoteness(l, table)
	// The first sweep finds the peaks that count, and the second grows those until they meet.
	var peaks []int
	prominence := make([]float64, len(remote))
	s.sweep(remote, func(_, lower *basin, at int) {
		if prominence[lower.peak] = remote[lower.peak] - remote[at]; prominence[lower.peak] > leastProminence || lower.area > leastLimbArea && prominence[lower.peak] > leastRise {
			peaks = append(peaks, lower.peak)
		}
	})
	slices.SortStableFunc(peaks, func(u, v int) int { return cmp.Compare(prominence[v], prominence[u]) })
	peaks = peaks[:min(len(peaks), mostLimbs-1)]
	s.sweep(remote, func(higher, lower *basin, _ int) {
		for _, r := range [2]*basin{higher, lower} {
			if slices.Contains(peaks, lower.peak) && !slices.ContainsFunc(s.limbs, func(l limb) bool { return l.tip == r.peak }) {
				s.limbs = append(s.limbs, s.measure(r))
			}
		}
	})
	slices.SortStableFunc(s.limbs, func(a, b limb) int { return cmp.Compare(b.length, a.length) })
	return s, nil
}

// basin is the vertices around a peak that are more remote than some level.
type basin struct {
	peak     int
	vertices []int
	area     float64
}

// sweep adds the vertices from the most remote down, and calls merge before two regions join at one.
func (s *skeleton) sweep(remote []float64, merge func(higher, lower *basin, at int)) {
	order, basins := make([]int, len(remote)), make([]*basin, len(remote))
	for v := range order {
		order[v] = v
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(remote[v], remote[u]) })
	add := func(r *basin, vertices ...int) {
		for _, v := range vertices {
			basins[v], r.vertices, r.area = r, append(r.vertices, v), r.area+s.level.Areas[v]
		}
	}
	for _, v := range order {
		var own *basin
		for _, h := range s.level.Topology.Outgoing(v) {
			other := basins[s.level.Topology.To(int(h))]
			if own == nil || other == nil || other == own {
				own = cmp.Or(own, other)
				continue
			}
			if remote[other.peak] > remote[own.peak] {
				own, other = other, own
			}
			merge(own, other, v)
			add(own, other.vertices...)
		}
		add(cmp.Or(own, &basin{peak: v}), v)
	}
}

func (s *skeleton) measure(r *basin) limb {
	l, found, rim := s.level, limb{tip: r.peak}, 0.0
	var middle r3.Vec
	for _, v := range r.vertices {
		middle = r3.Add(middle, r3.Scale(l.Areas[v]/r.area, l.Mesh.Vertices[v]))
		for _, h := range l.Topology.Outgoing(v) {
			if u := l.Topology.To(int(h)); !slices.Contains(r.vertices, u) {
				found.root = r3.Add(found.root, r3.Scale(0.5, r3.Add(l.Mesh.Vertices[u], l.Mesh.Vertices[v])))
				found.length, rim = found.length+float64(s.table[r.peak][u]+s.table[r.peak][v])/2, rim+1
			}
		}
	}
	found.root, found.length = r3.Scale(1/rim, found.root), found.length/rim
	found.logLength, found.logGirth = math.Log(found.length), math.Log(r.area/found.length)
	found.importance = math.Sqrt(found.length * math.Sqrt(r.area))
	s.importance += found.importance
	if way := r3.Sub(middle, found.root); r3.Norm2(way) > 0 {
		found.direction = r3.Unit(way)
	}
	return found
}
