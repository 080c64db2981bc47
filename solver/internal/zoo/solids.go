// Package zoo builds meshes for tests. Unless its name says otherwise, each is a
// closed, connected manifold that winds outward. Every call returns a new mesh.
package zoo

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Tetrahedron returns the regular tetrahedron.
func Tetrahedron() *mesh.Mesh {
	return &mesh.Mesh{
		Vertices: []r3.Vec{{X: 1, Y: 1, Z: 1}, {X: 1, Y: -1, Z: -1}, {X: -1, Y: 1, Z: -1}, {X: -1, Y: -1, Z: 1}},
		Faces:    [][3]int{{0, 1, 2}, {0, 3, 1}, {0, 2, 3}, {1, 3, 2}},
	}
}

// Octahedron returns the regular octahedron with its vertices on the axes.
func Octahedron() *mesh.Mesh {
	return &mesh.Mesh{
		Vertices: []r3.Vec{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {Z: 1}, {Z: -1}},
		Faces:    [][3]int{{0, 2, 4}, {2, 1, 4}, {1, 3, 4}, {3, 0, 4}, {2, 0, 5}, {1, 2, 5}, {3, 1, 5}, {0, 3, 5}},
	}
}

// Sphere returns the unit sphere with 20·4^subdivisions faces.
func Sphere(subdivisions int) *mesh.Mesh {
	m := icosahedron()
	for range subdivisions {
		m = Moved(Subdivide(m), r3.Unit)
	}
	return m
}

// icosahedron is a band of ten faces between two fans of five.
func icosahedron() *mesh.Mesh {
	const band, north, south = 10, 10, 11
	m := &mesh.Mesh{}
	for i := range band {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / band)
		m.Vertices = append(m.Vertices, r3.Unit(r3.Vec{X: cos, Y: sin, Z: 0.5 - float64(i%2)}))
		next, after := (i+1)%band, (i+2)%band
		if i%2 == 0 {
			m.Faces = append(m.Faces, [3]int{i, next, after}, [3]int{i, after, north})
		} else {
			m.Faces = append(m.Faces, [3]int{i, after, next}, [3]int{i, south, after})
		}
	}
	m.Vertices = append(m.Vertices, r3.Vec{Z: 1}, r3.Vec{Z: -1})
	return m
}

// Torus returns a torus about the Z axis with radii 1 and 0.4, and 2·rings·sides faces.
func Torus(rings, sides int) *mesh.Mesh {
	const tube = 0.4
	return grid(rings, sides, true, true, func(u, v float64) r3.Vec {
		sinU, cosU := math.Sincos(2 * math.Pi * u)
		sinV, cosV := math.Sincos(2 * math.Pi * v)
		return r3.Vec{X: (1 + tube*cosV) * cosU, Y: (1 + tube*cosV) * sinU, Z: tube * sinV}
	})
}

// OpenTube returns a cylinder of radius 1 from Z = 0 to 4, open at both ends.
func OpenTube(sides, rings int) *mesh.Mesh {
	return grid(sides, rings, true, false, func(u, v float64) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * u)
		return r3.Vec{X: cos, Y: sin, Z: 4 * v}
	})
}

// OpenSheet returns the unit square in the plane Z = 0, facing up, with 2·n² faces.
func OpenSheet(n int) *mesh.Mesh {
	return grid(n, n, false, false, func(u, v float64) r3.Vec { return r3.Vec{X: u, Y: v} })
}

// OpenMoebiusStrip returns a strip with one side. Its two ends meet in position, not in numbering.
func OpenMoebiusStrip(steps int) *mesh.Mesh {
	return grid(steps, 4, false, false, func(u, v float64) r3.Vec {
		sin, cos := math.Sincos(2 * math.Pi * u)
		sinTwist, cosTwist := math.Sincos(math.Pi * u)
		across := 0.6 * (v - 0.5)
		return r3.Vec{X: (1 + across*cosTwist) * cos, Y: (1 + across*cosTwist) * sin, Z: across * sinTwist}
	})
}

// grid meshes a map of the unit square with nu by nv quads.
func grid(nu, nv int, wrapU, wrapV bool, at func(u, v float64) r3.Vec) *mesh.Mesh {
	columns, rows := nu+1, nv+1
	if wrapU {
		columns = nu
	}
	if wrapV {
		rows = nv
	}
	index := func(i, j int) int { return i%columns*rows + j%rows }
	m := &mesh.Mesh{}
	for i := range columns {
		for j := range rows {
			m.Vertices = append(m.Vertices, at(float64(i)/float64(nu), float64(j)/float64(nv)))
			if i < nu && j < nv {
				a, b, c, d := index(i, j), index(i+1, j), index(i+1, j+1), index(i, j+1)
				m.Faces = append(m.Faces, [3]int{a, b, c}, [3]int{a, c, d})
			}
		}
	}
	return m
}
