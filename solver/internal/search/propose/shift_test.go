package propose

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
)

func TestAShiftMovesAlongAndAroundALimb(t *testing.T) {
	rod := shapetest.New(t, zoo.Moved(zoo.Sphere(5), func(p r3.Vec) r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: 6 * p.Z} }))
	l := shapetest.Must(rod.Resampled(t.Context(), shape.MediumFaces))
	s := shapetest.Must(findSkeleton(t.Context(), l))
	identity, both := shape.Map{AToB: l.Points, BToA: l.Points}, [2]*skeleton{s, s}
	drawn, turned := shift{side: 1, power: 2}.apply(identity, both), shift{side: 1, power: 1, turn: math.Pi}.apply(identity, both)
	end, checked := s.limbs[0], 0
	for v, p := range l.Mesh.Vertices {
		way := float64(s.table[end.tip][v])
		if way < 0.3*end.length || way > 0.5*end.length {
			continue
		}
		checked++
		image := l.Heaviest(drawn.AToB[v])
		if got, want := float64(s.table[end.tip][image]), way*way/(1.15*end.length); math.Abs(got-want) > 2*ringWidth {
			t.Fatalf("a vertex %g from the tip was drawn to %g, want %g", way, got, want)
		}
		if again := l.Heaviest(drawn.AToB[l.Heaviest(drawn.BToA[image])]); again != image {
			t.Fatalf("vertex %d goes back and forth to %d", image, again)
		}
		if q := l.Mesh.Position(turned.AToB[v]); r3.Norm(r3.Sub(q, r3.Vec{X: -p.X, Y: -p.Y, Z: p.Z})) > 2*ringWidth {
			t.Fatalf("a half turn takes %v to %v", p, q)
		}
	}
	if checked == 0 {
		t.Error("the limb has no middle")
	}
}
