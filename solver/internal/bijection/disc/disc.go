// Package disc lays a triangulated disc into a convex rim, with no triangle turned over and little stretch.
//
// It collapses the inner vertices away and puts them back one by one, each inside the kernel of its
// neighbours, as Shen, Jiang, Zorin and Panozzo do in "Progressive Embedding" (2019). No step can turn a
// triangle over, and a long limb does not shrink to nothing as it does in a Tutte embedding.
package disc

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// Disc is a triangulated disc in space, and its place in the plane.
type Disc struct {
	Faces [][3]int
	Space []r3.Vec
	// Plane is given for the rim, which runs counter-clockwise round a convex polygon. Embed fills in the rest.
	Plane []r2.Vec
	// Sides names the one or two straight sides that each vertex of the rim lies on, and is Inside for
	// the others. No inner edge may have both ends on one side.
	Sides [][2]int

	// Over, if set, is a surface in the same polygon. Stretch is then that of the map onto it.
	Over *Chart
	// Goals is nil, or holds a goal on Over for each vertex.
	Goals []Goal
}

// Inside is the Sides of a vertex that is not on the rim.
var Inside = [2]int{-1, -1}

// Goal is where a vertex should go.
type Goal struct {
	Plane r2.Vec
	Space r3.Vec
	// Pull is the price of a squared distance from there, against that of stretch. It is zero without a goal.
	Pull float64
}

// ErrCrowded says that the triangles became too small for floating point.
var ErrCrowded = errors.New("a part of the surface is too long and thin to flatten")

// OnOneSide reports whether two vertices lie on the same straight side.
func OnOneSide(a, b [2]int) bool {
	return a != Inside && (a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1])
}

// embedding is a Disc at some level of detail.
type embedding struct {
	*Disc
	faces [][3]int
	// stars lists the faces round each vertex. A collapsed vertex keeps those that it last had.
	stars [][]int
	// inner lists the vertices that are neither collapsed nor on the rim.
	inner []int
	spots []spot
	// scale is the area that a unit of area in space gets.
	scale float64
	fan   []blade
}

// collapse is the merge of a vertex into a neighbour.
type collapse struct{ gone, kept int }

// Embed finds d.Plane. It ends with some sweeps over all vertices, of which more give less stretch.
func (d *Disc) Embed(ctx context.Context, sweeps int) error {
	e := &embedding{Disc: d, faces: slices.Clone(d.Faces), stars: make([][]int, len(d.Space)), spots: make([]spot, len(d.Space))}
	for f, face := range d.Faces {
		for _, v := range face {
			e.stars[v] = append(e.stars[v], f)
		}
	}
	for v, sides := range d.Sides {
		if sides == Inside {
			e.inner = append(e.inner, v)
		}
	}
	var rounds [][]collapse
	for round := e.coarsen(); len(round) > 0 && ctx.Err() == nil; round = e.coarsen() {
		rounds = append(rounds, round)
	}
	e.start()
	const sweepsPerLevel, growthPerLevel = 4, 1.3
	relaxed := 0
	for _, round := range slices.Backward(rounds) {
		for i, c := range slices.Backward(round) {
			if i%verticesPerCheck == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			e.split(c)
		}
		if float64(len(e.inner)) >= growthPerLevel*float64(relaxed) {
			relaxed = len(e.inner)
			e.sweep(ctx, sweepsPerLevel)
		}
	}
	e.sweep(ctx, sweeps)
	e.avoidEdges()
	if ctx.Err() == nil && slices.ContainsFunc(d.Faces, func(f [3]int) bool { return !(Area(d.Plane[f[0]], d.Plane[f[1]], d.Plane[f[2]]) > 0) }) {
		return ErrCrowded
	}
	return ctx.Err()
}

const verticesPerCheck = 1024

// Area is positive for a counter-clockwise triangle.
func Area(a, b, c r2.Vec) float64 { return r2.Cross(r2.Sub(b, a), r2.Sub(c, a)) / 2 }

// others returns the corners that follow v in a face.
func (e *embedding) others(face, v int) (a, b int) {
	switch f := &e.faces[face]; v {
	case f[0]:
		return f[1], f[2]
	case f[1]:
		return f[2], f[0]
	default:
		return f[0], f[1]
	}
}

// coarsen collapses short edges that lie apart.
func (e *embedding) coarsen() (round []collapse) {
	type candidate struct {
		collapse
		length float64
	}
	var candidates []candidate
	for _, v := range e.inner {
		best := candidate{length: math.Inf(1)}
		for _, f := range e.stars[v] {
			w, _ := e.others(f, v)
			if length := r3.Norm2(r3.Sub(e.Space[v], e.Space[w])); length < best.length && e.canCollapse(collapse{v, w}) {
				best = candidate{collapse{v, w}, length}
			}
		}
		if !math.IsInf(best.length, 1) {
			candidates = append(candidates, best)
		}
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.length, b.length), a.gone-b.gone) })
	const untouched, grown, gone = 0, 1, 2
	state := make([]byte, len(e.Space))
	for _, c := range candidates[:(2*len(candidates)+2)/3] {
		if state[c.gone] == untouched && state[c.kept] == untouched && e.canCollapse(c.collapse) {
			e.merge(c.collapse)
			state[c.gone], state[c.kept], round = gone, grown, append(round, c.collapse)
		}
	}
	e.inner = slices.DeleteFunc(e.inner, func(v int) bool { return state[v] == gone })
	return round
}

// canCollapse reports whether the disc would have no double edge, and none along a side.
func (e *embedding) canCollapse(c collapse) bool {
	shared := 0
	for _, f := range e.stars[c.gone] {
		w, _ := e.others(f, c.gone)
		switch {
		case w == c.kept:
		case e.adjacent(w, c.kept):
			shared++
		case OnOneSide(e.Sides[w], e.Sides[c.kept]):
			return false
		}
	}
	return shared == 2
}

func (e *embedding) adjacent(a, b int) bool {
	if len(e.stars[b]) < len(e.stars[a]) {
		a, b = b, a
	}
	for _, f := range e.stars[a] {
		if face := &e.faces[f]; face[0] == b || face[1] == b || face[2] == b {
			return true
		}
	}
	return false
}

func (e *embedding) merge(c collapse) {
	for _, f := range e.stars[c.gone] {
		if a, b := e.others(f, c.gone); a == c.kept || b == c.kept {
			e.detach(f, a)
			e.detach(f, b)
		} else {
			e.faces[f][slices.Index(e.faces[f][:], c.gone)] = c.kept
			e.stars[c.kept] = append(e.stars[c.kept], f)
		}
	}
}

func (e *embedding) detach(face, v int) {
	i := slices.Index(e.stars[v], face)
	e.stars[v] = slices.Delete(e.stars[v], i, i+1)
}

// start places the few vertices that could not be collapsed at the middle of their neighbours (Tutte 1963).
func (e *embedding) start() {
	const sweeps = 200
	for range sweeps {
		for _, v := range e.inner {
			var sum r2.Vec
			for _, f := range e.stars[v] {
				w, _ := e.others(f, v)
				sum = r2.Add(sum, e.Plane[w])
			}
			e.Plane[v] = r2.Scale(1/float64(len(e.stars[v])), sum)
		}
	}
	var last spot
	for v, sides := range e.Sides {
		if sides != Inside || slices.Contains(e.inner, v) {
			last = e.Over.lift(e.Plane[v], last.face)
			e.spots[v] = last
		}
	}
	e.rescale()
}

// split undoes a collapse. The vertex leaves its twin between the two edges that open into faces,
// and goes half as far as the other faces allow.
func (e *embedding) split(c collapse) {
	var direction r2.Vec
	origin, reach := e.Plane[c.kept], math.Inf(1)
	for _, f := range e.stars[c.gone] {
		if !slices.Contains(e.faces[f][:], c.gone) {
			e.faces[f][slices.Index(e.faces[f][:], c.kept)] = c.gone
			e.detach(f, c.kept)
			continue
		}
		a, b := e.others(f, c.gone)
		e.stars[a], e.stars[b] = append(e.stars[a], f), append(e.stars[b], f)
		direction = r2.Add(direction, r2.Unit(leftOf(r2.Sub(e.Plane[b], e.Plane[a]))))
	}
	for _, f := range e.stars[c.gone] {
		a, b := e.others(f, c.gone)
		if loss := -r2.Dot(direction, leftOf(r2.Sub(e.Plane[b], e.Plane[a]))) / 2; loss > 0 && a != c.kept && b != c.kept {
			reach = min(reach, Area(origin, e.Plane[a], e.Plane[b])/loss)
		}
	}
	e.Plane[c.gone] = r2.Add(origin, r2.Scale(reach/2, direction))
	e.spots[c.gone] = e.Over.lift(e.Plane[c.gone], e.spots[c.kept].face)
	e.inner = append(e.inner, c.gone)
	e.relax(c.gone)
	e.relax(c.gone)
}

func leftOf(v r2.Vec) r2.Vec { return r2.Vec{X: -v.Y, Y: v.X} }
