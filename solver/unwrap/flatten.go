package unwrap

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/sparse"
	"meshmatch/solver/mesh"
)

// patch is a set of faces being flattened. Points of the plane are complex numbers.
type patch struct {
	*Chart
	triangles []triangle
	// neighbours gives the face of the patch across the edge from each corner to the next, or -1.
	neighbours [][3]int
	// area is that of the triangles.
	area float64
}

// triangle is a face laid flat by itself.
type triangle struct {
	// edges run from each corner to the next, and weights are the cotangents of the angles opposite them.
	edges   [3]complex128
	weights [3]float64
	area    float64
	// turn is the rotation that takes it nearest to its place in the chart.
	turn complex128
}

// flatten lays nodes flat as rigidly as possible (Liu, Zhang, Xu, Gotsman and Gortler, "A Local/Global
// Approach to Mesh Parameterization", 2008), starting from the rotations that unfolding them gives.
// A face has wider limits, and starts as it is seen from the front, since unfolding goes astray around its holes.
func (g *graph) flatten(ctx context.Context, nodes []int32, isFace bool) *region {
	r := &region{nodes: nodes}
	for _, n := range nodes {
		r.area += g.nodes[n].area
		for f := g.nodes[n].first; f < g.nodes[n].end; f++ {
			r.chart.Faces = append(r.chart.Faces, int(f))
		}
	}
	if r.area == 0 {
		return r
	}
	p := g.newPatch(&r.chart)
	const fewestRounds, mostRounds, hopeless = 4, 16, 4
	tolerance, settled := 1.0, fewestRounds
	if isFace {
		tolerance, settled = faceTolerance, 3*fewestRounds // wide limits are met long before the points come to rest
		p.project(g.mesh)
		p.brace(g.mesh)
		p.fitTurns()
	} else {
		p.unfold()
	}
	laplacian := p.laplacian()
	factor, err := sparse.Factor(ctx, laplacian, sparse.Dissect(laplacian))
	if err != nil {
		return r
	}
	for round := 1; round <= mostRounds && ctx.Err() == nil; round++ {
		p.place(factor)
		fault := p.fitTurns() / tolerance
		if fault <= 1 && round >= settled {
			r.crossed = append(p.crossings(), p.invertedHoles()...)
			r.usable = r.crossed == nil
			break
		}
		if fault > hopeless && round >= fewestRounds {
			break
		}
	}
	p.Corners = p.Corners[:len(p.Faces)]
	p.scale(r.area)
	return r
}

func (g *graph) newPatch(chart *Chart) *patch {
	count := len(chart.Faces)
	p := &patch{Chart: chart, triangles: make([]triangle, count), neighbours: make([][3]int, count)}
	chart.Corners = make([][3]int, count)
	points, faces, perimeter := make(map[int]int, count/2), make(map[int]int, count), 0.0
	lengths := make([][3]float64, count)
	for i, f := range chart.Faces {
		faces[f] = i
		for k, v := range g.mesh.Faces[f] {
			point, known := points[v]
			if !known {
				point = len(points)
				points[v] = point
			}
			chart.Corners[i][k] = point
			lengths[i][k] = math.Sqrt(r3.Norm2(r3.Sub(g.mesh.Vertices[v], g.mesh.Vertices[g.mesh.Faces[f][(k+1)%3]])))
			perimeter += lengths[i][k]
		}
	}
	chart.Points = make([]r2.Vec, len(points))
	// Lengthening every edge a little gives each sliver some width (Sharp and Crane's mollification, 2020).
	slack := 1e-3 * perimeter / float64(3*count)
	for i, f := range chart.Faces {
		p.triangles[i] = newTriangle(lengths[i][0]+slack, lengths[i][1]+slack, lengths[i][2]+slack)
		p.area += p.triangles[i].area
		for k := range 3 {
			p.neighbours[i][k] = -1
			if twin := g.twins[3*f+k]; twin >= 0 {
				if other, inside := faces[int(twin/3)]; inside {
					p.neighbours[i][k] = other
				}
			}
		}
	}
	return p
}

func newTriangle(ab, bc, ca float64) triangle {
	x := (ab*ab + ca*ca - bc*bc) / (2 * ab)
	b, c := complex(ab, 0), complex(x, math.Sqrt(max(ca*ca-x*x, math.SmallestNonzeroFloat32)))
	t := triangle{edges: [3]complex128{b, c - b, -c}, area: ab * imag(c) / 2}
	for k := range t.weights {
		t.weights[k] = -real(t.edges[(k+1)%3]*cmplx.Conj(t.edges[(k+2)%3])) / (2 * t.area)
	}
	return t
}

// laplacian returns the cotangent matrix with the first point held at the origin.
func (p *patch) laplacian() *sparse.Matrix {
	entries := append(make([]sparse.Entry, 0, 9*len(p.Faces)+1), sparse.Entry{Value: 1})
	for i, corners := range p.Corners {
		for k, weight := range p.triangles[i].weights {
			if from, to := int32(corners[k]), int32(corners[(k+1)%3]); from != to {
				entries = append(entries, sparse.Entry{Row: from, Column: to, Value: -weight},
					sparse.Entry{Row: from, Column: from, Value: weight}, sparse.Entry{Row: to, Column: to, Value: weight})
			}
		}
	}
	return sparse.New(len(p.Points), entries)
}

// project puts the points where they appear from the front.
func (p *patch) project(m *mesh.Mesh) {
	for i, f := range p.Faces {
		for k, v := range m.Faces[f] {
			p.Points[p.Corners[i][k]] = r2.Vec{X: m.Vertices[v].X, Y: m.Vertices[v].Y}
		}
	}
}

// unfold turns each triangle to fit a neighbour, outwards from the one that is farthest from the outline.
func (p *patch) unfold() {
	var rim []int
	for i, neighbours := range p.neighbours {
		p.triangles[i].turn = 1
		if slices.Contains(neighbours[:], -1) {
			rim = append(rim, i)
		}
	}
	centre := 0
	p.breadthFirst(rim, func(_, _, to int) { centre = to })
	p.breadthFirst([]int{centre}, func(from, edge, to int) {
		back := slices.Index(p.neighbours[to][:], from)
		p.triangles[to].turn = direction(-p.triangles[from].turn * p.triangles[from].edges[edge] * cmplx.Conj(p.triangles[to].edges[back]))
	})
}

func (p *patch) breadthFirst(queue []int, step func(from, edge, to int)) {
	seen := make([]bool, len(p.Faces))
	for _, i := range queue {
		seen[i] = true
	}
	for i := 0; i < len(queue); i++ {
		for edge, to := range p.neighbours[queue[i]] {
			if to >= 0 && !seen[to] {
				seen[to], queue = true, append(queue, to)
				step(queue[i], edge, to)
			}
		}
	}
}

func modulus(z complex128) float64 { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }

func direction(z complex128) complex128 {
	if length := modulus(z); length > 0 {
		return complex(real(z)/length, imag(z)/length)
	}
	return 1
}

// place puts the points where they fit the turned triangles best.
func (p *patch) place(factor *sparse.Cholesky) {
	pulls := make([]r3.Vec, len(p.Points))
	for i, corners := range p.Corners {
		t := &p.triangles[i]
		for k, edge := range t.edges {
			turned := t.turn * edge
			pull := r3.Vec{X: t.weights[k] * real(turned), Y: t.weights[k] * imag(turned)}
			from, to := corners[k], corners[(k+1)%3]
			pulls[from], pulls[to] = r3.Sub(pulls[from], pull), r3.Add(pulls[to], pull)
		}
	}
	factor.SolveVectors(pulls)
	for i, point := range pulls {
		p.Points[i] = r2.Vec{X: point.X, Y: point.Y}
	}
}

func (p *patch) edge(face, corner int) complex128 {
	edge := r2.Sub(p.Points[p.Corners[face][(corner+1)%3]], p.Points[p.Corners[face][corner]])
	return complex(edge.X, edge.Y)
}

// What a chart may have at most: the root mean square of the change in length, and the shares of its
// area that are badly squeezed or stretched, and turned over.
const (
	mostStrain       = 0.1
	badStretch       = 1.5
	mostBadShare     = 0.01
	mostFlippedShare = 1e-4
)

// fitTurns turns each triangle to its place, and returns how far the chart is over its limits: up to 1 it is within them.
func (p *patch) fitTurns() float64 {
	var strain, bad, flipped float64
	for i := range p.triangles {
		t := &p.triangles[i]
		// The triangle is mapped by z → similar·z + mirrored·conj(z).
		first, second := p.edge(i, 0), p.edge(i, 1)
		scale := complex(0, 1/(4*t.area))
		similar := scale * (first*cmplx.Conj(t.edges[1]) - second*cmplx.Conj(t.edges[0]))
		mirrored := scale * (second*t.edges[0] - first*t.edges[1])
		if t.turn = direction(similar); i >= len(p.Faces) { // a brace
			continue
		}
		longest, shortest := modulus(similar)+modulus(mirrored), modulus(similar)-modulus(mirrored)
		strain += t.area * ((longest-1)*(longest-1) + (shortest-1)*(shortest-1)) / 2
		if longest > badStretch || shortest < 1/badStretch {
			bad += t.area
		}
		if shortest <= 0 {
			flipped += t.area
		}
	}
	const gentle = 0.25 // the shares jump about while the points settle, so they must not end the rounds early
	return max(math.Sqrt(strain/p.area)/mostStrain, math.Pow(max(bad/mostBadShare, flipped/mostFlippedShare)/p.area, gentle))
}

// scale gives the chart an area.
func (p *patch) scale(area float64) {
	flat := 0.0
	for i := range p.Corners {
		flat += math.Abs(imag(cmplx.Conj(p.edge(i, 0))*p.edge(i, 1))) / 2
	}
	for i := 0; flat > 0 && i < len(p.Points); i++ {
		p.Points[i] = r2.Scale(math.Sqrt(area/flat), p.Points[i])
	}
}
