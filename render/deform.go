package render

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// MorphTarget returns where each vertex of A lies once A has taken B's shape. B is first moved,
// turned and scaled onto A. A vertex without a partner moves with the nearest one that has one.
func (m Match) MorphTarget() []r3.Vec {
	fit, ok := fitSimilarity(m.A, m.B, m.AToB)
	target := append([]r3.Vec(nil), m.A.Vertices...)
	if !ok {
		return target
	}
	for v, known := range nearestKnown(m.A, func(v int) bool { return m.AToB[v].Exists() }) {
		if known >= 0 {
			target[v] = r3.Add(target[v], r3.Sub(fit.apply(m.B.Position(m.AToB[known])), m.A.Vertices[known]))
		}
	}
	return target
}

// similarity takes the space of B to that of A.
type similarity struct {
	centreA, centreB r3.Vec
	rotation         r3.Rotation
	scale            float64
}

func (s similarity) apply(p r3.Vec) r3.Vec {
	return r3.Add(s.centreA, r3.Scale(s.scale, s.rotation.Rotate(r3.Sub(p, s.centreB))))
}

// fitSimilarity lays the image of a onto a. It fails if the image has no area.
func fitSimilarity(a, b *mesh.Mesh, aToB []mesh.SurfacePoint) (similarity, bool) {
	var onA, onB []r3.Vec
	var weights []float64
	for v, area := range a.VertexAreas() {
		if aToB[v].Exists() {
			onA, onB, weights = append(onA, a.Vertices[v]), append(onB, b.Position(aToB[v])), append(weights, area)
		}
	}
	s := similarity{centreA: weightedMean(onA, weights), centreB: weightedMean(onB, weights)}
	for i, w := range weights {
		onA[i], onB[i] = r3.Scale(w, r3.Sub(onA[i], s.centreA)), r3.Sub(onB[i], s.centreB)
	}
	s.rotation, s.scale = rotationOnto(onB, onA), 1/growth(a, imageOf(a, b, aToB), aToB)
	return s, s.scale > 0 && !math.IsInf(s.scale, 0)
}

// imageOf returns the faces of from over the images of its vertices.
func imageOf(from, to *mesh.Mesh, images []mesh.SurfacePoint) *mesh.Mesh {
	moved := &mesh.Mesh{Vertices: make([]r3.Vec, len(images)), Faces: from.Faces}
	for v, image := range images {
		if image.Exists() {
			moved.Vertices[v] = to.Position(image)
		}
	}
	return moved
}

// growth is the factor by which the matched surface's lengths grow as a whole.
func growth(from, moved *mesh.Mesh, images []mesh.SurfacePoint) float64 {
	before, after := 0.0, 0.0
	for f, face := range from.Faces {
		if hasPartner(face, images) {
			before, after = before+from.FaceArea(f), after+moved.FaceArea(f)
		}
	}
	return math.Sqrt(after / before)
}

// logStretch returns at each vertex the logarithm of the largest factor by which lengths
// around it grow or shrink, apart from the growth of the whole. It is NaN without a partner.
func logStretch(from, to *mesh.Mesh, images []mesh.SurfacePoint) []float64 {
	const collapsed = 3 // past the end of the scale
	moved := imageOf(from, to, images)
	whole := growth(from, moved, images)
	sums, weights := make([]float64, len(images)), make([]float64, len(images))
	for f, face := range from.Faces {
		area := from.FaceArea(f)
		if area == 0 || !hasPartner(face, images) {
			continue
		}
		most, least := principalStretches(from, moved, f)
		value := min(math.Log(max(most/whole, whole/least)), collapsed)
		for _, v := range face {
			sums[v], weights[v] = sums[v]+area*value, weights[v]+area
		}
	}
	for v := range sums {
		sums[v] /= weights[v]
	}
	return sums
}

// principalStretches returns the singular values of the linear map between a face of two meshes.
func principalStretches(before, after *mesh.Mesh, face int) (most, least float64) {
	gram := func(m *mesh.Mesh) (e, f, g float64) {
		a, b, c := m.Corners(face)
		u, v := r3.Sub(b, a), r3.Sub(c, a)
		return r3.Dot(u, u), r3.Dot(u, v), r3.Dot(v, v)
	}
	e, f, g := gram(before)
	e2, f2, g2 := gram(after)
	half, det := (g*e2-2*f*f2+e*g2)/(e*g-f*f)/2, (e2*g2-f2*f2)/(e*g-f*f)
	root := math.Sqrt(max(0, half*half-det))
	return math.Sqrt(half + root), math.Sqrt(max(0, half-root))
}

// nearestKnown returns for each vertex the known one that is fewest edges away, or -1.
// It walks across seams, as it joins vertices that lie at one position.
func nearestKnown(m *mesh.Mesh, known func(v int) bool) []int {
	fans, placeOf := cornerFans(m)
	sources := make([]int, len(fans))
	for place := range sources {
		sources[place] = -1
	}
	var queue []int32
	reach := func(place int32, source int) {
		if sources[place] < 0 {
			sources[place], queue = source, append(queue, place)
		}
	}
	for v, place := range placeOf {
		if known(v) {
			reach(place, v)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, corner := range fans[queue[0]] {
			for _, v := range m.Faces[corner/3] {
				reach(placeOf[v], sources[queue[0]])
			}
		}
	}
	nearest := make([]int, len(placeOf))
	for v, place := range placeOf {
		nearest[v] = sources[place]
	}
	return nearest
}
