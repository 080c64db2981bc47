package propose

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/search/fit"
)

// grid tells in constant time which vertex of a piece is about the nearest to a point.
type grid struct {
	corner     r3.Vec
	perLength  float64
	nx, ny, nz int
	// vertices holds a vertex for each cell, or -1 where none is within the margin.
	vertices []int32
}

func newGrid(p *fit.Piece) *grid {
	const margin, finest, mostCells = 0.12, 0.02, 1 << 20
	box, pad := p.Bounds(), r3.Vec{X: margin, Y: margin, Z: margin}
	size := vec.AddScaled(box.Size(), 2, pad)
	cell := max(finest, math.Cbrt(size.X*size.Y*size.Z/mostCells), r3.Norm(size)/1024)
	g := &grid{corner: r3.Sub(box.Min, pad), perLength: 1 / cell, nx: int(size.X/cell) + 1, ny: int(size.Y/cell) + 1, nz: int(size.Z/cell) + 1}
	g.vertices = make([]int32, g.nx*g.ny*g.nz)
	least := make([]float32, len(g.vertices))
	radius := max(margin/cell, 1)
	for i := range least {
		g.vertices[i], least[i] = -1, float32(vec.Square(radius))
	}
	for v, position := range p.Vertices {
		c := r3.Scale(g.perLength, r3.Sub(position, g.corner))
		for z := max(0, int(c.Z-radius)); z <= min(g.nz-1, int(c.Z+radius)); z++ {
			for y := max(0, int(c.Y-radius)); y <= min(g.ny-1, int(c.Y+radius)); y++ {
				row, across := (z*g.ny+y)*g.nx, vec.Square(float64(z)+0.5-c.Z)+vec.Square(float64(y)+0.5-c.Y)
				for x := max(0, int(c.X-radius)); x <= min(g.nx-1, int(c.X+radius)); x++ {
					if d := float32(across + vec.Square(float64(x)+0.5-c.X)); d < least[row+x] {
						g.vertices[row+x], least[row+x] = int32(v), d
					}
				}
			}
		}
	}
	return g
}

// nearest returns a vertex near p, or -1.
func (g *grid) nearest(p r3.Vec) int {
	c := r3.Scale(g.perLength, r3.Sub(p, g.corner))
	x, y, z := int(c.X), int(c.Y), int(c.Z)
	if uint(x) >= uint(g.nx) || uint(y) >= uint(g.ny) || uint(z) >= uint(g.nz) {
		return -1
	}
	return int(g.vertices[(z*g.ny+y)*g.nx+x])
}
