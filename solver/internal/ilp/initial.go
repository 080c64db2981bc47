package ilp

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/product"
	"meshmatch/solver/mesh"
)

// RegularFaces ranks the faces of a closed mesh as initial triangles, best first, by the paper's
// rule: all angles between 20° and 90°, an area near the mean, and a flat neighbourhood.
func RegularFaces(m *mesh.Mesh) []int {
	const leastAngle, mostAngle, anglePenalty, bendWeight = 20 * math.Pi / 180, math.Pi / 2, 100, 2
	normals, meanArea := m.VertexNormals(), m.Area()/float64(len(m.Faces))
	faces, irregularity := make([]int, len(m.Faces)), make([]float64, len(m.Faces))
	for f, face := range m.Faces {
		faces[f], irregularity[f] = f, math.Inf(1)
		if m.FaceArea(f) == 0 {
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
		if t := r.space.Terms[v][product.SlotFaceB]; t != product.None && (faceB < 0 || t == wanted) {
			partners = append(partners, Partner{Triangle: r.space.Triangle(v), MinMarginal: r.dual.MinMarginal(v), variable: v})
		}
	}
	slices.SortStableFunc(partners, func(p, q Partner) int { return cmp.Compare(p.MinMarginal, q.MinMarginal) })
	return partners
}

// initial returns the first product triangle of an attempt at rounding, step (a) of the paper:
// the best partner of the most regular face of the mesh with fewer faces. Later attempts take later faces.
func (r *Relaxation) initial(seed *Seed, attempt int) (Partner, bool) {
	a, b, cells := r.problem.A, r.problem.B, r.space.CellStart
	if seed != nil {
		partners := r.partners(cells[seed.FaceA], cells[seed.FaceA+1], seed.FaceB)
		if len(partners) == 0 {
			return Partner{}, false
		}
		return partners[0], true
	}
	smaller, partnersOf := a, r.Partners
	if len(b.Faces) < len(a.Faces) {
		smaller, partnersOf = b, func(face int) []Partner { return r.partners(0, cells[len(a.Faces)], face) }
	}
	faces := RegularFaces(smaller)
	for i := range faces {
		if partners := partnersOf(faces[(attempt+i)%len(faces)]); len(partners) > 0 {
			return partners[0], true
		}
	}
	return Partner{}, false
}
