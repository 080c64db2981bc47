package shell

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/rigid"
	"meshmatch/solver/mesh"
)

// grid is a box of cubic cells. No solid cell lies in its two outermost layers.
type grid struct {
	// frame takes the coordinates of a cell to the place of its centre.
	frame rigid.Similarity
	// size counts the cells along each axis, and stride is the step of the index along it.
	size, stride [3]int
	// solid is 1 or 0 for each cell.
	solid []uint8
}

const (
	margin = 4
	// thickness is how far from a face a cell is solid. Above half a cell's diagonal, no line of cells passes through.
	thickness = 0.87
)

// newGrid lays the grid along the principal axes, so that it is tight and turns with the model.
func newGrid(m *mesh.Mesh, faces []int) *grid {
	spread := rigid.SpreadOf(m, faces)
	g := &grid{frame: rigid.Similarity{To: spread.Centre, Rotation: spread.Axes, Scale: 1}}
	var box r3.Box
	area := 0.0
	for _, f := range faces {
		area += m.FaceArea(f)
		for _, v := range m.Faces[f] {
			box = including(box, g.coordinates(m.Vertices[v]))
		}
	}
	extent := box.Size()
	cell := cellSize(max(extent.X, extent.Y, extent.Z), area)
	g.frame.Scale, g.frame.From = cell, r3.Sub(r3.Vec{X: margin, Y: margin, Z: margin}, r3.Scale(1/cell, box.Min))
	cells := 1
	for k, length := range [3]float64{extent.X, extent.Y, extent.Z} {
		g.size[k], g.stride[k] = int(length/cell)+2*margin+2, cells
		cells *= g.size[k]
	}
	g.solid = make([]uint8, cells)
	return g
}

func including(box r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y), Z: min(box.Min.Z, p.Z)},
		Max: r3.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y), Z: max(box.Max.Z, p.Z)},
	}
}

// coordinates is the inverse of frame.
func (g *grid) coordinates(p r3.Vec) r3.Vec {
	back := g.frame.Rotation.Transposed()
	return r3.Add(g.frame.From, r3.Scale(1/g.frame.Scale, back.Apply(r3.Sub(p, g.frame.To))))
}

// at returns the coordinates of a cell.
func (g *grid) at(cell int) r3.Vec {
	return r3.Vec{X: float64(cell % g.size[0]), Y: float64(cell / g.stride[1] % g.size[1]), Z: float64(cell / g.stride[2])}
}

func (g *grid) draw(ctx context.Context, m *mesh.Mesh, faces []int) {
	const facesPerCheck = 256
	for i, f := range faces {
		if i%facesPerCheck == 0 && ctx.Err() != nil {
			return
		}
		a, b, c := m.Corners(f)
		g.drawTriangle(g.coordinates(a), g.coordinates(b), g.coordinates(c), thickness)
	}
}

// drawTriangle makes the cells within a radius of a triangle solid. It halves a large one, whose box is mostly empty.
func (g *grid) drawTriangle(a, b, c r3.Vec, radius float64) {
	const longestEdge = 6
	for range 3 {
		if ab := r3.Norm2(r3.Sub(a, b)); ab > longestEdge*longestEdge && ab >= max(r3.Norm2(r3.Sub(b, c)), r3.Norm2(r3.Sub(c, a))) {
			middle := r3.Scale(0.5, r3.Add(a, b))
			g.drawTriangle(a, middle, c, radius)
			g.drawTriangle(middle, b, c, radius)
			return
		}
		a, b, c = b, c, a
	}
	triangle := mesh.Mesh{Vertices: []r3.Vec{a, b, c}, Faces: [][3]int{{0, 1, 2}}}
	box := including(including(r3.Box{Min: a, Max: a}, b), c)
	for z := math.Ceil(box.Min.Z - radius); z <= box.Max.Z+radius; z++ {
		for y := math.Ceil(box.Min.Y - radius); y <= box.Max.Y+radius; y++ {
			for x := math.Ceil(box.Min.X - radius); x <= box.Max.X+radius; x++ {
				cell := int(x) + int(y)*g.stride[1] + int(z)*g.stride[2]
				if g.solid[cell] == 1 {
					continue
				}
				if _, squared := triangle.Closest(0, r3.Vec{X: x, Y: y, Z: z}); squared <= radius*radius {
					g.solid[cell] = 1
				}
			}
		}
	}
}
