package solver

import (
	"context"
	"errors"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/search/guide"
	"meshmatch/solver/mesh"
)

// Correct bends the maps of an earlier result until they meet the pins and curves of the options, in milliseconds.
// It shows what new guidance will do while a match with it is still to come: of its result only AToB and BToA are set.
// Overturns says that some guidance lies too far from the earlier maps for a local change, so that the match will find another answer.
func Correct(ctx context.Context, a, b *Shape, earlier *Result, options Options) (corrected *Result, overturns bool, err error) {
	const greatestStrain = 0.2
	if len(earlier.AToB) != len(a.input.Vertices) || len(earlier.BToA) != len(b.input.Vertices) {
		return nil, false, errors.New("the maps to correct belong to other meshes")
	}
	ctx = parallel.WithThreads(ctx, options.Threads)
	// With no guidance yet, this makes the first correction as quick as the others.
	if _, _, err := guideModels(ctx, a, b); err != nil {
		return nil, false, err
	}
	pins, err := options.modelPins(ctx, a, b)
	if err != nil {
		return nil, false, err
	}
	corrected = &Result{AToB: earlier.AToB, BToA: earlier.BToA}
	strain, err := meetGuidance(ctx, corrected, a, b, pins, nil)
	return corrected, strain > greatestStrain, err
}

// meetGuidance replaces the maps of a result by ones that meet the pins, and lay some holes rim to rim. It returns how far off the worst was, over √area.
func meetGuidance(ctx context.Context, r *Result, a, b *Shape, guidance []modelPin, rims []HolePair) (strain float64, err error) {
	if len(guidance)+len(rims) == 0 {
		return 0, nil
	}
	onA, onB, err := guideModels(ctx, a, b)
	if err != nil {
		return 0, err
	}
	var pins, alongCurves []shape.Pin
	for _, pair := range rims {
		alongCurves = append(alongCurves, guide.AroundRims(onA, onB, r.AToB, a.Info().Holes[pair.A].Loop, b.Info().Holes[pair.B].Loop)...)
	}
	for _, pin := range guidance {
		switch points := (shape.Pin{A: pin.ends[0].point, B: pin.ends[1].point}); {
		case !points.A.Exists() || !points.B.Exists():
		case pin.onCurve:
			alongCurves = append(alongCurves, points)
		default:
			pins = append(pins, points)
		}
	}
	corrected, strain, err := guide.Correct(ctx, onA, onB, shape.Map{AToB: r.AToB, BToA: r.BToA}, pins, alongCurves)
	if err != nil {
		return 0, err
	}
	r.AToB, r.BToA = corrected.AToB, corrected.BToA
	for _, pin := range guidance {
		pin.meetAtVertices(0, a.input, r.AToB)
		pin.meetAtVertices(1, b.input, r.BToA)
	}
	return strain, nil
}

// meetAtVertices gives a pin's partner to every vertex at the place of its end, whether a face uses that vertex or not.
func (p modelPin) meetAtVertices(side int, source *mesh.Mesh, images []mesh.SurfacePoint) {
	end, partner := p.ends[side], p.ends[1-side].point
	if p.onCurve || !end.onVertex || !partner.Exists() {
		return
	}
	for v, position := range source.Vertices {
		if position == source.Vertices[end.vertex] {
			images[v] = partner
		}
	}
}

func guideModels(ctx context.Context, a, b *Shape) (onA, onB *guide.Model, err error) {
	return shape.Both(ctx, a, b, func(s *Shape) (*guide.Model, error) {
		return s.guideModel.Get(ctx, func() (*guide.Model, error) { return guide.NewModel(ctx, s.assembly) })
	})
}
