package disc

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// Chart is an embedded Disc, which takes points of the plane to its surface. A nil Chart is the plane itself.
type Chart struct {
	*Disc
	twins []int
	// densities holds the area in space for a unit of area in the plane, round each vertex.
	densities []float64
}

// NewChart takes the twin of each halfedge, which is negative on the rim.
func NewChart(d *Disc, twins []int) *Chart {
	c := &Chart{Disc: d, twins: twins, densities: make([]float64, len(d.Space))}
	flat, surface := make([]float64, len(d.Space)), mesh.Mesh{Vertices: d.Space, Faces: d.Faces}
	for f, face := range d.Faces {
		inSpace, inPlane := surface.FaceArea(f), Area(d.Plane[face[0]], d.Plane[face[1]], d.Plane[face[2]])
		for _, v := range face {
			c.densities[v], flat[v] = c.densities[v]+inSpace, flat[v]+inPlane
		}
	}
	const leastDensity = 1e-6
	for v, area := range flat {
		c.densities[v] = max(c.densities[v]/area, leastDensity)
	}
	return c
}

// spot is a point of the surface.
type spot struct {
	face    int
	space   r3.Vec
	density float64
}

// areas returns the weights of x in a face, times its area.
func (c *Chart) areas(x r2.Vec, face int) [3]float64 {
	f := &c.Faces[face]
	p, q, r := r2.Sub(c.Plane[f[0]], x), r2.Sub(c.Plane[f[1]], x), r2.Sub(c.Plane[f[2]], x)
	return [3]float64{r2.Cross(q, r), r2.Cross(r, p), r2.Cross(p, q)}
}

// Locate returns the point of the chart at x, walking from a face.
func (c *Chart) Locate(x r2.Vec, face int) mesh.SurfacePoint {
	// Trying the edges in a changing order keeps the walk from circling.
	shuffle := uint32(1)
	for range 4 * len(c.Faces) {
		areas, next := c.areas(x, face), -1
		shuffle = 1664525*shuffle + 1013904223
		for i := 0; i < 3 && next < 0; i++ {
			if k := (i + int(shuffle>>16)) % 3; areas[k] < 0 {
				next = c.twins[3*face+(k+1)%3]
			}
		}
		if next < 0 {
			break
		}
		face = next / 3
	}
	w := c.areas(x, face)
	const least = math.SmallestNonzeroFloat32
	w = [3]float64{max(w[0], least), max(w[1], least), max(w[2], least)}
	scale := 1 / (w[0] + w[1] + w[2])
	return mesh.SurfacePoint{Face: face, Weights: [3]float64{scale * w[0], scale * w[1], scale * w[2]}}
}

func (c *Chart) lift(x r2.Vec, near int) spot {
	if c == nil {
		return spot{space: r3.Vec{X: x.X, Y: x.Y}, density: 1}
	}
	p := c.Locate(x, near)
	s := spot{face: p.Face}
	for k, v := range c.Faces[p.Face] {
		s.space, s.density = r3.Add(s.space, r3.Scale(p.Weights[k], c.Space[v])), s.density+p.Weights[k]*c.densities[v]
	}
	return s
}

// tangents returns how a point of a face moves in space with each coordinate of the plane.
func (c *Chart) tangents(face int) (du, dv r3.Vec) {
	if c == nil {
		return r3.Vec{X: 1}, r3.Vec{Y: 1}
	}
	f := &c.Faces[face]
	p, q := r2.Sub(c.Plane[f[1]], c.Plane[f[0]]), r2.Sub(c.Plane[f[2]], c.Plane[f[0]])
	s, t := r3.Sub(c.Space[f[1]], c.Space[f[0]]), r3.Sub(c.Space[f[2]], c.Space[f[0]])
	scale := 1 / r2.Cross(p, q)
	return r3.Sub(r3.Scale(scale*q.Y, s), r3.Scale(scale*p.Y, t)), r3.Sub(r3.Scale(scale*p.X, t), r3.Scale(scale*q.X, s))
}
