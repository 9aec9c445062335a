package proof

import (
	"context"
	"fmt"
	"slices"
)

// Matrices up to this order are taken to be dense.
const maxPlainOrder = 128

var errTooManyEntries = fmt.Errorf("the dual matrix needs a factor of more than %d entries, which is this checker's limit", maxEntries)

// pattern is an order of a dual matrix's rows, and the places where its Cholesky factor L may
// then be nonzero. Both the matrix and L·Lᵀ are zero at all other places below the diagonal.
type pattern struct {
	index   []int32   // of the node's graph, at each row
	row     []int32   // the inverse
	columns [][]int32 // the rows of each column, increasing from the diagonal
	entries int
	all     []int32 // 0, 1, 2, …, which the dense columns share
}

func (p *pattern) plan(ctx context.Context, m *dualMatrix) (err error) {
	n := m.g.size
	p.all, p.row, p.columns, p.entries = resize(p.all, n), resize(p.row, n), resize(p.columns, n)[:0], 0
	for i := range p.all {
		p.all[i] = int32(i)
	}
	if p.index = p.all; n > maxPlainOrder {
		if p.index, err = sparseOrder(ctx, m); err != nil {
			return err
		}
	}
	for i, v := range p.index {
		p.row[v] = int32(i)
	}
	if n > maxPlainOrder {
		if err := p.planSparse(ctx, m); err != nil {
			return err
		}
	}
	for j := len(p.columns); j < n; j++ {
		if err := p.push(p.all[j:]); err != nil {
			return err
		}
	}
	return nil
}

func (p *pattern) push(rows []int32) error {
	p.columns = append(p.columns, rows)
	if p.entries += len(rows); p.entries > maxEntries {
		return errTooManyEntries
	}
	return nil
}

// planSparse plans the columns before the first that is full. A column has the rows of the
// matrix's, and of each earlier column whose first row below the diagonal it is. So whenever two
// rows i > j share a column, i is handed on until it reaches column j.
func (p *pattern) planSparse(ctx context.Context, m *dualMatrix) error {
	n := int32(len(p.index))
	children, seen := make([][]int32, n), make([]int32, n) // seen holds 1 + a column
	var rows []int32
	for j := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		rows = append(rows[:0], j)
		add := func(i int32) {
			if i > j && seen[i] != j+1 {
				seen[i], rows = j+1, append(rows, i)
			}
		}
		for _, k := range children[j] {
			for _, i := range p.columns[k] {
				add(i)
			}
		}
		for u := range m.neighbours(p.index[j]) {
			add(p.row[u])
		}
		if len(rows) == int(n-j) {
			return nil
		}
		if slices.Sort(rows); len(rows) > 1 {
			children[rows[1]] = append(children[rows[1]], j)
		}
		if err := p.push(slices.Clone(rows)); err != nil {
			return err
		}
	}
	return nil
}
