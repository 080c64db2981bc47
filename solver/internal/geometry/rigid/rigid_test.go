package rigid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"

	"meshmatch/solver/internal/zoo"
)

func drawVector(t *rapid.T, name string) r3.Vec {
	v := rapid.SliceOfN(rapid.IntRange(-100, 100), 3, 3).Draw(t, name)
	return r3.Scale(0.01, r3.Vec{X: float64(v[0]), Y: float64(v[1]), Z: float64(v[2])})
}

func TestRotationIsAsCloseAsTheSingularValuesAllow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := Matrix{drawVector(t, "x"), drawVector(t, "y"), drawVector(t, "z")}
		dense := mat.NewDense(3, 3, []float64{m[0].X, m[0].Y, m[0].Z, m[1].X, m[1].Y, m[1].Z, m[2].X, m[2].Y, m[2].Z})
		var svd mat.SVD
		svd.Factorize(dense, mat.SVDNone)
		s, r := svd.Values(nil), m.Rotation()
		s[2] = math.Copysign(s[2], mat.Det(dense))
		if volume := r3.Dot(r[0], r3.Cross(r[1], r[2])); math.Abs(volume-1) > 1e-6 || math.Abs(r.Dot(&r)-3) > 1e-6 {
			t.Fatalf("%v is no rotation", r)
		}
		if unique := s[1]+s[2] > 0.01; unique && math.Abs(r.Dot(&m)-(s[0]+s[1]+s[2])) > 1e-3 {
			t.Fatalf("the trace is %g for singular values %v", r.Dot(&m), s)
		}
	})
}

func TestFitRecoversASimilarity(t *testing.T) {
	points := zoo.Tetrahedron().Vertices
	rapid.Check(t, func(t *rapid.T) {
		m := Matrix{drawVector(t, "x"), drawVector(t, "y"), drawVector(t, "z")}
		want := Similarity{To: drawVector(t, "shift"), Rotation: m.Rotation(), Scale: rapid.Float64Range(0.1, 10).Draw(t, "scale")}
		places := make([]r3.Vec, len(points))
		for i, p := range points {
			places[i] = want.Apply(p)
		}
		got, p := Fit(points, places, []float64{1, 2, 3, 4}), drawVector(t, "point")
		if r3.Norm(r3.Sub(got.Apply(p), want.Apply(p))) > 1e-3*want.Scale {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestSpreadOfASquareIsExactInTwoFaces(t *testing.T) {
	s, side := SpreadOf(zoo.Turned(zoo.OpenSheet(1)), []int{0, 1}), math.Sqrt(1.0/12)
	if s.Widths[0] > 1e-6 || math.Abs(s.Widths[1]-side) > 1e-9 || math.Abs(s.Widths[2]-side) > 1e-9 {
		t.Errorf("the widths are %v, want 0 and twice %g", s.Widths, side)
	}
}
