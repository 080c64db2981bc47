// Package sparse solves sparse symmetric positive definite systems by Cholesky factorisation.
package sparse

import "slices"

// Matrix is a square symmetric matrix. Row i has Diagonal[i] and, off the diagonal,
// Values[Start[i]:Start[i+1]] in the columns Columns[Start[i]:Start[i+1]].
type Matrix struct {
	Diagonal []float64
	Start    []int32
	Columns  []int32
	Values   []float64
}

// Entry adds Value to a matrix at (Row, Column) and, off the diagonal, at (Column, Row).
type Entry struct {
	Row, Column int32
	Value       float64
}

// New returns the n by n matrix that is the sum of the entries.
func New(n int, entries []Entry) *Matrix {
	m := &Matrix{Diagonal: make([]float64, n), Start: make([]int32, n+1)}
	for _, e := range entries {
		if e.Row != e.Column {
			m.Start[e.Row+1]++
			m.Start[e.Column+1]++
		}
	}
	for i := range n {
		m.Start[i+1] += m.Start[i]
	}
	m.Columns, m.Values = make([]int32, m.Start[n]), make([]float64, m.Start[n])
	next := slices.Clone(m.Start)
	put := func(row, column int32, value float64) {
		m.Columns[next[row]], m.Values[next[row]] = column, value
		next[row]++
	}
	for _, e := range entries {
		if e.Row == e.Column {
			m.Diagonal[e.Row] += e.Value
			continue
		}
		put(e.Row, e.Column, e.Value)
		put(e.Column, e.Row, e.Value)
	}
	m.mergeRepeats()
	return m
}

func (m *Matrix) mergeRepeats() {
	place := slices.Repeat([]int32{-1}, m.Size())
	kept, first := int32(0), int32(0)
	for i := range m.Size() {
		for p := first; p < m.Start[i+1]; p++ {
			column := m.Columns[p]
			if place[column] >= m.Start[i] {
				m.Values[place[column]] += m.Values[p]
				continue
			}
			place[column], m.Columns[kept], m.Values[kept] = kept, column, m.Values[p]
			kept++
		}
		first, m.Start[i+1] = m.Start[i+1], kept
	}
	m.Columns, m.Values = slices.Clone(m.Columns[:kept]), slices.Clone(m.Values[:kept])
}

// Size returns the number of rows.
func (m *Matrix) Size() int { return len(m.Diagonal) }

// Row returns the columns and values of a row, without its diagonal.
func (m *Matrix) Row(i int) ([]int32, []float64) {
	first, last := m.Start[i], m.Start[i+1]
	return m.Columns[first:last], m.Values[first:last]
}

// PlusDiagonal returns m + scale·diag(d). It shares all but its diagonal with m.
func (m *Matrix) PlusDiagonal(scale float64, d []float64) *Matrix {
	sum := *m
	sum.Diagonal = make([]float64, m.Size())
	for i := range sum.Diagonal {
		sum.Diagonal[i] = m.Diagonal[i] + scale*d[i]
	}
	return &sum
}
