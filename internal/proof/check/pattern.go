package check

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/ordering"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// Matrices up to this order are taken to be dense.
	maxPlainOrder = 128
	// maxWidth is the most columns in a supernode. Their diagonal block fits a first-level cache.
	maxWidth = 48
	// A supernode stores at most one zero for so many entries.
	paddingRatio = 8
)

var errTooManyEntries = fmt.Errorf("the dual matrix needs a factor of more than %d entries, which is this checker's limit", maxEntries)

// pattern is an order of a dual matrix's rows, and the places where its Cholesky factor L may
// then be nonzero. Both the matrix and L·Lᵀ are zero at all other places below the diagonal.
type pattern struct {
	index      []int32 // of the node's graph, at each row
	row        []int32 // the inverse
	supernodes []supernode
	entries    int // without the zeros that pad the supernodes
}

// A supernode is a run of columns of L that is stored as one dense block.
type supernode struct {
	width int
	rows  []int32 // increasing, and starting with the numbers of its columns
}

// words is the memory that the factor takes, in units of 8 bytes.
func (p *pattern) words() (words int) {
	for _, s := range p.supernodes {
		words += len(s.rows) * (s.width + correctionWords)
	}
	return words
}

func (p *pattern) plan(ctx context.Context, m *dualMatrix) (err error) {
	n := m.g.size
	p.row, p.supernodes, p.entries = buffer.Zeros(p.row, n), p.supernodes[:0], 0
	if n <= maxPlainOrder || len(m.products) > 0 {
		for i := range p.row {
			p.row[i] = int32(i)
		}
		p.index, p.entries = p.row, n*(n+1)/2
		for j := 0; j < n; j += maxWidth {
			p.supernodes = append(p.supernodes, supernode{min(maxWidth, n-j), p.index[j:]})
		}
		return nil
	}
	p.index, err = sparseOrder(ctx, m)
	if err != nil {
		return err
	}
	for i, v := range p.index {
		p.row[v] = int32(i)
	}
	// The solver shares the code of the order, so the verdict must not rest on it.
	if len(p.index) != n || len(slices.Compact(slices.Sorted(slices.Values(p.index)))) != n {
		return errors.New("the order of the dual matrix does not list each index once")
	}
	return p.planSparse(ctx, m)
}

// planSparse finds the rows of each column: those of the matrix's, and of each earlier column
// whose first row below the diagonal it is. So whenever two rows i > j share a column, i is
// handed on until it reaches column j. A column joins the supernode before it if it inherits its
// rows, and adds few.
func (p *pattern) planSparse(ctx context.Context, m *dualMatrix) error {
	n := int32(len(p.index))
	handed, seen := make([][][]int32, n), make([]int32, n) // seen holds 1 + a column
	var last, rows []int32                                 // below the diagonal, in columns j−1 and j
	width, padding := 0, 0                                 // of the supernode that ends with column j−1
	end := func(j int32) {
		s := supernode{width, make([]int32, width, width+len(last))}
		for i := range s.rows {
			s.rows[i] = j - int32(width-i)
		}
		slices.Sort(last)
		s.rows = append(s.rows, last...)
		if len(last) > 0 && last[0] > j {
			handed[last[0]] = append(handed[last[0]], s.rows[width:])
		}
		p.supernodes, width, padding = append(p.supernodes, s), 0, 0
	}
	for j := range n {
		if err := ctx.Err(); err != nil {
			return err
		}
		inherits := j > 0 && seen[j] == j
		rows = rows[:0]
		add := func(list ...int32) {
			for _, i := range list {
				if i > j && seen[i] != j+1 {
					seen[i], rows = j+1, append(rows, i)
				}
			}
		}
		if inherits {
			add(last...)
		}
		for _, list := range handed[j] {
			add(list...)
		}
		for u := range m.neighbours(p.index[j]) {
			add(p.row[u])
		}
		p.entries += 1 + len(rows)
		if p.entries > maxEntries {
			return errTooManyEntries
		}
		padding += width * (1 + len(rows) - len(last))
		if j > 0 && (!inherits || width == maxWidth || paddingRatio*padding > (width+1)*len(rows)) {
			end(j)
		}
		last, rows, width = rows, last, width+1
	}
	end(n)
	return nil
}

// sparseOrder lists the indices in an order that keeps the factor sparse. Any order would be correct.
func sparseOrder(ctx context.Context, m *dualMatrix) ([]int32, error) {
	g := ordering.Graph{Start: make([]int32, m.g.size+1)}
	seen := make([]int32, m.g.size) // holds 1 + an index
	for v := range int32(m.g.size) {
		for u := range m.neighbours(v) {
			if seen[u] != v+1 {
				seen[u], g.Next = v+1, append(g.Next, u)
			}
		}
		if len(g.Next) > 2*maxEntries {
			return nil, errTooManyEntries
		}
		g.Start[v+1] = int32(len(g.Next))
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return ordering.MinimumDegree(ctx, g, ordering.HubsLast(g), func(clique int64) error {
		if clique*clique > 2*maxEntries {
			return errTooManyEntries
		}
		return nil
	})
}
