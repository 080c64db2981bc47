package kernel

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestVectorFormsMatchPlainGoToTheBit(t *testing.T) {
	if !useAVX2 {
		t.Skip("this processor or build has only the plain forms")
	}
	defer func() { useAVX2 = true }()
	kernels := map[string]func(x, y []float32, index []int32){
		"Add":              func(x, y []float32, _ []int32) { Add(x, y) },
		"Multiply":         func(x, y []float32, _ []int32) { Multiply(x, y) },
		"Scale":            func(x, y []float32, _ []int32) { Scale(x, y[0]) },
		"AddGathered":      AddGathered,
		"MultiplyGathered": MultiplyGathered,
		"Sum":              func(x, y []float32, _ []int32) { y[0] = Sum(x) },
		"Balance":          func(x, y []float32, _ []int32) { Balance(x, y, 0.1) },
		"Raise":            func(x, _ []float32, _ []int32) { RaiseToThreeHalves(x, 1) },
		"Shorten": func(x, y []float32, _ []int32) {
			if Shorten(x, y, 60) {
				y[0] = -1
			}
		},
		"Exp2": func(x, _ []float32, _ []int32) {
			Scale(x, -1)
			Exp2(x, -60, -1)
		},
	}
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 70).Draw(t, "n")
		values := rapid.SliceOfN(rapid.Float32Range(0, 100), n, n)
		x, y, index := values.Draw(t, "x"), values.Draw(t, "y"), rapid.SliceOfN(rapid.Int32Range(0, int32(n-1)), n, n).Draw(t, "index")
		for name, kernel := range kernels {
			run := func(vector bool) []float32 {
				both := slices.Concat(x, y)
				useAVX2 = vector
				kernel(both[:n], both[n:], index)
				return both
			}
			if plain, vector := run(false), run(true); !slices.Equal(plain, vector) {
				t.Fatalf("%s gives %v in Go and %v in AVX2", name, plain, vector)
			}
		}
	})
}

func TestExp2IsAccurate(t *testing.T) {
	var exponents []float32
	for x := float32(-70); x < 30; x += 0.013 {
		exponents = append(exponents, x)
	}
	powers := slices.Clone(exponents)
	Exp2(powers, -60, 20)
	for i, x := range exponents {
		if want := math.Exp2(float64(min(max(x, -60), 20))); math.Abs(float64(powers[i])/want-1) > 3e-7 {
			t.Fatalf("2^%v is %v, want %v", x, powers[i], want)
		}
	}
}

func TestBalanceStaysBetweenNoStepAndTwiceTheExactOne(t *testing.T) {
	plus, minus := []float32{1, 1, 1, 0}, []float32{1.001, 1000, 1, 0}
	Balance(plus, minus, 1.0/3)
	if math.Abs(float64(plus[0])-math.Sqrt(1.001)) > 1e-6 || plus[1] < 1 || plus[1] > 1000 || plus[2] != 1 || plus[3] != 1 {
		t.Errorf("the factors are %v", plus)
	}
	for i := range plus {
		if math.Abs(float64(plus[i]*minus[i])-1) > 1e-6 {
			t.Errorf("%v and %v are not inverse", plus[i], minus[i])
		}
	}
}
