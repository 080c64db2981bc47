// Package refine turns a rough map into an accurate and smooth one at full resolution.
package refine

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
)

// Refine improves a map between the surfaces of two shapes, or the working levels of complete ones, and finds the edge of their overlap.
// Outside the overlap a vertex has no image, before and after.
// It tells report, if not nil, the share of the work that is done.
// A vague map fits too ill to place a rim, so rims that miss each other by more are still taken to meet.
func Refine(ctx context.Context, scans *fit.Scans, full shape.Pair, start shape.Map, vague bool, report func(fraction float64)) (shape.Map, error) {
	a, b := scans.Shapes()
	like, err := likenessOf(ctx, full, start)
	if err != nil {
		return shape.Map{}, err
	}
	m, on := start, full
	if scans.Cut(a, b) {
		on = scans.Levels()
		if m, err = shape.Move(ctx, m, full, on); err != nil {
			return shape.Map{}, err
		}
		scans, m = scans.FindOpenings(m, like.strip(vague))
	}
	passes := schedule(a, b, scans.Given, like)
	progress := newMeter(passes, report)
	for _, p := range passes {
		pieces, err := scans.Pieces(ctx, p.faces)
		if err != nil {
			return shape.Map{}, err
		}
		moved, err := shape.Move(ctx, m, on, pieces.Levels())
		if err != nil {
			return shape.Map{}, err
		}
		f := fit.FromMap(pieces, moved)
		if err := f.Run(ctx, p.stages, func() { progress.advance(p.faces) }); err != nil {
			return shape.Map{}, err
		}
		if !f.Empty() {
			m, on = f.Map(), pieces.Levels()
		}
	}
	if m, err = shape.Move(ctx, m, on, full); err != nil {
		return shape.Map{}, err
	}
	err = Untangle(ctx, full, m, full.Pins(scans.Pins))
	for side, d := range [2]*direction{forwardOf(full, m), backwardOf(full, m)} {
		d.keepOnRims(func(hole int) bool { return scans.Opening(1-side, hole) })
	}
	return m, err
}

// meter reports progress by the faces that the rounds have visited.
type meter struct {
	done, total int
	report      func(fraction float64)
}

func newMeter(passes []pass, report func(fraction float64)) *meter {
	m := &meter{report: report}
	for _, p := range passes {
		for _, stage := range p.stages {
			m.total += p.faces * stage.Rounds
		}
	}
	return m
}

func (m *meter) advance(faces int) {
	if m.done += faces; m.report != nil {
		m.report(float64(m.done) / float64(m.total))
	}
}
