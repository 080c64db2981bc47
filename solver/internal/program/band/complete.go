package band

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/mesh"
)

// Complete extends a map between two levels over the surface without a partner, and over the patches, since
// the integer program matches closed meshes. Each region outside the overlap is flattened into a disc on
// both levels, with the same rim. By Tutte's theorem neither disc folds, so the two discs match one to one.
func Complete(ctx context.Context, pair shape.Pair, m shape.Map) (shape.Map, error) {
	m = shape.Map{AToB: offPatches(pair, m.AToB), BToA: offPatches(pair.Reversed(), m.BToA)}
	m = shape.Map{AToB: reversible(pair, m.AToB, m.BToA), BToA: reversible(pair.Reversed(), m.BToA, m.AToB)}
	// A strip of overlap that only one level resolves would part two discs there, and not on the other.
	m.AToB = answered(pair, m.AToB, m.BToA)
	m.BToA = answered(pair.Reversed(), m.BToA, m.AToB)
	if !slices.ContainsFunc(m.AToB, mesh.SurfacePoint.Exists) || !slices.ContainsFunc(m.BToA, mesh.SurfacePoint.Exists) {
		return nearestMap(pair), nil
	}
	rims := rimPlaces(pair.A, m.AToB)
	a, err := newMembrane(ctx, pair.A, m.AToB, func(v int) r3.Vec { return rims[v] })
	if err != nil {
		return shape.Map{}, err
	}
	b, err := newMembrane(ctx, pair.B, m.BToA, func(v int) r3.Vec { return rims[pair.A.Heaviest(m.BToA[v])] })
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Map{AToB: a.onto(b), BToA: b.onto(a)}, nil
}

// offPatches returns the images, without those from or onto a patch.
func offPatches(pair shape.Pair, images []mesh.SurfacePoint) []mesh.SurfacePoint {
	images = slices.Clone(images)
	for v, inner := range newPatches(pair.A).inner {
		if inner || images[v].Exists() && pair.B.Source.Hole[images[v].Face] >= 0 {
			images[v] = mesh.Nowhere()
		}
	}
	return images
}

// reversible returns the images that map back to their vertex and tear no edge.
// Where a map fails at that, no consistent solution lies near it, and a disc serves better.
func reversible(pair shape.Pair, images, back []mesh.SurfacePoint) []mesh.SurfacePoint {
	const returnEdges, tornEdges = 1, 5
	a, b, kept := pair.A, pair.B, slices.Clone(images)
	edgeA, edgeB := energy.MeanEdgeLength(a.Mesh), energy.MeanEdgeLength(b.Mesh)
	for v, image := range images {
		returned := b.Carry(image, back, a)
		torn := func(h int32) bool {
			next := images[a.Topology.To(int(h))]
			return next.Exists() && vec.Distance(b.Mesh.Position(image), b.Mesh.Position(next)) > tornEdges*edgeB
		}
		if !returned.Exists() || vec.Distance(a.Mesh.Position(returned), a.Mesh.Vertices[v]) > returnEdges*edgeA || slices.ContainsFunc(a.Topology.Outgoing(v), torn) {
			kept[v] = mesh.Nowhere()
		}
	}
	return kept
}

// answered returns the largest connected region of the images whose nearest vertex has an image too.
// An island would leave a ring around it, which no disc can match.
func answered(pair shape.Pair, images, back []mesh.SurfacePoint) []mesh.SurfacePoint {
	kept := slices.Clone(images)
	wanted := func(v int) bool { return images[v].Exists() && back[pair.B.Heaviest(images[v])].Exists() }
	for v, inside := range pair.A.LargestConnected(wanted) {
		if !inside {
			kept[v] = mesh.Nowhere()
		}
	}
	return kept
}

// rimPlaces lays each loop around the vertices without an image on a circle of its own.
// Every other vertex takes the place of the nearest one on a loop.
func rimPlaces(l *shape.Level, images []mesh.SurfacePoint) []r3.Vec {
	topology := l.Topology
	// A loop is followed through the edges that leave the overlap.
	leaves := func(h int) bool { return images[topology.From(h)].Exists() && !images[topology.To(h)].Exists() }
	var loops [][]int
	followed := make([]bool, 3*len(l.Mesh.Faces))
	for start := range followed {
		var loop []int
		for h := start; leaves(h) && !followed[h]; {
			followed[h], loop = true, append(loop, topology.From(h))
			if h = topology.Twin(halfedge.Next(h)); !leaves(h) {
				h = topology.Twin(halfedge.Next(topology.Twin(h)))
			}
		}
		if loop != nil {
			loops = append(loops, slices.Compact(loop))
		}
	}
	// Where loops touch, the longest keeps the vertex.
	slices.SortStableFunc(loops, func(a, b []int) int { return len(b) - len(a) })
	places, placed := make([]r3.Vec, len(images)), make([]bool, len(images))
	var queue []int
	for i, loop := range loops {
		for k, v := range loop {
			if sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(len(loop))); !placed[v] {
				places[v], placed[v], queue = r3.Vec{X: cos, Y: sin, Z: float64(i)}, true, append(queue, v)
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, h := range topology.Outgoing(queue[0]) {
			if v := topology.To(int(h)); !placed[v] {
				places[v], placed[v], queue = places[queue[0]], true, append(queue, v)
			}
		}
	}
	return places
}

// nearestMap stands in for an overlap too small to hold a vertex of the levels.
func nearestMap(pair shape.Pair) shape.Map {
	images := func(from, to *shape.Level) (points []mesh.SurfacePoint) {
		locator := mesh.NewLocator(to.Mesh)
		for _, p := range from.Mesh.Vertices {
			points = append(points, locator.Nearest(p, nil))
		}
		return points
	}
	return shape.Map{AToB: images(pair.A, pair.B), BToA: images(pair.B, pair.A)}
}

// membrane is a level whose vertices without an image are each at the mean of their neighbours.
type membrane struct {
	mesh.Mesh
	level  *shape.Level
	images []mesh.SurfacePoint
}

func newMembrane(ctx context.Context, level *shape.Level, images []mesh.SurfacePoint, place func(v int) r3.Vec) (*membrane, error) {
	const held = 1e6
	m := &membrane{Mesh: mesh.Mesh{Vertices: make([]r3.Vec, len(images)), Faces: level.Mesh.Faces}, level: level, images: images}
	var entries []sparse.Entry
	for v, image := range images {
		diagonal := float64(len(level.Topology.Outgoing(v)))
		if image.Exists() {
			diagonal, m.Vertices[v] = diagonal+held, r3.Scale(held, place(v))
		}
		entries = append(entries, sparse.Entry{Row: int32(v), Column: int32(v), Value: diagonal})
		for _, h := range level.Topology.Outgoing(v) {
			if u := level.Topology.To(int(h)); u < v {
				entries = append(entries, sparse.Entry{Row: int32(v), Column: int32(u), Value: -1})
			}
		}
	}
	system := sparse.New(len(images), entries)
	factor, err := sparse.Factor(ctx, system, sparse.Dissect(system))
	if err != nil {
		return nil, err
	}
	factor.SolveVectors(m.Vertices)
	return m, nil
}

// onto gives each vertex without an image the nearest point of the other membrane, in the disc that lies beside the
// image of its neighbour. Where only one level has such a disc, it is small, and the neighbour's image serves.
func (m *membrane) onto(other *membrane) []mesh.SurfacePoint {
	images, topology := slices.Clone(m.images), m.level.Topology
	locator, discs := mesh.NewLocator(&other.Mesh), other.discs()
	var queue []int
	for v, image := range images {
		if image.Exists() {
			queue = append(queue, v)
		}
	}
	partners := make([]int, len(images))
	for ; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		for _, h := range topology.Outgoing(from) {
			v := topology.To(int(h))
			if images[v].Exists() {
				continue
			}
			if images[v], partners[v] = images[from], partners[from]; partners[v] == 0 {
				partners[v] = other.discNear(images[from], discs, m.Vertices[v])
			}
			if disc := partners[v]; disc != 0 {
				images[v] = locator.Nearest(m.Vertices[v], func(f int) bool {
					return discs[other.Faces[f][0]] == disc || discs[other.Faces[f][1]] == disc || discs[other.Faces[f][2]] == disc
				})
			}
			queue = append(queue, v)
		}
	}
	return images
}

// discs numbers the connected regions without an image from 1, and gives the other vertices 0.
func (m *membrane) discs() []int {
	discs := make([]int, len(m.images))
	for i, region := range m.level.Connected(func(v int) bool { return !m.images[v].Exists() }) {
		for _, v := range region {
			discs[v] = i + 1
		}
	}
	return discs
}

// discNear returns the disc within a few edges of p that comes closest to a place, or 0.
func (m *membrane) discNear(p mesh.SurfacePoint, discs []int, place r3.Vec) (disc int) {
	const mostVertices = 60
	least, topology := math.Inf(1), m.level.Topology
	near := []int{m.level.Heaviest(p)}
	for i := 0; i < len(near) && i < mostVertices; i++ {
		if d := vec.Distance(m.Vertices[near[i]], place); discs[near[i]] != 0 && d < least {
			disc, least = discs[near[i]], d
		}
		for _, h := range topology.Outgoing(near[i]) {
			if v := topology.To(int(h)); !slices.Contains(near, v) {
				near = append(near, v)
			}
		}
	}
	return disc
}
