package fit

import (
	"math"
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// An opening is a hole that both shapes have at the same place, as two heads have eye sockets. Nothing is missing there.
const (
	// Lying on the wrong side of a rim by rimWidth counts as about rimLength.
	rimLength, rimWidth = 0.04, 0.05
)

// WithOpenings returns the scans with some more holes of A and of B taken as surface, whose rims should meet.
func (both *Scans) WithOpenings(holes [2][]int) *Scans {
	opened := &Scans{Given: both.Given, Ratio: both.Ratio, Open: both.Open}
	for i, s := range both.sides {
		own := *s
		own.openings = slices.Concat(s.openings, holes[i])
		own.measureInland(func(hole int) bool { return slices.Contains(own.openings, hole) })
		own.rims = make([]float64, len(own.inland))
		for v, inland := range own.inland {
			own.rims[v] = rimLength * math.Tanh(inland/rimWidth)
		}
		own.measureInland(func(hole int) bool { return hole >= 0 && !slices.Contains(own.openings, hole) })
		opened.sides[i] = &own
	}
	return opened
}

// FindOpenings looks for openings under a map between the scanned levels: holes that face each other, with
// less than a strip of some width left over on either side. It returns the scans with those, and the map carried across them.
func (both *Scans) FindOpenings(m shape.Map, strip float64) (*Scans, shape.Map) {
	images := [2][]mesh.SurfacePoint{slices.Clone(m.AToB), slices.Clone(m.BToA)}
	var voids [2][]void
	var voidAt, holes [2][]int
	for i, s := range both.sides {
		voids[i], voidAt[i] = s.voids(both.sides[1-i], images[i])
	}
	for i, s := range both.sides {
		open := make([]bool, len(s.inland))
		for _, v := range voids[i] {
			if k := v.partner(both.sides[1-i].level, voidAt[1-i]); k >= 0 && max(v.depth, voids[1-i][k].depth) < strip {
				holes[i] = append(holes[i], v.holes...)
				for _, u := range v.vertices {
					open[u] = true
				}
			}
		}
		s.level.Fill(images[i], open)
	}
	if holes[0] == nil || holes[1] == nil {
		return both, m
	}
	return both.WithOpenings(holes), shape.Map{AToB: images[0], BToA: images[1]}
}

// Levels returns the scanned levels.
func (both *Scans) Levels() shape.Pair {
	return shape.Pair{A: both.sides[0].level, B: both.sides[1].level}
}

// Opening reports whether a hole of A, which is side 0, or of B is taken as an opening.
func (both *Scans) Opening(side, hole int) bool {
	return slices.Contains(both.sides[side].openings, hole)
}

// void is a connected region without a partner, patches included.
type void struct {
	vertices, holes []int
	// depth is how far its real surface reaches from a rim.
	depth float64
	// border holds the images of the vertices around it.
	border []mesh.SurfacePoint
}

// voids also returns the index of the nearest void with a hole for each vertex that is in or near one, and -1 for the others.
func (s *scan) voids(other *scan, images []mesh.SurfacePoint) (voids []void, voidAt []int) {
	level := s.level
	alone := func(v int) bool {
		return s.inland[v] <= 0 || !images[v].Exists() || other.level.Value(other.inland, images[v]) < 0
	}
	voidAt = slices.Repeat([]int{-1}, len(images))
	for k, vertices := range level.Connected(alone) {
		found := void{vertices: vertices}
		for _, v := range vertices {
			found.depth = max(found.depth, s.inland[v])
			for _, h := range level.Topology.Outgoing(v) {
				if hole := level.Source.Hole[h/3]; hole >= 0 && !slices.Contains(found.holes, hole) {
					found.holes = append(found.holes, hole)
				}
				if u := level.Topology.To(int(h)); !alone(u) {
					found.border = append(found.border, images[u])
				}
			}
		}
		for i := 0; i < len(vertices) && found.holes != nil; i++ {
			voidAt[vertices[i]] = k
		}
		voids = append(voids, found)
	}
	const nearRings = 3
	for range nearRings {
		inner := slices.Clone(voidAt)
		for _, face := range level.Mesh.Faces {
			for k, v := range face {
				if voidAt[v] < 0 {
					voidAt[v] = inner[face[(k+1)%3]]
				}
			}
		}
	}
	return voids, voidAt
}

// partner returns the void of the other level that most of the border touches, or -1.
func (v *void) partner(other *shape.Level, voidAt []int) int {
	const leastShare = 0.5
	votes := map[int]int{}
	for _, image := range v.border {
		k := voidAt[other.Heaviest(image)]
		if votes[k]++; k >= 0 && float64(votes[k]) > leastShare*float64(len(v.border)) {
			return k
		}
	}
	return -1
}
