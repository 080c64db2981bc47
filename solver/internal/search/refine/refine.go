// Package refine turns a rough map into an accurate and smooth one at full resolution.
package refine

import (
	"context"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

// Refine improves a map between the surfaces of two shapes, and finds the edge of their overlap. Outside the overlap
// a vertex has no image, before and after. It tells report, if not nil, the share of the work that is done.
func Refine(ctx context.Context, scans *fit.Scans, start shape.Map, report func(fraction float64)) (shape.Map, error) {
	a, b := scans.Shapes()
	full, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return shape.Map{}, err
	}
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
		scans, m = scans.FindOpenings(m, like.strip())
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
	err = Untangle(ctx, full, m, scans.Pins)
	keepOnRims(scans, 0, full, m.AToB)
	keepOnRims(scans, 1, full.Reversed(), m.BToA)
	return m, err
}

// nearRim is about how exactly the fit places a point, over √area.
const nearRim = 0.006

// keepOnRims moves the images of real vertices to the rim of the hole that they lie in, if that
// is an opening, or if they are so near that the fit cannot tell on which side they belong.
func keepOnRims(scans *fit.Scans, side int, pair shape.Pair, images []mesh.SurfacePoint) {
	onto := pair.B.Shape.Surface
	near := nearRim * math.Sqrt(onto.RealArea())
	for v, image := range images {
		if !image.Exists() || onto.Hole[image.Face] < 0 || pair.A.Source.Hole[pair.A.Points[v].Face] >= 0 {
			continue
		}
		place := onto.Mesh.Position(image)
		if rim := onto.NearestReal(place); scans.Opening(1-side, onto.Hole[image.Face]) || r3.Norm(r3.Sub(onto.Mesh.Position(rim), place)) < near {
			images[v] = rim
		}
	}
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
