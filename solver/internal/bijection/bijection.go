// Package bijection turns a fitted map between two closed surfaces of equal genus into one that is
// continuous, one-to-one and onto.
//
// It draws the edges of the finer mesh, the guest, on the other, the host. Where lines cross it erases them,
// lays both sides of the gap into one convex polygon, and draws them again from there. The host, cut along the
// lines, is then a triangulation of both. Crossings are decided on a grid of integers, without tolerances.
// docs/one-to-one.md has the method.
package bijection

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/bijection/net"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Common is one closed triangulation, laid on two surfaces.
type Common struct {
	Triangles [][3]int
	A, B      Layout
	// Fitted marks the triangles where the fitted map had images.
	Fitted []bool
}

// Layout places each vertex of a Common on a surface, and names the face that each triangle lies in.
type Layout struct {
	Points []mesh.SurfacePoint
	Hosts  []int
}

// Map returns the images of all vertices of the two surfaces.
func (c *Common) Map(a, b *mesh.Mesh) shape.Map {
	m := shape.Map{AToB: make([]mesh.SurfacePoint, len(a.Vertices)), BToA: make([]mesh.SurfacePoint, len(b.Vertices))}
	for v := range c.A.Points {
		c.Record(m, a, b, v)
	}
	return m
}

// Record enters one of its vertices into a map, for each surface that has a vertex there.
func (c *Common) Record(m shape.Map, a, b *mesh.Mesh, v int) {
	record := func(images []mesh.SurfacePoint, from *mesh.Mesh, p, image mesh.SurfacePoint) {
		if k := slices.Index(p.Weights[:], 1); k >= 0 && p.Weights[(k+1)%3] == 0 && p.Weights[(k+2)%3] == 0 {
			images[from.Faces[p.Face][k]] = image
		}
	}
	record(m.AToB, a, c.A.Points[v], c.B.Points[v])
	record(m.BToA, b, c.B.Points[v], c.A.Points[v])
}

// Build returns a bijection that meets the pins, and is the fitted map wherever that does not fold.
// Vertices may lack an image. If it fails but for a cancel, the error says why in plain words.
func Build(ctx context.Context, pair shape.Pair, fitted shape.Map, pins []shape.Pin) (*Common, error) {
	if euler := func(m *mesh.Mesh) int { return 2*len(m.Vertices) - len(m.Faces) }; euler(pair.A.Mesh) != euler(pair.B.Mesh) {
		return nil, errors.New("the surfaces differ in genus")
	}
	if !isCopy(pair, fitted.AToB) {
		pins = slices.Concat(pins, twinPins(pair, fitted.AToB, pins))
	}
	forward := func() (*Common, error) { return drawOn(ctx, pair, fitted.AToB, pins) }
	backward := func() (*Common, error) {
		reversed := make([]shape.Pin, len(pins))
		for i, pin := range pins {
			reversed[i] = shape.Pin{A: pin.B, B: pin.A}
		}
		c, err := drawOn(ctx, pair.Reversed(), fitted.BToA, reversed)
		if err == nil {
			c.A, c.B = c.B, c.A
		}
		return c, err
	}
	// A's images are what most people use, so it is the guest unless B is far finer.
	const mostRatio, mostCrushed = 1.5, 1e-7
	first, second := forward, backward
	if float64(len(pair.B.Mesh.Faces)) > mostRatio*float64(len(pair.A.Mesh.Faces)) {
		first, second = backward, forward
	}
	c, err := first()
	if ctx.Err() != nil || err == nil && c.crushed(ctx, pair) <= mostCrushed {
		return c, err
	}
	// A long limb without a partner shrinks far less on the host, which may be cut anywhere, than on the guest.
	if other, otherErr := second(); otherErr == nil && (err != nil || other.crushed(ctx, pair) < c.crushed(ctx, pair)) {
		return other, nil
	}
	return c, cmp.Or(ctx.Err(), err)
}

// crushed returns the share of the fitted area that shrinks to almost nothing, in either direction.
func (c *Common) crushed(ctx context.Context, pair shape.Pair) (share float64) {
	const leastGrowth = 1e-7
	a, b, err := shape.Both(ctx, 0, 1, func(side int) ([]float64, error) {
		return [2]Layout{c.A, c.B}[side].areas(c.Triangles, [2]*mesh.Mesh{pair.A.Mesh, pair.B.Mesh}[side]), nil
	})
	for t := 0; t < len(a) && err == nil; t++ {
		if x, y := a[t], b[t]; c.Fitted[t] && (x < leastGrowth*y || y < leastGrowth*x) {
			share += x + y
		}
	}
	return share
}

func (l Layout) areas(triangles [][3]int, on *mesh.Mesh) []float64 {
	laid := &mesh.Mesh{Vertices: make([]r3.Vec, len(l.Points)), Faces: triangles}
	for v, p := range l.Points {
		laid.Vertices[v] = on.Position(p)
	}
	areas := make([]float64, len(triangles))
	for t := range areas {
		areas[t] = laid.FaceArea(t)
	}
	return areas
}

// drawOn is Build with A as the guest.
func drawOn(ctx context.Context, pair shape.Pair, fitted []mesh.SurfacePoint, pins []shape.Pin) (*Common, error) {
	guest, host := newSheet(pair.A.Mesh.Faces, pair.A.Mesh.Vertices), newSheet(pair.B.Mesh.Faces, pair.B.Mesh.Vertices)
	partners := insertPins(guest, host, pins)
	copied := isCopy(pair, fitted)
	if !copied {
		guest.refine()
	}
	images := slices.Clone(fitted)
	for v := len(images); v < len(guest.places); v++ {
		images = append(images, pair.A.Carry(guest.onBaseAt(v), fitted, pair.B))
	}
	pinned := make([]bool, len(images))
	for from, to := range partners {
		pinned[from], images[from] = true, host.onBaseAt(to)
	}
	if !copied {
		ease(ctx, guest, pair.B, images, pinned)
	}
	goals := goalsOf(host, images, partners)
	d, faults, err := newDrawing(ctx, newSheet(guest.Faces, guest.space), newSheet(host.Faces, host.space), goals, pinned)
	if err != nil {
		return nil, err
	}
	o, err := d.mend(ctx, faults, !copied)
	if err != nil {
		return nil, err
	}
	places, hosts, err := d.layOut(ctx, o)
	if err != nil {
		return nil, err
	}
	c := &Common{Triangles: o.Faces, A: Layout{Hosts: make([]int, len(o.Faces))}, B: Layout{Hosts: make([]int, len(o.Faces))}, Fitted: make([]bool, len(o.Faces))}
	isFitted := make([]bool, len(guest.Faces))
	for f := range isFitted {
		isFitted[f] = !slices.ContainsFunc(guest.Faces[f][:], d.lacksGoal)
	}
	numbers := slices.Repeat([]int{net.None}, len(places))
	// Each vertex is numbered and placed by the first triangle that has it.
	firsts := make([][2]int, 0, len(places))
	for t := range c.Triangles {
		c.Fitted[t], c.A.Hosts[t], c.B.Hosts[t] = isFitted[hosts[t]], guest.Parents[hosts[t]], host.Parents[o.Parents[t]]
		for k, v := range &c.Triangles[t] {
			if numbers[v] == net.None {
				numbers[v], firsts = len(firsts), append(firsts, [2]int{v, t})
			}
			c.Triangles[t][k] = numbers[v]
		}
	}
	c.A.Points, c.B.Points = make([]mesh.SurfacePoint, len(firsts)), make([]mesh.SurfacePoint, len(firsts))
	return c, parallel.Ranges(ctx, len(firsts), edgesPerTask, func(first, last int) {
		for i := first; i < last; i++ {
			v, t := firsts[i][0], firsts[i][1]
			c.A.Points[i], c.B.Points[i] = guest.onBase(places[v]).at(guest.base, c.A.Hosts[t]), host.onBase(o.places[v]).at(host.base, c.B.Hosts[t])
		}
	})
}
