package solver

import (
	"context"
	"fmt"
	"slices"

	"meshmatch/solver/internal/ilp"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/prepare"
	"meshmatch/solver/internal/shape"
	"meshmatch/solver/mesh"
)

// InitialFace returns the face at which the rounding of a match with these options starts, if the shape is
// the one with fewer faces: by the paper's rule, the most regular triangle in a flat region of the decimated mesh.
func InitialFace(ctx context.Context, s *Shape, options Options) (int, error) {
	if err := options.check(); err != nil {
		return 0, err
	}
	level, err := s.surface.Level(ctx, options.faces())
	if err != nil {
		return 0, err
	}
	for _, face := range ilp.RegularFaces(level.Mesh, level.Hole) {
		if p := s.surface.PointToInput(level.OnSurface(prepare.MiddleOf(face))); p.Exists() {
			return p.Face, nil
		}
	}
	return s.surface.InputFace(0), nil
}

// Partners returns the faces of B that a face of A could match as the initial triangle, best first.
// They are ranked by min-marginal in the dense integer program of the coarse level.
func Partners(ctx context.Context, a, b *Shape, faceA int, options Options) ([]Partner, error) {
	const mostPartners = 12
	ctx = parallel.WithThreads(ctx, options.Threads)
	options.Seed, options.Faces = &Seed{FaceA: faceA, FaceB: -1}, min(options.faces(), denseFaces)
	m, err := newMatch(ctx, a, b, options)
	if err != nil {
		return nil, err
	}
	pair, problem, err := m.denseProblem(ctx, options.Faces)
	if err != nil {
		return nil, err
	}
	relaxation, err := ilp.Relax(ctx, problem)
	if err != nil {
		return nil, err
	}
	onLevel := pair.A.Source.OnLevel(m.a.Surface.PointFromInput(prepare.MiddleOf(faceA)))
	var partners []Partner
	var seen []int32
	ranked := relaxation.Partners(onLevel.Face)
	for _, partner := range ranked {
		// The same weights, at the corners that the product triangle pairs, give the place on B.
		image := mesh.SurfacePoint{Face: int(partner.FaceB)}
		for k, vertex := range partner.B {
			image.Weights[slices.Index(pair.B.Mesh.Faces[image.Face][:], int(vertex))] = onLevel.Weights[k]
		}
		image = m.b.Surface.PointToInput(pair.B.Source.OnSurface(image))
		if image.Exists() && len(partners) < mostPartners && !slices.Contains(seen, partner.FaceB) {
			seen = append(seen, partner.FaceB)
			partners = append(partners, Partner{Face: image.Face, MinMarginal: partner.MinMarginal})
		}
	}
	for i := len(partners) - 1; i >= 0; i-- {
		partners[i].MinMarginal -= partners[0].MinMarginal
	}
	return partners, nil
}

// placeSeed checks the initial triangle. With a partner it also acts as a pin, or the
// rest of the match would ignore it and only bend towards it in its last few triangles.
func (m *match) placeSeed() error {
	if m.Seed == nil {
		return nil
	}
	onA, err := placeFace(m.inputA, m.a, m.Seed.FaceA, "A")
	if err != nil || m.Seed.FaceB < 0 {
		return err
	}
	onB, err := placeFace(m.inputB, m.b, m.Seed.FaceB, "B")
	m.pins = append(m.pins, shape.Pin{A: onA, B: onB})
	return err
}

func placeFace(s *Shape, matched *shape.Shape, face int, side string) (mesh.SurfacePoint, error) {
	if face < 0 || face >= len(s.input.Faces) {
		return mesh.Nowhere(), fmt.Errorf("the initial triangle names face %d of %s, which has faces 0 to %d: pick another", face, side, len(s.input.Faces)-1)
	}
	p := matched.Surface.PointFromInput(prepare.MiddleOf(face))
	if !p.Exists() || matched.Surface.Hole[p.Face] >= 0 {
		return p, fmt.Errorf("the initial triangle lies in a part of %s that is marked as a hole: pick another", side)
	}
	return p, nil
}

// seedOn returns the initial triangle in the faces of a pair of levels.
func (m *match) seedOn(pair shape.Pair) *ilp.Seed {
	if m.Seed == nil {
		return nil
	}
	faceOn := func(level *shape.Level, face int) int {
		return level.Source.OnLevel(level.Shape.Surface.PointFromInput(prepare.MiddleOf(face))).Face
	}
	seed := &ilp.Seed{FaceA: faceOn(pair.A, m.Seed.FaceA), FaceB: -1}
	if m.Seed.FaceB >= 0 {
		seed.FaceB = faceOn(pair.B, m.Seed.FaceB)
	}
	return seed
}
