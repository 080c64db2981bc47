package kernel

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestRowKernelsAgreeWithTheirGoFormAndWithExactSums(t *testing.T) {
	available := useAVX2
	defer func() { useAVX2 = available }()
	rapid.Check(t, func(t *rapid.T) {
		width, count := Padded(rapid.IntRange(1, 60).Draw(t, "width")), rapid.IntRange(1, 7).Draw(t, "count")
		values := func(name string, n int) []float32 {
			return rapid.SliceOfN(rapid.Float32Range(-1, 1), n, n).Draw(t, name)
		}
		rows, q, weights := values("rows", width*count), values("q", width), values("weights", count)
		index := rapid.SliceOfN(rapid.Int32Range(0, int32(count-1)), 0, 9).Draw(t, "index")
		run := func(vector bool) []float32 {
			useAVX2 = vector
			out := make([]float32, width+len(index))
			Combine(out[:width], rows, width, weights)
			SquaredDistances(out[width:], rows, q, index)
			return out
		}
		got, exact := run(available), make([]float64, width+len(index))
		if plain := run(false); !slices.Equal(got, plain) {
			t.Fatalf("got %v, but the Go form gives %v", got, plain)
		}
		for k := range width {
			for i, weight := range weights {
				exact[k] += float64(weight) * float64(rows[i*width+k])
			}
			for i, row := range index {
				exact[width+i] += math.Pow(float64(q[k]-rows[int(row)*width+k]), 2)
			}
		}
		for i, want := range exact {
			if math.Abs(float64(got[i])-want) > 1e-4 {
				t.Fatalf("value %d is %g, want %g", i, got[i], want)
			}
		}
	})
}
