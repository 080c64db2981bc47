// Package identical solves the polynomial case of the integer program, in which only triangles match
// triangles. One such match then determines all others, so both meshes must have the same triangulation.
package identical

import (
	"context"

	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// Best returns the triangle-triangle matching of least cost between two closed, connected manifolds, with one
// triangle for each face of a, in order. It returns nil if none costs less than ceiling. Costs must not be negative.
//
// It tries each partner of one face. A wrong partner is mostly found out in a few steps, but a regular grid fits
// itself everywhere. Past some thousand faces that takes too long, and the best matching so far is returned.
func Best(ctx context.Context, a, b *mesh.Mesh, cost product.Cost, ceiling float64) ([]product.Triangle, error) {
	if !Possible(a, b) {
		return nil, nil
	}
	s := &spread{a: mesh.NewTopology(a), b: mesh.NewTopology(b), cost: cost, image: make([]int, len(a.Vertices)), reached: make([]bool, len(a.Faces))}
	s.start = rarestStart(s.a, len(a.Vertices))
	var best []product.Triangle
	steps := mostSteps + stepsPerFace*len(a.Faces)
	for partner := range 3 * len(b.Faces) {
		if steps -= len(s.queue); steps < 0 || ctx.Err() != nil {
			break
		}
		if energy, complete := s.from(ctx, partner, ceiling); complete {
			best, ceiling = make([]product.Triangle, len(a.Faces)), energy
			for _, t := range s.triangles {
				best[t.FaceA] = t
			}
		}
	}
	return best, ctx.Err()
}

// Possible reports whether two meshes pass a quick test for having the same triangulation.
func Possible(a, b *mesh.Mesh) bool {
	return len(a.Faces) == len(b.Faces) && len(a.Vertices) == len(b.Vertices)
}

const (
	mostSteps     = 10_000_000
	stepsPerFace  = 16
	facesPerCheck = 4096
)

// rarestStart returns a halfedge out of a vertex of the rarest valence, which has the fewest possible partners.
func rarestStart(t *mesh.Topology, vertices int) int {
	counts, rarest := map[int]int{}, 0
	for v := range vertices {
		counts[len(t.Outgoing(v))]++
	}
	for v := range vertices {
		if counts[len(t.Outgoing(v))] < counts[len(t.Outgoing(rarest))] {
			rarest = v
		}
	}
	return int(t.Outgoing(rarest)[0])
}

// spread follows one triangle-triangle match across the edges.
type spread struct {
	a, b *mesh.Topology
	cost product.Cost
	// start is the halfedge of a whose partners are tried.
	start int

	image     []int // of each vertex of a, plus one
	reached   []bool
	queue     [][2]int
	triangles []product.Triangle
}

// from matches the start with a halfedge of b. Equal valences make the outcome a covering,
// and between equally many faces a covering is one to one.
func (s *spread) from(ctx context.Context, partner int, ceiling float64) (energy float64, complete bool) {
	for _, pair := range s.queue {
		s.reached[pair[0]/3] = false
		for k := range 3 {
			s.image[s.a.From(pair[0]/3*3+k)] = 0
		}
	}
	s.queue, s.triangles, s.reached[s.start/3] = append(s.queue[:0], [2]int{s.start, partner}), s.triangles[:0], true
	for i := 0; i < len(s.queue); i++ {
		onA, onB := s.queue[i][0], s.queue[i][1]
		t := product.Triangle{FaceA: int32(onA / 3), FaceB: int32(onB / 3)}
		for range 3 {
			x, y := s.a.From(onA), s.b.From(onB)
			if s.image[x] != 0 && s.image[x] != y+1 || len(s.a.Outgoing(x)) != len(s.b.Outgoing(y)) {
				return 0, false
			}
			s.image[x], t.A[onA%3], t.B[onA%3] = y+1, int32(x), int32(y)
			if twin := s.a.Twin(onA); !s.reached[twin/3] {
				s.reached[twin/3], s.queue = true, append(s.queue, [2]int{twin, s.b.Twin(onB)})
			}
			onA, onB = onA/3*3+(onA+1)%3, onB/3*3+(onB+1)%3
		}
		if energy += float64(s.cost(t)); energy >= ceiling || i%facesPerCheck == 0 && ctx.Err() != nil {
			return 0, false
		}
		s.triangles = append(s.triangles, t)
	}
	return energy, true
}
