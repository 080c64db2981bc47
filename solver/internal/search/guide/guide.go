// Package guide bends a finished map until it meets a person's pins and curves.
//
// It works between the models themselves, and only near guidance that is not met yet, so it is quick enough to follow a drag.
package guide

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/mesh"
)

// Correct returns a map between two models that meets the pins, and the points along curves as nearly as the faces allow.
// It also returns how far the worst of them was from being met, over the root of the matched area.
func Correct(ctx context.Context, a, b *Model, start shape.Map, pins, alongCurves []shape.Pin) (corrected shape.Map, strain float64, err error) {
	forward, backward, err := shape.Both(ctx, 0, 1, func(side int) (*correction, error) {
		c := newCorrection([2]*Model{a, b}[side], [2]*Model{b, a}[side], [2][]mesh.SurfacePoint{start.AToB, start.BToA}[side])
		for i, pin := range slices.Concat(alongCurves, pins) {
			ends := [2]mesh.SurfacePoint{pin.A, pin.B}
			c.ties = append(c.ties, tie{from: ends[side], to: ends[1-side], corners: c.from.corners(ends[side]), exact: i >= len(alongCurves)})
		}
		return c, c.run(ctx)
	})
	if err != nil {
		return shape.Map{}, 0, err
	}
	return shape.Map{AToB: forward.images, BToA: backward.images}, max(forward.strain, backward.strain), nil
}

// tie asks that a point map to another.
type tie struct {
	from, to mesh.SurfacePoint
	corners  [3]int
	exact    bool
}

// correction is the work on one direction of a map. It moves the images of welded vertices.
type correction struct {
	from, onto    *Model
	start, images []mesh.SurfacePoint
	ties          []tie
	// size is the root of the area that the map covers, and scale the factor by which it lengthens.
	size, scale float64
	strain      float64
}

func newCorrection(from, onto *Model, start []mesh.SurfacePoint) *correction {
	c := &correction{from: from, onto: onto, start: start, images: slices.Clone(start)}
	before, after := 0.0, 0.0
	for f, face := range from.walker.Mesh.Faces {
		if p, q, r := start[face[0]], start[face[1]], start[face[2]]; p.Exists() && q.Exists() && r.Exists() {
			corner := onto.Model.Position(p)
			before += from.walker.Mesh.FaceArea(f)
			after += math.Sqrt(r3.Norm2(r3.Cross(r3.Sub(onto.Model.Position(q), corner), r3.Sub(onto.Model.Position(r), corner)))) / 2
		}
	}
	if before == 0 || after == 0 {
		before, after = from.Model.Area(), onto.Model.Area()
	}
	c.size, c.scale = math.Sqrt(after), math.Sqrt(after/before)
	return c
}

func (c *correction) run(ctx context.Context) error {
	for _, t := range c.ties {
		c.strain = max(c.strain, r3.Norm(c.miss(t))/c.size)
	}
	if err := c.spread(ctx); err != nil {
		return err
	}
	c.meetExactly()
	for v := range c.images {
		if welded := c.from.Welded(v); c.images[welded] != c.start[welded] && c.start[v].Exists() == c.start[welded].Exists() {
			c.images[v] = c.images[welded]
		}
	}
	return nil
}

// blend returns the mean of the images of a tie's corners, and one of them that is near it. That does not exist if a corner has none.
func (c *correction) blend(t tie) (position r3.Vec, near mesh.SurfacePoint) {
	heaviest := 0.0
	for k, v := range t.corners {
		switch weight := t.from.Weights[k]; {
		case weight == 0:
		case !c.images[v].Exists():
			return position, mesh.Nowhere()
		default:
			if position = vec.AddScaled(position, weight, c.onto.Model.Position(c.images[v])); weight > heaviest {
				heaviest, near = weight, c.images[v]
			}
		}
	}
	return position, near
}

// miss returns the way from where a tie's point lands to where it should, or zero if it lands nowhere.
func (c *correction) miss(t tie) r3.Vec {
	position, near := c.blend(t)
	if !near.Exists() {
		return r3.Vec{}
	}
	return r3.Sub(c.onto.Model.Position(t.to), c.onto.Model.Position(c.onto.walk(near, position)))
}

// meetExactly moves the corners of each pin's face until their blend lies straight over or under its partner (Kaczmarz, 1937).
func (c *correction) meetExactly() {
	const rounds, tolerance = 200, 1e-10
	pins := slices.DeleteFunc(slices.Clone(c.ties), func(t tie) bool { return !t.exact })
	for _, t := range pins {
		c.bringOver(t)
	}
	for range rounds {
		worst := 0.0
		for _, t := range pins {
			worst = max(worst, c.nudge(t))
		}
		if worst < tolerance*c.size {
			return
		}
	}
}

// bringOver lays a pin's face around its partner, if sliding has not led there: from another piece, or from no partner at all.
func (c *correction) bringOver(t tie) {
	position, near := c.blend(t)
	target, reach := c.onto.Model.Position(t.to), 0.0
	for _, v := range t.corners {
		reach = max(reach, c.scale*vec.Distance(c.from.Model.Vertices[v], c.from.Model.Position(t.from)))
	}
	if near.Exists() && c.onto.PartOf(near.Face) == c.onto.PartOf(t.to.Face) && r3.Norm(c.miss(t)) < reach/2 {
		return
	}
	for k, v := range t.corners {
		switch {
		case t.from.Weights[k] == 0:
		case near.Exists():
			c.images[v] = c.onto.walk(t.to, r3.Add(target, r3.Sub(c.onto.Model.Position(c.images[v]), position)))
		default:
			c.images[v] = t.to
		}
	}
}

// nudge returns how far the pin was from being met.
func (c *correction) nudge(t tie) float64 {
	position, _ := c.blend(t)
	miss, w := r3.Sub(c.onto.Model.Position(t.to), position), t.from.Weights
	if k := slices.Index(w[:], 1); k >= 0 {
		c.images[t.corners[k]] = t.to
		return r3.Norm(miss)
	}
	if normal := c.onto.Model.AreaNormal(t.to.Face); normal != (r3.Vec{}) {
		miss = vec.AddScaled(miss, -r3.Dot(miss, normal)/r3.Norm2(normal), normal)
	}
	for k, v := range t.corners {
		if share := w[k] / (w[0]*w[0] + w[1]*w[1] + w[2]*w[2]); share > 0 {
			c.images[v] = c.onto.walk(c.images[v], vec.AddScaled(c.onto.Model.Position(c.images[v]), share, miss))
		}
	}
	return r3.Norm(miss)
}
