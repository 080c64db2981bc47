package sparse

import (
	"context"
	"slices"
)

// Pattern is where the factors of all matrices with one pattern and ordering have entries.
type Pattern struct {
	order, rank []int32
	// start and rows are as in kernel.Triangle. Row k has its entries in columns[rowStart[k]:rowStart[k+1]], ascending.
	start, rows, rowStart, columns []int32
}

const rowsPerCancelCheck = 256

// Analyse finds the pattern row by row along the elimination tree (Liu, 1986).
func Analyse(ctx context.Context, m *Matrix, order Ordering) (*Pattern, error) {
	n := m.Size()
	tree := newEliminationTree(m, order)
	p := &Pattern{order: order, rank: tree.rank, start: make([]int32, n+1), rowStart: make([]int32, n+1)}
	for k := range n {
		if k%rowsPerCancelCheck == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		p.columns = tree.appendRow(p.columns, k)
		p.rowStart[k+1] = int32(len(p.columns))
	}
	for _, j := range p.columns {
		p.start[j+1]++
	}
	for k := range n {
		p.start[k+1] += p.start[k]
	}
	p.rows = make([]int32, len(p.columns))
	end := slices.Clone(p.start)
	for k, row := range order {
		for _, j := range p.row(k) {
			p.rows[end[j]] = row
			end[j]++
		}
	}
	copy(end, p.rowStart)
	for j := range int32(n) {
		for _, row := range p.rows[p.start[j]:p.start[j+1]] {
			p.columns[end[p.rank[row]]] = j
			end[p.rank[row]]++
		}
	}
	return p, ctx.Err()
}

func (p *Pattern) row(k int) []int32 { return p.columns[p.rowStart[k]:p.rowStart[k+1]] }

// eliminationTree gives the pattern of the factor. Its nodes are places in the ordering.
type eliminationTree struct {
	matrix       *Matrix
	order        Ordering
	rank, parent []int32
	visited      []int32
}

func newEliminationTree(m *Matrix, order Ordering) *eliminationTree {
	n := m.Size()
	t := &eliminationTree{
		matrix: m, order: order, rank: make([]int32, n), parent: slices.Repeat([]int32{-1}, n),
		visited: make([]int32, n),
	}
	for k, row := range order {
		t.rank[row] = int32(k)
	}
	return t
}

// appendRow appends the columns of row k of the factor. Rows must be asked for in order, as that grows the tree.
func (t *eliminationTree) appendRow(pattern []int32, k int) []int32 {
	row := int32(k)
	t.visited[k] = row
	columns, _ := t.matrix.Row(int(t.order[k]))
	for _, column := range columns {
		for j := t.rank[column]; j < row && t.visited[j] != row; j = t.parent[j] {
			if t.parent[j] < 0 {
				t.parent[j] = row
			}
			t.visited[j], pattern = row, append(pattern, j)
		}
	}
	return pattern
}
