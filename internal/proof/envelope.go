package proof

import (
	"iter"
	"math"
	"slices"
)

const (
	// Matrices up to this order are stored whole.
	maxPlainOrder = 256
	// rowsTogether rows are worked on at once, so that each earlier row is fetched once for all.
	rowsTogether = 16
)

// envelope lays out the lower triangle of a dual matrix by rows, each from its first entry that
// may be nonzero. A Cholesky factor fits in the same places, and its product is zero elsewhere.
type envelope struct {
	row     []int32 // of each index of the node's graph
	first   []int32 // the first column of each row
	base    []int   // entry (i, j) is at base[i] + j
	entries int
}

func (e *envelope) plan(g *nodeGraph, d *dual) {
	n := g.size
	e.row, e.first, e.base = resize(e.row, n), resize(e.first, n), resize(e.base, n)
	for i := range e.row {
		e.row[i] = int32(i)
	}
	if n > maxPlainOrder {
		for i, v := range narrowOrder(g) {
			e.row[v], e.first[i] = int32(i), int32(i)
		}
		e.cover(g, d)
	}
	e.entries = 0
	for i, first := range e.first {
		e.base[i] = e.entries - int(first)
		e.entries += i + 1 - int(first)
	}
}

// cover extends the rows to every entry that an edge or an inequality touches.
func (e *envelope) cover(g *nodeGraph, d *dual) {
	for _, edge := range g.edges {
		i, j := max(e.row[edge.u], e.row[edge.v]), min(e.row[edge.u], e.row[edge.v])
		e.first[i] = min(e.first[i], j)
	}
	for _, terms := range d.inequalities() {
		least := int32(math.MaxInt32)
		for _, code := range terms {
			least = min(least, e.row[code>>1])
		}
		for _, code := range terms {
			i := e.row[code>>1]
			e.first[i] = min(e.first[i], least)
		}
	}
}

// at returns the place of the entry for two rows, in either order.
func (e *envelope) at(i, j int32) int { return e.base[max(i, j)] + int(min(i, j)) }

// shared returns where rows i ≥ j both start to be stored, and for how many columns before j.
func (e *envelope) shared(i, j int) (inI, inJ, count int) {
	from := int(max(e.first[i], e.first[j]))
	return e.base[i] + from, e.base[j] + from, j - from
}

// band yields the entries (i, j) of up to rowsTogether rows from top on, column by column.
func (e *envelope) band(top int) iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		end := min(top+rowsTogether, len(e.first))
		for j := int(slices.Min(e.first[top:end])); j < end; j++ {
			for i := max(top, j); i < end; i++ {
				if j >= int(e.first[i]) && !yield(i, j) {
					return
				}
			}
		}
	}
}

// narrowOrder lists the indices in reverse breadth-first order with hubs last, which keeps the
// envelope of a sparse graph narrow. Any order would be correct.
func narrowOrder(g *nodeGraph) []int32 {
	neighbours := make([][]int32, g.size)
	for _, e := range g.edges {
		neighbours[e.u] = append(neighbours[e.u], e.v)
		neighbours[e.v] = append(neighbours[e.v], e.u)
	}
	order, seen := make([]int32, 0, g.size), make([]bool, g.size)
	visit := func(v int32) {
		if !seen[v] {
			seen[v], order = true, append(order, v)
		}
	}
	for v, list := range neighbours {
		if float64(len(list)) > 4*math.Sqrt(float64(g.size)) {
			visit(int32(v))
		}
	}
	next := len(order)
	for start := range int32(g.size) {
		for visit(start); next < len(order); next++ {
			for _, v := range neighbours[order[next]] {
				visit(v)
			}
		}
	}
	slices.Reverse(order)
	return order
}
