package meshfile

import (
	"math"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"
)

// earCutter triangulates polygons by cutting off ears. It keeps its buffers from one to the next.
type earCutter struct {
	points         []r2.Vec
	previous, next []int
	reflex         []int
	triangles      [][3]int
}

// mostEarTests bounds the work on one polygon. What is left of a tangled one becomes a fan.
const mostEarTests = 30_000_000

// triangulate returns n-2 triangles that use all n corners of an outline and wind as it does.
// A convex outline becomes a fan around its first corner. The next call overwrites the result.
func (e *earCutter) triangulate(outline []r3.Vec) [][3]int {
	e.triangles = e.triangles[:0]
	if len(outline) == 3 {
		e.triangles = append(e.triangles, [3]int{0, 1, 2})
		return e.triangles
	}
	e.flatten(outline)
	tip, left := 1, len(outline)
	for misses, tests := 0, 0; left > 3 && misses < left && tests < mostEarTests; tests += 1 + len(e.reflex) {
		if e.isEar(tip) {
			e.cut(tip)
			left, misses = left-1, 0
		} else {
			misses++
		}
		tip = e.next[tip]
	}
	for ; left >= 3; left-- {
		e.cut(tip)
		tip = e.next[tip]
	}
	return e.triangles
}

// flatten projects the outline along its mean normal, so that it runs counter-clockwise.
func (e *earCutter) flatten(outline []r3.Vec) {
	var normal r3.Vec
	n, origin := len(outline), outline[0]
	for i := 2; i < n; i++ {
		normal = r3.Add(normal, r3.Cross(r3.Sub(outline[i-1], origin), r3.Sub(outline[i], origin)))
	}
	across := r3.Vec{X: 1}
	if math.Abs(normal.X) > math.Abs(normal.Y) {
		across = r3.Vec{Y: 1}
	}
	u := r3.Cross(across, normal)
	u, v := r3.Unit(u), r3.Unit(r3.Cross(normal, u))
	e.points, e.previous, e.next, e.reflex = e.points[:0], e.previous[:0], e.next[:0], e.reflex[:0]
	for i, p := range outline {
		p = r3.Sub(p, origin)
		e.points = append(e.points, r2.Vec{X: r3.Dot(p, u), Y: r3.Dot(p, v)})
		e.previous, e.next = append(e.previous, (i+n-1)%n), append(e.next, (i+1)%n)
	}
	for i := range outline {
		if !e.isConvex(i) {
			e.reflex = append(e.reflex, i)
		}
	}
}

// side is positive if c lies left of the line from a to b, and zero if on it, within rounding.
func side(a, b, c r2.Vec) float64 {
	const tolerance = 1e-9
	ab, ac := r2.Sub(b, a), r2.Sub(c, a)
	if cross := r2.Cross(ab, ac); math.Abs(cross) > tolerance*(r2.Norm2(ab)+r2.Norm2(ac)) {
		return cross
	}
	return 0
}

func (e *earCutter) isConvex(i int) bool {
	return side(e.points[i], e.points[e.next[i]], e.points[e.previous[i]]) > 0
}

func (e *earCutter) isEar(tip int) bool {
	if !e.isConvex(tip) {
		return false
	}
	a, b, c := e.points[e.previous[tip]], e.points[tip], e.points[e.next[tip]]
	for _, i := range e.reflex {
		p := e.points[i]
		remains := e.next[e.previous[i]] == i
		if remains && p != a && p != b && p != c && side(a, b, p) >= 0 && side(b, c, p) >= 0 && side(c, a, p) >= 0 {
			return false
		}
	}
	return true
}

func (e *earCutter) cut(tip int) {
	before, after := e.previous[tip], e.next[tip]
	e.triangles = append(e.triangles, [3]int{before, tip, after})
	e.next[before], e.previous[after] = after, before
	e.previous[tip] = after // marks it as cut, as after is never followed by tip again
}
