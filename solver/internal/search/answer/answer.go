// Package answer scores the fits of two shapes, and compares them with each other.
package answer

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/search/fit"
)

// Answer is one way to match two shapes.
type Answer struct {
	// Score is the evidence against it. Lower is better.
	Score float64
	// Distance is the mean distance along B from its map to that of the best one, over √area.
	Distance float64
	Evidence fit.Evidence
	// Scans are the shapes at the ratio of sizes that it was found at.
	Scans *fit.Scans
	Origin
	// Coarse is its map between the levels On.
	Coarse shape.Map
	On     shape.Pair

	// level is the score before the stance counts.
	level float64
	// rough is the score that it had before a closer look, or zero.
	rough  float64
	fitted shape.Map
	pieces fit.Pieces
	table  [][]float32
	// total is the sum of the tallies of all vertices of the pieces.
	total   fit.Tally
	tallies [2][]fit.Tally
}

// Origin is what is known of an answer before it is fitted.
type Origin struct {
	// Doubt is the share by which its score is raised between unlike shapes, for being less likely from the start.
	Doubt float64
}

// Of scores a fit as it is. It can be compared with other fits of the same pieces.
func Of(f *fit.Fit, origin Origin) Answer { return Answer{Origin: origin}.scored(f) }

func (a Answer) scored(f *fit.Fit) Answer {
	a.Scans, a.fitted, a.pieces = f.Pieces().Scans(), f.Map(), f.Pieces()
	a.total, a.tallies = f.Tallies()
	a.Evidence = a.total.Evidence()
	a.Score = a.score()
	a.level, a.Coarse, a.On = a.Score, a.fitted, a.pieces.Levels()
	return a
}

// Shared returns the answer on the coarse levels, where it can be compared with any other, and along the surface.
func (a Answer) Shared(ctx context.Context) (_ Answer, err error) {
	if a.On, err = shape.ResampledPair(ctx, a.On.A.Shape, a.On.B.Shape, shape.CoarseFaces); err != nil {
		return a, err
	}
	if a.table, err = a.On.B.DistanceTable(ctx); err != nil {
		return a, err
	}
	a.Coarse, err = shape.Move(ctx, a.fitted, a.pieces.Levels(), a.On)
	return a, err
}

// Between returns the map between any two levels. Outside the overlap a vertex has no image.
func (a *Answer) Between(ctx context.Context, levels shape.Pair) (shape.Map, error) {
	return shape.Move(ctx, a.fitted, a.pieces.Levels(), levels)
}

// Pin returns a vertex of the coarse level of A and its image, if any, as a pin between the surfaces.
func (a *Answer) Pin(v int) shape.Pin {
	return shape.Pin{A: a.On.A.Source.ToSurface[v], B: a.On.B.Source.OnSurface(a.Coarse.AToB[v])}
}

// Restart starts a fit of the answer's pieces from another map between the levels On.
func (a *Answer) Restart(ctx context.Context, m shape.Map) (*fit.Fit, error) {
	m, err := shape.Move(ctx, m, a.On, a.pieces.Levels())
	if err != nil {
		return nil, err
	}
	return fit.FromMap(a.pieces, m), nil
}

// Share is the matched share of the smaller shape's real surface.
func (a *Answer) Share() float64 {
	return min(1, a.Evidence.Overlap/min(a.pieces[0].RealArea, a.pieces[1].RealArea))
}

// disagreement returns how far apart two answers put a vertex of A, and whether either has a partner for it.
func (a *Answer) disagreement(other *Answer, v int) (float64, bool) {
	const onlyOne = 0.15
	switch p, q := a.Coarse.AToB[v], other.Coarse.AToB[v]; {
	case p.Exists() && q.Exists() && a.table == nil:
		return r3.Norm(r3.Sub(a.pieces[1].Position(p), a.pieces[1].Position(q))), true
	case p.Exists() && q.Exists():
		return float64(a.table[a.On.B.Heaviest(p)][a.On.B.Heaviest(q)]), true
	case p.Exists() || q.Exists():
		return onlyOne, true
	}
	return 0, false
}

// DistanceTo returns the mean disagreement with another answer, where either has a partner.
func (a *Answer) DistanceTo(other *Answer) float64 {
	sum, total := 0.0, 0.0
	for v, area := range a.On.A.Areas {
		if gap, matched := a.disagreement(other, v); matched {
			sum, total = sum+area*gap, total+area
		}
	}
	return sum / cmp.Or(total, 1)
}

// Distinct returns at most count items, those with the best answers first, without any within a distance of a better one.
func Distinct[T any](items []T, of func(*T) *Answer, apart float64, count int) (kept []T) {
	items = slices.Clone(items)
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(of(&a).Score, of(&b).Score) })
	for i := 0; i < len(items) && len(kept) < count; i++ {
		a := of(&items[i])
		if a.Share() >= leastShare && !slices.ContainsFunc(kept, func(better T) bool { return of(&better).DistanceTo(a) < apart }) {
			kept = append(kept, items[i])
		}
	}
	return kept
}

// leastShare is the smallest overlap that counts as an answer.
const leastShare = 0.03
