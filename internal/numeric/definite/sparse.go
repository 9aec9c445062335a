// Package definite tests sparse symmetric matrices for positive definiteness by
// a supernodal Cholesky factorisation A = UᵀU in a fill-reducing order.
package definite

import (
	"context"
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/ordering"
	"github.com/maxcut/maxcut/internal/support/memory"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// With fewer flops than this for each entry and each row of the matrix, a search
// for separators costs more than it saves in some tens of factorisations.
const entryFlops, rowFlops = 500, 20_000

// Sparse tests matrices that share a pattern. It is not safe for concurrent use.
type Sparse struct {
	a *kernel.Sparse[float64]
	*tree
	nodes   []supernode
	nodeOf  []int32 // the supernode of each row of U
	entries int64

	factor, product []float64
	offset          []int32 // of each column in the supernode being formed
	waiting         []int32 // the first of the supernodes that update each one next, or none
}

// New analyses the pattern of a, which is symmetric and holds both triangles but
// no diagonal. The pattern must not change afterwards, but the values may. The
// error is that of ctx, or wraps memory.ErrTooLarge if the factor would not fit.
// The factor is not allocated before the first Test.
func New(ctx context.Context, a *kernel.Sparse[float64]) (*Sparse, error) {
	g := patternOf(a)
	stage := ordering.HubsLast(g.Graph)
	best, err := treeByStages(ctx, g, stage)
	if err != nil {
		return nil, err
	}
	if best.flops > entryFlops*float64(len(g.Next))+rowFlops*float64(g.Size()) && dissect(ctx, g, stage) {
		if other, err := treeByStages(ctx, g, stage); err == nil && other.flops < best.flops {
			best = other
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return newSparse(ctx, a, best)
}

func patternOf(a *kernel.Sparse[float64]) *graph {
	return &graph{Graph: ordering.Graph{Start: a.Start, Next: a.Column}}
}

func minimumDegree(ctx context.Context, g *graph, stage []int32) ([]int32, error) {
	return ordering.MinimumDegree(ctx, g.Graph, stage, func(clique int64) error { return checkFactor(g.Size(), 4*clique*clique) })
}

func treeByStages(ctx context.Context, g *graph, stage []int32) (*tree, error) {
	order, err := minimumDegree(ctx, g, stage)
	if err != nil {
		return nil, err
	}
	return newTree(ctx, g, order)
}

// NewOrdered is New with a given order of elimination, such as the Order of a
// similar pattern. That saves most of the analysis.
func NewOrdered(ctx context.Context, a *kernel.Sparse[float64], order []int32) (*Sparse, error) {
	t, err := newTree(ctx, patternOf(a), order)
	if err != nil {
		return nil, err
	}
	return newSparse(ctx, a, t)
}

func newSparse(ctx context.Context, a *kernel.Sparse[float64], t *tree) (*Sparse, error) {
	s := &Sparse{a: a, tree: t}
	columns := s.partition()
	if err := checkFactor(len(t.order), 8*s.entries+4*columns); err != nil {
		return nil, err
	}
	if err := s.listColumns(ctx, columns); err != nil {
		return nil, err
	}
	return s, nil
}

func checkFactor(n int, bytes int64) error {
	return memory.Check(fmt.Sprintf("the Cholesky factor of a sparse matrix of order %d", n), bytes, 0)
}

// Order returns the indices in the order of their elimination. It must not be changed.
func (s *Sparse) Order() []int32 { return s.order }

// Entries returns how many float64 values the factor takes.
func (s *Sparse) Entries() int64 { return s.entries }

// Flops returns the additions and multiplications of a Test that succeeds, not
// counting those on the few zeros that are stored.
func (s *Sparse) Flops() float64 { return s.flops }

// Test reports whether the factorisation of scale·A + Diag(diagonal) runs to its
// end, with the values that A has now. It obeys the error bound of
// kernel.Cholesky, which holds for sums in any order. If the factorisation takes
// more than a moment, it returns false soon after ctx ends.
func (s *Sparse) Test(ctx context.Context, scale float64, diagonal []float64) bool {
	s.factor = kernel.Resize(s.factor, int(s.entries))
	fill(s.waiting, none)
	clock := poll.New(ctx)
	for k := range s.nodes {
		node := &s.nodes[k]
		s.load(node, scale, diagonal)
		for d := s.waiting[k]; d != none; {
			following := s.nodes[d].link
			if clock.Ended(s.subtract(node, &s.nodes[d]) / flopsPerStep) {
				return false
			}
			s.enqueue(d)
			d = following
		}
		u, rows, ld := s.factor[node.at:], node.rows, len(node.columns)
		if !kernel.Cholesky(rows, u, ld) || clock.Ended(rows*ld*(1+rows/flopsPerStep)) {
			return false
		}
		kernel.SolveUpperTrans(rows, ld-rows, u, ld, u[rows:], ld)
		node.used = rows
		s.enqueue(int32(k))
	}
	return true
}

// load fills a supernode with its entries of the matrix.
func (s *Sparse) load(node *supernode, scale float64, diagonal []float64) {
	for at, j := range node.columns {
		s.offset[j] = int32(at)
	}
	ld := len(node.columns)
	for r, i := range node.columns[:node.rows] {
		v, row := s.order[i], s.factor[node.at+r*ld:][:ld]
		clear(row)
		row[r] = diagonal[v]
		for p := s.a.Start[v]; p < s.a.Start[v+1]; p++ {
			if j := s.place[s.a.Column[p]]; j > i {
				row[s.offset[j]] = scale * s.a.Value[p]
			}
		}
	}
}

// enqueue makes a finished supernode wait for the next one that it updates.
func (s *Sparse) enqueue(k int32) {
	if node := &s.nodes[k]; node.used < len(node.columns) {
		target := s.nodeOf[node.columns[node.used]]
		node.link, s.waiting[target] = s.waiting[target], k
	}
}

// subtract takes an earlier supernode's share of UᵀU from node, and returns the flops.
func (s *Sparse) subtract(node, earlier *supernode) int {
	columns := earlier.columns[earlier.used:]
	rows, _ := slices.BinarySearch(columns, node.columns[0]+int32(node.rows))
	u, ldu := s.factor[earlier.at+earlier.used:], len(earlier.columns)
	target, ld, width := s.factor[node.at:], len(node.columns), len(columns)
	earlier.used += rows
	if first := int(s.offset[columns[0]]); int(s.offset[columns[width-1]])-first == width-1 {
		// The columns are adjacent in node too.
		kernel.Dgemm(true, false, rows, width, earlier.rows, -1, u, ldu, u, ldu, 1, target[first*ld+first:], ld)
	} else {
		s.product = kernel.Resize(s.product, rows*width)
		kernel.Dgemm(true, false, rows, width, earlier.rows, 1, u, ldu, u, ldu, 0, s.product, width)
		for r, i := range columns[:rows] {
			row, product := target[int(s.offset[i])*ld:][:ld], s.product[r*width+r:][:width-r]
			for q, j := range columns[r:] {
				row[s.offset[j]] -= product[q]
			}
		}
	}
	return rows * width * (2*earlier.rows + flopsPerStep)
}

const (
	none = -1
	// A step is a visit to an entry in memory, or this many flops in a dense product.
	flopsPerStep = 64
)

func fill(s []int32, value int32) []int32 {
	for i := range s {
		s[i] = value
	}
	return s
}
