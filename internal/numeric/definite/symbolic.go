package definite

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/support/poll"
)

// maxRows caps the rows of a supernode. That bounds the work between two looks
// at the context, and a dense block takes little more room than its triangle.
const maxRows = 192

// A supernode may store freeZeros, since a small block costs more to visit than to
// multiply, and one more for every paddingRatio entries.
const freeZeros, paddingRatio = 64, 8

// A tree is the elimination tree of an order. Its rows are numbered in postorder.
type tree struct {
	order, place []int32 // the index at each row of U, and the row of each index
	parent       []int32 // the first column of a row after the diagonal, or none
	count        []int32 // the entries of a row, with the diagonal
	flops        float64
}

// newTree takes time in proportion to the size of g, however large the factor is.
func newTree(ctx context.Context, g *graph, order []int32) (*tree, error) {
	n, clock := len(order), poll.New(ctx)
	place, parent := make([]int32, n), fill(make([]int32, n), none)
	for i, v := range order {
		place[v] = int32(i)
	}
	size, ancestor := fill(make([]int32, n), 1), fill(make([]int32, n), none)
	for i, v := range order {
		for _, u := range g.Neighbours(v) {
			for j := place[u]; j != none && j < int32(i); {
				if ancestor[j] == none {
					parent[j] = int32(i)
					size[i] += size[j]
				}
				j, ancestor[j] = ancestor[j], int32(i)
			}
		}
		if clock.Ended(g.Degree(v)) {
			return nil, clock.Err()
		}
	}

	// Each subtree takes the last rows that are free below its parent.
	t := &tree{order: make([]int32, n), place: place, parent: make([]int32, n)}
	free, roots := ancestor, int32(n)
	for i, v := range slices.Backward(order) {
		end, above := &roots, int32(none)
		if parent[i] != none {
			end, above = &free[parent[i]], place[order[parent[i]]]
		}
		row := *end - 1
		*end -= size[i]
		free[i], place[v], t.order[row], t.parent[row] = row, row, v, above
	}
	t.countEntries(g, &clock)
	return t, clock.Err()
}

// countEntries counts the entries of each row of U without forming them. Column
// j of U is the union of the paths up to j from its entries in A. So it puts +1
// at each of those, −1 where the path joins that from the entry before it, and −1
// above j. The count of a row is then the sum over its subtree.
func (t *tree) countEntries(g *graph, clock *poll.Clock) {
	n := len(t.order)
	t.count = make([]int32, n)
	last, joined := fill(make([]int32, n), none), fill(make([]int32, n), none)
	// top returns the lowest ancestor of a row that has not been passed yet.
	top := func(i int32) int32 {
		root := i
		for joined[root] != none {
			root = joined[root]
		}
		for i != root {
			i, joined[i] = joined[i], root
		}
		return root
	}
	enter := func(i, j int32) {
		t.count[i]++
		if last[j] != none {
			t.count[top(last[j])]--
		}
		last[j] = i
	}
	for i := range int32(n) {
		enter(i, i)
		for _, u := range g.Neighbours(t.order[i]) {
			if j := t.place[u]; j > i {
				enter(i, j)
			}
		}
		joined[i] = t.parent[i]
		if t.parent[i] != none {
			t.count[t.parent[i]] += t.count[i] - 1
		}
		t.flops += float64(t.count[i]) * float64(t.count[i])
		if clock.Ended(g.Degree(t.order[i])) {
			return
		}
	}
}

// A supernode is a run of rows of U that is stored as one dense block.
type supernode struct {
	rows    int
	columns []int32 // ascending, and starting with those of its own rows
	at      int     // where the block starts in the factor

	used int   // the columns whose updates are done
	link int32 // the next supernode that waits for the same one
}

// partition groups rows into supernodes, and returns how many columns they have
// in all. A row joins the one before it if it is its parent and that stores few zeros.
func (s *Sparse) partition() (columns int64) {
	n := len(s.order)
	s.nodeOf = make([]int32, n)
	for first := 0; first < n; {
		rows, zeros := 1, 0
		for i := first + 1; i < n && rows < maxRows && s.parent[i-1] == int32(i); i++ {
			zeros += rows * int(s.count[i]-s.count[i-1]+1)
			if zeros > freeZeros+rows*(rows/2+int(s.count[i]))/paddingRatio {
				break
			}
			rows++
		}
		fill(s.nodeOf[first:first+rows], int32(len(s.nodes)))
		s.nodes = append(s.nodes, supernode{rows: rows, at: int(s.entries)})
		first += rows
		width := int64(rows) + int64(s.count[first-1]) - 1
		columns += width
		s.entries += int64(rows) * width
	}
	return columns
}

// listColumns gives each supernode the columns of its rows in A and of its children.
func (s *Sparse) listColumns(ctx context.Context, columns int64) error {
	s.offset, s.waiting = fill(make([]int32, len(s.order)), none), fill(make([]int32, len(s.nodes)), none)
	all, seen, clock := make([]int32, 0, columns), s.offset, poll.New(ctx)
	first := int32(0)
	for k := range int32(len(s.nodes)) {
		node, from, steps := &s.nodes[k], len(all), 0
		end := first + int32(node.rows)
		for i := first; i < end; i++ {
			all = append(all, i)
		}
		add := func(j int32) {
			steps++
			if j >= end && seen[j] != k {
				seen[j], all = k, append(all, j)
			}
		}
		for d := s.waiting[k]; d != none; d = s.nodes[d].link {
			for _, j := range s.nodes[d].columns {
				add(j)
			}
		}
		for _, v := range s.order[first:end] {
			for _, u := range s.a.Column[s.a.Start[v]:s.a.Start[v+1]] {
				add(s.place[u])
			}
		}
		node.columns, node.used, first = all[from:], node.rows, end
		slices.Sort(node.columns[node.rows:])
		s.enqueue(k)
		if clock.Ended(steps + 8*len(node.columns)) {
			return clock.Err()
		}
	}
	return nil
}
