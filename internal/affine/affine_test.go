package affine

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/spatial/r3"
)

func TestAMirroringMapComesApartAndIsUndone(t *testing.T) {
	a := Compose(r3.Vec{X: 1, Y: -2, Z: 3}, r3.NewRotation(2, r3.Vec{X: 1, Y: 2, Z: -1}), r3.Vec{X: 2, Y: -0.5, Z: 3})
	got := []Map{Compose(a.Decompose()), FromMatrix(a.Matrix()), a.Inverse().After(a)}
	if diff := cmp.Diff([]Map{a, a, Identity()}, got, cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
}
