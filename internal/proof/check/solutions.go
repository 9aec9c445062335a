package check

import (
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A lister weighs the solutions of a small node with rows. It gives the indices their values in
// order, and turns back when a row is broken.
type lister struct {
	size    int
	weights [evidence.MaxEnumerated + 1][evidence.MaxEnumerated + 1]int64
	// gains holds, at each depth, twice what each later index would gain at 1.
	gains [evidence.MaxEnumerated + 2][evidence.MaxEnumerated + 1]int64
	terms [evidence.MaxEnumerated + 1][]listedTerm // at the later of their indices
	rooms [][2]int64                               // of each row: High less its least sum, and its greatest less Low
	best  int64                                    // twice what the best solution gains on the one with every index at 0
}

// A listedTerm counts if the indices in mask are at 1.
type listedTerm struct {
	row, mask   int32
	coefficient int64
}

// heaviest returns the weight of the best solution of a node whose fixed vertices, given by signs, break no row.
func (l *lister) heaviest(g *nodeGraph, rows []row, signs []int8) int64 {
	*l = lister{size: g.size, terms: l.terms, rooms: buffer.Zeros(l.rooms, len(rows)), best: -beyond}
	for _, e := range g.edges {
		l.weights[e.u][e.v], l.weights[e.v][e.u] = e.doubled, e.doubled
		l.gains[1][e.u] += e.doubled
		l.gains[1][e.v] += e.doubled
	}
	for i := range l.terms {
		l.terms[i] = l.terms[i][:0]
	}
	for k, r := range rows {
		least, most := extent(r, signs)
		l.rooms[k] = [2]int64{r.High - least, most - r.Low}
		if least >= r.Low && most <= r.High {
			continue
		}
		for _, t := range r.Terms {
			if i, j := g.index[t.U], g.index[t.V]; signs[t.U] != zero && signs[t.V] != zero && i+j > 0 {
				l.terms[max(i, j)] = append(l.terms[max(i, j)], listedTerm{int32(k), 1<<i | 1<<j, t.Coefficient})
			}
		}
	}
	l.extend(1, 1, 0)
	return g.base() + l.best/2
}

// extend tries both values of index i. Bit 0 of ones stands for the variables that are fixed at 1.
func (l *lister) extend(i int, ones int32, gained int64) {
	if i == l.size {
		l.best = max(l.best, gained)
		return
	}
	for value := range int64(2) {
		ones |= int32(value) << i
		if l.use(i, ones, 1) {
			for j := i + 1; j < l.size; j++ {
				l.gains[i+1][j] = l.gains[i][j] - 2*value*l.weights[i][j]
			}
			l.extend(i+1, ones, gained+value*l.gains[i][i])
		}
		l.use(i, ones, -1)
	}
}

// use takes the terms at index i out of the rooms so many times, and reports whether no row is broken.
func (l *lister) use(i int, ones int32, times int64) bool {
	ok := true
	for _, t := range l.terms[i] {
		var value int64
		if ones&t.mask == t.mask {
			value = t.coefficient
		}
		room := &l.rooms[t.row]
		room[0] -= times * (value - min(t.coefficient, 0))
		room[1] -= times * (max(t.coefficient, 0) - value)
		ok = ok && room[0]|room[1] >= 0
	}
	return ok
}
