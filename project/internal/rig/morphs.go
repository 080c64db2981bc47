package rig

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/internal/affine"
)

// morphs returns the source's morphs on the target, each move turned and scaled as the surface around it is.
func (c *carrier) morphs() (morphs []Morph) {
	frames := c.frames()
	known := make([]bool, len(c.target.Vertices))
	for v, image := range c.target.images {
		known[v] = image.Exists()
	}
	type gap struct {
		vertex int
		from   []int
	}
	var gaps []gap
	c.target.spread(known, func(v int, from []int) { gaps = append(gaps, gap{v, from}) })
	given, moves := make([]r3.Vec, len(c.Source.Vertices)), make([]r3.Vec, len(c.target.Vertices))
	for _, morph := range c.source.Morphs {
		if c.ctx.Err() != nil {
			return nil
		}
		clear(given)
		clear(moves)
		for i, v := range morph.Vertices {
			given[v] = morph.Moves[i]
		}
		for v, image := range c.target.images {
			if image.Exists() {
				moves[v] = frames[v].Direction(c.Source.Interpolate(given, image))
			}
		}
		for _, g := range gaps {
			for _, w := range g.from {
				moves[g.vertex] = r3.Add(moves[g.vertex], r3.Scale(1/float64(len(g.from)), moves[w]))
			}
		}
		for _, part := range c.target.loose {
			part.follow(moves)
		}
		morphs = append(morphs, c.target.morph(morph.Name, moves))
	}
	return morphs
}

func (s *surface) morph(name string, moves []r3.Vec) Morph {
	morph := Morph{Name: name}
	for v, welded := range s.welded {
		if moves[welded] != (r3.Vec{}) {
			morph.Vertices, morph.Moves = append(morph.Vertices, v), append(morph.Moves, moves[welded])
		}
	}
	return morph
}

// follow moves a rigid part as most of its surroundings move: a tooth goes with the jaw, but an eye not with its lid.
func (p loosePart) follow(moves []r3.Vec) {
	var xs, ys, zs []float64
	for i, v := range p.vertices {
		moves[v] = moves[p.nearest[i]]
		xs, ys, zs = append(xs, moves[v].X), append(ys, moves[v].Y), append(zs, moves[v].Z)
	}
	median := func(values []float64) float64 {
		slices.Sort(values)
		return values[len(values)/2]
	}
	common := r3.Vec{X: median(xs), Y: median(ys), Z: median(zs)}
	for i := 0; p.rigid && i < len(p.vertices); i++ {
		moves[p.vertices[i]] = common
	}
}

// frames returns how the match turns and scales the surface around each welded vertex of the target.
// It blends fits to wide patches, since single faces would pass on the noise of the match.
func (c *carrier) frames() []affine.Map {
	const patches, breadth, far = 200, 4, 12
	var pairs []pair
	var whole fit
	c.eachPair(func(p pair, _ [3]int, _ [3]float64) {
		pairs = append(pairs, p)
		whole.add(p, 1)
	})
	scale := whole.scale(1)
	// Points are near if they are so on both models, which keeps a hand apart from the hip that it rests on.
	apart := func(p, q pair) float64 {
		return r3.Norm2(r3.Sub(p.to, q.to)) + scale*scale*r3.Norm2(r3.Sub(p.from, q.from))
	}
	centres, gaps := []pair{}, slices.Repeat([]float64{math.Inf(1)}, len(pairs))
	for len(centres) < patches && floats.Max(gaps) > 0 && c.ctx.Err() == nil {
		centre := pairs[floats.MaxIdx(gaps)]
		for i, p := range pairs {
			gaps[i] = min(gaps[i], apart(p, centre))
		}
		centres = append(centres, centre)
	}
	width := breadth * max(floats.Max(gaps), c.target.area/patches)
	frames, totals := make([]affine.Map, len(c.target.Vertices)), make([]float64, len(c.target.Vertices))
	for _, centre := range centres {
		if c.ctx.Err() != nil {
			break
		}
		var patch fit
		for _, p := range pairs {
			if d := apart(p, centre) / width; d < far {
				patch.add(p, math.Exp(-d))
			}
		}
		frame := similarity(patch.covariance.Rotation(), patch.scale(scale))
		for v, image := range c.target.images {
			if !image.Exists() {
				continue
			}
			if d := apart(pair{from: c.Source.Position(image), to: c.target.Vertices[v]}, centre) / width; d < far {
				share := math.Exp(-d)
				frames[v].Add(share, frame)
				totals[v] += share
			}
		}
	}
	for v, sum := range frames {
		if frames[v] = (affine.Map{}); totals[v] > 0 {
			frames[v].Add(1/totals[v], sum)
		}
	}
	return frames
}
