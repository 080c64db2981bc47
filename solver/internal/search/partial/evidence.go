package partial

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/mesh"
)

// evidence says how well a fit explains both pieces.
type evidence struct {
	// overlap and stray are areas, as the mean of both pieces.
	overlap, stray float64
	// torn is the area that opens up where neighbours have images far apart.
	torn float64
	// agreement is the correlation of the relief at matched points.
	agreement float64
	// guides is the mean misfit of the guides, and upright the mean cosine of the rotations.
	guides, upright float64
	// pins is how far the pins are missed, from 0 to 1.
	pins float64
}

// merit is positive for a fit that is better than no overlap at all. Bending makes the
// relief of unrelated surfaces agree by almost half, so only more than that counts.
func (e evidence) merit() float64 {
	const byChance, strayPrice, tornPrice = 0.5, 0.5, 5
	return e.overlap*(e.agreement-byChance) - strayPrice*e.stray - tornPrice*e.torn
}

// disobedience is how far a fit departs from what the user has said.
func (e evidence) disobedience(aligned bool) float64 {
	const guidePrice, pinPrice, tiltPrice = 3, 0.5, 0.3
	perArea := guidePrice * e.guides
	if aligned {
		perArea += tiltPrice * max(0, math.Sqrt2/2-e.upright)
	}
	return e.overlap*perArea + pinPrice*e.pins
}

// relief is positive on a ridge and negative in a furrow, whatever the thickness of the limb.
func relief(finer, broader float64) float64 { return math.Tanh(2 * (finer - broader)) }

// reliefs returns the relief at a vertex and at its image.
func (s *side) reliefs(v int) (own, image float64) {
	other, p := s.other, s.images[v]
	return relief(s.curvatures[medium][v], s.curvatures[broad][v]),
		relief(other.level.Value(other.curvatures[medium], p), other.level.Value(other.curvatures[broad], p))
}

func (f *fit) evidence() (e evidence) {
	if f.empty() {
		return evidence{stray: 1}
	}
	var sum, squares, products float64
	for _, s := range f.sides {
		for v, state := range s.states {
			area := s.areas[v] * s.solid[v] / 2
			if state == stray {
				e.stray += area
			}
			if state != mutual {
				continue
			}
			x, y := s.reliefs(v)
			sum, squares, products = sum+area*(x+y)/2, squares+area*(x*x+y*y)/2, products+area*x*y
			e.overlap += area
			e.guides += area * guideMisfit(s.piece, v, s.other.piece, s.other.level.Heaviest(s.images[v]))
			e.upright += area * s.rotations[v].Cosine()
		}
		e.pins, e.torn = e.pins+s.pinMiss()/2, e.torn+s.torn()/2
	}
	// Below this variance relief is mostly noise of the meshing, and two smooth surfaces should agree.
	const leastVariance = 0.008
	total := e.overlap + tiny
	e.agreement = 1 - (squares-products)/total/max(leastVariance, squares/total-square(sum/total))
	e.guides, e.upright = e.guides/total, e.upright/total
	return e
}

// torn finds limbs that are matched to the wrong limb: across an edge, the images of the
// nearest vertices of the overlap are then farther apart than the path between those vertices is long.
func (s *side) torn() (area float64) {
	const stretch, slack = 1.3, 1
	for v, anchor := range s.anchors {
		for _, u := range s.neighbours(v) {
			if int(u) < v && s.anchors[u] != anchor {
				path := (stretch*float64(s.hops[u]+s.hops[v]+1) + slack) * s.edge
				area += s.edge / 2 * max(0, distance(s.other.Position(s.images[anchor]), s.other.Position(s.images[s.anchors[u]]))-path)
			}
		}
	}
	return area
}

func (s *side) pinMiss() (mean float64) {
	for i, pin := range s.pins {
		const farOff = 0.2
		miss := 1.0
		if v := s.level.Heaviest(pin); s.hops[v] != unreached {
			anchor := s.anchors[v]
			short := distance(s.Vertices[anchor], s.Position(pin))/2 + distance(s.other.Position(s.images[anchor]), s.other.Position(s.other.pins[i]))
			miss = clamp((short-s.edge)/farOff, 0, 1)
		}
		mean += miss / float64(len(s.pins))
	}
	return mean
}

// disagreement returns how far apart two fits of the same pieces put a vertex of A.
func (f *fit) disagreement(g *fit, v int) float64 {
	const onlyOne = 0.15
	p, q := f.sides[0].image(v), g.sides[0].image(v)
	switch {
	case p.Exists() && q.Exists():
		return distance(f.sides[1].Position(p), f.sides[1].Position(q))
	case p.Exists() || q.Exists():
		return onlyOne
	}
	return 0
}

// distance returns the mean disagreement where either fit has a partner.
func (f *fit) distance(g *fit) float64 {
	sum, total := 0.0, tiny
	for v, area := range f.sides[0].areas {
		if f.sides[0].image(v).Exists() || g.sides[0].image(v).Exists() {
			sum, total = sum+area*f.disagreement(g, v), total+area
		}
	}
	return sum / total
}

// PinHints returns a few points of A's surface where a pin would help most:
// far apart, matched by the best hypothesis, and where it is stray or its rival disagrees.
func PinHints(ranked []Hypothesis) (hints []mesh.SurfacePoint) {
	const count, strayDoubt, leastDoubt = 3, 0.3, 0.02
	best := ranked[0].fit
	a := best.sides[0]
	gaps := slices.Repeat([]float64{1}, len(a.Vertices))
	avoid := func(p r3.Vec) {
		for v := range gaps {
			gaps[v] = min(gaps[v], distance(a.Vertices[v], p))
		}
	}
	for _, pin := range a.pins {
		avoid(a.Position(pin))
	}
	for range count {
		v := argmax(len(gaps), func(v int) float64 {
			doubt := leastDoubt
			if a.states[v] == beyond {
				return 0
			}
			if a.states[v] == stray {
				doubt += strayDoubt
			}
			if len(ranked) > 1 {
				doubt += best.disagreement(ranked[1].fit, v)
			}
			// People can place a pin on a tip far better than on a flank.
			return doubt * gaps[v] * a.solid[v] * (1 + max(0, a.curvatures[broad][v]))
		})
		avoid(a.Vertices[v])
		hints = append(hints, a.level.Source.ToSurface[v])
	}
	return hints
}
