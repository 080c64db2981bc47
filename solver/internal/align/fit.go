// Package align improves a map by bending each of two shapes onto the other,
// in turn with matching each vertex to the point that it then lies closest to.
package align

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/internal/shape"
)

// Side holds what is known about one level of a Fit beforehand. Each field may be nil.
type Side struct {
	// Features are functions on the vertices that should agree at matched points, in units of length.
	Features [][]float64
	// Weights say how far each vertex's match is trusted, from 0 to 1.
	Weights []float64
}

// Stage is a number of rounds of bending and matching with the same settings.
type Stage struct {
	Stiffness
	Rounds int
	// Settle is the number of bending steps before the first matching.
	Settle int
	// Normals is the distance that a unit of difference between normals counts as.
	Normals float64
	// Features scales Side.Features.
	Features float64
	// Momentum is the share of a round's movement that the next round repeats.
	Momentum float64
	// Anywhere lets an image jump to the closest point of all. That takes time quadratic in the vertices.
	Anywhere bool
}

// Fit is a map between two levels, with each level bent onto the other.
type Fit struct {
	Pair  shape.Pair
	sides [2]*side
}

type side struct {
	Side
	half
	other  *side
	bender *Bender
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

// NewFit starts from a map between the levels that has an image for every vertex. Pins lie on the levels.
func NewFit(ctx context.Context, pair shape.Pair, start shape.Map, pins []shape.Pin, a, b Side) (*Fit, error) {
	onA := &side{Side: a, half: newHalf(pair.A, start.AToB, firstFeature+len(a.Features)), bent: columnsPerSpace}
	onB := &side{Side: b, half: newHalf(pair.B, start.BToA, firstFeature+len(b.Features)), own: columnsPerSpace}
	onA.other, onB.other = onB, onA
	f := &Fit{Pair: pair, sides: [2]*side{onA, onB}}
	var anchors [2][]Anchor
	for _, pin := range pins {
		anchors[0] = append(anchors[0], Anchor{Point: pin.A, Place: pair.B.Mesh.Position(pin.B)})
		anchors[1] = append(anchors[1], Anchor{Point: pin.B, Place: pair.A.Mesh.Position(pin.A)})
	}
	return f, parallel.Try(ctx, 2, func(i int) error { return f.sides[i].start(ctx, anchors[i]) })
}

func (s *side) start(ctx context.Context, anchors []Anchor) (err error) {
	n := len(s.images)
	s.targets, s.previous, s.pulls = make([]r3.Vec, n), make([]r3.Vec, n), make([]float64, n)
	for v, image := range s.images {
		s.targets[v] = s.other.level.Mesh.Position(image)
	}
	s.ahead = slices.Clone(s.targets)
	s.bender, err = NewBender(ctx, s.level, s.targets, s.Weights, anchors)
	return err
}

// Map returns a copy of the current map between the levels.
func (f *Fit) Map() shape.Map {
	return shape.Map{AToB: slices.Clone(f.sides[0].images), BToA: slices.Clone(f.sides[1].images)}
}

// Bent returns A as it is bent onto B, and B as it is bent onto A.
func (f *Fit) Bent() (a, b *Bender) { return f.sides[0].bender, f.sides[1].bender }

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
			if err := parallel.For(ctx, 2, func(i int) { f.sides[i].match(&f.sides[1-i].half, stage.Anywhere) }); err != nil {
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
	if err := s.bender.SetStiffness(ctx, stage.Stiffness); err != nil {
		return err
	}
	for range stage.Settle {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.aim()
		s.bender.Step(s.targets)
		copy(s.ahead, s.bender.Positions)
	}
	copy(s.previous, s.bender.Positions)
	for v, p := range s.level.Mesh.Vertices {
		row := s.embedding.Row(v)
		put(row[s.own:], p, r3.Scale(stage.Normals, s.level.Normals[v]))
		for k, feature := range s.Features {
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
	s.bender.Step(s.targets)
	s.embed(stage)
}

func (s *side) embed(stage Stage) {
	for v, p := range s.bender.Positions {
		s.ahead[v], s.previous[v] = addScaled(p, stage.Momentum, r3.Sub(p, s.previous[v])), p
		normal := s.bender.Rotations[v].Apply(s.level.Normals[v])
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
		if s.other.Weights != nil {
			pull *= s.other.Weights[u]
		}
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
