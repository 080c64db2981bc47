// Package band passes between maps and the integer program: it narrows the product space to
// the neighbourhood of a map, and reads a map off a solution.
package band

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// Around returns the pairs of vertices in which one lies within radius local edge lengths of the other's
// image, along the surface. The map is between the levels, and every vertex must have an image.
func Around(pair shape.Pair, m shape.Map, radius float64) product.Band {
	band := make(product.Band, len(m.AToB))
	onA, onB := newFlood(pair.A, radius), newFlood(pair.B, radius)
	for a, image := range m.AToB {
		band[a] = slices.Clone(onB.from(image))
	}
	for b, image := range m.BToA {
		for _, a := range onA.from(image) {
			band[a] = append(band[a], int32(b))
		}
	}
	band.Tidy()
	return band
}

// flood finds the vertices near a point that can be reached without leaving that distance.
type flood struct {
	level   *shape.Level
	radius  float64
	edges   []float64
	reached []int32
}

func newFlood(level *shape.Level, radius float64) *flood {
	return &flood{level: level, radius: radius, edges: localEdges(level.Mesh)}
}

// from always includes the corners of p's face and the neighbours of the nearest one, however long the edges are.
func (f *flood) from(p mesh.SurfacePoint) []int32 {
	m, topology := f.level.Mesh, f.level.Topology
	centre, nearest := m.Position(p), m.NearestVertex(p)
	// A thin limb has short edges and would be flooded all round, and along its whole length.
	const mostVertices = 48
	f.reached = append(f.reached[:0], int32(nearest))
	for i := 0; i < len(f.reached); i++ {
		for _, h := range topology.Outgoing(int(f.reached[i])) {
			v := topology.To(int(h))
			near := len(f.reached) < mostVertices && r3.Norm2(r3.Sub(m.Vertices[v], centre)) < vec.Square(f.radius*f.edges[nearest])
			if (i == 0 || near) && !slices.Contains(f.reached, int32(v)) {
				f.reached = append(f.reached, int32(v))
			}
		}
	}
	return f.reached
}

// Small beside the distance, these only break ties in favour of well-shaped matches.
const (
	stretchWeight   = 0.15
	degeneratePrice = 0.1
)

// Cost prices a product triangle by how far its corners lie from the map, in local edge lengths.
// Small faces count in full: with costs near zero, a finely meshed hand would stay undecided at any temperature.
func Cost(pair shape.Pair, m shape.Map) product.Cost {
	onB, onA := newOffsets(pair.B.Mesh, m.AToB), newOffsets(pair.A.Mesh, m.BToA)
	distance := func(a, b int32) float32 { return (onB.between(a, b) + onA.between(b, a)) / 2 }
	return energy.Descriptor{Pair: distance, Stretch: stretchWeight, Degenerate: degeneratePrice, Even: true}.Cost(pair.A.Mesh, pair.B.Mesh)
}

// offsets holds a mesh's vertices and the images on it, in mean edge lengths.
type offsets struct {
	vertices, images [][3]float32
	// perSquare is one over the square of the local edge length at each vertex.
	perSquare []float32
}

func newOffsets(m *mesh.Mesh, images []mesh.SurfacePoint) *offsets {
	o, scale := &offsets{}, 1/energy.MeanEdgeLength(m)
	scaled := func(p r3.Vec) [3]float32 {
		return [3]float32{float32(scale * p.X), float32(scale * p.Y), float32(scale * p.Z)}
	}
	for _, p := range m.Vertices {
		o.vertices = append(o.vertices, scaled(p))
	}
	for _, edge := range localEdges(m) {
		o.perSquare = append(o.perSquare, float32(1/vec.Square(scale*edge)))
	}
	for _, p := range images {
		o.images = append(o.images, scaled(m.Position(p)))
	}
	return o
}

// between grows as the square of a short distance, and levels off at about 2.6 for a long one, where the map may be wrong.
func (o *offsets) between(source, vertex int32) float32 {
	d := o.squared(source, vertex)
	return d / float32(math.Sqrt(float64(1+0.5*d+0.15*d*d)))
}

func (o *offsets) squared(source, vertex int32) float32 {
	p, q := &o.images[source], &o.vertices[vertex]
	x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
	return (x*x + y*y + z*z) * o.perSquare[vertex]
}

// localEdges returns the mean length of the edges at each vertex.
func localEdges(m *mesh.Mesh) []float64 {
	lengths, counts := make([]float64, len(m.Vertices)), make([]float64, len(m.Vertices))
	for _, face := range m.Faces {
		for k, v := range face {
			lengths[v], counts[v] = lengths[v]+vec.Distance(m.Vertices[v], m.Vertices[face[(k+1)%3]]), counts[v]+1
		}
	}
	// Vertices may coincide.
	least := 0.01 * energy.MeanEdgeLength(m)
	for v, count := range counts {
		lengths[v] = max(least, lengths[v]/max(1, count))
	}
	return lengths
}
