package mesh

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Locator finds the point of a mesh that is closest to a point in space.
// It is safe for concurrent use.
type Locator struct {
	mesh  *Mesh
	nodes []boxNode
	faces []int
}

// boxNode bounds faces[first:last]. Its children are the next node and right.
type boxNode struct {
	box                r3.Box
	first, last, right int32
}

const facesPerLeaf = 4

// NewLocator builds a bounding-box tree over m, which must not change afterwards.
func NewLocator(m *Mesh) *Locator {
	l := &Locator{mesh: m, faces: make([]int, len(m.Faces))}
	centres := make([]r3.Vec, len(m.Faces))
	for f := range m.Faces {
		a, b, c := m.Corners(f)
		l.faces[f], centres[f] = f, r3.Add(a, r3.Add(b, c))
	}
	if len(m.Faces) > 0 {
		l.build(centres, 0, len(m.Faces))
	}
	return l
}

func (l *Locator) build(centres []r3.Vec, first, last int) {
	index := len(l.nodes)
	l.nodes = append(l.nodes, boxNode{first: int32(first), last: int32(last)})
	if last-first <= facesPerLeaf {
		start, _, _ := l.mesh.Corners(l.faces[first])
		box := r3.Box{Min: start, Max: start}
		for _, f := range l.faces[first:last] {
			a, b, c := l.mesh.Corners(f)
			box = extend(extend(extend(box, a), b), c)
		}
		l.nodes[index].box = box
		return
	}
	middle := first + splitAcrossLongestSide(l.faces[first:last], centres)
	l.build(centres, first, middle)
	right := len(l.nodes)
	l.build(centres, middle, last)
	other := l.nodes[right].box
	l.nodes[index].right = int32(right)
	l.nodes[index].box = extend(extend(l.nodes[index+1].box, other.Min), other.Max)
}

// splitAcrossLongestSide reorders faces into two non-empty groups and returns the size of the first.
func splitAcrossLongestSide(faces []int, centres []r3.Vec) int {
	box := r3.Box{Min: centres[faces[0]], Max: centres[faces[0]]}
	for _, f := range faces {
		box = extend(box, centres[f])
	}
	size, axis := box.Size(), r3.Vec{Z: 1}
	if size.X >= max(size.Y, size.Z) {
		axis = r3.Vec{X: 1}
	} else if size.Y >= size.Z {
		axis = r3.Vec{Y: 1}
	}
	plane, below := r3.Dot(box.Center(), axis), 0
	for i, f := range faces {
		if r3.Dot(centres[f], axis) < plane {
			faces[i], faces[below] = faces[below], f
			below++
		}
	}
	if below == 0 || below == len(faces) {
		return len(faces) / 2
	}
	return below
}

// Nearest returns the point closest to q among the faces that accept allows.
// A nil accept allows all. With no face allowed the point does not exist.
func (l *Locator) Nearest(q r3.Vec, accept func(face int) bool) SurfacePoint {
	search := nearestSearch{Locator: l, query: q, accept: accept, best: Nowhere(), least: math.Inf(1)}
	if len(l.nodes) > 0 {
		search.visit(0)
	}
	return search.best
}

type nearestSearch struct {
	*Locator
	query  r3.Vec
	accept func(face int) bool
	best   SurfacePoint
	least  float64
}

func (s *nearestSearch) visit(index int32) {
	node := &s.nodes[index]
	if node.right == 0 {
		for _, f := range s.faces[node.first:node.last] {
			if p, d := s.mesh.Closest(f, s.query); d < s.least && (s.accept == nil || s.accept(f)) {
				s.best, s.least = p, d
			}
		}
		return
	}
	near, far := index+1, node.right
	toNear, toFar := s.squaredDistance(near), s.squaredDistance(far)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear < s.least {
		s.visit(near)
	}
	if toFar < s.least {
		s.visit(far)
	}
}

func (s *nearestSearch) squaredDistance(index int32) float64 {
	box, q := &s.nodes[index].box, s.query
	x, y, z := outside(q.X, box.Min.X, box.Max.X), outside(q.Y, box.Min.Y, box.Max.Y), outside(q.Z, box.Min.Z, box.Max.Z)
	return x*x + y*y + z*z
}

func outside(x, low, high float64) float64 {
	switch {
	case x < low:
		return low - x
	case x > high:
		return x - high
	}
	return 0
}
