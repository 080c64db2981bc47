package render

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

const (
	// creaseCosine is the cosine of the sharpest angle between faces that is shaded smoothly.
	creaseCosine = 0.45
	// crowdedValence is the valence past which a vertex is shaded flat, as smoothing it takes quadratic time.
	crowdedValence = 128
)

// Surface is a mesh made ready for drawing. It never changes, and is safe for concurrent use.
type Surface struct {
	mesh *mesh.Mesh
	// fans groups the corners, 3·face + k, that lie at one position, so seams are shaded smoothly.
	fans   [][]int32
	facets []facet
	// outward is 1 if the faces wind as they should, -1 if inside out, and 0 if their winding is mixed.
	outward float32
}

// facet is all that drawing needs of a face. It is small, as waiting for memory is much of a frame's time.
type facet struct {
	vertices [3]int32
	// normals are those of the corners, of length normalUnit.
	normals [3][3]int8
}

const normalUnit = 127

// NewSurface prepares m, which must not change afterwards.
func NewSurface(m *mesh.Mesh) *Surface {
	s := &Surface{mesh: m}
	s.fans, _ = cornerFans(m)
	s.outward = s.winding()
	s.smooth()
	return s
}

// Mesh returns the mesh that is drawn.
func (s *Surface) Mesh() *mesh.Mesh { return s.mesh }

// Moved returns the same faces over other vertex positions. It is cheaper than NewSurface.
func (s *Surface) Moved(vertices []r3.Vec) *Surface {
	moved := &Surface{mesh: &mesh.Mesh{Vertices: vertices, Faces: s.mesh.Faces}, fans: s.fans, outward: s.outward}
	moved.smooth()
	return moved
}

// cornerFans returns the corners at each distinct position, and the position of each vertex.
func cornerFans(m *mesh.Mesh) (fans [][]int32, placeOf []int32) {
	places := make(map[r3.Vec]int32, len(m.Vertices))
	placeOf = make([]int32, len(m.Vertices))
	for v, p := range m.Vertices {
		place, seen := places[p]
		if !seen {
			place = int32(len(places))
			places[p] = place
		}
		placeOf[v] = place
	}
	valences := make([]int, len(places))
	for _, face := range m.Faces {
		for _, v := range face {
			valences[placeOf[v]]++
		}
	}
	fans, corners := make([][]int32, len(places)), make([]int32, 3*len(m.Faces))
	for place, valence := range valences {
		fans[place], corners = corners[:0:valence], corners[valence:]
	}
	for f, face := range m.Faces {
		for k, v := range face {
			fans[placeOf[v]] = append(fans[placeOf[v]], int32(3*f+k))
		}
	}
	return fans, placeOf
}

// winding finds the value of outward. Two faces that run along an edge the same way disagree.
func (s *Surface) winding() float32 {
	const toleratedShare = 0.001
	m, disagreements := s.mesh, 0
	next := func(corner int32) r3.Vec { return m.Vertices[m.Faces[corner/3][(corner+1)%3]] }
	for _, fan := range s.fans {
		fan = fan[:min(len(fan), crowdedValence)]
		for i, corner := range fan {
			for _, other := range fan[:i] {
				if next(corner) == next(other) {
					disagreements++
				}
			}
		}
	}
	if float64(disagreements) > toleratedShare*float64(len(m.Faces)) {
		return 0
	}
	centre, volume := m.Bounds().Center(), 0.0
	for f, face := range m.Faces {
		volume += r3.Dot(m.AreaNormal(f), r3.Sub(m.Vertices[face[0]], centre))
	}
	if volume < 0 {
		return -1
	}
	return 1
}

func (s *Surface) smooth() {
	units, areas := make([]r3.Vec, len(s.mesh.Faces)), make([]float64, len(s.mesh.Faces))
	for f := range units {
		if areas[f] = s.mesh.FaceArea(f); areas[f] > 0 {
			units[f] = r3.Scale(1/areas[f], s.mesh.AreaNormal(f))
		}
	}
	s.facets = make([]facet, len(units))
	for f, face := range s.mesh.Faces {
		s.facets[f].vertices = [3]int32{int32(face[0]), int32(face[1]), int32(face[2])}
	}
	inParallel(len(s.fans), func(first, last int) {
		for _, fan := range s.fans[first:last] {
			for _, corner := range fan {
				n := units[corner/3]
				if len(fan) <= crowdedValence {
					n = s.cornerNormal(n, fan, units, areas)
				}
				s.facets[corner/3].normals[corner%3] = [3]int8{int8(normalUnit * n.X), int8(normalUnit * n.Y), int8(normalUnit * n.Z)}
			}
		}
	})
}

func (s *Surface) cornerNormal(own r3.Vec, fan []int32, units []r3.Vec, areas []float64) r3.Vec {
	var sum r3.Vec
	for _, corner := range fan {
		f := corner / 3
		if cosine := r3.Dot(own, units[f]); cosine > creaseCosine {
			sum = r3.Add(sum, r3.Scale(areas[f], units[f]))
		} else if s.outward == 0 && cosine < -creaseCosine {
			sum = r3.Sub(sum, r3.Scale(areas[f], units[f]))
		}
	}
	return unitOrZero(sum)
}
