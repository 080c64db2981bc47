package sparse

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"meshmatch/solver/internal/kernel"
)

// ErrNotPositiveDefinite is the error for a matrix that has no Cholesky factor.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite")

// Cholesky is the factorisation L·D·Lᵀ of a reordered matrix. It is safe for concurrent use.
type Cholesky struct{ kernel.Triangle }

const rowsPerCancelCheck = 256

// Factor factorises m row by row along its elimination tree (Liu, 1986).
func Factor(ctx context.Context, m *Matrix, order Ordering) (*Cholesky, error) {
	n := m.Size()
	tree := newEliminationTree(m, order)
	c := &Cholesky{kernel.Triangle{Order: order, Pivots: make([]float64, n), Start: make([]int32, n+1)}}
	for k := range n {
		for _, j := range tree.rowPattern(k) {
			c.Start[j+1]++
		}
	}
	for k := range n {
		c.Start[k+1] += c.Start[k]
	}
	c.Rows, c.Values = make([]int32, c.Start[n]), make([]float64, c.Start[n])
	end, work := slices.Clone(c.Start), make([]float64, n)
	for k, row := range order {
		if k%rowsPerCancelCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		columns, values := m.Row(int(row))
		for p, column := range columns {
			if int(tree.rank[column]) < k {
				work[column] = values[p]
			}
		}
		pivot := m.Diagonal[row]
		for _, j := range tree.rowPattern(k) {
			y := work[order[j]]
			work[order[j]] = 0
			subtractScaled(work, c.Rows[c.Start[j]:end[j]], c.Values[c.Start[j]:end[j]], y)
			c.Rows[end[j]], c.Values[end[j]] = row, y/c.Pivots[j]
			pivot -= y * c.Values[end[j]]
			end[j]++
		}
		if !(pivot > 0) {
			return nil, ErrNotPositiveDefinite
		}
		c.Pivots[k] = pivot
	}
	return c, nil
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
	c.Solve4(rows)
	for i, row := range rows {
		x[i] = r3.Vec{X: row[0], Y: row[1], Z: row[2]}
	}
}

// eliminationTree gives the pattern of the factor. Its nodes are places in the ordering.
type eliminationTree struct {
	matrix       *Matrix
	order        Ordering
	rank, parent []int32
	visited      []int32
	stack        []int32
}

func newEliminationTree(m *Matrix, order Ordering) *eliminationTree {
	n := m.Size()
	t := &eliminationTree{
		matrix: m, order: order, rank: make([]int32, n), parent: slices.Repeat([]int32{-1}, n),
		visited: make([]int32, n), stack: make([]int32, n),
	}
	for k, row := range order {
		t.rank[row] = int32(k)
	}
	return t
}

// rowPattern returns the columns of row k of the factor, children before their parents.
// Rows must be asked for in order, as the first pass grows the tree.
func (t *eliminationTree) rowPattern(k int) []int32 {
	top, row := len(t.stack), int32(k)
	t.visited[k] = row
	columns, _ := t.matrix.Row(int(t.order[k]))
	for _, column := range columns {
		length := 0
		for j := t.rank[column]; j < row && t.visited[j] != row; j = t.parent[j] {
			if t.parent[j] < 0 {
				t.parent[j] = row
			}
			t.visited[j], t.stack[length] = row, j
			length++
		}
		top -= length
		copy(t.stack[top:], t.stack[:length])
	}
	return t.stack[top:]
}
