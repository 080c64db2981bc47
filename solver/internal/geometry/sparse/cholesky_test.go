package sparse

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func spring(i, j int, weight float64) []Entry {
	a, b := int32(i), int32(j)
	return []Entry{{a, a, weight}, {b, b, weight}, {a, b, -weight}}
}

func grid(side int) *Matrix {
	entries := []Entry{{0, 0, 1}}
	for i := range side {
		for j := range side - 1 {
			entries = append(entries, spring(i*side+j, i*side+j+1, 1)...)
			entries = append(entries, spring(j*side+i, (j+1)*side+i, 1)...)
		}
	}
	return New(side*side, entries)
}

func TestSolveInvertsTheSumOfTheEntries(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 60).Draw(t, "size")
		want := rapid.SliceOfN(rapid.Float64Range(-1, 1), n, n).Draw(t, "solution")
		var entries []Entry
		for i := range int32(n) {
			entries = append(entries, Entry{i, i, 0.1})
		}
		for _, pair := range rapid.SliceOfN(rapid.IntRange(0, n*n-1), 0, 4*n).Draw(t, "springs") {
			entries = append(entries, spring(pair/n, pair%n, 1+float64(pair%3))...)
		}
		x, vectors := make([]float64, n), make([]r3.Vec, n)
		for _, e := range entries {
			x[e.Row] += e.Value * want[e.Column]
			if e.Row != e.Column {
				x[e.Column] += e.Value * want[e.Row]
			}
		}
		for i, value := range x {
			vectors[i] = r3.Vec{X: value, Z: -2 * value}
		}
		m := New(n, entries)
		factor, err := Factor(context.Background(), m, Dissect(m))
		if err != nil {
			t.Fatal(err)
		}
		factor.Solve(x)
		factor.SolveVectors(vectors)
		for i, w := range want {
			if math.Abs(x[i]-w) > 1e-9 || r3.Norm(r3.Sub(vectors[i], r3.Vec{X: w, Z: -2 * w})) > 1e-9 {
				t.Fatalf("row %d: got %g and %v, want %g", i, x[i], vectors[i], w)
			}
		}
	})
}

func TestDissectionFillsLessThanABand(t *testing.T) {
	const side = 80
	m := grid(side)
	factor, err := Factor(t.Context(), m, Dissect(m))
	if err != nil {
		t.Fatal(err)
	}
	if perRow := len(factor.Rows) / m.Size(); perRow > side/3 {
		t.Errorf("%d entries a row, where a band has %d", perRow, side)
	}
}

func TestFactorErrors(t *testing.T) {
	m := grid(4)
	indefinite := m.PlusDiagonal(-1, slices.Repeat([]float64{1}, m.Size()))
	if _, err := Factor(t.Context(), indefinite, Dissect(m)); !errors.Is(err, ErrNotPositiveDefinite) {
		t.Errorf("indefinite matrix: got %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Factor(ctx, m, Dissect(m)); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
}
