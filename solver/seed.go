package solver

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"meshmatch/solver/internal/geometry/assembly"
	"meshmatch/solver/internal/geometry/prepare"
	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/program/ilp"
	"meshmatch/solver/mesh"
)

// InitialFace returns the face at which the rounding of a match with these options starts, if the shape is
// the one with fewer faces: by the paper's rule, the most regular triangle in a flat region of the decimated mesh.
func InitialFace(ctx context.Context, s *Shape, options Options) (int, error) {
	if err := options.check(); err != nil {
		return 0, err
	}
	side := assembly.Side{Body: s.bodies[0].Body, Matched: s.bodies[0].Surface}
	level, err := side.Matched.Level(ctx, options.faces())
	if err != nil {
		return 0, err
	}
	for _, face := range ilp.RegularFaces(level.Mesh, level.Hole) {
		if p := side.ToModel(level.OnSurface(prepare.MiddleOf(face))); p.Exists() {
			return p.Face, nil
		}
	}
	return side.ToModel(prepare.MiddleOf(0)).Face, nil
}

// Partners returns the faces of B that a face of A could match as the initial triangle, best first.
// They are ranked by min-marginal in the dense integer program of the coarse level.
func Partners(ctx context.Context, a, b *Shape, faceA int, options Options) ([]Partner, error) {
	const mostPartners = 12
	ctx = parallel.WithThreads(ctx, options.Threads)
	options.Seed, options.Faces = &Seed{FaceA: faceA, FaceB: -1}, min(options.faces(), denseFaces)
	whole, err := newWholeMatch(ctx, a, b, options)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(whole.matches, func(m *match) bool { return m.seed != nil })
	if i < 0 {
		return nil, errors.New("the initial triangle lies on a separate body of A that has no partner: pick another, or pin that body")
	}
	m := whole.matches[i]
	pair, problem, err := m.denseProblem(ctx, options.Faces)
	if err != nil {
		return nil, err
	}
	relaxation, err := ilp.Relax(ctx, problem)
	if err != nil {
		return nil, err
	}
	onLevel := pair.A.Source.OnLevel(m.seed.A)
	var partners []Partner
	var seen []int32
	ranked := relaxation.Partners(onLevel.Face)
	for _, partner := range ranked {
		// The same weights, at the corners that the product triangle pairs, give the place on B.
		image := mesh.SurfacePoint{Face: int(partner.FaceB)}
		for k, vertex := range partner.B {
			image.Weights[slices.Index(pair.B.Mesh.Faces[image.Face][:], int(vertex))] = onLevel.Weights[k]
		}
		image = m.sides[1].ToModel(pair.B.Source.OnSurface(image))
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

func (o *Options) checkSeed(a, b *Shape) error {
	if o.Seed == nil {
		return nil
	}
	if err := a.checkSeed(o.Seed.FaceA, "A"); err != nil || o.Seed.FaceB < 0 {
		return err
	}
	return b.checkSeed(o.Seed.FaceB, "B")
}

func (s *Shape) checkSeed(face int, side string) error {
	if face < 0 || face >= len(s.input.Faces) {
		return fmt.Errorf("the initial triangle names face %d of %s, which has faces 0 to %d: pick another", face, side, len(s.input.Faces)-1)
	}
	b := s.bodyOf(face)
	if b == nil {
		return fmt.Errorf("the initial triangle lies on a part of %s that is left out of the match: pick another", side)
	}
	if p := b.PlaceFace(face); !p.Exists() || b.Surface.Hole[p.Face] >= 0 {
		return fmt.Errorf("the initial triangle lies in a part of %s that is marked as a hole: pick another", side)
	}
	return nil
}

// placeSeed finds the initial triangle, if it lies on this body of A. With a partner it also acts as a pin,
// or the rest of the match would ignore it and only bend towards it in its last few triangles.
func (m *match) placeSeed() {
	if m.Seed == nil || m.inputA.BodyOf(m.inputA.PartOf(m.Seed.FaceA)) != m.inputA.Body {
		return
	}
	m.seed = &shape.Pin{A: m.inputA.PlaceFace(m.Seed.FaceA), B: mesh.Nowhere()}
	if m.Seed.FaceB >= 0 {
		m.seed.B = m.inputB.PlaceFace(m.Seed.FaceB)
		m.pins = append(m.pins, *m.seed)
	}
}

// seedOn returns the initial triangle in the faces of a pair of levels.
func (m *match) seedOn(pair shape.Pair) *ilp.Seed {
	if m.seed == nil {
		return nil
	}
	return &ilp.Seed{FaceA: pair.A.Source.OnLevel(m.seed.A).Face, FaceB: pair.B.Source.OnLevel(m.seed.B).Face}
}
