// Package fit improves a map by bending each of two shapes onto the other, in turn with matching
// each vertex to the point that it then lies closest to.
//
// Any vertex may be without a partner. The overlap grows ring by ring from where the two directions
// agree, and may end where the other shape is cut. Between complete shapes it is everything.
package fit

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
	"meshmatch/solver/internal/parallel"
	"meshmatch/solver/mesh"
)

// Stage is a number of rounds of bending, matching and growing with the same settings.
type Stage struct {
	Stiffness
	// Settle is the number of bending steps, and Rescues that of the pairings of stray limbs, before the first round.
	Settle, Rescues, Rounds int
	// Stride is how many rings of vertices, beyond the first, a round tries to add to the overlap.
	Stride int32
	// Normals is the distance that a unit of difference between normals counts as.
	Normals float64
	// Features scales the curvature bands and the user's features, and Guides the distances from landmarks.
	Features, Guides float64
	// Momentum is the share of a round's movement that the next round repeats.
	Momentum float64
}

// Fit is a map between two pieces, with each piece bent onto the other. Points are matched in an
// embedding that spans the spaces of both shapes, so that parts which touch in one are still apart.
type Fit struct {
	sides [2]*side
	// pinned says that every pin is in the overlap. Otherwise a pin only pulls once the overlap is near it.
	pinned bool
	// full says that every vertex has an image and there is no cut, so that no round can change the overlap.
	full bool
}

// side is one piece of a fit.
type side struct {
	*Piece
	half
	*bender
	overlap
	other *side
	pins  []mesh.SurfacePoint
	// own and across are the columns of the embedding that hold the piece at rest and as it is bent.
	own, across int
	// ahead is the bent piece, moved on by its momentum from previous.
	ahead, previous []r3.Vec
	landings        []landing
	targets         []r3.Vec
	pulls           []float64
}

// landing is where an image lies, in space and from the nearest cut. Each round asks for that many times.
type landing struct {
	place  r3.Vec
	inland float64
}

// land must follow each change of a vertex's image to one that exists.
func (s *side) land(v int) {
	other, image, l := s.other.Piece, &s.images[v], &s.landings[v]
	f, x, y, z := &other.Faces[image.Face], image.Weights[0], image.Weights[1], image.Weights[2]
	l.place = vec.AddScaled(vec.AddScaled(r3.Scale(x, other.Vertices[f[0]]), y, other.Vertices[f[1]]), z, other.Vertices[f[2]])
	l.inland = x*other.Inland[f[0]] + y*other.Inland[f[1]] + z*other.Inland[f[2]]
}

// A piece takes up a position and a normal in the embedding, once in the space of A and once in that of B.
const (
	columnsPerSpace = 6
	firstFeature    = 2 * columnsPerSpace
)

func newFit(both Pieces) *Fit {
	onA, onB := newSide(both[0]), newSide(both[1])
	onA.other, onB.other = onB, onA
	onA.across, onB.own = columnsPerSpace, columnsPerSpace
	return &Fit{sides: [2]*side{onA, onB}}
}

func newSide(p *Piece) *side {
	n := len(p.Vertices)
	return &side{
		Piece: p, half: newHalf(p.rings, firstFeature+len(p.bands)+len(p.features)+len(p.guides)), bender: newBender(p.springs), overlap: newOverlap(n),
		pins: p.Pins, landings: make([]landing, n), ahead: make([]r3.Vec, n), previous: make([]r3.Vec, n), targets: make([]r3.Vec, n), pulls: make([]float64, n),
	}
}

// Pieces returns the pieces that are fitted.
func (f *Fit) Pieces() Pieces { return Pieces{f.sides[0].Piece, f.sides[1].Piece} }

func (f *Fit) both(ctx context.Context, steps ...func(s *side)) error {
	for _, step := range steps {
		if err := parallel.For(ctx, len(f.sides), func(i int) { step(f.sides[i]) }); err != nil {
			return err
		}
	}
	return nil
}

// Empty reports whether the fit has lost its whole overlap.
func (f *Fit) Empty() bool { return len(f.sides[0].queue) == 0 || len(f.sides[1].queue) == 0 }

// Run takes the fit through stages, unless it becomes empty. It calls done, if not nil, after each round.
func (f *Fit) Run(ctx context.Context, stages []Stage, done func()) error {
	for _, st := range stages {
		if f.Empty() {
			break
		}
		if err := parallel.Try(ctx, len(f.sides), func(i int) error { return f.sides[i].begin(ctx, st) }); err != nil {
			return err
		}
		if err := f.rescue(ctx, st); err != nil {
			return err
		}
		for round := 0; round < st.Rounds && !f.Empty(); round++ {
			if err := f.round(ctx, st); err != nil {
				return err
			}
			if done != nil {
				done()
			}
		}
	}
	return nil
}

func (f *Fit) round(ctx context.Context, st Stage) error {
	if err := f.both(ctx, func(s *side) { s.advance(st) }, func(s *side) { s.match(st) }); err != nil || f.full {
		return err
	}
	return f.both(ctx, (*side).judge, func(s *side) { s.classify(f.pinned) })
}

func (s *side) begin(ctx context.Context, st Stage) error {
	var anchors []anchor
	for i, pin := range s.pins {
		if v := s.Level.Heaviest(pin); s.hops[v] <= 2*(st.Stride+1) || s.trust[v] > 0 {
			anchors = append(anchors, anchor{vertex: v, point: s.Position(pin), place: s.other.Position(s.other.pins[i])})
		}
	}
	if err := s.setStiffness(ctx, st.Stiffness, anchors); err != nil {
		return err
	}
	s.trail()
	for range st.Settle {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.bend(st, 0)
	}
	copy(s.previous, s.bent)
	s.describe(st)
	return nil
}

// describe writes the columns of the embedding that do not change during a stage.
func (s *side) describe(st Stage) {
	features := slices.Concat(s.bands, s.features)
	for v, p := range s.Vertices {
		row := s.embedding.row(v)
		put(row[s.own:], p, r3.Scale(st.Normals, s.Normals[v]))
		for k, feature := range features {
			row[firstFeature+k] = float32(st.Features * feature[v])
		}
		for k, guide := range s.guides {
			row[firstFeature+len(features)+k] = float32(st.Guides * guide[v])
		}
	}
}

func put(row []float32, p, n r3.Vec) {
	row[0], row[1], row[2], row[3], row[4], row[5] = float32(p.X), float32(p.Y), float32(p.Z), float32(n.X), float32(n.Y), float32(n.Z)
}

// advance bends the piece, and lays it in the embedding.
func (s *side) advance(st Stage) {
	s.bend(st, st.Momentum)
	for v, p := range s.ahead {
		put(s.embedding.row(v)[s.across:], p, r3.Scale(st.Normals, s.bentNormal(v)))
	}
	s.prepare(&s.other.half)
}

func (s *side) bend(st Stage, momentum float64) {
	s.aim()
	for v, pull := range s.pulls {
		s.free[v] = pull > 0 || s.hops[v] <= st.Stride+1
	}
	s.step(s.targets)
	for v, p := range s.bent {
		if s.ahead[v] = p; s.states[v] == mutual {
			s.ahead[v] = vec.AddScaled(p, momentum, r3.Sub(p, s.previous[v]))
		}
	}
	s.trail()
	copy(s.previous, s.bent)
}

// trail carries the vertices that are not free along with the overlap.
func (s *side) trail() {
	for _, v := range s.queue {
		if !s.free[v] && s.hops[v] > 0 {
			s.follow(v, s.parents[v])
			s.ahead[v] = s.bent[v]
		}
	}
}

func (s *side) bentNormal(v int) r3.Vec { return turned(&s.rotations[v], s.Normals[v]) }

// aim sets each vertex's target: it is pulled to its own image, and by the vertices whose image is near it.
// The second pull is what fills the ends of limbs.
func (s *side) aim() {
	other := s.other
	for v := range s.images {
		if s.targets[v], s.pulls[v] = (r3.Vec{}), s.trust[v]*s.Areas[v]; s.pulls[v] > 0 {
			s.targets[v] = r3.Scale(s.pulls[v], s.offRim(v, r3.Sub(s.landings[v].place, s.ahead[v]), other.Piece, &s.landings[v]))
		}
	}
	for u := range other.images {
		if image, pull := &other.images[u], other.trust[u]*other.Areas[u]; pull > 0 {
			gap := s.offRim(s.Level.Heaviest(*image), r3.Sub(other.Vertices[u], s.Interpolate(s.ahead, *image)), s.Piece, &other.landings[u])
			for k, v := range &s.Faces[image.Face] {
				s.targets[v] = vec.AddScaled(s.targets[v], pull*image.Weights[k], gap)
				s.pulls[v] += pull * image.Weights[k]
			}
		}
	}
	for v, force := range s.targets {
		s.targets[v] = vec.AddScaled(s.ahead[v], 1/max(s.pulls[v], 2*s.Areas[v], tiny), force)
	}
}

// match moves the images of the overlap, of the rings around it, and of the stray vertices that have one.
func (s *side) match(st Stage) {
	for _, v := range s.queue {
		switch {
		case s.hops[v] == 0:
			s.descend(int(v), &s.other.half, &s.images[v], nil)
		case s.hops[v] <= st.Stride+1 || s.states[v] == stray && s.free[v] && s.images[v].Exists():
			s.descend(int(v), &s.other.half, &s.images[s.roots[v]], &s.images[v])
		default:
			s.images[v] = mesh.Nowhere()
			continue
		}
		s.land(int(v))
	}
}

// offRim takes from the pull on vertex v what lies along the surface, as an image on some piece nears a cut.
// There the nearest point is the rim, wherever the true partner lies, and that pull would only ever draw the rim outward.
func (s *side) offRim(v int, pull r3.Vec, on *Piece, image *landing) r3.Vec {
	const rimEdges = 2
	if !on.cut {
		return pull
	}
	share := image.inland / (rimEdges * on.Edge)
	if share >= 1 {
		return pull
	}
	normal := s.bentNormal(v)
	across := r3.Scale(r3.Dot(pull, normal), normal)
	return vec.AddScaled(across, max(0, share), r3.Sub(pull, across))
}
