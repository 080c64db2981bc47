package sparse

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/kernel"
)

// ErrNotPositiveDefinite is the error for a matrix that has no Cholesky factor.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite")

// Cholesky is the factorisation L·D·Lᵀ of a reordered matrix. It is safe for concurrent use.
type Cholesky struct{ kernel.Triangle[float64] }

// Factor is Analyse and Pattern.Factor in one.
func Factor(ctx context.Context, m *Matrix, order Ordering) (*Cholesky, error) {
	pattern, err := Analyse(ctx, m, order)
	if err != nil {
		return nil, err
	}
	return pattern.Factor(ctx, m)
}

// Factor factorises m column by column.
func (p *Pattern) Factor(ctx context.Context, m *Matrix) (*Cholesky, error) {
	c := &Cholesky{kernel.Triangle[float64]{Order: p.order, Start: p.start, Rows: p.rows, Values: make([]float64, len(p.rows)), Pivots: make([]float64, m.Size())}}
	next, work := slices.Clone(p.start), make([]float64, m.Size())
	for k, own := range p.order {
		if k%rowsPerCancelCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		columns, values := m.Row(int(own))
		for i, column := range columns {
			if int(p.rank[column]) > k {
				work[column] = values[i]
			}
		}
		work[own] = m.Diagonal[own]
		c.subtractColumns(work, p.row(k), next)
		if c.Pivots[k] = work[own]; !(work[own] > 0) {
			return nil, ErrNotPositiveDefinite
		}
		rows, values := c.column(k)
		for i, row := range rows {
			values[i], work[row] = work[row]/c.Pivots[k], 0
		}
	}
	return c, nil
}

// subtractColumns takes from work what some columns add to the one being factorised, whose row each has reached at next.
// Most entries lie in separators, where a run of columns has the same rows and can be taken at once.
func (c *Cholesky) subtractColumns(work []float64, columns, next []int32) {
	const run = 4
	rest := func(j int32) (values []float64, scale float64) {
		values = c.Values[next[j]:c.Start[j+1]]
		next[j]++
		return values, values[0] * c.Pivots[j]
	}
	continues := func(j int32) bool {
		return c.Rows[c.Start[j]] == c.Order[j+1] && c.Start[j+1]-next[j] == c.Start[j+2]-next[j+1]
	}
	for len(columns) > 0 {
		j := columns[0]
		rows := c.Rows[next[j]:c.Start[j+1]]
		isRun := len(columns) >= run && columns[run-1] == j+run-1 && continues(j) && continues(j+1) && continues(j+2)
		first, a := rest(j)
		if !isRun {
			subtractScaled(work, rows, first, a)
			columns = columns[1:]
			continue
		}
		second, b := rest(j + 1)
		third, d := rest(j + 2)
		fourth, e := rest(j + 3)
		first, second, third, fourth = first[:len(rows)], second[:len(rows)], third[:len(rows)], fourth[:len(rows)]
		for i, row := range rows {
			work[row] -= (a*first[i] + b*second[i]) + (d*third[i] + e*fourth[i])
		}
		columns = columns[run:]
	}
}

// Single returns the factors in single precision. They suit a system that is solved for a small correction.
func (c *Cholesky) Single() *kernel.Triangle[float32] {
	// Smaller entries count for nothing, and would slow some processors down.
	const negligible = 1e-20
	narrow := func(values []float64) []float32 {
		single := make([]float32, len(values))
		for i, value := range values {
			if math.Abs(value) > negligible {
				single[i] = float32(value)
			}
		}
		return single
	}
	return &kernel.Triangle[float32]{Order: c.Order, Start: c.Start, Rows: c.Rows, Values: narrow(c.Values), Pivots: narrow(c.Pivots)}
}

func subtractScaled(x []float64, rows []int32, values []float64, scale float64) {
	values = values[:len(rows)]
	for p, i := range rows {
		x[i] -= values[p] * scale
	}
}

func (c *Cholesky) column(k int) ([]int32, []float64) {
	return c.Rows[c.Start[k]:c.Start[k+1]], c.Values[c.Start[k]:c.Start[k+1]]
}

// Solve replaces the right-hand side x by the solution.
func (c *Cholesky) Solve(x []float64) {
	for k, j := range c.Order {
		rows, values := c.column(k)
		subtractScaled(x, rows, values, x[j])
	}
	for k, j := range slices.Backward(c.Order) {
		rows, values := c.column(k)
		sum := x[j] / c.Pivots[k]
		for p, i := range rows {
			sum -= values[p] * x[i]
		}
		x[j] = sum
	}
}

// SolveVectors is Solve for three right-hand sides at once.
func (c *Cholesky) SolveVectors(x []r3.Vec) {
	rows := make([][4]float64, len(x))
	for i, v := range x {
		rows[i] = [4]float64{v.X, v.Y, v.Z}
	}
	kernel.Solve4(&c.Triangle, rows)
	for i, row := range rows {
		x[i] = r3.Vec{X: row[0], Y: row[1], Z: row[2]}
	}
}
