package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/program/verify"
	"meshmatch/solver/internal/search/refine"
)

// finish verifies the solution, and puts it and the map into the user's own numbering.
func (m *match) finish(ctx context.Context) error {
	if err := m.ensureSolution(ctx); err != nil {
		return err
	}
	if m.NoRefine && m.solved.scope == BoundBand && !m.solved.remeshed {
		if err := m.carry(ctx); err != nil {
			return err
		}
	}
	if err := m.reportSolution(); err != nil {
		return err
	}
	if m.LP != nil {
		if err := m.solved.WriteLP(ctx, m.LP); err != nil {
			return fmt.Errorf("writing the integer program: %w", err)
		}
	}
	if err := m.sketchAnswers(ctx); err != nil {
		return err
	}
	return m.reportMap(ctx)
}

// ensureSolution solves a small band if the time limit, or a failed dense level, has left no solution.
func (m *match) ensureSolution(ctx context.Context) error {
	if m.solved != nil {
		return nil
	}
	if m.estimate.AToB == nil {
		m.Quality = QualityDraft
		if err := cmp.Or(m.propose(ctx), m.lift(ctx)); err != nil {
			return err
		}
	}
	faces := min(m.faces(), denseFaces)
	if m.deadline.IsZero() {
		return m.solveNear(ctx, faces)
	}
	const grace = time.Second
	limited, cancel := context.WithTimeout(ctx, max(0, time.Until(m.deadline))+grace)
	defer cancel()
	switch err := m.solveNear(limited, faces); {
	case ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded):
		return err
	case m.solved == nil:
		return m.solveRemeshed(ctx)
	}
	return nil
}

func (m *match) reportSolution() error {
	solved, r := m.solved, &m.result
	r.Coarse = Coarse{A: solved.a, B: solved.b}
	triangles := make([]verify.Triangle, len(solved.Triangles))
	for i, t := range solved.Triangles {
		for k := range 3 {
			triangles[i].A[k], triangles[i].B[k] = int(t.A[k]), int(t.B[k])
		}
		r.Coarse.Triangles = append(r.Coarse.Triangles, ProductTriangle{A: triangles[i].A, B: triangles[i].B, Energy: solved.Energies[i]})
	}
	r.Energy, r.LowerBound, r.BoundScope, r.Variables = solved.Energy, solved.Bound, solved.scope, solved.Variables()
	broken := verify.Check(solved.a.Faces, solved.b.Faces, triangles)
	r.Consistent = broken == nil
	if !r.Consistent && solved.Complete {
		return fmt.Errorf("the solver made a solution that is not consistent (%w): please report this with both meshes", broken)
	}
	if !r.Consistent {
		m.doubt(VerdictPoor, "The solution is incomplete and not consistent: %v. The baseline stops when no variable is above 0.5; the fast method does not.", broken)
	}
	return nil
}

// excess is the estimate without what only one shape has, and the share of each shape that this is.
type excess struct {
	trimmed shape.Map
	shares  [2]float64
}

// findExcess looks once, when the estimate is final. It finds none where limbs were glued,
// as a crushed one more likely hangs on a seam that was not found.
func (m *match) findExcess(ctx context.Context) (excess, error) {
	if m.excess != nil {
		return *m.excess, nil
	}
	found, err := excess{trimmed: m.estimate}, ctx.Err()
	if m.scans != nil && !m.NoRefine && !m.asksOneToOne() && m.unglued == [2]bool{} {
		found.trimmed, found.shares, err = refine.WithoutExcess(ctx, m.scans, m.estimate)
	}
	if err == nil {
		m.excess = &found
	}
	return found, err
}

// dropExcess takes the partner from what only one shape has. It comes last, as the integer program covers all surface.
func (m *match) dropExcess(ctx context.Context) error {
	found, err := m.findExcess(ctx)
	if err != nil {
		return err
	}
	shares := found.shares
	const alike = 3
	if shares[0] > 0 && max(shares[0], shares[1]) < alike*min(shares[0], shares[1]) {
		m.doubt(VerdictCheck, "Each shape has a part that is crushed onto the other. If the two belong together, set a pin on their tips.")
		return nil
	}
	m.estimate = found.trimmed
	for side, share := range shares {
		if share > 0 {
			m.warn("About %.0f%% of %c sticks out where %c has nothing like it, and is left without a partner. To match it, set a pin on its tip.", math.Ceil(100*share), "AB"[side], "BA"[side])
		}
	}
	return nil
}

func (m *match) reportMap(ctx context.Context) error {
	if err := m.dropExcess(ctx); err != nil {
		return err
	}
	measures, err := refine.Measure(ctx, m.a, m.b, m.estimate)
	if err != nil {
		return err
	}
	r := &m.result
	if r.AToB, r.BToA, err = m.betweenModels(ctx, m.estimate); err != nil {
		return err
	}
	r.ConfidenceA, r.ConfidenceB = m.sides[0].Values(measures.ConfidenceA, r.AToB), m.sides[1].Values(measures.ConfidenceB, r.BToA)
	r.Measures = Measures{Folded: measures.Folded, RoundTrip: measures.RoundTrip, Stretch: measures.Stretch}
	if m.copy != nil {
		m.reportCopy()
	}
	m.judgeMap()
	return nil
}
