//go:build !headless

package parts

import (
	"slices"
	"strings"

	"meshmatch/app/internal/window/words"
	"meshmatch/project"
)

// Unseen is the faces that are out of sight, because their parts are hidden or left out. The zero value has none.
type Unseen struct {
	// Mask is nil, or true for each such face.
	Mask []bool
	// LeftOut lists the faces that are left out but not hidden, of which a trace is still drawn.
	LeftOut []int

	catalogue       *Catalogue
	hidden, leftOut []int
	origins         []int
}

// Update follows an input, at no cost while nothing changes. It replaces Mask and LeftOut, and never writes to them.
// Origins is nil for the model itself, or gives the model's face for each face of a mesh that is drawn in its place.
func (u *Unseen) Update(c *Catalogue, input project.Input, origins []int) {
	if c == u.catalogue && slices.Equal(input.Hidden, u.hidden) && slices.Equal(input.Marks.LeftOut, u.leftOut) && slices.Equal(origins, u.origins) {
		return
	}
	*u = Unseen{catalogue: c, hidden: input.Hidden, leftOut: input.Marks.LeftOut, origins: origins}
	if c == nil || len(u.hidden)+len(u.leftOut) == 0 {
		return
	}
	u.LeftOut = u.Faces(without(u.leftOut, u.hidden))
	u.Mask = make([]bool, len(u.partOfEachFace()))
	for _, face := range u.Faces(with(u.leftOut, u.hidden)) {
		u.Mask[face] = true
	}
}

// Faces returns the drawn faces of some parts, whether they are in sight or not.
func (u *Unseen) Faces(parts []int) (faces []int) {
	if u.catalogue == nil || len(parts) == 0 {
		return nil
	}
	for face, part := range u.partOfEachFace() {
		if has(parts, part) {
			faces = append(faces, face)
		}
	}
	return faces
}

func (u *Unseen) partOfEachFace() []int {
	if u.origins == nil {
		return u.catalogue.ofFace
	}
	parts := make([]int, len(u.origins))
	for face, origin := range u.origins {
		parts[face] = u.catalogue.partAt(origin)
	}
	return parts
}

// InSight reports whether a face is drawn, and can be clicked.
func (u *Unseen) InSight(face int) bool { return u.Mask == nil || !u.Mask[face] }

// VertexInSight is InSight for a vertex of the model.
func (u *Unseen) VertexInSight(vertex int) bool {
	return u.Mask == nil || !has(u.hidden, u.catalogue.ofVertex[vertex]) && !has(u.leftOut, u.catalogue.ofVertex[vertex])
}

// Absences tells how many parts of an input are left out and hidden, or is empty.
func Absences(input project.Input) string {
	var texts []string
	if n := len(input.Marks.LeftOut); n > 0 {
		texts = append(texts, words.Count(n, "part")+" left out")
	}
	if n := len(input.Hidden); n > 0 && texts == nil {
		texts = append(texts, words.Count(n, "part")+" hidden")
	} else if n > 0 {
		texts = append(texts, words.Thousands(n)+" hidden")
	}
	return strings.Join(texts, ", ")
}
