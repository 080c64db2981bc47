package fit

import (
	"math"
	"testing"

	"meshmatch/solver/internal/geometry/shape/shapetest"
)

func TestScanIsNotMisledByTheCut(t *testing.T) {
	bowl, ball := shapetest.BowlAndBall(t)
	both := shapetest.Must(Scan(t.Context(), bowl, ball, 1, Given{})).sides
	unit := math.Sqrt(bowl.Surface.Mesh.Area()) / both[0].size
	for v, p := range both[0].level.Source.Mesh.Vertices {
		if inland := both[0].inland[v]; inland >= 0 {
			if want := (math.Asin(0.5) - math.Asin(p.Z)) / unit; math.Abs(inland-want) > 0.02+0.15*want {
				t.Fatalf("vertex %d is %.3f from the cut, want %.3f", v, inland, want)
			}
			if got, want := both[0].curvatures[Blurred][v], both[1].curvatures[Blurred][0]; math.Abs(got/want-1) > 0.05 {
				t.Fatalf("vertex %d has curvature %.3f, but the whole sphere has %.3f", v, got, want)
			}
		}
	}
}
