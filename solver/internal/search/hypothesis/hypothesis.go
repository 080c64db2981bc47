// Package hypothesis finds the few ways in which two complete shapes could match, and ranks them.
//
// A body turned front to back, or with two legs exchanged, costs the integer program about as much
// as the truth. So the program is relaxed several times, each under prices that favour another answer,
// and the answers are ranked by how well they let one shape bend into the other.
package hypothesis

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/mesh"
)

// Options steer Propose and Cost. The zero value is the default.
type Options struct {
	// Pins lie on the surfaces.
	Pins []shape.Pin
	// Aligned says that the shapes stand upright and face the same way.
	Aligned bool
	// FeaturesA and FeaturesB replace the built-in descriptors: a row for each vertex of a surface, all of one length.
	FeaturesA, FeaturesB [][]float32
	Effort               shape.Effort
	// Progress, if set, is told the share of the work that is done. It is never called concurrently.
	Progress func(fraction float64)
	// Preview, if set, receives a first rough map between the surfaces.
	Preview func(shape.Map)
}

func (o Options) features() shape.Features { return shape.Features{A: o.FeaturesA, B: o.FeaturesB} }

// Hypothesis is one way to match two shapes.
type Hypothesis struct {
	// Score is the evidence against it. Lower is better.
	Score float64
	// Distance is the mean distance along B from its map to that of the best one, over √area.
	Distance float64

	// rough is its map between the coarse levels pair.
	rough shape.Map
	pair  shape.Pair
	// doubt is that of the candidate that it came from.
	doubt float64
	// untwisted says that its map went through spectral upsampling.
	untwisted bool
	// tilt is how far it turns the surface, and untilted the score before that counts.
	tilt, untilted float64
}

// Map returns the map between the surfaces.
func (h Hypothesis) Map(ctx context.Context) (shape.Map, error) {
	full, err := shape.FullPair(ctx, h.pair.A.Shape, h.pair.B.Shape)
	if err != nil {
		return shape.Map{}, err
	}
	return shape.Move(ctx, h.rough, h.pair, full)
}

// pin returns a vertex of the coarse level of A and its image, as a pin between the surfaces.
func (h Hypothesis) pin(v int) shape.Pin {
	return shape.Pin{A: h.pair.A.Source.ToSurface[v], B: h.pair.B.Source.OnSurface(h.rough.AToB[v])}
}

const (
	// clearRatio is the least ratio of two scores that is more than luck.
	clearRatio = 1.05
	// meshingNoise is what the score of a perfect match may owe to the meshing alone.
	meshingNoise = 0.005
	// sameDistance is the distance below which two hypotheses are one answer.
	sameDistance = 0.05
)

// Close reports whether the evidence barely tells the best two of some ranked hypotheses apart.
func Close(ranked []Hypothesis) bool {
	return len(ranked) > 1 && ranked[1].Score <= clearRatio*ranked[0].Score+meshingNoise
}

// Dispute returns the point of A's surface whose images under two hypotheses lie farthest apart. A pin there decides between them.
func Dispute(g, h Hypothesis) mesh.SurfacePoint {
	onB, gaps := g.pair.B.Mesh, make([]float64, len(g.rough.AToB))
	for v, image := range g.rough.AToB {
		gaps[v] = r3.Norm2(r3.Sub(onB.Position(image), onB.Position(h.rough.AToB[v])))
	}
	return g.pair.A.Source.ToSurface[floats.MaxIdx(gaps)]
}

// distinct drops each of some ranked hypotheses that repeats a better one, and sets the distances.
func distinct(ctx context.Context, found []Hypothesis) ([]Hypothesis, error) {
	table, err := distanceTable(ctx, found[0].pair.B)
	if err != nil {
		return nil, err
	}
	var ranked []Hypothesis
	for _, h := range found {
		if !slices.ContainsFunc(ranked, func(better Hypothesis) bool { return better.distanceTo(h, table) < sameDistance }) {
			h.Distance = found[0].distanceTo(h, table)
			ranked = append(ranked, h)
		}
	}
	return ranked, nil
}

// distanceTo returns the mean distance between two maps, given the table of B.
func (h Hypothesis) distanceTo(other Hypothesis, table [][]float32) (mean float64) {
	for v, area := range h.pair.A.Areas {
		mean += area * float64(table[h.pair.B.Heaviest(h.rough.AToB[v])][h.pair.B.Heaviest(other.rough.AToB[v])])
	}
	return mean
}

func distanceTable(ctx context.Context, l *shape.Level) ([][]float32, error) {
	geodesics, err := l.Geodesics(ctx)
	if err != nil {
		return nil, err
	}
	return geodesics.Table(ctx)
}
