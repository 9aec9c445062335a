package buckets

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// pauseEntries take a millisecond or two.
const pauseEntries = 1 << 21

// visit passes the blocks below a level to the leaf, but none in which a row cannot hold.
func (e *enumerator[T]) visit(depth int) {
	l := &e.levels[depth]
	for value, starting := range l.monomials {
		l.value = int32(value)
		objective := e.monomials[0].block
		for _, index := range starting {
			e.handOver(&e.monomials[index])
		}
		switch {
		case !e.complete(l):
		case depth+1 < len(e.levels):
			e.visit(depth + 1)
		default:
			e.leaf(e.monomials[0].block[:e.size])
		}
		for _, index := range starting {
			m := &e.monomials[index]
			e.monomials[m.rest].coefficient = m.saved
		}
		e.monomials[0].block = objective
		for _, m := range l.moves {
			e.offsets[m.table] += m.stride
		}
		e.entries += e.padded * (1 + len(starting) + len(l.checks) + len(l.inputs))
		if e.entries >= pauseEntries {
			e.stopped, e.entries = e.stopped || e.pause(e.entries), 0
		}
		if e.stopped {
			return
		}
	}
	for _, m := range l.moves {
		e.offsets[m.table] -= m.stride * len(l.monomials)
	}
}

// handOver adds the coefficient of a monomial to that of its rest, until the rest gets back what is saved.
func (e *enumerator[T]) handOver(m *monomial[T]) {
	rest := &e.monomials[m.rest].coefficient
	m.saved = *rest
	switch {
	case m.block == nil:
	case rest.block == nil:
		*rest = m.coefficient
	default:
		if m.sum == nil {
			m.sum = e.newBlock()
		}
		kernel.Add(m.sum, m.block, rest.block)
		rest.block, rest.low, rest.high = m.sum, rest.low+m.low, rest.high+m.high
	}
}

// complete adds the rows and the inputs that end at a level to the objective, and reports whether the rows can hold.
func (e *enumerator[T]) complete(l *level[T]) bool {
	for _, c := range l.checks {
		if row := &e.monomials[c.row]; row.high < c.low || row.low > c.high {
			return false
		}
	}
	objective := &e.monomials[0]
	for _, c := range l.checks {
		if row := &e.monomials[c.row]; c.last && (row.low < c.low || row.high > c.high) {
			kernel.Forbid(l.sum, objective.block, row.block, c.low, c.high)
			objective.block = l.sum
		}
	}
	for _, in := range l.inputs {
		in.picks.AddPicked(l.sum, objective.block, in.table[e.offsets[in.number]:])
		objective.block = l.sum
	}
	return true
}

// tabulate computes the table of a cluster.
func (e *enumerator[T]) tabulate(c *cluster, values []int32, tables [][]T, table []T) {
	e.load(c, values, tables)
	// If a block has eliminated variables, the best of all blocks is folded into the table.
	target, folds := table, e.size > len(table)
	if folds {
		target = e.newBlock()[:e.size]
	}
	if len(c.rows) > 0 {
		fill(target, T(math.Inf(-1)))
	}
	begun := -1
	e.leaf = func(block []T) {
		if offset := e.offsets[0]; offset == begun {
			kernel.Max(target[offset:][:len(block)], block)
		} else {
			begun = offset
			copy(target[offset:], block)
		}
	}
	e.visit(0)
	if folds {
		copy(table, target)
		for part := range slices.Chunk(target, len(table)) {
			kernel.Max(table, part)
		}
	}
}

// scan finds the assignments of a cluster's eliminated variables, which are free in values while the separator is not.
// Found sees in values each that loses less than a limit against the best, and returns the limit from then on.
func (e *enumerator[T]) scan(number int, values []int32, tables [][]T, limit float64, found func(loss float64) float64) {
	c := &e.clusters[number]
	best := float64(tables[number][e.index(c.separator, values)])
	e.load(c, values, tables)
	ended := e.stopped
	e.leaf = func(block []T) {
		for i, x := range block {
			if best-float64(x) >= limit {
				continue
			}
			e.assign(e.inner, values, i)
			for _, l := range e.levels[1:] {
				values[l.variable] = l.value
			}
			limit = found(best - float64(x))
		}
		e.stopped = limit <= 0
	}
	if !ended {
		e.visit(0)
		e.stopped = e.stopped && limit > 0
	}
	for _, v := range c.eliminated {
		values[v] = free
	}
}
