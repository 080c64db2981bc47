package solver

import (
	"slices"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// OneToOne says whether the map is made one-to-one. Empty means OneToOneAuto.
type OneToOne string

// The choices.
const (
	// OneToOneAuto does so at QualityFine, and wherever that adds under a second.
	OneToOneAuto OneToOne = "auto"
	OneToOneOn   OneToOne = "on"
	OneToOneOff  OneToOne = "off"
)

// Common is one triangulation laid on both meshes, which a verifier has accepted. The map that is
// linear on each of its triangles is continuous and one-to-one, and so is the map back.
type Common struct {
	Scope Scope
	// A and B have the same faces, and are in the inputs' coordinates.
	A, B *mesh.Mesh
	// FacesA and FacesB hold the face of the input that each triangle lies in, or -1 on a shell or a filled gap.
	FacesA, FacesB []int
}

// Scope names the surfaces between which a map is one-to-one.
type Scope string

// The scopes. Where several apply, the last is given.
const (
	// ScopeMeshes is all of both meshes.
	ScopeMeshes Scope = "meshes"
	// ScopeRepaired is the surfaces that were matched: gaps are filled, handles cut, or parts left out or carried.
	ScopeRepaired Scope = "repaired"
	// ScopeOverlap is what partial shapes have in common.
	ScopeOverlap Scope = "overlap"
	// ScopeShell is the shell round a model in pieces, from which the map goes on to the pieces.
	ScopeShell Scope = "shell"
)

// Guarantee says in one sentence what holds for the maps.
func (r *Result) Guarantee() string {
	if r.Common == nil {
		return "The map is fitted and not proved one-to-one: it may fold in places."
	}
	switch r.Common.Scope {
	case ScopeMeshes:
		return "The map is proved continuous, one-to-one and onto between the full meshes."
	case ScopeOverlap:
		return "The map is proved continuous and one-to-one on the overlap."
	case ScopeShell:
		return "The map is proved one-to-one only on the shell that was matched, not on the pieces under it."
	default:
		return "The map is proved one-to-one between the repaired surfaces that were matched."
	}
}

// joinCommon returns the triangulation of two pairs of bodies, if both have one.
func joinCommon(c, d *Common) *Common {
	if c == nil || d == nil {
		return nil
	}
	appendMesh(c.A, d.A)
	appendMesh(c.B, d.B)
	c.FacesA, c.FacesB = append(c.FacesA, d.FacesA...), append(c.FacesB, d.FacesB...)
	c.narrow(d.Scope)
	return c
}

// narrow sets the scope, unless it claims as little already.
func (c *Common) narrow(scope Scope) {
	order := []Scope{ScopeMeshes, ScopeRepaired, ScopeOverlap, ScopeShell}
	if slices.Index(order, scope) > slices.Index(order, c.Scope) {
		c.Scope = scope
	}
}

// keepProved puts back the images that the common triangulation gave, since it meets the pins by itself.
// It narrows the scope if a face of an input holds no triangle.
func (r *Result) keepProved(proved shape.Map, a, b *mesh.Mesh) {
	if r.Common == nil {
		return
	}
	keep := func(input *mesh.Mesh, faces []int, images, proved []mesh.SurfacePoint) {
		covered := make([]bool, len(input.Faces))
		for _, f := range faces {
			if f >= 0 && !covered[f] && r.Common.Scope != ScopeShell {
				covered[f] = true
				for _, v := range input.Faces[f] {
					images[v] = proved[v]
				}
			}
		}
		if slices.Contains(covered, false) {
			r.Common.narrow(ScopeRepaired)
		}
	}
	keep(a, r.Common.FacesA, r.AToB, proved.AToB)
	keep(b, r.Common.FacesB, r.BToA, proved.BToA)
}
