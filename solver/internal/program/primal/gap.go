package primal

import (
	"slices"

	"meshmatch/solver/internal/program/product"
)

// gap is a connected part of the problem that a partial solution leaves open.
// Gaps share no vertex, so each can be filled on its own.
type gap struct {
	// faces are the demands of the uncovered faces, and open the product edges that wait to be continued.
	faces, open []product.Term
	// vertices are those of A, and those of B numbered after them.
	vertices []int32
}

// gaps returns what is left open, in a fixed order.
func (p *partial) gaps() []*gap {
	a, b := p.space.A.Mesh, p.space.B.Mesh
	offset := int32(len(a.Vertices))
	groups := newUnionFind(len(a.Vertices) + len(b.Vertices))
	type item struct {
		term   product.Term
		vertex int32
	}
	var items []item
	join := func(term product.Term, vertices ...int32) {
		for _, v := range vertices {
			groups.join(vertices[0], v)
		}
		items = append(items, item{term, vertices[0]})
	}
	for i, f := range slices.Concat(a.Faces, b.Faces) {
		shift := int32(0)
		if i >= len(a.Faces) {
			shift = offset
		}
		if term := product.Plus(i + 1); !p.taken(term) {
			join(term, int32(f[0])+shift, int32(f[1])+shift, int32(f[2])+shift)
		}
	}
	uncovered := len(items)
	for _, v := range p.variables() {
		for k, term := range p.termsOf(v)[:product.EdgeSlots] {
			if !p.taken(term.Opposite()) {
				t, next := p.space.Triangle(v), (k+1)%3
				join(term.Opposite(), t.A[k], t.A[next], t.B[k]+offset, t.B[next]+offset)
			}
		}
	}
	if len(items) == uncovered && uncovered > 0 {
		// With no open edge, nothing ties the rest of one mesh to a place on the other.
		for v := range groups {
			groups.join(0, int32(v))
		}
	}
	var gaps []*gap
	byRoot := map[int32]*gap{}
	for i, it := range items {
		g := byRoot[groups.find(it.vertex)]
		if g == nil {
			g = &gap{}
			byRoot[groups.find(it.vertex)], gaps = g, append(gaps, g)
		}
		if i < uncovered {
			g.faces = append(g.faces, it.term)
		} else {
			g.open = append(g.open, it.term)
		}
	}
	for v := range int32(len(groups)) {
		if g := byRoot[groups.find(v)]; g != nil {
			g.vertices = append(g.vertices, v)
		}
	}
	return gaps
}

// rim returns the product triangles that border a gap.
func (p *partial) rim(g *gap) []int32 {
	var rim []int32
	for _, t := range g.open {
		rim = append(rim, p.owner[t.Opposite()]-1)
	}
	return rim
}

// unionFind holds each element's parent.
type unionFind []int32

func newUnionFind(n int) unionFind {
	u := make(unionFind, n)
	for i := range u {
		u[i] = int32(i)
	}
	return u
}

func (u unionFind) find(i int32) int32 {
	for u[i] != i {
		u[i] = u[u[i]]
		i = u[i]
	}
	return i
}

func (u unionFind) join(i, j int32) { u[u.find(j)] = u.find(i) }

// verticesOf returns the corners of a variable, numbered as in a gap.
func (p *partial) verticesOf(v int32) []int32 {
	t, offset := p.space.Triangle(v), int32(len(p.space.A.Mesh.Vertices))
	return []int32{t.A[0], t.A[1], t.A[2], t.B[0] + offset, t.B[1] + offset, t.B[2] + offset}
}

// vertexOfFace returns a corner of a face that a variable covers, numbered as in a gap.
func (p *partial) vertexOfFace(v int32) int32 {
	if p.termsOf(v)[product.SlotFaceA] == product.None {
		return p.verticesOf(v)[3]
	}
	return p.verticesOf(v)[0]
}
