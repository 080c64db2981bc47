package fit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/vec"
)

// Evidence says how well a fit explains both pieces. Each field is a mean over both.
type Evidence struct {
	// Overlap is the area that has a partner. Stray is the area whose image is missing
	// or does not map back, though no cut accounts for that, and Lost the part of it whose image is missing.
	Overlap, Stray, Lost float64
	// Gap is the distance that is left between a vertex and its image, normals and features included.
	Gap float64
	// Normals is the difference that is left between their normals.
	Normals float64
	// Relief is one less the correlation of the detail of curvature at matched points.
	// Knees, elbows and faces show in it, which a half turn of a body does not keep.
	Relief float64
	// Tilt is one less the mean cosine between the normals at matched points, as the shapes stand.
	Tilt float64
	// Guides and Features are the mean misfits of those, and Pins how far the pins are missed, from 0 to 1.
	Guides, Features, Pins float64
}

// Tally is the evidence of some vertices, before it is divided by their area.
type Tally struct {
	sums    Evidence
	reliefs agreement
}

// Add adds another tally, or with a sign of -1 takes it away.
func (t *Tally) Add(sign float64, other *Tally) {
	e, o, r, q := &t.sums, &other.sums, &t.reliefs, &other.reliefs
	e.Overlap, e.Stray, e.Lost = e.Overlap+sign*o.Overlap, e.Stray+sign*o.Stray, e.Lost+sign*o.Lost
	e.Gap, e.Normals, e.Tilt = e.Gap+sign*o.Gap, e.Normals+sign*o.Normals, e.Tilt+sign*o.Tilt
	e.Guides, e.Features, e.Pins = e.Guides+sign*o.Guides, e.Features+sign*o.Features, e.Pins+sign*o.Pins
	r.weight, r.sum, r.squares, r.products = r.weight+sign*q.weight, r.sum+sign*q.sum, r.squares+sign*q.squares, r.products+sign*q.products
}

// Evidence returns the means.
func (t *Tally) Evidence() Evidence {
	e := t.sums
	for _, sum := range []*float64{&e.Gap, &e.Normals, &e.Tilt, &e.Guides, &e.Features} {
		*sum /= e.Overlap + tiny
	}
	e.Relief = t.reliefs.shortfall()
	return e
}

// Tallies rates the fit as it is after Run: in total, and at each vertex of A and of B.
func (f *Fit) Tallies() (total Tally, each [2][]Tally) {
	if f.Empty() {
		return Tally{sums: Evidence{Stray: 1}}, each
	}
	for i, s := range f.sides {
		each[i] = make([]Tally, len(s.images))
		for v := range s.images {
			if hole := s.Level.Source.Hole[s.Level.Points[v].Face]; !s.scans.Opening(i, hole) {
				s.tally(&each[i][v], v, f.full)
			}
		}
		for k, pin := range s.pins {
			each[i][s.Level.Heaviest(pin)].sums.Pins += s.pinMiss(k) / float64(2*len(s.pins))
		}
		for v := range each[i] {
			total.Add(1, &each[i][v])
		}
	}
	return total, each
}

func (s *side) tally(t *Tally, v int, full bool) {
	e, area := &t.sums, s.Areas[v]*s.solid[v]/2
	if s.states[v] == stray || full && !s.isMutual(v) {
		e.Stray = area
	}
	if s.states[v] == beyond || !s.images[v].Exists() {
		e.Lost = e.Stray
		return
	}
	other := s.other.Piece
	normal, partner := other.Interpolate(other.Normals, s.images[v]), other.Level.Heaviest(s.images[v])
	e.Overlap = area
	e.Gap = area * math.Sqrt(float64(s.residuals[v]))
	e.Normals = area * vec.Distance(s.bentNormal(v), normal)
	e.Tilt = area * (1 - r3.Dot(s.Normals[v], normal))
	e.Guides = area * s.guideMisfit(v, other, partner)
	e.Features = area * math.Sqrt(s.featureMisfit(v, other, partner))
	own, image := s.reliefs(v)
	t.reliefs = agreement{weight: area, sum: area * (own + image) / 2, squares: area * (own*own + image*image) / 2, products: area * own * image}
}

// reliefs returns the relief at a vertex and at its image: positive on a ridge and negative in a furrow.
func (s *side) reliefs(v int) (own, image float64) {
	other, p := s.other, s.images[v]
	return math.Tanh(2 * (s.Roundness[Soft][v] - s.Roundness[Blurred][v])),
		math.Tanh(2 * (other.Level.Value(other.Roundness[Soft], p) - other.Level.Value(other.Roundness[Blurred], p)))
}

// agreement adds up weighted pairs of values of one kind.
type agreement struct{ weight, sum, squares, products float64 }

// shortfall is one less their correlation.
func (a *agreement) shortfall() float64 {
	// Below this variance relief is mostly noise of the meshing, and two smooth surfaces should agree.
	const leastVariance = 0.008
	total := a.weight + tiny
	return (a.squares - a.products) / total / max(leastVariance, a.squares/total-vec.Square(a.sum/total))
}

// pinMiss is how far one pin is missed, from 0 to 1.
func (s *side) pinMiss(k int) float64 {
	const farOff = 0.2
	root := s.roots[s.Level.Heaviest(s.pins[k])]
	short := vec.Distance(s.Vertices[root], s.Position(s.pins[k]))/2 + vec.Distance(s.other.Position(s.images[root]), s.other.Position(s.other.pins[k]))
	return clamp((short-s.Edge)/farOff, 0, 1)
}
