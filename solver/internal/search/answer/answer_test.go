package answer

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/search/fit"
	"meshmatch/solver/mesh"
)

var brief = []fit.Stage{{Stiffness: fit.Stiffness{Reach: 0.03, Joint: 0.04, Growth: 0.8}, Rounds: 2, Settle: 2, Normals: 0.06, Features: 0.6}}

// spoilt returns the answer that maps a creature to itself, but crushes what lies near some vertices onto those.
func spoilt(t *testing.T, pieces fit.Pieces, radius float64, centres ...int) Answer {
	t.Helper()
	p := pieces[0]
	images := slices.Clone(p.Level.Points)
	for _, centre := range centres {
		for v, place := range p.Vertices {
			if r3.Norm(r3.Sub(place, p.Vertices[centre])) < radius {
				images[v] = p.Level.Points[centre]
			}
		}
	}
	f := fit.FromMap(pieces, shape.Map{AToB: images, BToA: images})
	if err := f.Run(t.Context(), brief, nil); err != nil {
		t.Fatal(err)
	}
	return shapetest.Must(Of(f, Origin{}).Shared(t.Context()))
}

// withItself returns the pieces of a creature and itself, and two vertices that lie far apart.
func withItself(t *testing.T) (pieces fit.Pieces, one, other int) {
	t.Helper()
	creature := shapetest.Creatures(t).A
	pieces = shapetest.Must(shapetest.Must(fit.Scan(t.Context(), creature, creature, 1, fit.Given{})).Pieces(t.Context(), shape.CoarseFaces))
	table := shapetest.Must(pieces[0].Level.DistanceTable(t.Context()))
	one = slices.Index(table[0], slices.Max(table[0]))
	return pieces, one, slices.Index(table[one], slices.Max(table[one]))
}

func farthestFromIdentity(p *fit.Piece, images []mesh.SurfacePoint) (most float64) {
	for v, image := range images {
		most = max(most, r3.Norm(r3.Sub(p.Position(image), p.Vertices[v])))
	}
	return most
}

func TestFusionTakesTheBetterPartOfEachAnswer(t *testing.T) {
	pieces, one, other := withItself(t)
	first, second := spoilt(t, pieces, 0.25, one), spoilt(t, pieces, 0.25, other)
	before := farthestFromIdentity(pieces[0], first.fitted.AToB)
	if after := farthestFromIdentity(pieces[0], first.Fused([]Answer{second}, false).Map().AToB); before < 0.1 || after > 0.05 {
		t.Errorf("the worst image was %g off, and is %g off", before, after)
	}
	if farthestFromIdentity(pieces[0], first.fitted.AToB) != before {
		t.Error("the answer itself was changed")
	}
	if spoilt(t, pieces, 0).Fused([]Answer{first, second}, false) != nil {
		t.Error("a perfect answer took a part of a worse one")
	}
}

func TestARunOffOverturnsACloseLeadButNoClearOne(t *testing.T) {
	pieces, one, other := withItself(t)
	wrong, right := spoilt(t, pieces, 0.6, one, other), spoilt(t, pieces, 0)
	for _, c := range []struct{ rival, want float64 }{{0.31, 0.31}, {0.4, 0.3}} {
		wrong.Score, right.Score = 0.3, c.rival
		ranked := shapetest.Must(RunOff(t.Context(), []Answer{wrong, right}, brief, false))
		if len(ranked) != 2 || ranked[0].Score < c.want-1e-9 || ranked[0].Score > c.want+1e-9 || ranked[1].Score < ranked[0].Score {
			t.Fatalf("against %g: %d answers, the best with score %g, want %g", c.rival, len(ranked), ranked[0].Score, c.want)
		}
		if won := ranked[0].DistanceTo(&right) < 0.01; won != (c.want == c.rival) {
			t.Errorf("against %g: the truth won is %v", c.rival, won)
		}
	}
}
