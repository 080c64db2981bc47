package prepare

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// takeFaces starts from the sound faces of the input.
func (r *repairer) takeFaces(context.Context) error {
	r.faces, r.sources = slices.Clone(r.input.Faces), make([]source, len(r.input.Faces))
	for f := range r.sources {
		r.sources[f].face = f
	}
	r.painted = make([]bool, len(r.faces))
	for _, f := range r.marks.Faces {
		r.painted[f] = true
	}
	r.dropDegenerate()
	r.dropDuplicates()
	return nil
}

func (r *repairer) dropDegenerate() {
	r.keep(func(f int) bool {
		face := r.faces[f]
		if face[0] != face[1] && face[1] != face[2] && face[2] != face[0] {
			return true
		}
		r.log.add(degenerateFace, centre(r.input, r.sources[f].face))
		return false
	})
}

// dropDuplicates keeps the first of the faces on the same vertices. Paint on any of them counts for all.
func (r *repairer) dropDuplicates() {
	vertices := len(r.input.Vertices)
	duplicate := make([]bool, len(r.faces))
	for same := range groups(len(r.faces), vertices, func(f int) (int, int) {
		a, b, c := r.faces[f][0], r.faces[f][1], r.faces[f][2]
		low, high := min(a, b, c), max(a, b, c)
		return low, high*vertices + a + b + c - low - high
	}) {
		first := r.sources[same[0]].face
		for _, f := range same[1:] {
			duplicate[f] = true
			r.painted[first] = r.painted[first] || r.painted[r.sources[f].face]
			r.log.add(duplicateFace, centre(r.input, first))
		}
	}
	r.keep(func(f int) bool { return !duplicate[f] })
}

// weld merges boundary vertices that lie at the same place. Inner vertices are left
// alone: where two closed sheets touch, as lips do, they stay two sheets.
func (r *repairer) weld(ctx context.Context) error {
	r.welded = make([]int, len(r.input.Vertices))
	for v := range r.welded {
		r.welded[v] = v
	}
	onBoundary, meanEdge := r.boundaryVertices()
	const ofSize, ofEdge = 1e-5, 1e-2
	box := r.input.Bounds()
	tolerance := min(ofSize*r3.Norm(box.Size()), ofEdge*meanEdge)
	if tolerance == 0 {
		return nil
	}
	grid := weldGrid{vertices: r.input.Vertices, corner: box.Min, tolerance: tolerance, newest: map[[3]int64]int{}, older: make([]int, len(r.welded))}
	for v, p := range r.input.Vertices {
		if cancelled(ctx, v) {
			return ctx.Err()
		}
		if onBoundary[v] {
			if r.welded[v] = grid.findOrAdd(v); r.welded[v] != v {
				r.log.add(weldedVertex, p)
			}
		}
	}
	for f, face := range r.faces {
		r.faces[f] = [3]int{r.welded[face[0]], r.welded[face[1]], r.welded[face[2]]}
	}
	r.dropDegenerate()
	r.dropDuplicates()
	return nil
}

// cancelled looks at the context once in many steps of a loop.
func cancelled(ctx context.Context, step int) bool {
	const every = 4096
	return step%every == 0 && ctx.Err() != nil
}

func (r *repairer) boundaryVertices() (onBoundary []bool, meanEdge float64) {
	onBoundary = make([]bool, len(r.input.Vertices))
	length, count := 0.0, 0
	for along := range edges(r.faces, len(onBoundary)) {
		if len(along) == 1 {
			from, to := ends(r.faces, along[0])
			onBoundary[from], onBoundary[to] = true, true
			length += vec.Distance(r.input.Vertices[from], r.input.Vertices[to])
			count++
		}
	}
	return onBoundary, length / float64(max(1, count))
}

// weldGrid hashes vertices into cells so much wider than the tolerance that most searches visit one.
type weldGrid struct {
	vertices  []r3.Vec
	corner    r3.Vec
	tolerance float64
	// newest and older chain the vertices of a cell. They hold vertex numbers plus one.
	newest map[[3]int64]int
	older  []int
}

func (g *weldGrid) cell(p r3.Vec, shift float64) [3]int64 {
	const width = 32
	p, shift = r3.Scale(1/(width*g.tolerance), r3.Sub(p, g.corner)), 0.5+shift/width
	return [3]int64{int64(p.X + shift), int64(p.Y + shift), int64(p.Z + shift)}
}

// findOrAdd returns an earlier vertex within the tolerance of v, or else adds v and returns it.
func (g *weldGrid) findOrAdd(v int) int {
	p := g.vertices[v]
	low, high := g.cell(p, -1), g.cell(p, 1)
	for x := low[0]; x <= high[0]; x++ {
		for y := low[1]; y <= high[1]; y++ {
			for z := low[2]; z <= high[2]; z++ {
				for link := g.newest[[3]int64{x, y, z}]; link > 0; link = g.older[link-1] {
					if vec.Distance(p, g.vertices[link-1]) <= g.tolerance {
						return link - 1
					}
				}
			}
		}
	}
	home := g.cell(p, 0)
	g.older[v], g.newest[home] = g.newest[home], v+1
	return v
}
