package figure

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// grid samples a piece's distance on a cube of points around it.
type grid struct {
	centre    r3.Vec
	size      int
	step      float64
	axes      [3]r3.Vec
	distances []float64
}

// contour meshes a piece's skin with surface nets (Gibson 1998) on a turned grid: a vertex in each cell
// that the skin crosses, and a quad around each edge that it crosses.
func contour(p piece, step float64, turn r3.Rotation) *quadMesh {
	g := newGrid(p, step, turn)
	for g.thickenPinches() {
	}
	m := &quadMesh{}
	vertices := map[int]int{}
	vertex := func(cell int) int {
		if _, ok := vertices[cell]; !ok {
			vertices[cell] = len(m.vertices)
			m.vertices = append(m.vertices, between(g.position(cell), g.position(g.corner(cell, lastCorner)), 0.5))
		}
		return vertices[cell]
	}
	for point := range g.cells() {
		for axis := range 3 {
			if g.inside(point) == g.inside(point+g.stride(axis)) {
				continue
			}
			u, v := g.stride((axis+1)%3), g.stride((axis+2)%3)
			if !g.inside(point) {
				u, v = v, u
			}
			m.quads = append(m.quads, [4]int{vertex(point), vertex(point - u), vertex(point - u - v), vertex(point - v)})
		}
	}
	m.relax(p.solid)
	return m
}

func newGrid(p piece, step float64, turn r3.Rotation) *grid {
	g := &grid{centre: p.centre, size: 2*int(p.reach/step) + 6, step: step}
	g.axes = [3]r3.Vec{turn.Rotate(vec(1, 0, 0)), turn.Rotate(vec(0, 1, 0)), turn.Rotate(vec(0, 0, 1))}
	g.distances = make([]float64, g.size*g.size*g.size)
	for point := range g.distances {
		// Far outside, the previous point's distance proves that this one is outside too.
		if point%g.size > 0 && g.distances[point-1] > 3*step {
			g.distances[point] = g.distances[point-1] - step
		} else {
			g.distances[point] = p.solid(g.position(point))
		}
	}
	return g
}

func (g *grid) stride(axis int) int { return [...]int{1, g.size, g.size * g.size}[axis] }

// cells counts the points that have a cell's worth of points after them.
func (g *grid) cells() int { return len(g.distances) - g.corner(0, lastCorner) }

func (g *grid) inside(point int) bool { return g.distances[point] < 0 }

func (g *grid) position(point int) r3.Vec {
	p := g.centre
	for axis, direction := range g.axes {
		index := float64(point/g.stride(axis)%g.size) - float64(g.size-1)/2
		p = r3.Add(p, r3.Scale(index*g.step, direction))
	}
	return p
}

// A cell's corners are numbered by a bit for each axis.
const lastCorner = 7

func (g *grid) corner(cell, corner int) int {
	return cell + corner&1 + (corner>>1&1)*g.size + (corner>>2)*g.size*g.size
}

// thickenPinches adds a corner to the figure in each cell that the skin crosses twice, where the
// mesh would not be a manifold. It reports whether there was one.
func (g *grid) thickenPinches() (found bool) {
	for cell := range g.cells() {
		var inside uint8
		nearest, least := 0, math.Inf(1)
		for corner := range lastCorner + 1 {
			if point := g.corner(cell, corner); g.inside(point) {
				inside |= 1 << corner
			} else if g.distances[point] < least {
				nearest, least = point, g.distances[point]
			}
		}
		if inside != 0 && (!connected(inside) || !connected(^inside)) {
			g.distances[nearest], found = -least-math.SmallestNonzeroFloat64, true
		}
	}
	return found
}

// connected reports whether a set of corners, a bit for each, hangs together along the cell's edges.
func connected(corners uint8) bool {
	reached := corners & -corners
	for range lastCorner {
		r := reached
		reached = corners & (r | r&0x55<<1 | r&0xaa>>1 | r&0x33<<2 | r&0xcc>>2 | r<<4 | r>>4)
	}
	return reached == corners
}
