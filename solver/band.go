package solver

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// The radii are in local edge lengths. The band widens by itself where it holds no solution, which between like shapes is rare.
const bandRadius, narrowRadius = 1.8, 1.2

// Where the fitted map folds, a band holds no solution. Up to mostFacesToHide a level hides most folds; a finer one follows a bijection.
const mostFacesToHide = 2000

const mostWidenings, leastBandFaces = 4, 100

// solveBand solves the integer program near the estimate.
func (m *match) solveBand(ctx context.Context) error {
	if m.estimate.AToB == nil {
		return ctx.Err()
	}
	// Neither a small band nor a bijection keeps two cores busy.
	return parallel.Try(ctx, 2, func(task int) error {
		if task == 0 {
			return m.solveNear(ctx, m.faces())
		}
		if m.faces() <= mostFacesToHide {
			m.anticipateBijection(ctx)
		}
		return nil
	})
}

// solveNear tries the even levels, then one of B that suits the map, and then fewer faces, until the rounding succeeds.
func (m *match) solveNear(ctx context.Context, faces int) error {
	pair, guide, err := m.guidedLevels(ctx, faces)
	if err != nil {
		return err
	}
	// An energy of shapes, or a map that is read off the solution, needs the true geometry.
	mayWarp := m.Energy != EnergyElastic && !m.NoRefine
	own, widenings := pair.B.Source.Mesh == m.b.Surface.Mesh, mostWidenings
	// The user's own triangles are worth widening for, though only once where that takes many seconds.
	if mayWarp && !own {
		widenings = 0
	} else if mayWarp && len(pair.B.Mesh.Faces) > mostFacesToHide {
		widenings = 1
	}
	if err = m.solveAround(ctx, pair, guide, widenings); mayWarp && errors.Is(err, ilp.ErrStuck) {
		if own {
			m.warn("The rounding found no solution on B's own triangles, so the coarse B has as many new ones.")
		}
		if pair, guide, err = m.warpedLevels(ctx, pair, guide); err == nil {
			err = m.solveAround(ctx, pair, guide, mostWidenings)
		}
	}
	if !errors.Is(err, ilp.ErrStuck) {
		return err
	}
	faces = min(faces, max(len(pair.A.Mesh.Faces), len(pair.B.Mesh.Faces)))
	if faces <= leastBandFaces {
		return m.solveRemeshed(ctx)
	}
	return m.solveByWayOfFewer(ctx, pair, faces)
}

// solveByWayOfFewer solves a coarser level, and then tries a pair of levels and the even ones again near that solution.
// Unlike the estimate, it has no tear.
func (m *match) solveByWayOfFewer(ctx context.Context, pair shape.Pair, faces int) error {
	fewer := faces / 2
	if m.hasShell() {
		fewer = max(leastBandFaces, faces/4)
	}
	earlier := len(m.result.Warnings)
	m.warn("The rounding found no solution at %d faces, so it was tried at %d.", faces, fewer)
	if err := m.solveNear(ctx, fewer); err != nil || m.solved.remeshed {
		return err
	}
	even, err := shape.LevelPair(ctx, m.a, m.b, faces)
	if err != nil {
		return err
	}
	coarser := band.MapOf(m.solved.pair, m.solved.Pairs())
	for _, levels := range slices.Compact([]shape.Pair{pair, even}) {
		guide, err := shape.Move(ctx, coarser, m.solved.pair, levels)
		if err == nil {
			err = m.solveAround(ctx, levels, guide, mostWidenings)
		}
		if err == nil {
			m.result.Warnings = m.result.Warnings[:earlier]
		}
		if !errors.Is(err, ilp.ErrStuck) {
			return err
		}
	}
	return nil
}

func (m *match) solveAround(ctx context.Context, pair shape.Pair, guide shape.Map, widenings int) error {
	cost, err := m.bandCost(ctx, pair, guide)
	if err != nil {
		return err
	}
	// A shell only stands in for its model, so more faces of it are not worth a long wait.
	if m.hasShell() {
		widenings = min(widenings, 2)
	}
	return m.solve(ctx, pair, ilp.Problem{
		A: pair.A.Mesh, B: pair.B.Mesh, Cost: cost, Band: m.bandAround(pair, guide), Guessed: m.Energy != EnergyElastic, Widenings: widenings,
	})
}

// warpedLevels decimates B as it lies on A, so that its triangles are long where the map shortens them. No solution between
// even levels follows a short, thick neck onto a long, thin one: that takes more product triangles than both have faces.
func (m *match) warpedLevels(ctx context.Context, pair shape.Pair, guide shape.Map) (_ shape.Pair, _ shape.Map, err error) {
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return pair, guide, err
	}
	whole := m.followed(ctx, full, pair)
	if m.partial() {
		if whole, err = shape.Move(ctx, guide, pair, full); err != nil {
			return pair, guide, err
		}
	}
	// This share of its own form keeps some vertices on what the map crushes.
	const ownShare = 0.15
	positions := make([]r3.Vec, len(whole.BToA))
	for v, image := range whole.BToA {
		positions[v] = vec.AddScaled(full.A.Mesh.Position(image), ownShare, full.B.Mesh.Vertices[v])
	}
	warped := shape.New(m.b.Surface.Moved(positions))
	if full.B, err = warped.Full(ctx); err == nil {
		pair.B, err = warped.Remeshed(ctx, len(pair.B.Mesh.Faces))
	}
	if err == nil {
		guide, err = shape.Move(ctx, whole, full, pair)
	}
	return pair, guide, err
}

// solveRemeshed is the last resort, which cannot fail: it lays the triangles of A over B along the
// guide, and matches each to its copy.
func (m *match) solveRemeshed(ctx context.Context) error {
	pair, guide, err := m.guidedLevels(ctx, m.faces())
	if err != nil {
		return err
	}
	a := pair.A.Source.Mesh
	b, diagonal := &mesh.Mesh{Faces: a.Faces}, make(product.Band, len(a.Vertices))
	for v, image := range guide.AToB {
		b.Vertices, diagonal[v] = append(b.Vertices, pair.B.Source.Mesh.Position(image)), []int32{int32(v)}
	}
	stretchOnly := energy.Descriptor{Pair: func(_, _ int32) float32 { return 0 }, Stretch: 1}.Cost(a, b)
	outcome, err := ilp.Solve(ctx, ilp.Problem{A: a, B: b, Band: diagonal, Cost: stretchOnly}, ilp.Plan{})
	if err != nil {
		return err
	}
	m.solved = &solvedLevel{Outcome: outcome, pair: pair, scope: BoundBand, a: a, b: b, remeshed: true}
	m.doubt(VerdictCheck, "The rounding found no solution between the decimated meshes. The coarse B is A's triangles laid along the map, so its consistency says nothing of the map's quality.")
	return nil
}

func (m *match) guidedLevels(ctx context.Context, faces int) (pair shape.Pair, guide shape.Map, err error) {
	if pair, err = shape.LevelPair(ctx, m.a, m.b, faces); err == nil {
		guide, err = m.guideOn(ctx, pair)
	}
	return pair, guide, err
}

// guideOn returns the estimate between a pair of levels.
func (m *match) guideOn(ctx context.Context, pair shape.Pair) (shape.Map, error) {
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return shape.Map{}, err
	}
	guide, err := shape.Move(ctx, m.followed(ctx, full, pair), full, pair)
	if err != nil || !m.partial() {
		return guide, err
	}
	return band.Complete(ctx, pair, guide)
}

// followed returns the map between the surfaces that a band on some levels follows.
func (m *match) followed(ctx context.Context, full, levels shape.Pair) shape.Map {
	if min(m.faces(), len(levels.A.Mesh.Faces)) > mostFacesToHide && !m.partial() && !m.hasShell() && !m.NoRefine {
		if built, err := m.bijection(ctx, m.estimate); err == nil {
			return built.Map(full.A.Mesh, full.B.Mesh)
		}
	}
	return m.estimate
}
