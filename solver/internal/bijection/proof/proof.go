// Package proof checks that one triangulation, laid on two closed meshes, is a one-to-one map between them.
// It shares no code with the construction, and decides every sign exactly.
//
// A closed, oriented triangulation whose triangles each lie in one face, right side up, covers every point of
// a mesh the same whole number of times. If that number is one, it is a subdivision of the mesh. If it is
// a subdivision of both, the map that is linear on each triangle is continuous, one-to-one and onto.
package proof

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Layout is a triangulation as it lies on one closed, oriented manifold.
type Layout struct {
	// Faces are those of the mesh.
	Faces [][3]int
	// Points places each vertex of the triangulation, and Hosts names the face that each triangle lies in.
	Points []mesh.SurfacePoint
	Hosts  []int
}

// Check returns nil if the triangles are a subdivision of both meshes, and otherwise the first fault.
func Check(ctx context.Context, triangles [][3]int, a, b Layout) error {
	if len(a.Points) != len(b.Points) || len(a.Hosts) != len(triangles) || len(b.Hosts) != len(triangles) {
		return fmt.Errorf("the two layouts are not of the same %d triangles", len(triangles))
	}
	for t, corners := range triangles {
		if min(corners[0], corners[1], corners[2]) < 0 || max(corners[0], corners[1], corners[2]) >= len(a.Points) {
			return fmt.Errorf("triangle %d names a vertex that does not exist", t)
		}
	}
	return parallel.Try(ctx, 3, func(task int) error {
		if task == 0 {
			return checkClosed(ctx, triangles, len(a.Points))
		}
		if err := [2]*Layout{&a, &b}[task-1].check(ctx, triangles); err != nil {
			return fmt.Errorf("on %c: %w", "AB"[task-1], err)
		}
		return nil
	})
}

const stepsPerCheck = 1 << 14

// checkClosed wants each edge once in each direction, and each vertex in use.
func checkClosed(ctx context.Context, triangles [][3]int, vertices int) error {
	after, before := make([][]int32, vertices), make([][]int32, vertices)
	const usualValence = 8
	room := make([]int32, 2*usualValence*vertices)
	for v := range vertices {
		after[v], before[v], room = room[:0:usualValence], room[usualValence:usualValence:2*usualValence], room[2*usualValence:]
	}
	for t, corners := range triangles {
		if t%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for k, v := range corners {
			after[v], before[v] = append(after[v], int32(corners[(k+1)%3])), append(before[v], int32(corners[(k+2)%3]))
		}
	}
	for v := range vertices {
		if v%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		slices.Sort(after[v])
		slices.Sort(before[v])
		if len(after[v]) == 0 || !slices.Equal(after[v], before[v]) || len(slices.Compact(after[v])) != len(before[v]) {
			return fmt.Errorf("the triangles do not close round vertex %d", v)
		}
	}
	return nil
}

func (l *Layout) check(ctx context.Context, triangles [][3]int) error {
	covered := make([]float64, len(l.Faces))
	for t, corners := range triangles {
		if t%stepsPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		var rows [3][3]float64
		for k, v := range corners {
			if !l.weightsIn(&rows[k], &l.Points[v], l.Hosts[t]) {
				return fmt.Errorf("triangle %d does not lie in face %d", t, l.Hosts[t])
			}
		}
		share, positive := determinant(&rows)
		if !positive {
			return fmt.Errorf("triangle %d is turned over or has no area", t)
		}
		covered[l.Hosts[t]] += share
	}
	// Each sum is a whole number but for rounding, so this tolerance decides nothing.
	if f := slices.IndexFunc(covered, func(times float64) bool { return math.Abs(times-1) > 0.25 }); f >= 0 {
		return fmt.Errorf("face %d is covered %.3g times", f, covered[f])
	}
	return nil
}

// weightsIn sets the weights of a point in a face, and reports whether all its weight is on that face's vertices.
func (l *Layout) weightsIn(weights *[3]float64, p *mesh.SurfacePoint, face int) bool {
	if min(p.Face, face) < 0 || max(p.Face, face) >= len(l.Faces) {
		return false
	}
	for k, v := range &l.Faces[p.Face] {
		if p.Weights[k] == 0 {
			continue
		}
		corner := slices.Index(l.Faces[face][:], v)
		if corner < 0 || !(p.Weights[k] > 0) {
			return false
		}
		weights[corner] = p.Weights[k]
	}
	return math.Abs(weights[0]+weights[1]+weights[2]-1) < 1e-9
}

// determinant returns the share of its face that a triangle covers, and whether that is truly above zero.
func determinant(m *[3][3]float64) (value float64, positive bool) {
	var forth, back float64
	for k := range 3 {
		forth += m[0][k] * m[1][(k+1)%3] * m[2][(k+2)%3]
		back += m[0][k] * m[1][(k+2)%3] * m[2][(k+1)%3]
	}
	const rounding, underflow = 1e-14, 1e-300
	if math.Abs(forth-back) > rounding*(forth+back)+underflow {
		return forth - back, forth > back
	}
	product := func(a, b, c float64) *big.Rat {
		p := new(big.Rat).SetFloat64(a)
		return p.Mul(p, new(big.Rat).SetFloat64(b)).Mul(p, new(big.Rat).SetFloat64(c))
	}
	exact := new(big.Rat)
	for k := range 3 {
		exact.Add(exact, product(m[0][k], m[1][(k+1)%3], m[2][(k+2)%3]))
		exact.Sub(exact, product(m[0][k], m[1][(k+2)%3], m[2][(k+1)%3]))
	}
	return forth - back, exact.Sign() > 0
}
