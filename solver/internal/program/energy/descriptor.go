package energy

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// Descriptor prices a product triangle by how well its corners agree, and by how much it stretches.
type Descriptor struct {
	// Pair prices matching a vertex of A with a vertex of B. A product triangle pays the mean of its
	// corners' prices for each face that it covers, times the face's area over the mean area.
	Pair func(a, b int32) float32
	// Stretch weighs the mean squared difference of edge lengths, each in its mesh's mean edge length.
	Stretch float32
	// Degenerate is the extra price of matching a face to an edge or a vertex.
	Degenerate float32
	// Even makes every face count as one of mean area.
	Even bool
}

// Cost returns the energy for a pair of meshes.
func (d Descriptor) Cost(a, b *mesh.Mesh) product.Cost {
	onA, onB := d.measure(a), d.measure(b)
	return func(t product.Triangle) float32 {
		pairs := d.Pair(t.A[0], t.B[0]) + d.Pair(t.A[1], t.B[1]) + d.Pair(t.A[2], t.B[2])
		cost := pairs / 3 * (onA.area[t.FaceA+1] + onB.area[t.FaceB+1])
		x := onA.length(t.A[0], t.A[1]) - onB.length(t.B[0], t.B[1])
		y := onA.length(t.A[1], t.A[2]) - onB.length(t.B[1], t.B[2])
		z := onA.length(t.A[2], t.A[0]) - onB.length(t.B[2], t.B[0])
		cost += d.Stretch / 3 * (x*x + y*y + z*z)
		if t.FaceA < 0 || t.FaceB < 0 {
			cost += d.Degenerate
		}
		return cost
	}
}

// Table is a Descriptor whose pairs are priced already, with a row for each vertex of A.
type Table struct {
	Prices              []float32
	Stretch, Degenerate float32
}

func (t *Table) descriptor(b *mesh.Mesh) Descriptor {
	width := int32(len(b.Vertices))
	return Descriptor{Pair: func(a, b int32) float32 { return t.Prices[a*width+b] }, Stretch: t.Stretch, Degenerate: t.Degenerate}
}

// Cost returns the energy for a pair of meshes.
func (t *Table) Cost(a, b *mesh.Mesh) product.Cost { return t.descriptor(b).Cost(a, b) }

// DenseCosts is Cost for all variables of a dense space at once, and many times faster.
func (t *Table) DenseCosts(ctx context.Context, space *product.Space) ([]float32, error) {
	const cellsPerTask = 64
	onA, onB := space.Halves()
	d := t.descriptor(space.B.Mesh)
	cells, walks := d.sides(space.A.Mesh, onA), d.sides(space.B.Mesh, onB)
	costs, width := make([]float32, space.CellStart[len(cells)]), len(space.B.Mesh.Vertices)
	return costs, parallel.Ranges(ctx, len(cells), cellsPerTask, func(from, to int) {
		for c := from; c < to; c++ {
			a, row := &cells[c], costs[space.CellStart[c]:space.CellStart[c+1]]
			first, second, third := t.Prices[a.corners[0]*width:], t.Prices[a.corners[1]*width:], t.Prices[a.corners[2]*width:]
			for i := range row {
				b := &walks[i]
				x, y, z := a.lengths[0]-b.lengths[0], a.lengths[1]-b.lengths[1], a.lengths[2]-b.lengths[2]
				row[i] = (first[b.corners[0]]+second[b.corners[1]]+third[b.corners[2]])*(a.share+b.share) + (x*x + y*y + z*z) + (a.extra + b.extra)
			}
		}
	})
}

// side is what one half of a product triangle brings to its cost, with the weights taken in.
type side struct {
	corners      [3]int
	lengths      [3]float32
	share, extra float32
}

func (d Descriptor) sides(m *mesh.Mesh, halves []product.Half) []side {
	on, sides, weight := d.measure(m), make([]side, len(halves)), float32(math.Sqrt(float64(d.Stretch/3)))
	for i, h := range halves {
		for k, v := range h.Corners {
			sides[i].corners[k], sides[i].lengths[k] = int(v), weight*on.length(v, h.Corners[(k+1)%3])
		}
		if sides[i].share = on.area[h.Face+1] / 3; h.Face < 0 {
			sides[i].extra = d.Degenerate
		}
	}
	return sides
}

// measured is a mesh in units of its mean edge length and mean face area.
type measured struct {
	points [][3]float32
	area   []float32 // of face f at f+1, so that face -1 has none
}

func (d Descriptor) measure(m *mesh.Mesh) *measured {
	result := &measured{points: make([][3]float32, len(m.Vertices)), area: make([]float32, len(m.Faces)+1)}
	scale, meanArea := 1/MeanEdgeLength(m), m.Area()/float64(len(m.Faces))
	for v, p := range m.Vertices {
		p = r3.Scale(scale, r3.Sub(p, m.Vertices[0]))
		result.points[v] = [3]float32{float32(p.X), float32(p.Y), float32(p.Z)}
	}
	for f := range m.Faces {
		if result.area[f+1] = 1; !d.Even {
			result.area[f+1] = float32(m.FaceArea(f) / meanArea)
		}
	}
	return result
}

func (m *measured) length(from, to int32) float32 {
	p, q := &m.points[from], &m.points[to]
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return float32(math.Sqrt(float64(x*x + y*y + z*z)))
}

// MeanEdgeLength returns the mean length of the edges of a closed mesh.
func MeanEdgeLength(m *mesh.Mesh) float64 {
	sum := 0.0
	for f := range m.Faces {
		a, b, c := m.Corners(f)
		sum += r3.Norm(r3.Sub(a, b)) + r3.Norm(r3.Sub(b, c)) + r3.Norm(r3.Sub(c, a))
	}
	return sum / float64(3*len(m.Faces))
}
