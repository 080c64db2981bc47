package render

import (
	"image/color"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver"
	"meshmatch/solver/mesh"
)

// ExactMorph takes A into B on their common triangulation, and so ends on B's very surface however coarse A is.
type ExactMorph struct {
	a      *mesh.Mesh
	common *solver.Common
	start  *Surface
	end    []r3.Vec
	// corners places the corners of each triangle in its face of A.
	corners [][3][3]float64
}

// ExactMorph returns nil unless the map is one-to-one between the full meshes. B is placed as in MorphTarget.
func (m Match) ExactMorph() *ExactMorph {
	if m.Common == nil || m.Common.Scope != solver.ScopeMeshes || slices.Contains(m.Common.FacesA, -1) {
		return nil
	}
	fit, ok := fitSimilarity(m.A, m.B, m.AToB)
	if !ok {
		return nil
	}
	e := &ExactMorph{a: m.A, common: m.Common, start: NewSurface(m.Common.A), corners: make([][3][3]float64, len(m.Common.FacesA))}
	for _, p := range m.Common.B.Vertices {
		e.end = append(e.end, fit.apply(p))
	}
	for t, face := range m.Common.FacesA {
		for k, v := range m.Common.A.Faces[t] {
			p, _ := m.A.Closest(face, m.Common.A.Vertices[v])
			e.corners[t][k] = p.Weights
		}
	}
	return e
}

// Surface returns the shape at a share of the way, from 0 to 1.
func (e *ExactMorph) Surface(share float64) *Surface {
	vertices := make([]r3.Vec, len(e.end))
	for v, start := range e.common.A.Vertices {
		vertices[v] = r3.Add(r3.Scale(1-share, start), r3.Scale(share, e.end[v]))
	}
	return e.start.Moved(vertices)
}

// OnA returns the point of A that a point of a Surface stands for.
func (e *ExactMorph) OnA(p mesh.SurfacePoint) mesh.SurfacePoint {
	on := mesh.SurfacePoint{Face: e.common.FacesA[p.Face]}
	for k, corner := range e.corners[p.Face] {
		for i, weight := range corner {
			on.Weights[i] += p.Weights[k] * weight
		}
	}
	return on
}

// Carry returns a layer of A as it looks on a Surface.
func (e *ExactMorph) Carry(l Layer, onto *Surface) Layer {
	faces, paint := e.common.FacesA, l.Paint
	carried := Layer{Surface: onto, Wireframe: l.Wireframe, Hidden: byTriangle(l.Hidden, faces), Paint: Paint{Faces: byTriangle(paint.Faces, faces)}}
	if paint.Vertices != nil {
		carried.Paint.Vertices = make([]color.NRGBA, len(e.end))
	}
	if paint.checker != nil {
		carried.Paint.checker = make([]r3.Vec, len(e.end))
	}
	done := make([]bool, len(e.end))
	for t, face := range faces {
		for k, v := range e.common.A.Faces[t] {
			if p := (mesh.SurfacePoint{Face: face, Weights: e.corners[t][k]}); !done[v] {
				if done[v] = true; paint.Vertices != nil {
					carried.Paint.Vertices[v] = colourAt(paint.Vertices, e.a.Faces[face], p.Weights)
				}
				if paint.checker != nil {
					carried.Paint.checker[v] = e.a.Interpolate(paint.checker, p)
				}
			}
		}
	}
	if paint.skin != nil && len(paint.skin.faces) > 0 {
		carried.Paint.skin = e.carrySkin(paint.skin)
	}
	return carried
}

func (e *ExactMorph) carrySkin(s *skin) *skin {
	carried := &skin{materials: s.materials, faces: byTriangle(s.faces, e.common.FacesA)}
	for t, face := range e.common.FacesA {
		f, own := &carried.faces[t], &s.faces[face].uvs
		for k, w := range e.corners[t] {
			for i := range f.uvs[k] {
				f.uvs[k][i] = float32(w[0])*own[0][i] + float32(w[1])*own[1][i] + float32(w[2])*own[2][i]
			}
		}
		if area := e.a.FaceArea(face); f.share > 0 && area > 0 {
			f.share *= float32(e.common.A.FaceArea(t) / area)
		}
	}
	return carried
}

// byTriangle gives each triangle the value of its face, if there are values.
func byTriangle[T any](values []T, faces []int) []T {
	if values == nil {
		return nil
	}
	spread := make([]T, len(faces))
	for t, face := range faces {
		spread[t] = values[face]
	}
	return spread
}

func colourAt(colours []color.NRGBA, face [3]int, weights [3]float64) color.NRGBA {
	sums := [4]float64{0.5, 0.5, 0.5, 0.5}
	for k, v := range face {
		for i, channel := range [4]uint8{colours[v].R, colours[v].G, colours[v].B, colours[v].A} {
			sums[i] += weights[k] * float64(channel)
		}
	}
	return color.NRGBA{R: uint8(sums[0]), G: uint8(sums[1]), B: uint8(sums[2]), A: uint8(sums[3])}
}
