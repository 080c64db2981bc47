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
	if ctx.Err() != nil || err == nil && c.crushed(pair) <= mostCrushed {
		return c, err
	}
	// A long limb without a partner shrinks far less on the host, which may be cut anywhere, than on the guest.
	if other, otherErr := second(); otherErr == nil && (err != nil || other.crushed(pair) < c.crushed(pair)) {
		return other, nil
	}
	return c, cmp.Or(ctx.Err(), err)
}

// crushed returns the share of the fitted area that shrinks to almost nothing, in either direction.
func (c *Common) crushed(pair shape.Pair) (share float64) {
	const leastGrowth = 1e-7
	a, b := c.A.laid(c.Triangles, pair.A.Mesh), c.B.laid(c.Triangles, pair.B.Mesh)
	for t, fitted := range c.Fitted {
		if x, y := a.FaceArea(t), b.FaceArea(t); fitted && min(x, y) < leastGrowth*max(x, y) {
			share += x + y
		}
	}
	return share
}

func (l Layout) laid(triangles [][3]int, on *mesh.Mesh) *mesh.Mesh {
	laid := &mesh.Mesh{Vertices: make([]r3.Vec, len(l.Points)), Faces: triangles}
	for v, p := range l.Points {
		laid.Vertices[v] = on.Position(p)
	}
	return laid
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
	room := func() Layout {
		return Layout{Points: make([]mesh.SurfacePoint, 0, len(places)), Hosts: make([]int, 0, len(o.Faces))}
	}
	c := &Common{Triangles: o.Faces, A: room(), B: room(), Fitted: make([]bool, len(o.Faces))}
	isFitted := make([]bool, len(guest.Faces))
	for f := range isFitted {
		isFitted[f] = !slices.ContainsFunc(guest.Faces[f][:], d.lacksGoal)
	}
	numbers := slices.Repeat([]int{net.None}, len(places))
	for t, triangle := range c.Triangles {
		c.Fitted[t] = isFitted[hosts[t]]
		onA, onB := guest.Parents[hosts[t]], host.Parents[o.Parents[t]]
		c.A.Hosts, c.B.Hosts = append(c.A.Hosts, onA), append(c.B.Hosts, onB)
		for k, v := range triangle {
			if numbers[v] == net.None {
				numbers[v] = len(c.A.Points)
				c.A.Points = append(c.A.Points, guest.onBase(places[v]).at(guest.base, onA))
				c.B.Points = append(c.B.Points, host.onBase(o.places[v]).at(host.base, onB))
			}
			c.Triangles[t][k] = numbers[v]
		}
	}
	return c, ctx.Err()
}
