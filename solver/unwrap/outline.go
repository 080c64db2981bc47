package unwrap

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// crossings returns the faces whose edges cross on the outline. It sweeps over those from left to right.
func (p *patch) crossings() (faces []int) {
	type edge struct {
		left, right r2.Vec
		face        int
	}
	var edges []edge
	for i, corners := range p.Corners[:len(p.Faces)] {
		for k, neighbour := range p.neighbours[i] {
			if a, b := p.Points[corners[k]], p.Points[corners[(k+1)%3]]; neighbour < 0 && a.X <= b.X {
				edges = append(edges, edge{a, b, p.Faces[i]})
			} else if neighbour < 0 {
				edges = append(edges, edge{b, a, p.Faces[i]})
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.left.X, b.left.X) })
	separates := func(line, ends edge) bool {
		along := r2.Sub(line.right, line.left)
		return r2.Cross(along, r2.Sub(ends.left, line.left))*r2.Cross(along, r2.Sub(ends.right, line.left)) < 0
	}
	for i, e := range edges {
		for j := i + 1; j < len(edges) && edges[j].left.X < e.right.X; j++ {
			if other := edges[j]; e.left != other.left && e.right != other.right && separates(e, other) && separates(other, e) {
				faces = append(faces, e.face, other.face)
			}
		}
	}
	return faces
}

// loop is a closed line of the outline: the corners that its edges leave from, and its signed area.
type loop struct {
	corners []int
	area    float64
}

// holes returns all loops but the outer one.
func (p *patch) holes() (loops []loop) {
	leaving := make([][]int, len(p.Points))
	for c := range 3 * len(p.Faces) {
		if from := p.Corners[c/3][c%3]; p.neighbours[c/3][c%3] < 0 {
			leaving[from] = append(leaving[from], c)
		}
	}
	for start := range leaving {
		var l loop
		for at := start; len(leaving[at]) > 0; {
			c := leaving[at][0]
			to := p.Corners[c/3][(c+1)%3]
			l.corners, l.area = append(l.corners, c), l.area+r2.Cross(p.Points[at], p.Points[to])/2
			leaving[at], at = leaving[at][1:], to
		}
		if l.corners != nil {
			loops = append(loops, l)
		}
	}
	slices.SortStableFunc(loops, func(a, b loop) int { return cmp.Compare(b.area, a.area) })
	return loops[min(1, len(loops)):]
}

// invertedHoles returns the faces around each hole whose sides have passed right through each other.
// Such a loop crosses nothing, but runs counter-clockwise as only the outer one should.
func (p *patch) invertedHoles() (faces []int) {
	for _, hole := range p.holes() {
		for i := 0; hole.area > 0 && i < len(hole.corners); i++ {
			faces = append(faces, p.Faces[hole.corners[i]/3])
		}
	}
	return faces
}

// brace spans each hole with triangles that follow those of the faces, and keep its sides apart.
func (p *patch) brace(m *mesh.Mesh) {
	const longestHole, gapShare = 5000, 0.02 // edges; of its perimeter
	place := func(c int) r3.Vec { return m.Vertices[m.Faces[p.Faces[c/3]][c%3]] }
	point := func(c int) int { return p.Corners[c/3][c%3] }
	for _, hole := range p.holes() {
		rim, gap := hole.corners, 0.0
		span := func(i, j int) float64 { return r3.Norm(r3.Sub(place(rim[i%len(rim)]), place(rim[j%len(rim)]))) }
		for i := range rim {
			gap += gapShare * span(i, i+1)
		}
		for len(rim) >= 3 && len(rim) <= longestHole && gap > 0 {
			ear, shortest := 0, math.Inf(1)
			for i := range rim {
				if length := span(i, i+2); length < shortest {
					ear, shortest = i, length
				}
			}
			middle := (ear + 1) % len(rim)
			p.Corners = append(p.Corners, [3]int{point(rim[(ear+2)%len(rim)]), point(rim[middle]), point(rim[ear])})
			p.triangles = append(p.triangles, newTriangle(span(ear+2, middle)+gap/4, span(middle, ear)+gap/4, shortest+gap/4))
			rim = slices.Delete(rim, middle, middle+1)
		}
	}
}
