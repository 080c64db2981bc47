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

func TestSubstitutionAgreesWithItsGoFormAndSolves(t *testing.T) {
	available := useAVX2
	defer func() { useAVX2 = available }()
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 8).Draw(t, "size")
		f := Triangle[float64]{Order: rapid.Permutation([]int32{0, 1, 2, 3, 4, 5, 6, 7}[:n]).Draw(t, "order"), Start: []int32{0}}
		want := make([]float64, n)
		for k := range n {
			for _, row := range f.Order[k+1:] {
				if rapid.Bool().Draw(t, "entry") {
					f.Rows, f.Values = append(f.Rows, row), append(f.Values, rapid.Float64Range(-1, 1).Draw(t, "value"))
				}
			}
			f.Start, f.Pivots = append(f.Start, int32(len(f.Rows))), append(f.Pivots, rapid.Float64Range(1, 2).Draw(t, "pivot"))
			want[k] = rapid.Float64Range(-1, 1).Draw(t, "solution")
		}
		given := product(&f, want)
		single := Triangle[float32]{Order: f.Order, Start: f.Start, Rows: f.Rows, Values: narrowed(f.Values), Pivots: narrowed(f.Pivots)}
		run := func(vector bool) (solutions [][3]float64) {
			useAVX2 = vector
			doubles, quads, frames := make([][4]float64, n), make([]Quad, n), make([]Frame, n)
			for i, value := range given {
				doubles[i][3], quads[i][1], frames[i][2][0], frames[i][1][3] = value, float32(value), float32(value), float32(value)
			}
			Solve4(&f, doubles)
			SolveQuads(&single, quads)
			SolveFrames(&single, frames)
			for i := range n {
				solutions = append(solutions, [3]float64{doubles[i][3], float64(quads[i][1]), float64(frames[i][2][0]+frames[i][1][3]) / 2})
			}
			return solutions
		}
		got := run(available)
		if plain := run(false); !slices.Equal(got, plain) {
			t.Fatalf("got %v, but the Go form gives %v", got, plain)
		}
		for i, all := range got {
			if math.Abs(all[0]-want[i]) > 1e-6 || math.Abs(all[1]-want[i])+math.Abs(all[2]-want[i]) > 1e-2 {
				t.Fatalf("unknown %d is %v, want %g", i, all, want[i])
			}
		}
	})
}

func narrowed(values []float64) (single []float32) {
	for _, value := range values {
		single = append(single, float32(value))
	}
	return single
}

// product returns L·D·Lᵀ·want.
func product(f *Triangle[float64], want []float64) []float64 {
	given := make([]float64, len(want))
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
	return given
}
