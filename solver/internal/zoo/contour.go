package zoo

import (
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Contour meshes the zero set of a signed distance, which must exceed step/4 all
// around box, by marching tetrahedra on a grid of the given step.
func Contour(distance func(r3.Vec) float64, box r3.Box, step float64) *mesh.Mesh {
	size := r3.Scale(1/step, box.Size())
	nx, ny, nz := int(size.X)+2, int(size.Y)+2, int(size.Z)+2
	c := contour{crossings: map[[2]int]int{}}
	for i := range nx * ny * nz {
		p := r3.Add(box.Min, r3.Scale(step, r3.Vec{X: float64(i % nx), Y: float64(i / nx % ny), Z: float64(i / nx / ny)}))
		c.nodes, c.values = append(c.nodes, p), append(c.values, distance(p)-step/4) // swollen, or thin parts slip between the nodes
	}
	x, y, z := 1, nx, nx*ny
	for i := range nx * ny * (nz - 1) {
		if i%nx == nx-1 || i/nx%ny == ny-1 {
			continue
		}
		for _, path := range [][2]int{{x, y}, {x, z}, {y, x}, {y, z}, {z, x}, {z, y}} {
			c.cutTetrahedron([4]int{i, i + path[0], i + path[0] + path[1], i + x + y + z})
		}
	}
	const relaxations = 4
	for range relaxations {
		relaxOnto(&c.mesh, distance, step)
	}
	return &c.mesh
}

type contour struct {
	nodes     []r3.Vec
	values    []float64
	crossings map[[2]int]int
	mesh      mesh.Mesh
}

func (c *contour) cutTetrahedron(nodes [4]int) {
	in, out := make([]int, 0, 4), make([]int, 0, 4)
	for _, n := range nodes {
		if c.values[n] < 0 {
			in = append(in, n)
		} else {
			out = append(out, n)
		}
	}
	switch len(in) {
	case 1:
		c.addFace([3]int{in[0], in[0], in[0]}, [3]int(out))
	case 2:
		c.addFace([3]int{in[0], in[0], in[1]}, [3]int{out[0], out[1], out[1]})
		c.addFace([3]int{in[0], in[1], in[1]}, [3]int{out[0], out[1], out[0]})
	case 3:
		c.addFace([3]int(in), [3]int{out[0], out[0], out[0]})
	}
}

// addFace joins the midpoints of three grid edges that each lead from inside to outside.
func (c *contour) addFace(in, out [3]int) {
	var face [3]int
	for k := range face {
		edge := [2]int{in[k], out[k]}
		if _, known := c.crossings[edge]; !known {
			c.crossings[edge] = len(c.mesh.Vertices)
			c.mesh.Vertices = append(c.mesh.Vertices, r3.Scale(0.5, r3.Add(c.nodes[in[k]], c.nodes[out[k]])))
		}
		face[k] = c.crossings[edge]
	}
	last := len(c.mesh.Faces)
	c.mesh.Faces = append(c.mesh.Faces, face)
	if r3.Dot(c.mesh.AreaNormal(last), r3.Sub(c.nodes[out[0]], c.nodes[in[0]])) < 0 {
		c.mesh.Faces[last] = [3]int{face[0], face[2], face[1]}
	}
}

// relaxOnto moves each vertex to the mean of itself and its neighbours, and then onto the zero set.
func relaxOnto(m *mesh.Mesh, distance func(r3.Vec) float64, step float64) {
	topology := mesh.NewTopology(m)
	for v, p := range m.Vertices {
		ring := topology.Outgoing(v)
		for _, h := range ring {
			p = r3.Add(p, m.Vertices[topology.To(int(h))])
		}
		p = r3.Scale(1/float64(len(ring)+1), p)
		gradient := r3.Gradient(p, r3.Scale(1e-3*step, r3.Vec{X: 1, Y: 1, Z: 1}), distance)
		m.Vertices[v] = r3.Sub(p, r3.Scale(distance(p), r3.Unit(gradient)))
	}
}
