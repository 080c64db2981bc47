package net

import (
	"gonum.org/v1/gonum/spatial/r2"

	"meshmatch/solver/internal/geometry/halfedge"
)

// Unit is the side of the grid on which a Triangulator works. Its orientation tests fit in an int64, and so are exact.
const Unit = 1 << 30

// Triangulator makes the constrained Delaunay triangulation of points and segments in one triangle.
type Triangulator struct {
	Net
	points [][2]int64
	// axes take the grid to the plane in which triangles should be well shaped.
	axes    [2]r2.Vec
	pending [][2]int
}

// Start triangulates points, of which the first three are (0, 0), (Unit, 0) and (0, Unit) and the others
// lie in that triangle. A point at the place of an earlier one is left out.
func (t *Triangulator) Start(points [][2]int64, axes [2]r2.Vec) {
	t.points, t.axes = points, axes
	t.Reset(len(points))
	for v := 3; v < len(points); v++ {
		face := t.locate(v)
		edges, edge := 0, None
		for h := 3 * face; h < 3*face+3; h++ {
			if t.turn(t.From(h), t.To(h), v) == 0 {
				edges, edge = edges+1, h
			}
		}
		switch edges {
		case 0:
			t.SplitFace(face, v)
		case 1:
			t.SplitEdge(edge, v)
		}
		for h := range t.Around(v) {
			t.pending = append(t.pending, [2]int{t.To(h), t.Apex(h)})
		}
		t.legalise()
	}
}

// Turn is positive if r lies left of the line from p to q.
func Turn(p, q, r [2]int64) int64 { return (q[0]-p[0])*(r[1]-p[1]) - (q[1]-p[1])*(r[0]-p[0]) }

func (t *Triangulator) turn(a, b, c int) int64 { return Turn(t.points[a], t.points[b], t.points[c]) }

// exit returns a halfedge of a face that has v on its right, or None.
func (t *Triangulator) exit(face, v int) int {
	for h := 3 * face; h < 3*face+3; h++ {
		if t.turn(t.From(h), t.To(h), v) < 0 {
			return h
		}
	}
	return None
}

func (t *Triangulator) locate(v int) int {
	face := len(t.Faces) - 1
	for range t.Faces {
		h := t.exit(face, v)
		if h == None {
			return face
		}
		face = t.Twins[h] / 3
	}
	// The walk can circle where rounding has left the triangulation not quite Delaunay.
	for face = 0; t.exit(face, v) != None; {
		face++
	}
	return face
}

func (t *Triangulator) canFlip(h int) bool {
	c, d := t.Apex(h), t.Apex(t.Twins[h])
	return t.turn(d, c, t.From(h)) > 0 && t.turn(c, d, t.To(h)) > 0
}

// angle returns the cosine and sine at the apex of h, times a positive number.
func (t *Triangulator) angle(h int) (cos, sin float64) {
	apex := t.points[t.Apex(h)]
	leg := func(p [2]int64) r2.Vec {
		return r2.Add(r2.Scale(float64(p[0]-apex[0]), t.axes[0]), r2.Scale(float64(p[1]-apex[1]), t.axes[1]))
	}
	a, b := leg(t.points[t.From(h)]), leg(t.points[t.To(h)])
	return r2.Dot(a, b), r2.Cross(a, b)
}

// legalise flips the pending edges, and those that this disturbs, until they are Delaunay.
func (t *Triangulator) legalise() {
	for flips := 0; len(t.pending) > 0; {
		edge := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		h := t.Between(edge[0], edge[1])
		if h == None || t.Twins[h] == None || t.Labels[h] != None || flips > len(t.Twins) {
			continue
		}
		cos, sin := t.angle(h)
		otherCos, otherSin := t.angle(t.Twins[h])
		if cos*otherSin+otherCos*sin < -1e-9*sin*otherSin && t.canFlip(h) {
			c, d := t.Apex(h), t.Apex(t.Twins[h])
			t.Flip(h)
			t.pending = append(t.pending, [2]int{edge[1], c}, [2]int{c, edge[0]}, [2]int{edge[0], d}, [2]int{d, edge[1]})
			flips++
		}
	}
}

// Join makes an edge with a label from a to b (Sloan 1993). It makes none through a point, or across an
// earlier one, whose label it then returns. Otherwise it returns None.
func (t *Triangulator) Join(a, b, label int) (obstacle int) {
	if t.out[a] == None || t.out[b] == None {
		return None
	}
	h := t.Between(a, b)
	if h == None {
		crossed, obstacle := t.crossed(a, b)
		if crossed == nil {
			return obstacle
		}
		t.clear(a, b, crossed)
		h = t.Between(a, b)
	}
	if t.Labels[h] = label; t.Twins[h] != None {
		t.Labels[t.Twins[h]] = label
	}
	t.legalise()
	return None
}

// crossed lists the edges between a and b, unless something is in the way.
func (t *Triangulator) crossed(a, b int) (edges [][2]int, obstacle int) {
	h := None
	for spoke := range t.Around(a) {
		if t.turn(a, b, t.To(spoke)) < 0 && t.turn(a, b, t.Apex(spoke)) > 0 {
			h = halfedge.Next(spoke)
		}
	}
	for h != None {
		if t.Labels[h] != None {
			return nil, t.Labels[h]
		}
		edges, h = append(edges, [2]int{t.From(h), t.To(h)}), t.Twins[h]
		switch turn := t.turn(a, b, t.Apex(h)); {
		case t.Apex(h) == b:
			return edges, None
		case turn > 0:
			h = halfedge.Next(h)
		case turn < 0:
			h = halfedge.Previous(h)
		default:
			h = None
		}
	}
	return nil, None
}

// clear flips edges until none crosses the segment from a to b.
func (t *Triangulator) clear(a, b int, crossed [][2]int) {
	for ; len(crossed) > 0; crossed = crossed[1:] {
		h := t.Between(crossed[0][0], crossed[0][1])
		if t.canFlip(h) {
			t.Flip(h)
		}
		edge := [2]int{t.From(h), t.To(h)}
		if p, q := t.turn(a, b, edge[0]), t.turn(a, b, edge[1]); p > 0 && q < 0 || p < 0 && q > 0 {
			crossed = append(crossed, edge)
		} else {
			t.pending = append(t.pending, edge)
		}
	}
}
