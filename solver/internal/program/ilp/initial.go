package ilp

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// RegularFaces ranks the faces of a closed mesh as initial triangles, best first, by the paper's
// rule: all angles between 20° and 90°, an area near the mean, and a flat neighbourhood.
// Faces whose hole is not negative come last.
func RegularFaces(m *mesh.Mesh, hole []int) []int {
	const leastAngle, mostAngle, anglePenalty, bendWeight = 20 * math.Pi / 180, math.Pi / 2, 100, 2
	normals, meanArea := m.VertexNormals(), m.Area()/float64(len(m.Faces))
	faces, irregularity := make([]int, len(m.Faces)), make([]float64, len(m.Faces))
	for f, face := range m.Faces {
		faces[f], irregularity[f] = f, math.Inf(1)
		if m.FaceArea(f) == 0 || hole != nil && hole[f] >= 0 {
			continue
		}
		irregularity[f] = math.Abs(math.Log(m.FaceArea(f) / meanArea))
		for k, v := range face {
			p := m.Vertices[v]
			angle := angleBetween(r3.Sub(m.Vertices[face[(k+1)%3]], p), r3.Sub(m.Vertices[face[(k+2)%3]], p))
			if angle < leastAngle || angle > mostAngle {
				irregularity[f] += anglePenalty
			}
			irregularity[f] += bendWeight * angleBetween(normals[v], m.AreaNormal(f))
		}
	}
	slices.SortStableFunc(faces, func(f, g int) int { return cmp.Compare(irregularity[f], irregularity[g]) })
	return faces
}

func angleBetween(u, v r3.Vec) float64 { return math.Atan2(r3.Norm(r3.Cross(u, v)), r3.Dot(u, v)) }

// Partner is a triangle-triangle match of a given face.
type Partner struct {
	product.Triangle
	MinMarginal float64
	variable    int32
}

// Partners returns the triangle-triangle matches of a face of A, by ascending min-marginal.
func (r *Relaxation) Partners(faceA int) []Partner {
	return r.partners(r.space.CellStart[faceA], r.space.CellStart[faceA+1], -1)
}

// partners ranks the triangle-triangle variables of a range that cover a face of B, or any for -1.
func (r *Relaxation) partners(first, last, faceB int) []Partner {
	var partners []Partner
	wanted := r.space.FaceTermB(int32(faceB))
	for v := int32(first); v < int32(last); v++ {
		if t := r.space.TermsOf(v, new(product.Terms))[product.SlotFaceB]; t != product.None && (faceB < 0 || t == wanted) {
			partners = append(partners, Partner{Triangle: r.space.Triangle(v), MinMarginal: r.dual.MinMarginal(v), variable: v})
		}
	}
	slices.SortStableFunc(partners, func(p, q Partner) int { return cmp.Compare(p.MinMarginal, q.MinMarginal) })
	return partners
}

// seeded returns the variable of an initial triangle that the user chose.
func (r *Relaxation) seeded(seed *Seed) (variable int32, found bool) {
	partners := r.partners(r.space.CellStart[seed.FaceA], r.space.CellStart[seed.FaceA+1], seed.FaceB)
	if len(partners) == 0 {
		return 0, false
	}
	return partners[0].variable, true
}

// initial returns the first product triangles of some attempts at rounding, step (a) of the paper: for the
// most regular faces of the mesh with fewer faces, the variable of least min-marginal that covers each.
// The paper takes only triangle-triangle matches.
func (r *Relaxation) initial(first, count int, triangleOnly bool) []int32 {
	faces, slot, termOf := RegularFaces(r.problem.A, r.problem.HoleA), product.SlotFaceA, r.space.FaceTermA
	if len(r.problem.B.Faces) < len(r.problem.A.Faces) {
		faces, slot, termOf = RegularFaces(r.problem.B, r.problem.HoleB), product.SlotFaceB, r.space.FaceTermB
	}
	first %= len(faces)
	faces = slices.Concat(faces[first:], faces[:first])[:min(count, len(faces))]
	rank := make([]int, r.space.Demands+1)
	for i, face := range faces {
		rank[termOf(int32(face)).Row()] = i + 1
	}
	best := slices.Repeat([]int32{-1}, len(faces))
	r.space.EachRun(0, r.Variables(), func(first int, run []product.Terms) {
		for k := range run {
			v, terms := int32(first+k), &run[k]
			i := rank[terms[slot].Row()] - 1
			if i < 0 || triangleOnly && (terms[product.SlotFaceA] == product.None || terms[product.SlotFaceB] == product.None) {
				continue
			}
			if best[i] < 0 || r.dual.MinMarginal(v) < r.dual.MinMarginal(best[i]) {
				best[i] = v
			}
		}
	})
	return slices.DeleteFunc(best, func(v int32) bool { return v < 0 })
}
