package propose

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/geometry/shape"
	"meshmatch/solver/internal/geometry/shape/shapetest"
	"meshmatch/solver/internal/zoo"
)

func TestMendingBringsBackATornPiece(t *testing.T) {
	s := shapetest.New(t, zoo.Sphere(3))
	full := shapetest.Must(shape.FullPair(t.Context(), s, s))
	identity := shape.Map{AToB: full.B.Points, BToA: full.A.Points}
	torn := shape.Map{AToB: slices.Clone(identity.AToB), BToA: identity.BToA}
	for v, p := range s.Surface.Mesh.Vertices {
		if p.Z > 0.95 {
			torn.AToB[v] = shapetest.Closest([]r3.Vec{r3.Scale(-1, p)}, s.Surface.Mesh)[0]
		}
	}
	before, after := shapetest.Error(full, torn, identity), shapetest.Error(full, shapetest.Must(mended(t.Context(), full, torn)), identity)
	if before < 0.01 || after > before/8 {
		t.Errorf("the error went from %g to %g", before, after)
	}
}
