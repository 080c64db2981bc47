package partial

import (
	"context"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/refine"
	"meshmatch/solver/mesh"
)

// pass is the work on one pair of pieces.
type pass struct {
	edge   float64
	stages []stage
}

func schedule(effort shape.Effort) []pass {
	const growth = 0.7
	passes := []pass{
		{coarseEdge / 2, []stage{
			{rescues: 2, rounds: 14, reach: 0.04, stride: 2, joint: 2, normals: 0.03, curvatures: 0.025, guides: 0.02, growth: growth},
			{rounds: 10, reach: 0.02, stride: 3, joint: 2, normals: 0.015, curvatures: 0.015, growth: growth},
		}},
		{0, []stage{{rounds: 5, reach: 0.012, stride: 4, joint: 2, normals: 0.008, curvatures: 0.005, growth: growth}}},
	}
	if effort < shape.Normal {
		return passes[:1]
	}
	return passes
}

// Refine improves a map between the surfaces of two shapes, and finds the edge of their overlap.
// Outside the overlap a vertex has no image, before and after.
func Refine(ctx context.Context, a, b *shape.Shape, start shape.Map, options Options) (shape.Map, error) {
	full, err := shape.FullPair(ctx, a, b)
	if err != nil {
		return shape.Map{}, err
	}
	fine, err := finestPair(ctx, a, b, options.Effort)
	if err != nil {
		return shape.Map{}, err
	}
	ratio, _, err := ratios(ctx, fine, options)
	if err != nil {
		return shape.Map{}, err
	}
	scans, err := newScans(ctx, fine, ratio, options)
	if err != nil {
		return shape.Map{}, err
	}
	passes := schedule(options.Effort)
	progress := &meter{report: options.Progress, span: 1 / float64(len(passes))}
	m, on := start, full
	for _, p := range passes {
		f, err := scans.follow(ctx, m, on, p)
		if err != nil {
			return shape.Map{}, err
		}
		if !f.empty() {
			m, on = f.onLevels()
		}
		progress.advance(1)
	}
	if m, err = shape.Move(ctx, m, on, full); err != nil {
		return shape.Map{}, err
	}
	return m, refine.Untangle(ctx, full, m, options.Pins)
}

// follow starts a fit from a map between a pair of levels, and takes it through a pass.
func (both scans) follow(ctx context.Context, m shape.Map, on shape.Pair, p pass) (*fit, error) {
	pieces, err := both.pieces(ctx, p.edge)
	if err != nil {
		return nil, err
	}
	if m, err = shape.Move(ctx, m, on, shape.Pair{A: pieces[0].level, B: pieces[1].level}); err != nil {
		return nil, err
	}
	f, first := newFit(pieces), p.stages[0]
	f.pinned = true
	f.sides[0].adopt(m.AToB, first)
	f.sides[1].adopt(m.BToA, first)
	// A map on its own is rough, so the pieces first take their shape from it without matching.
	const settling = 4
	for i := 0; i < settling && !f.empty() && err == nil; i++ {
		err = f.both(ctx, func(s *side) { s.bend(first) })
	}
	first.rescues, first.rounds = 0, 1
	if err == nil {
		err = f.run(ctx, append([]stage{first}, p.stages...)...)
	}
	return f, err
}

// adopt makes the vertices with an image on real surface the overlap, and bends them to their images.
func (s *side) adopt(images []mesh.SurfacePoint, st stage) {
	for v, image := range images {
		if image.Exists() && s.inland[v] >= 0 && s.other.level.Value(s.other.inland, image) >= 0 {
			s.enter(v, image)
		} else {
			s.excluded[v] = true
		}
	}
	s.holdPins()
	for _, v := range s.queue {
		s.bent[v], s.free[v] = s.other.Position(s.images[v]), true
	}
	s.freed = append(s.freed, s.queue...)
	s.fitRotations(st)
	copy(s.ahead, s.bent)
	s.spread()
	s.trail()
}

func (f *fit) onLevels() (shape.Map, shape.Pair) {
	var images [2][]mesh.SurfacePoint
	for i, s := range f.sides {
		for v := range s.images {
			images[i] = append(images[i], s.image(v))
		}
	}
	return shape.Map{AToB: images[0], BToA: images[1]}, shape.Pair{A: f.sides[0].level, B: f.sides[1].level}
}

func (f *fit) onSurfaces(ctx context.Context) (shape.Map, error) {
	m, on := f.onLevels()
	full, err := shape.FullPair(ctx, on.A.Shape, on.B.Shape)
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Move(ctx, m, on, full)
}
