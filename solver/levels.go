package solver

import (
	"context"
	"errors"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/energy"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/internal/program/product"
	"meshmatch/solver/mesh"
)

// solvedLevel is an outcome of the integer program, with the levels that it was solved on.
type solvedLevel struct {
	*ilp.Outcome
	pair  shape.Pair
	scope BoundScope
	// a and b are the meshes of the integer program, in the inputs' coordinates.
	a, b *mesh.Mesh
	// remeshed says that b is not the mesh of pair.B, but has the triangles of a.
	remeshed bool
}

// bandRadius is in local edge lengths. The band widens by itself where it holds no solution.
const bandRadius = 1.8

// Where the fitted map folds, a band holds no solution. Up to mostFacesToHide a level hides most folds; a finer one follows a bijection.
const mostFacesToHide = 2000

func (m *match) denseProblem(ctx context.Context, faces int) (shape.Pair, ilp.Problem, error) {
	pair, err := shape.LevelPair(ctx, m.a, m.b, faces)
	if err != nil {
		return pair, ilp.Problem{}, err
	}
	cost, err := m.denseCost(ctx, pair)
	return pair, ilp.Problem{A: pair.A.Mesh, B: pair.B.Mesh, Cost: m.pricePatches(cost, pair)}, err
}

// solveDense solves the integer program over the whole product space, and reads the estimate off it.
func (m *match) solveDense(ctx context.Context) error {
	faces := denseFaces
	if m.oneLevel() {
		faces = m.faces()
	}
	pair, problem, err := m.denseProblem(ctx, faces)
	if err != nil {
		return err
	}
	err = m.solve(ctx, pair, problem)
	if errors.Is(err, ilp.ErrStuck) {
		m.warn("The rounding found no solution over the whole product space, so it was solved in a band.")
		return nil
	}
	if m.solved == nil || errors.Is(err, context.Canceled) {
		return err
	}
	// Past the time limit the solution still stands, and the map must follow it.
	return errors.Join(err, m.carry(context.WithoutCancel(ctx)))
}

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

// solveNear lowers the faces until the rounding succeeds.
func (m *match) solveNear(ctx context.Context, faces int) error {
	pair, guide, err := m.guidedLevels(ctx, faces)
	if err != nil {
		return err
	}
	cost, err := m.bandCost(ctx, pair, guide)
	if err != nil {
		return err
	}
	problem := ilp.Problem{A: pair.A.Mesh, B: pair.B.Mesh, Cost: cost, Band: m.bandAround(pair, guide), Guessed: m.Energy != EnergyElastic}
	// A shell only stands in for its model, so more faces of it are not worth a long wait.
	problem.Hasty = m.hasShell()
	if err = m.solve(ctx, pair, problem); !errors.Is(err, ilp.ErrStuck) {
		return err
	}
	const leastBandFaces = 100
	faces = min(faces, max(len(pair.A.Mesh.Faces), len(pair.B.Mesh.Faces)))
	if faces <= leastBandFaces {
		return m.solveRemeshed(ctx)
	}
	fewer := faces / 2
	if problem.Hasty {
		fewer = max(leastBandFaces, faces/4)
	}
	m.warn("The rounding found no solution at %d faces, so it was tried at %d.", faces, fewer)
	return m.solveNear(ctx, fewer)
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
	estimate := m.estimate
	if m.faces() > mostFacesToHide && len(pair.A.Mesh.Faces) > mostFacesToHide && !m.partial() && !m.hasShell() && !m.NoRefine {
		if built, err := m.bijection(ctx, estimate); err == nil {
			estimate = built.Map(full.A.Mesh, full.B.Mesh)
		}
	}
	guide, err := shape.Move(ctx, estimate, full, pair)
	if err != nil || !m.partial() {
		return guide, err
	}
	return band.Complete(ctx, pair, guide)
}

// solve runs the chosen method on one problem. It keeps a solution that was found before the context ended.
func (m *match) solve(ctx context.Context, pair shape.Pair, problem ilp.Problem) error {
	problem.HoleA, problem.HoleB = pair.A.Source.Hole, pair.B.Source.Hole
	plan := ilp.Plan{Seed: m.seedOn(pair), Effort: ilp.Brief}
	scope := BoundBand
	if problem.Band == nil {
		scope = BoundFull
	}
	if problem.Band == nil && m.oneLevel() {
		plan.Effort = byQuality(m.Quality, ilp.Brief, ilp.Thorough, ilp.Thorough)
		if _, limited := ctx.Deadline(); limited && m.TimeLimit > 0 {
			plan.Effort = ilp.Unlimited
		}
	}
	firstShare := map[BoundScope]float64{BoundBand: 0.3, BoundFull: 0.8}[scope]
	if m.progress.wanted() {
		plan.Progress = func(fraction, bound, energy float64) { m.progress.solving(firstShare, fraction, bound, energy) }
	}
	method := map[Method]ilp.Method{MethodFast: ilp.Solve, MethodPaper: ilp.SolveAsPublished, MethodLPRounding: ilp.SolveByThreshold}[m.method()]
	if problem.Band != nil {
		method = ilp.Solve
	}
	outcome, err := method(ctx, problem, plan)
	if outcome != nil {
		m.solved = &solvedLevel{Outcome: outcome, pair: pair, scope: scope, a: pair.A.Source.Mesh, b: pair.B.Source.Mesh}
		m.progress.solving(firstShare, 1, outcome.Bound, outcome.Energy)
	}
	return err
}

// carry replaces the estimate by the solution of the integer program, taken to full resolution.
func (m *match) carry(ctx context.Context) error {
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return err
	}
	carried, err := m.withinOverlap(shape.Move(ctx, band.MapOf(m.solved.pair, m.solved.Pairs()), m.solved.pair, full))
	return m.adopt(ctx, carried, err)
}
