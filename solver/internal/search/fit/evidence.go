package fit

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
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

// Evidence rates the fit as it is after Run.
func (f *Fit) Evidence() (e Evidence) {
	if f.Empty() {
		return Evidence{Stray: 1}
	}
	var reliefs agreement
	for i, s := range f.sides {
		for v := range s.images {
			if hole := s.Level.Source.Hole[s.Level.Points[v].Face]; s.scans.Opening(i, hole) {
				continue
			}
			area := s.Areas[v] * s.solid[v] / 2
			if s.states[v] == stray || f.full && !s.isMutual(v) {
				e.Stray += area
			}
			if s.states[v] != beyond && s.images[v].Exists() {
				s.addEvidence(&e, v, area)
				own, image := s.reliefs(v)
				reliefs.add(own, image, area)
			} else if s.states[v] == stray {
				e.Lost += area
			}
		}
		e.Pins += s.pinMiss() / 2
	}
	for _, sum := range []*float64{&e.Gap, &e.Normals, &e.Tilt, &e.Guides, &e.Features} {
		*sum /= e.Overlap + tiny
	}
	e.Relief = reliefs.shortfall()
	return e
}

func (s *side) addEvidence(e *Evidence, v int, area float64) {
	other := s.other.Piece
	normal, partner := other.Interpolate(other.Normals, s.images[v]), other.Level.Heaviest(s.images[v])
	e.Overlap += area
	e.Gap += area * math.Sqrt(float64(s.residuals[v]))
	e.Normals += area * distance(s.bentNormal(v), normal)
	e.Tilt += area * (1 - r3.Dot(s.Normals[v], normal))
	e.Guides += area * s.guideMisfit(v, other, partner)
	e.Features += area * math.Sqrt(s.featureMisfit(v, other, partner))
}

// reliefs returns the relief at a vertex and at its image: positive on a ridge and negative in a furrow.
func (s *side) reliefs(v int) (own, image float64) {
	other, p := s.other, s.images[v]
	return math.Tanh(2 * (s.Roundness[Soft][v] - s.Roundness[Blurred][v])),
		math.Tanh(2 * (other.Level.Value(other.Roundness[Soft], p) - other.Level.Value(other.Roundness[Blurred], p)))
}

// agreement adds up weighted pairs of values of one kind.
type agreement struct{ weight, sum, squares, products float64 }

func (a *agreement) add(x, y, weight float64) {
	a.weight, a.sum = a.weight+weight, a.sum+weight*(x+y)/2
	a.squares, a.products = a.squares+weight*(x*x+y*y)/2, a.products+weight*x*y
}

// shortfall is one less their correlation.
func (a *agreement) shortfall() float64 {
	// Below this variance relief is mostly noise of the meshing, and two smooth surfaces should agree.
	const leastVariance = 0.008
	total := a.weight + tiny
	return (a.squares - a.products) / total / max(leastVariance, a.squares/total-square(a.sum/total))
}

func (s *side) pinMiss() (mean float64) {
	for i, pin := range s.pins {
		const farOff = 0.2
		root := s.roots[s.Level.Heaviest(pin)]
		short := distance(s.Vertices[root], s.Position(pin))/2 + distance(s.other.Position(s.images[root]), s.other.Position(s.other.pins[i]))
		mean += clamp((short-s.Edge)/farOff, 0, 1) / float64(len(s.pins))
	}
	return mean
}
