package halfedge

import "gonum.org/v1/gonum/spatial/r3"

// CanFlip reports whether the mesh stays a manifold when h is flipped.
func (m *Mesh) CanFlip(h int) bool {
	return !m.Adjacent(m.Apex(h), m.Apex(m.Twin(h)))
}

// Flip replaces the edge of h by the other diagonal of its two faces.
func (m *Mesh) Flip(h int) {
	t := m.Twin(h)
	a, b, c, d := m.From(h), m.To(h), m.Apex(h), m.Apex(t)
	bc, ca, ad, db := m.Twin(Next(h)), m.Twin(Previous(h)), m.Twin(Next(t)), m.Twin(Previous(t))
	m.setFace(h, d, c, a)
	m.setFace(t, c, d, b)
	m.glue(Next(h), ca)
	m.glue(Previous(h), ad)
	m.glue(Next(t), db)
	m.glue(Previous(t), bc)
	m.valence[a]--
	m.valence[b]--
	m.valence[c]++
	m.valence[d]++
}

// Split puts a new vertex at the middle of h, and returns it.
func (m *Mesh) Split(h int) int {
	t := m.Twin(h)
	middle := len(m.Positions)
	m.Positions = append(m.Positions, r3.Scale(0.5, r3.Add(m.Positions[m.From(h)], m.Positions[m.To(h)])))
	m.out, m.valence = append(m.out, dead), append(m.valence, 4)
	restOfH, restOfT := m.splitFace(h, middle), m.splitFace(t, middle)
	m.glue(h, restOfT)
	m.glue(t, restOfH)
	return middle
}

// splitFace ends h at middle, and returns the halfedge of a new face that goes on from there.
func (m *Mesh) splitFace(h, middle int) int {
	a, b, c := m.From(h), m.To(h), m.Apex(h)
	rest := len(m.from)
	m.from, m.twin = append(m.from, 0, 0, 0), append(m.twin, 0, 0, 0)
	m.Tags = append(m.Tags, m.Tags[h/3])
	m.setFace(h, a, middle, c)
	m.setFace(rest, middle, b, c)
	m.glue(Next(rest), m.Twin(Next(h)))
	m.glue(Previous(rest), Next(h))
	m.valence[c]++
	m.liveFaces++
	return rest
}

// CanCollapse reports whether the mesh stays a manifold of the same genus when h is collapsed.
// It is the link condition of Dey et al. (1999).
func (m *Mesh) CanCollapse(h int) bool {
	const tetrahedron = 4
	a, b, c, d := m.From(h), m.To(h), m.Apex(h), m.Apex(m.Twin(h))
	if m.valence[b] < m.valence[a] {
		a, b = b, a
	}
	for spoke := range m.Around(a) {
		if v := m.To(spoke); v != b && v != c && v != d && m.Adjacent(v, b) {
			return false
		}
	}
	return m.liveFaces > tetrahedron
}

// Collapse merges the vertex where h starts into the one where it ends, which does not move.
func (m *Mesh) Collapse(h int) {
	t := m.Twin(h)
	gone, kept := m.From(h), m.To(h)
	for spoke := range m.Around(gone) {
		m.from[spoke] = int32(kept)
	}
	m.removeFace(h)
	m.removeFace(t)
	m.valence[kept] += m.valence[gone] - 4
	m.valence[gone], m.out[gone] = 0, dead
}

// removeFace drops the face of a collapsed halfedge and joins its two neighbours.
func (m *Mesh) removeFace(h int) {
	fromApex, toApex := m.Twin(Next(h)), m.Twin(Previous(h))
	m.glue(fromApex, toApex)
	m.out[m.from[fromApex]], m.out[m.from[toApex]] = int32(fromApex), int32(toApex)
	m.valence[m.Apex(h)]--
	m.from[h], m.from[Next(h)], m.from[Previous(h)] = dead, dead, dead
	m.liveFaces--
}

// setFace makes h run from a to b in the face a, b, c.
func (m *Mesh) setFace(h, a, b, c int) {
	for _, v := range [3]int{a, b, c} {
		m.from[h], m.out[v] = int32(v), int32(h)
		h = Next(h)
	}
}

func (m *Mesh) glue(h, t int) { m.twin[h], m.twin[t] = int32(t), int32(h) }
