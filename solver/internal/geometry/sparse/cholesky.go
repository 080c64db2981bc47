package sparse

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// ErrNotPositiveDefinite is the error for a matrix that has no Cholesky factor.
var ErrNotPositiveDefinite = errors.New("the matrix is not positive definite")

// Cholesky is the factorisation L·D·Lᵀ of a reordered matrix. It is safe for concurrent use.
type Cholesky struct {
	order  Ordering
	pivots []float64
	// Column k of L, below its unit diagonal, lies from start[k] to start[k+1].
	// Its rows have the matrix's own numbers, so that a solve needs no permuted copy.
	start  []int
	rows   []int32
	values []float64
}

const rowsPerCancelCheck = 256

// Factor factorises m row by row along its elimination tree (Liu, 1986).
func Factor(ctx context.Context, m *Matrix, order Ordering) (*Cholesky, error) {
	n := m.Size()
	tree := newEliminationTree(m, order)
	c := &Cholesky{order: order, pivots: make([]float64, n), start: make([]int, n+1)}
	for k := range n {
		for _, j := range tree.rowPattern(k) {
			c.start[j+1]++
		}
	}
	for k := range n {
		c.start[k+1] += c.start[k]
	}
	c.rows, c.values = make([]int32, c.start[n]), make([]float64, c.start[n])
	end, work := slices.Clone(c.start), make([]float64, n)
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
			subtractScaled(work, c.rows[c.start[j]:end[j]], c.values[c.start[j]:end[j]], y)
			c.rows[end[j]], c.values[end[j]] = row, y/c.pivots[j]
			pivot -= y * c.values[end[j]]
			end[j]++
		}
		if !(pivot > 0) {
			return nil, ErrNotPositiveDefinite
		}
		c.pivots[k] = pivot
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
	return c.rows[c.start[k]:c.start[k+1]], c.values[c.start[k]:c.start[k+1]]
}

// Solve replaces the right-hand side x by the solution.
func (c *Cholesky) Solve(x []float64) {
	for k, j := range c.order {
		rows, values := c.column(k)
		subtractScaled(x, rows, values, x[j])
	}
	for k, j := range slices.Backward(c.order) {
		rows, values := c.column(k)
		sum := x[j] / c.pivots[k]
		for p, i := range rows {
			sum -= values[p] * x[i]
		}
		x[j] = sum
	}
}

// SolveVectors is Solve for three right-hand sides at once.
func (c *Cholesky) SolveVectors(x []r3.Vec) {
	for k, j := range c.order {
		rows, values := c.column(k)
		known := x[j]
		for p, i := range rows {
			x[i] = r3.Sub(x[i], r3.Scale(values[p], known))
		}
	}
	for k, j := range slices.Backward(c.order) {
		rows, values := c.column(k)
		sum := r3.Scale(1/c.pivots[k], x[j])
		for p, i := range rows {
			sum = r3.Sub(sum, r3.Scale(values[p], x[i]))
		}
		x[j] = sum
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
