package zoo

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Moved returns m with every vertex passed through move.
func Moved(m *mesh.Mesh, move func(r3.Vec) r3.Vec) *mesh.Mesh {
	moved := &mesh.Mesh{Vertices: make([]r3.Vec, len(m.Vertices)), Faces: slices.Clone(m.Faces)}
	for v, p := range m.Vertices {
		moved.Vertices[v] = move(p)
	}
	return moved
}

// Turned returns m rotated about an oblique axis and shifted.
func Turned(m *mesh.Mesh) *mesh.Mesh {
	rotation := r3.NewRotation(2, r3.Vec{X: 1, Y: 2, Z: 3})
	return Moved(m, func(p r3.Vec) r3.Vec { return r3.Add(rotation.Rotate(p), r3.Vec{X: 3, Y: -2, Z: 1}) })
}

// Mirror returns the mirror image of m, with the same vertex numbers and still winding outward.
func Mirror(m *mesh.Mesh) *mesh.Mesh {
	return InsideOut(Moved(m, func(p r3.Vec) r3.Vec { return r3.Vec{X: -p.X, Y: p.Y, Z: p.Z} }))
}

// InsideOut returns m with every face wound the other way.
func InsideOut(m *mesh.Mesh) *mesh.Mesh {
	reversed := &mesh.Mesh{Vertices: slices.Clone(m.Vertices)}
	for _, f := range m.Faces {
		reversed.Faces = append(reversed.Faces, [3]int{f[0], f[2], f[1]})
	}
	return reversed
}

// Shuffle renumbers the vertices, faces and corners of m. Vertex v becomes renumbered[v].
func Shuffle(m *mesh.Mesh, seed uint64) (shuffled *mesh.Mesh, renumbered []int) {
	random := rand.New(rand.NewPCG(seed, 0))
	renumbered = random.Perm(len(m.Vertices))
	shuffled = &mesh.Mesh{Vertices: make([]r3.Vec, len(m.Vertices))}
	for v, p := range m.Vertices {
		shuffled.Vertices[renumbered[v]] = p
	}
	for _, f := range random.Perm(len(m.Faces)) {
		face, k := m.Faces[f], random.IntN(3)
		shuffled.Faces = append(shuffled.Faces, [3]int{renumbered[face[k]], renumbered[face[(k+1)%3]], renumbered[face[(k+2)%3]]})
	}
	return shuffled, renumbered
}

// Subdivide splits each face into four. The vertices of m keep their numbers.
func Subdivide(m *mesh.Mesh) *mesh.Mesh {
	fine := &mesh.Mesh{Vertices: slices.Clone(m.Vertices)}
	midpoints := map[[2]int]int{}
	middle := func(a, b int) int {
		edge := [2]int{min(a, b), max(a, b)}
		if _, known := midpoints[edge]; !known {
			midpoints[edge] = len(fine.Vertices)
			fine.Vertices = append(fine.Vertices, r3.Scale(0.5, r3.Add(m.Vertices[a], m.Vertices[b])))
		}
		return midpoints[edge]
	}
	for _, f := range m.Faces {
		ab, bc, ca := middle(f[0], f[1]), middle(f[1], f[2]), middle(f[2], f[0])
		fine.Faces = append(fine.Faces, [3]int{f[0], ab, ca}, [3]int{f[1], bc, ab}, [3]int{f[2], ca, bc}, [3]int{ab, bc, ca})
	}
	return fine
}

// FacesWhere lists the faces whose centre is inside.
func FacesWhere(m *mesh.Mesh, inside func(r3.Vec) bool) []int {
	var faces []int
	for f := range m.Faces {
		if a, b, c := m.Corners(f); inside(r3.Scale(1.0/3, r3.Add(a, r3.Add(b, c)))) {
			faces = append(faces, f)
		}
	}
	return faces
}

// Cut returns the open mesh of the faces whose centre is to be kept.
// Its vertex v is vertex original[v] of m.
func Cut(m *mesh.Mesh, keep func(r3.Vec) bool) (part *mesh.Mesh, original []int) {
	part = &mesh.Mesh{}
	renumbered := map[int]int{}
	for _, f := range FacesWhere(m, keep) {
		face := m.Faces[f]
		for k, v := range face {
			if _, known := renumbered[v]; !known {
				renumbered[v] = len(original)
				original = append(original, v)
				part.Vertices = append(part.Vertices, m.Vertices[v])
			}
			face[k] = renumbered[v]
		}
		part.Faces = append(part.Faces, face)
	}
	return part, original
}

// Soup gives every face of m three vertices of its own.
func Soup(m *mesh.Mesh) *mesh.Mesh {
	soup := &mesh.Mesh{}
	for f := range m.Faces {
		a, b, c := m.Corners(f)
		soup.Vertices = append(soup.Vertices, a, b, c)
		soup.Faces = append(soup.Faces, [3]int{3 * f, 3*f + 1, 3*f + 2})
	}
	return soup
}

// Join puts meshes into one, in order, without connecting them.
func Join(parts ...*mesh.Mesh) *mesh.Mesh {
	joined := &mesh.Mesh{}
	for _, part := range parts {
		first := len(joined.Vertices)
		joined.Vertices = append(joined.Vertices, part.Vertices...)
		for _, f := range part.Faces {
			joined.Faces = append(joined.Faces, [3]int{first + f[0], first + f[1], first + f[2]})
		}
	}
	return joined
}
