// Package halfedge edits the connectivity of a closed, oriented manifold by edge flips, splits and collapses.
package halfedge

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Mesh is an editable mesh. Halfedge 3f+k of face f runs from its corner k to the next corner.
// Edits never renumber: a collapse leaves dead elements behind, and a split appends new ones.
type Mesh struct {
	Positions []r3.Vec
	// Tags holds a number of the caller's for each face. Both halves of a split face keep it.
	Tags []int

	from, twin []int32 // by halfedge; from is dead in a removed face
	out        []int32 // by vertex: a halfedge that starts there, or dead
	valence    []int32
	liveFaces  int
}

const dead = -1

// New copies m, which must be a closed, oriented manifold without unused vertices.
func New(m *mesh.Mesh) *Mesh { return WithTopology(m, mesh.NewTopology(m)) }

// WithTopology is New for a mesh that is indexed already.
func WithTopology(m *mesh.Mesh, topology *mesh.Topology) *Mesh {
	e := &Mesh{
		Positions: slices.Clone(m.Vertices),
		Tags:      make([]int, len(m.Faces)),
		from:      make([]int32, 3*len(m.Faces)),
		twin:      make([]int32, 3*len(m.Faces)),
		out:       make([]int32, len(m.Vertices)),
		valence:   make([]int32, len(m.Vertices)),
		liveFaces: len(m.Faces),
	}
	for h := range e.from {
		v := topology.From(h)
		e.from[h], e.twin[h], e.out[v] = int32(v), int32(topology.Twin(h)), int32(h)
		e.valence[v]++
	}
	return e
}

// Next returns the halfedge that follows h in its face.
func Next(h int) int {
	if uint(h)%3 == 2 {
		return h - 2
	}
	return h + 1
}

// Previous returns the halfedge that precedes h in its face.
func Previous(h int) int {
	if uint(h)%3 == 0 {
		return h + 2
	}
	return h - 1
}

// Faces counts the live faces.
func (m *Mesh) Faces() int { return m.liveFaces }

// Halfedges counts the halfedges, dead ones included.
func (m *Mesh) Halfedges() int { return len(m.from) }

// Live reports whether the face of h still exists.
func (m *Mesh) Live(h int) bool { return m.from[h] != dead }

// Leads is true for exactly one halfedge of each live edge.
func (m *Mesh) Leads(h int) bool { return m.Live(h) && h < m.Twin(h) }

// From returns the vertex where h starts.
func (m *Mesh) From(h int) int { return int(m.from[h]) }

// To returns the vertex where h ends.
func (m *Mesh) To(h int) int { return m.From(Next(h)) }

// Apex returns the vertex of h's face that is not on h.
func (m *Mesh) Apex(h int) int { return m.From(Previous(h)) }

// Twin returns the halfedge that runs the other way.
func (m *Mesh) Twin(h int) int { return int(m.twin[h]) }

// Valence counts the edges at v. A removed vertex has none.
func (m *Mesh) Valence(v int) int { return int(m.valence[v]) }

// Length returns the length of h.
func (m *Mesh) Length(h int) float64 {
	return math.Sqrt(r3.Norm2(r3.Sub(m.Positions[m.From(h)], m.Positions[m.To(h)])))
}

// Around yields the halfedges that start at v, counter-clockwise.
func (m *Mesh) Around(v int) iter.Seq[int] {
	return func(yield func(int) bool) {
		h := int(m.out[v])
		for range m.valence[v] {
			if !yield(h) {
				return
			}
			h = m.Twin(Previous(h))
		}
	}
}

// Adjacent reports whether an edge joins a and b.
func (m *Mesh) Adjacent(a, b int) bool {
	if m.valence[b] < m.valence[a] {
		a, b = b, a
	}
	for h := range m.Around(a) {
		if m.To(h) == b {
			return true
		}
	}
	return false
}

// Compact returns the live elements in order, and each vertex's number in it, or -1 if it was removed.
func (m *Mesh) Compact() (compact *mesh.Mesh, renumbered []int) {
	compact = &mesh.Mesh{Faces: make([][3]int, 0, m.liveFaces)}
	renumbered = make([]int, len(m.Positions))
	for v, p := range m.Positions {
		renumbered[v] = -1
		if m.valence[v] > 0 {
			renumbered[v] = len(compact.Vertices)
			compact.Vertices = append(compact.Vertices, p)
		}
	}
	for h := 0; h < len(m.from); h += 3 {
		if m.Live(h) {
			compact.Faces = append(compact.Faces, [3]int{renumbered[m.from[h]], renumbered[m.from[h+1]], renumbered[m.from[h+2]]})
		}
	}
	return compact, renumbered
}
