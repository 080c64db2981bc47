package kernel

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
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

func TestSubstitutionAgreesWithItsGoFormAndSolves(t *testing.T) {
	available := useAVX2
	defer func() { useAVX2 = available }()
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 8).Draw(t, "size")
		f := Triangle{Order: rapid.Permutation([]int32{0, 1, 2, 3, 4, 5, 6, 7}[:n]).Draw(t, "order"), Start: []int32{0}}
		want, given := make([]float64, n), make([]float64, n)
		for k := range n {
			for _, row := range f.Order[k+1:] {
				if rapid.Bool().Draw(t, "entry") {
					f.Rows, f.Values = append(f.Rows, row), append(f.Values, rapid.Float64Range(-1, 1).Draw(t, "value"))
				}
			}
			f.Start, f.Pivots = append(f.Start, int32(len(f.Rows))), append(f.Pivots, rapid.Float64Range(1, 2).Draw(t, "pivot"))
			want[k] = rapid.Float64Range(-1, 1).Draw(t, "solution")
		}
		for k, j := range f.Order {
			scaled := want[j]
			for p := f.Start[k]; p < f.Start[k+1]; p++ {
				scaled += f.Values[p] * want[f.Rows[p]]
			}
			given[j] += f.Pivots[k] * scaled
			for p := f.Start[k]; p < f.Start[k+1]; p++ {
				given[f.Rows[p]] += f.Values[p] * f.Pivots[k] * scaled
			}
		}
		run := func(vector bool) (solutions [][2]float64) {
			useAVX2 = vector
			narrow, wide := make([][4]float64, n), make([][12]float64, n)
			for i, value := range given {
				narrow[i][3], wide[i][i+4] = value, value
			}
			f.Solve4(narrow)
			f.Solve12(wide)
			for i := range n {
				solutions = append(solutions, [2]float64{narrow[i][3], floats.Sum(wide[i][:])})
			}
			return solutions
		}
		got := run(available)
		if plain := run(false); !slices.Equal(got, plain) {
			t.Fatalf("got %v, but the Go form gives %v", got, plain)
		}
		for i, both := range got {
			if math.Abs(both[0]-want[i])+math.Abs(both[1]-want[i]) > 1e-6 {
				t.Fatalf("unknown %d is %v, want %g", i, both, want[i])
			}
		}
	})
}
