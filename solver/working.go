package solver

import (
	"context"
	"math"

	"meshmatch/internal/previews"
	"meshmatch/solver/internal/geometry/shape"
)

// mapping returns one map between any two levels.
type mapping func(context.Context, shape.Pair) (shape.Map, error)

// draft is a map between the working levels, which the estimate has yet to follow.
type draft struct {
	shape.Map
	on shape.Pair
}

// between returns the draft between any two levels.
func (d *draft) between(ctx context.Context, levels shape.Pair) (shape.Map, error) {
	return shape.Move(ctx, d.Map, d.on, levels)
}

// work makes a draft. Large surfaces are stood in for, unless they are cut: a rim is only exact on the surface itself.
func (m *match) work(ctx context.Context, compute func(on shape.Pair) (shape.Map, error)) error {
	faces := shape.WorkingFaces
	if m.a.Surface.Partial() || m.b.Surface.Partial() {
		faces = math.MaxInt
	}
	on, err := shape.LevelPair(ctx, m.a, m.b, faces)
	if err != nil {
		return err
	}
	computed, err := compute(on)
	if err != nil {
		return err
	}
	m.draft = &draft{computed, on}
	m.previewStage(ctx, m.draft.between)
	return nil
}

func (m *match) improvable() bool {
	return (m.draft != nil || m.estimate.AToB != nil) && (m.solved == nil || m.solved.Complete)
}

// improve makes a draft from the last one, or from the estimate.
func (m *match) improve(ctx context.Context, step func(on shape.Pair, start shape.Map) (shape.Map, error)) error {
	return m.work(ctx, func(on shape.Pair) (shape.Map, error) {
		if m.draft != nil {
			return step(on, m.draft.Map)
		}
		start, err := m.estimateBetween(ctx, on)
		if err != nil {
			return start, err
		}
		return step(on, start)
	})
}

func (m *match) estimateBetween(ctx context.Context, levels shape.Pair) (shape.Map, error) {
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Move(ctx, m.estimate, full, levels)
}

// lift makes the draft, if there is one, the estimate.
func (m *match) lift(ctx context.Context) error {
	if m.draft == nil {
		return nil
	}
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err == nil {
		m.estimate, err = m.draft.between(ctx, full)
	}
	m.draft = nil
	return err
}

// adopt makes a map between the surfaces the estimate, unless computing it failed.
func (m *match) adopt(ctx context.Context, estimate shape.Map, err error) error {
	if err == nil {
		m.estimate = estimate
		m.previewStage(ctx, m.estimateBetween)
	}
	return err
}

func (m *match) showsPreviews(ctx context.Context) bool {
	return m.progress.wanted() && previews.Wanted(ctx)
}

func (m *match) previewStage(ctx context.Context, between mapping) {
	// Carrying a map to the pieces is slow, so the search's own preview has to do.
	if m.showsPreviews(ctx) && !m.hasShell() {
		m.preview(ctx, between)
	}
}

func (m *match) preview(ctx context.Context, between mapping) {
	full, err := shape.FullPair(ctx, m.a, m.b)
	if err != nil {
		return
	}
	if onSurfaces, err := between(ctx, full); err == nil {
		if forward, backward, err := m.betweenModels(ctx, onSurfaces); err == nil {
			m.progress.preview(&Result{AToB: forward, BToA: backward})
		}
	}
}
