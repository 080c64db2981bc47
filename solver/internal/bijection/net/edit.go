package net

import "meshmatch/solver/internal/geometry/halfedge"

// side is what lies along a halfedge while its face is rebuilt.
type side struct{ twin, label int }

var inner = side{None, None}

func (n *Net) side(h int) side { return side{n.Twins[h], n.Labels[h]} }

// set makes h run from a to b in the face a, b, c, with these sides.
func (n *Net) set(h int, vertices [3]int, sides [3]side) {
	for k, v := range vertices {
		for v >= len(n.out) {
			n.out = append(n.out, None)
		}
		n.Faces[h/3][h%3], n.out[v], n.Labels[h] = v, h, sides[k].label
		n.glue(h, sides[k].twin)
		h = halfedge.Next(h)
	}
}

func (n *Net) glue(h, twin int) {
	if n.Twins[h] = twin; twin != None {
		n.Twins[twin] = h
	}
}

// addFace returns the first halfedge of a new face with the parent of h's.
func (n *Net) addFace(h int) int {
	n.Faces, n.Parents = append(n.Faces, [3]int{}), append(n.Parents, n.Parents[h/3])
	n.Twins, n.Labels = append(n.Twins, None, None, None), append(n.Labels, None, None, None)
	return len(n.Twins) - 3
}

// Flip replaces the edge of h by the other diagonal of its two faces.
func (n *Net) Flip(h int) {
	t := n.Twins[h]
	a, b, c, d := n.From(h), n.To(h), n.Apex(h), n.Apex(t)
	bc, ca, ad, db := n.side(halfedge.Next(h)), n.side(halfedge.Previous(h)), n.side(halfedge.Next(t)), n.side(halfedge.Previous(t))
	n.set(h, [3]int{d, c, a}, [3]side{inner, ca, ad})
	n.set(t, [3]int{c, d, b}, [3]side{{h, None}, db, bc})
}

// SplitEdge ends h at the unused vertex v.
func (n *Net) SplitEdge(h, v int) {
	t := n.Twins[h]
	rest := n.splitHalf(h, v)
	if t != None {
		n.glue(h, n.splitHalf(t, v))
		n.glue(t, rest)
	}
}

// splitHalf ends h at v, and returns the halfedge of a new face that goes on from there.
func (n *Net) splitHalf(h, v int) int {
	a, b, c, along := n.From(h), n.To(h), n.Apex(h), side{None, n.Labels[h]}
	bc, ca, rest := n.side(halfedge.Next(h)), n.side(halfedge.Previous(h)), n.addFace(h)
	n.set(h, [3]int{a, v, c}, [3]side{along, inner, ca})
	n.set(rest, [3]int{v, b, c}, [3]side{along, bc, {halfedge.Next(h), None}})
	return rest
}

// SplitFace joins the unused vertex v to the corners of a face.
func (n *Net) SplitFace(face, v int) {
	h, corners := 3*face, n.Faces[face]
	ab, bc, ca := n.side(h), n.side(h+1), n.side(h+2)
	second, third := n.addFace(h), n.addFace(h)
	n.set(h, [3]int{corners[0], corners[1], v}, [3]side{ab, inner, inner})
	n.set(second, [3]int{corners[1], corners[2], v}, [3]side{bc, inner, {h + 1, None}})
	n.set(third, [3]int{corners[2], corners[0], v}, [3]side{ca, {h + 2, None}, {second + 1, None}})
}
