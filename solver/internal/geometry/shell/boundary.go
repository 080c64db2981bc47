package shell

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// boundary returns the squares between solid and empty cells, each as two faces.
func (g *grid) boundary() *mesh.Mesh {
	m := &mesh.Mesh{}
	numbers := map[int]int{} // by the cell whose lowest corner the vertex is
	vertex := func(cell int) int {
		v, known := numbers[cell]
		if !known {
			v, numbers[cell] = len(m.Vertices), len(m.Vertices)
			m.Vertices = append(m.Vertices, g.frame.Apply(r3.Sub(g.at(cell), r3.Vec{X: 0.5, Y: 0.5, Z: 0.5})))
		}
		return v
	}
	for cell := g.stride[2]; cell < len(g.solid); cell++ {
		for axis, step := range g.stride {
			if g.solid[cell] == g.solid[cell-step] {
				continue
			}
			u, v := g.stride[(axis+1)%3], g.stride[(axis+2)%3]
			if g.solid[cell] == 1 {
				u, v = v, u
			}
			a, b, c, d := vertex(cell), vertex(cell+u), vertex(cell+u+v), vertex(cell+v)
			m.Faces = append(m.Faces, [3]int{a, b, c}, [3]int{a, c, d})
		}
	}
	return m
}

// Smooth moves each vertex of a closed mesh a share of the way to the middle of its neighbours.
func Smooth(m *mesh.Mesh, share float64) {
	sums, counts := make([]r3.Vec, len(m.Vertices)), make([]float64, len(m.Vertices))
	for _, face := range m.Faces {
		for k, v := range face {
			sums[v] = r3.Add(sums[v], r3.Sub(m.Vertices[face[(k+1)%3]], m.Vertices[v]))
			counts[v]++
		}
	}
	for v, sum := range sums {
		m.Vertices[v] = r3.Add(m.Vertices[v], r3.Scale(share/counts[v], sum))
	}
}
