package solver

import (
	"context"
	"errors"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/band"
	"meshmatch/solver/internal/program/ilp"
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
		m.solved = &solvedLevel{Outcome: outcome, pair: pair, scope: scope, a: pair.A.Source.Mesh, b: m.onB(pair.B)}
		m.progress.solving(firstShare, 1, outcome.Bound, outcome.Energy)
	}
	return err
}

// onB returns the mesh of a level of B where it lies on the surface, even if the level was made from a warped copy.
func (m *match) onB(l *shape.Level) *mesh.Mesh {
	if l.Shape == m.b {
		return l.Source.Mesh
	}
	placed := &mesh.Mesh{Faces: l.Mesh.Faces}
	for _, p := range l.Source.ToSurface {
		placed.Vertices = append(placed.Vertices, m.b.Surface.Mesh.Position(p))
	}
	return placed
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
