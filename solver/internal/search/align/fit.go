// Package align improves a map by bending each of two shapes onto the other,
// in turn with matching each vertex to the point that it then lies closest to.
package align

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/parallel"
)

// Stage is a number of rounds of bending and matching with the same settings.
type Stage struct {
	Stiffness
	Rounds int
	// Settle is the number of bending steps before the first matching.
	Settle int
	// Normals is the distance that a unit of difference between normals counts as.
	Normals float64
	// Features scales the functions that should agree at matched points.
	Features float64
	// Momentum is the share of a round's movement that the next round repeats.
	Momentum float64
}

// Fit is a map between two levels, with each level bent onto the other. Points are matched in an
// embedding that spans the spaces of both shapes, so that parts which touch in one are still apart.
type Fit struct {
	sides [2]*side
}

type side struct {
	half
	other    *side
	features [][]float64
	bender   *bender
	// own and bent are the columns of the embedding that hold the level at rest and as it is bent.
	own, bent int
	// ahead is the bent level, moved on by its momentum from previous.
	ahead, previous []r3.Vec
	targets         []r3.Vec
	pulls           []float64
}

// A shape takes up a position and a normal in the embedding, once in the space of A and once in that of B.
const (
	columnsPerSpace = 6
	firstFeature    = 2 * columnsPerSpace
)

// NewFit starts from a map between two levels that has an image for every vertex. The pins lie on the surfaces.
// The shapes' curvature steers the fit, and so do the user's own features, if given.
func NewFit(ctx context.Context, pair shape.Pair, start shape.Map, pins []shape.Pin, own shape.Features) (*Fit, error) {
	a, b, err := features(ctx, pair, own)
	if err != nil {
		return nil, err
	}
	onA := &side{half: newHalf(pair.A, start.AToB, firstFeature+len(a)), features: a, bent: columnsPerSpace}
	onB := &side{half: newHalf(pair.B, start.BToA, firstFeature+len(b)), features: b, own: columnsPerSpace}
	onA.other, onB.other = onB, onA
	f := &Fit{sides: [2]*side{onA, onB}}
	var anchors [2][]anchor
	for _, pin := range pair.Pins(pins) {
		anchors[0] = append(anchors[0], anchor{point: pin.A, place: pair.B.Mesh.Position(pin.B)})
		anchors[1] = append(anchors[1], anchor{point: pin.B, place: pair.A.Mesh.Position(pin.A)})
	}
	return f, parallel.Try(ctx, 2, func(i int) error { return f.sides[i].start(ctx, anchors[i]) })
}

func (s *side) start(ctx context.Context, anchors []anchor) (err error) {
	n := len(s.images)
	s.targets, s.previous, s.pulls = make([]r3.Vec, n), make([]r3.Vec, n), make([]float64, n)
	for v, image := range s.images {
		s.targets[v] = s.other.level.Mesh.Position(image)
	}
	s.ahead = slices.Clone(s.targets)
	s.bender, err = newBender(ctx, s.level, s.targets, anchors)
	return err
}

// Map returns a copy of the current map between the levels.
func (f *Fit) Map() shape.Map {
	return shape.Map{AToB: slices.Clone(f.sides[0].images), BToA: slices.Clone(f.sides[1].images)}
}

// Run takes the fit through stages. It calls done, if not nil, after each round.
func (f *Fit) Run(ctx context.Context, stages []Stage, done func()) error {
	for _, stage := range stages {
		if err := parallel.Try(ctx, 2, func(i int) error { return f.sides[i].begin(ctx, stage) }); err != nil {
			return err
		}
		for range stage.Rounds {
			if err := parallel.For(ctx, 2, func(i int) { f.sides[i].bend(stage) }); err != nil {
				return err
			}
			if err := parallel.For(ctx, 2, func(i int) { f.sides[i].match(&f.sides[1-i].half) }); err != nil {
				return err
			}
			if done != nil {
				done()
			}
		}
	}
	return nil
}

func (s *side) begin(ctx context.Context, stage Stage) error {
	if err := s.bender.setStiffness(ctx, stage.Stiffness); err != nil {
		return err
	}
	for range stage.Settle {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.aim()
		s.bender.step(s.targets)
		copy(s.ahead, s.bender.positions)
	}
	copy(s.previous, s.bender.positions)
	for v, p := range s.level.Mesh.Vertices {
		row := s.embedding.Row(v)
		put(row[s.own:], p, r3.Scale(stage.Normals, s.level.Normals[v]))
		for k, feature := range s.features {
			row[firstFeature+k] = float32(stage.Features * feature[v])
		}
	}
	return nil
}

func put(row []float32, p, n r3.Vec) {
	copy(row, []float32{float32(p.X), float32(p.Y), float32(p.Z), float32(n.X), float32(n.Y), float32(n.Z)})
}

func (s *side) bend(stage Stage) {
	s.aim()
	s.bender.step(s.targets)
	for v, p := range s.bender.positions {
		s.ahead[v], s.previous[v] = addScaled(p, stage.Momentum, r3.Sub(p, s.previous[v])), p
		normal := s.bender.rotations[v].Apply(s.level.Normals[v])
		put(s.embedding.Row(v)[s.bent:], s.ahead[v], r3.Scale(stage.Normals, normal))
	}
	s.prepare(&s.other.half)
}

// aim sets each vertex's target: it is pulled to its own image, and by the vertices whose image is near it.
// The second pull is what fills the ends of limbs.
func (s *side) aim() {
	own, other := s.level, s.other.level
	for v, image := range s.images {
		s.targets[v] = r3.Scale(own.Areas[v], r3.Sub(other.Mesh.Position(image), s.ahead[v]))
		s.pulls[v] = own.Areas[v]
	}
	for u, image := range s.other.images {
		pull := other.Areas[u]
		gap := r3.Sub(other.Mesh.Vertices[u], own.Mesh.Interpolate(s.ahead, image))
		for k, v := range own.Mesh.Faces[image.Face] {
			s.targets[v] = addScaled(s.targets[v], pull*image.Weights[k], gap)
			s.pulls[v] += pull * image.Weights[k]
		}
	}
	for v, force := range s.targets {
		s.targets[v] = addScaled(s.ahead[v], 1/max(s.pulls[v], 2*own.Areas[v], tiny), force)
	}
}
