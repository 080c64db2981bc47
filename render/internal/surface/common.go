package surface

import (
	"math"
	"slices"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// Common is a one-to-one map from a target, which is its A, to a source. It is safe for concurrent use.
type Common struct {
	*solver.Common
	target, source *mesh.Mesh
	// within lists the triangles in each face of the target.
	within [][]int32
}

// Facet is a triangle of a Common. It winds as its face of the target does.
type Facet struct {
	Vertices [3]int
	// Weights places its corners in that face, and Images on the source.
	Weights [3][3]float64
	Images  [3]mesh.SurfacePoint
}

// NewCommon returns nil for nil.
func NewCommon(c *solver.Common, target, source *mesh.Mesh) *Common {
	if c == nil {
		return nil
	}
	common := &Common{Common: c, target: target, source: source, within: make([][]int32, len(target.Faces))}
	for t, face := range c.FacesA {
		if face >= 0 && c.FacesB[t] >= 0 {
			common.within[face] = append(common.within[face], int32(t))
		}
	}
	return common
}

// Facets returns the triangles of a face of the target, or nil unless they cover all of it.
func (c *Common) Facets(face int) []Facet {
	if c == nil {
		return nil
	}
	facets, covered := make([]Facet, len(c.within[face])), 0.0
	for i, t := range c.within[face] {
		f := &facets[i]
		f.Vertices = c.A.Faces[t]
		for k, v := range f.Vertices {
			p, _ := c.target.Closest(face, c.A.Vertices[v])
			f.Weights[k] = p.Weights
			f.Images[k], _ = c.source.Closest(c.FacesB[t], c.B.Vertices[v])
		}
		covered += f.Share()
	}
	// Welding moves a vertex a little, and with it the triangles.
	const tolerance = 1e-3
	if !(math.Abs(math.Abs(covered)-1) < tolerance) {
		return nil
	}
	for i := 0; covered < 0 && i < len(facets); i++ {
		slices.Reverse(facets[i].Vertices[:])
		slices.Reverse(facets[i].Weights[:])
		slices.Reverse(facets[i].Images[:])
	}
	return facets
}

// Share returns the part of its face that a facet covers.
func (f *Facet) Share() float64 {
	w := &f.Weights
	return (w[1][1]-w[0][1])*(w[2][2]-w[0][2]) - (w[1][2]-w[0][2])*(w[2][1]-w[0][1])
}
