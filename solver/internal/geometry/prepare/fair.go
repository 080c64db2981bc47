package prepare

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/decimate"
	"meshmatch/solver/internal/geometry/halfedge"
	"meshmatch/solver/mesh"
)

// patchShaper refines and smooths patches after Liepa (2003). A face's tag is its patch, or -1.
type patchShaper struct {
	*halfedge.Mesh
	// The patches own the halfedges and the vertices from these on.
	firstHalfedge, firstVertex int
	// edge is the edge length that each patch aims at.
	edge []float64
}

// shapePatches gives the patches of a closed mesh even triangles, and returns it with the patch of each face.
// On a solid they continue the slope of the surface around them, and behind a sheet they bulge.
// Other faces, and the first realVertices, do not change.
func shapePatches(ctx context.Context, m *mesh.Mesh, realVertices int, patches []patch, solid bool) (*mesh.Mesh, []int) {
	s := &patchShaper{Mesh: halfedge.New(m), firstHalfedge: 3 * patches[0].first, firstVertex: realVertices}
	for f := range s.Tags {
		s.Tags[f] = -1
	}
	for i, p := range patches {
		const mostFaces = 1500
		s.edge = append(s.edge, max(p.length/float64(len(p.loop)), decimate.EdgeLength(p.area, mostFaces)))
		for f := p.first; f < p.last; f++ {
			s.Tags[f] = i
		}
	}
	const mostRounds = 12
	for round := 0; round < mostRounds && ctx.Err() == nil; round++ {
		s.flipToDelaunay()
		s.smooth()
		if !s.splitLong() {
			break
		}
	}
	if solid {
		s.round(ctx)
	} else {
		s.inflate(ctx, m, patches)
	}
	shaped, _ := s.Compact()
	return shaped, s.Tags
}

// inner reports whether h leads an edge with the same patch on both sides.
func (s *patchShaper) inner(h int) bool { return s.Leads(h) && s.Tags[s.Twin(h)/3] == s.Tags[h/3] }

func (s *patchShaper) splitLong() bool {
	const tooLong = 1.5
	vertices := len(s.Positions)
	for h, end := s.firstHalfedge, s.Halfedges(); h < end; h++ {
		if s.inner(h) && max(s.From(h), s.To(h)) < vertices && s.Length(h) > tooLong*s.edge[s.Tags[h/3]] {
			s.Split(h)
		}
	}
	return len(s.Positions) > vertices
}

func (s *patchShaper) flipToDelaunay() {
	const mostPasses, slack = 20, 1e-6
	for pass, flipped := 0, true; flipped && pass < mostPasses; pass++ {
		flipped = false
		for h := s.firstHalfedge; h < s.Halfedges(); h++ {
			if !s.inner(h) {
				continue
			}
			// The opposite angles sum to more than π exactly if their cosines sum to less than zero.
			if a, b, c, d := s.Diamond(h); cosine(a, c, b)+cosine(a, d, b) < -slack && s.CanFlip(h) {
				s.Flip(h)
				flipped = true
			}
		}
	}
}

// cosine returns the cosine of the angle at b, and NaN if a side has no length.
func cosine(a, b, c r3.Vec) float64 {
	u, v := r3.Sub(a, b), r3.Sub(c, b)
	return r3.Dot(u, v) / math.Sqrt(r3.Norm2(u)*r3.Norm2(v))
}

func (s *patchShaper) smooth() {
	const sweeps = 3
	for range sweeps {
		for v := s.firstVertex; v < len(s.Positions); v++ {
			s.Positions[v] = s.RingCentre(v)
		}
	}
}

// inflate lifts the patches of m like cushions. One that lay in its sheet could not be told from it.
func (s *patchShaper) inflate(ctx context.Context, m *mesh.Mesh, patches []patch) {
	const sweeps, height = 100, 0.15
	for h := s.firstHalfedge; h < s.Halfedges() && len(s.Positions) == s.firstVertex; h++ {
		if s.inner(h) {
			s.Split(h)
		}
	}
	rise, highest := make([]float64, len(s.Positions)), make([]float64, len(patches))
	patchOf := make([]int, len(s.Positions))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		for v := s.firstVertex; v < len(rise); v++ {
			rise[v] = 1
			for h := range s.Around(v) {
				rise[v], patchOf[v] = rise[v]+rise[s.To(h)]/float64(s.Valence(v)), s.Tags[h/3]
			}
			highest[patchOf[v]] = max(highest[patchOf[v]], rise[v])
		}
	}
	lifts := make([]r3.Vec, len(patches))
	for i, p := range patches {
		for f := p.first; f < p.last && p.area > 0; f++ {
			lifts[i] = r3.Add(lifts[i], r3.Scale(height/math.Sqrt(p.area), m.AreaNormal(f)))
		}
	}
	for v := s.firstVertex; v < len(rise); v++ {
		s.Positions[v] = r3.Add(s.Positions[v], r3.Scale(math.Sqrt(rise[v]/highest[patchOf[v]]), lifts[patchOf[v]]))
	}
}

// round moves the patch vertices to minimise the sum of squared umbrella Laplacians, by conjugate gradients.
func (s *patchShaper) round(ctx context.Context) {
	free := s.Positions[s.firstVertex:]
	rows := s.umbrellas()
	residual, product := make([]r3.Vec, len(free)), make([]r3.Vec, len(free))
	for _, row := range rows {
		row.scatter(r3.Scale(-1, s.laplacian(row.vertex)), residual)
	}
	direction := append([]r3.Vec(nil), residual...)
	const mostSteps, tolerance = 600, 1e-7
	size := dot(residual, residual)
	for step, goal := 0, tolerance*size; step < mostSteps && size > goal && ctx.Err() == nil; step++ {
		clear(product)
		for _, row := range rows {
			row.scatter(row.gather(direction), product)
		}
		length := size / dot(direction, product)
		for i := range free {
			free[i], residual[i] = r3.Add(free[i], r3.Scale(length, direction[i])), r3.Sub(residual[i], r3.Scale(length, product[i]))
		}
		previous := size
		size = dot(residual, residual)
		for i := range direction {
			direction[i] = r3.Add(residual[i], r3.Scale(size/previous, direction[i]))
		}
	}
}

// laplacian returns the mean offset from v to its neighbours. On the rim, a long edge of the
// real surface counts for no more than an edge of the patch, or the patch would balloon.
func (s *patchShaper) laplacian(v int) (mean r3.Vec) {
	longest := 0.0
	for h := range s.Around(v) {
		if patch := s.Tags[h/3]; patch >= 0 {
			longest = s.edge[patch]
		}
	}
	for h := range s.Around(v) {
		weight := 1 / float64(s.Valence(v))
		if length := s.Length(h); max(v, s.To(h)) < s.firstVertex && length > longest {
			weight *= longest / length
		}
		mean = r3.Add(mean, r3.Scale(weight, r3.Sub(s.Positions[s.To(h)], s.Positions[v])))
	}
	return mean
}

// umbrella is the Laplacian at a vertex, as weights on the free vertices.
type umbrella struct {
	vertex  int
	free    []int
	weights []float64
}

// umbrellas lists the Laplacians that depend on a free vertex.
func (s *patchShaper) umbrellas() []umbrella {
	var rows []umbrella
	for v := range s.Positions {
		row := umbrella{vertex: v}
		if v >= s.firstVertex {
			row.free, row.weights = []int{v - s.firstVertex}, []float64{-1}
		}
		for h := range s.Around(v) {
			if w := s.To(h); w >= s.firstVertex {
				row.free, row.weights = append(row.free, w-s.firstVertex), append(row.weights, 1/float64(s.Valence(v)))
			}
		}
		if row.free != nil {
			rows = append(rows, row)
		}
	}
	return rows
}

func (u *umbrella) gather(values []r3.Vec) (sum r3.Vec) {
	for k, i := range u.free {
		sum = r3.Add(sum, r3.Scale(u.weights[k], values[i]))
	}
	return sum
}

func (u *umbrella) scatter(value r3.Vec, sums []r3.Vec) {
	for k, i := range u.free {
		sums[i] = r3.Add(sums[i], r3.Scale(u.weights[k], value))
	}
}

func dot(a, b []r3.Vec) (sum float64) {
	for i := range a {
		sum += r3.Dot(a[i], b[i])
	}
	return sum
}
