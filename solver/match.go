// Package solver finds which point of one triangle mesh is which point of another.
//
// It solves the integer program of Roetzer, Swoboda, Cremers and Bernard, "A Scalable Combinatorial
// Solver for Elastic Geometrically Consistent 3D Shape Matching" (CVPR 2022), whose solutions keep
// neighbours together and cannot mirror. The same input and options give the same result on any
// number of threads, unless a time limit ends the match.
package solver

import (
	"cmp"
	"context"
	"errors"
	"time"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// Match matches two meshes. They need not be closed or manifold, and are not changed.
// After a cancel it returns the context's error.
func Match(ctx context.Context, a, b *mesh.Mesh, options Options) (*Result, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	ctx = parallel.WithThreads(ctx, options.Threads)
	shapeA, shapeB, err := shape.Both(ctx, a, b, func(m *mesh.Mesh) (*Shape, error) { return Prepare(ctx, m, Marks{}) })
	if err != nil {
		return nil, err
	}
	return MatchShapes(ctx, shapeA, shapeB, options)
}

// MatchShapes is Match for prepared meshes. It honours their marks, and reuses what earlier matches computed.
func MatchShapes(ctx context.Context, a, b *Shape, options Options) (*Result, error) {
	ctx = parallel.WithThreads(ctx, options.Threads)
	whole, err := newWholeMatch(ctx, a, b, options)
	if err != nil {
		return nil, err
	}
	return whole.run(ctx)
}

// match is the state that the stages pass on while they match one body of A with one of B.
type match struct {
	Options
	models         [2]*Shape
	inputA, inputB *body
	// a and b are the surfaces that are matched, at equal genus, and sides the ways between them and the models.
	a, b  *shape.Shape
	sides [2]assembly.Side
	// turned and unglued say how each body is read.
	turned, unglued [2]bool
	// copy is the exact map, if B is A itself.
	copy *assembly.Copy
	// guidance holds the pins and curves between the models.
	guidance []modelPin
	// pins lie on those surfaces. They include the initial triangle if it has a partner.
	pins []shape.Pin
	// seed is the initial triangle on them. Its partner may not exist.
	seed     *shape.Pin
	deadline time.Time
	progress *reporter

	// answers are the maps of those that were weighed.
	answers []mapping
	// estimate is the best map between the surfaces so far, unless there is a draft.
	estimate shape.Map
	draft    *draft
	// scans are the shapes as the search measured them, if there was one.
	scans *fit.Scans
	// clear says that the search's answer is as good as that between like bodies, and vague that it is a part that fits little better than by chance.
	clear, vague bool
	// solved is the finest solution of the integer program so far.
	solved *solvedLevel
	excess *excess
	proved proved
	result Result
}

// stage is one step of a match.
type stage struct {
	name string
	// weight is its usual share of the time.
	weight float64
	run    func(ctx context.Context) error
	// essential stages run to their end even when the time limit has passed.
	essential bool
	// drafts says that the stage needs no map between the surfaces themselves.
	drafts bool
}

// stages lists the steps for the match's options.
func (m *match) stages() []stage {
	var stages []stage
	switch {
	case m.copy != nil:
		stages = []stage{{name: "Comparing triangulations", weight: 0.1, run: m.adoptCopy, essential: true}}
	case m.oneLevel():
		stages = []stage{{name: "Solving the integer program", weight: 10, run: m.solveDense}}
	case m.Energy == EnergyElastic:
		stages = []stage{{name: "Matching coarse shapes", weight: 4, run: m.solveDense}}
	default:
		stages = []stage{{name: "Matching coarse shapes", weight: 4, run: m.propose, essential: true}}
	}
	if !m.NoRefine && m.copy == nil {
		stages = append(stages, stage{name: "Refining the map", weight: 3, run: m.refine, drafts: true},
			stage{name: "Fitting small features", weight: 1, run: m.fitDetail, drafts: true})
	}
	if !m.oneLevel() && m.mayBeIdentical() {
		stages = append(stages, stage{name: "Comparing triangulations", weight: 0.1, run: m.preferIdentical})
	}
	if !m.oneLevel() {
		stages = append(stages, stage{name: "Solving the integer program", weight: 3 + float64(m.faces())/500, run: m.solveBand})
	}
	stages = append(stages, stage{name: "Checking the result", weight: 0.2, run: m.finish, essential: true})
	return append(stages, m.oneToOneStages()...)
}

// run takes the progress from one fraction to another.
func (m *match) run(ctx context.Context, stages []stage, from, to float64) error {
	limited := ctx
	if !m.deadline.IsZero() {
		var cancel context.CancelFunc
		limited, cancel = context.WithDeadline(ctx, m.deadline)
		defer cancel()
	}
	total, done := 0.0, 0.0
	for _, s := range stages {
		total += s.weight
	}
	for _, s := range stages {
		start := time.Now()
		m.progress.begin(s.name, from+(to-from)*done/total, to-(to-from)*(1-(done+s.weight)/total))
		if !s.drafts {
			if err := m.lift(ctx); err != nil {
				return err
			}
		}
		var err error
		if s.essential {
			err = s.run(ctx)
		} else if err = s.run(limited); errors.Is(err, context.DeadlineExceeded) {
			m.doubt(VerdictCheck, "The time limit ended the stage %q early. Raise the limit for a better result.", s.name)
			err = nil
		}
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		done += s.weight
		m.result.Stages = append(m.result.Stages, StageTime{Name: s.name, Seconds: time.Since(start).Seconds()})
	}
	m.progress.advance(1)
	return nil
}
