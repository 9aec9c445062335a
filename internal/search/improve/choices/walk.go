package choices

import (
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// The first two sums. All rows that forbid a pair of values are one sum, which counts the pairs that are taken.
const (
	objective = iota
	conflicts
	firstRow
)

// A walk is an assignment that knows what each value would add to each sum. Values are numbered through all variables.
type walk struct {
	// Moves counts the changes of a value.
	Moves int64

	first []int32 // the first value of each variable, and then the number of values
	held  []int32 // the value of each variable
	sums  []sum
	// A slope is what a value adds to a sum, given the other variables. Those of the
	// objective come first, by value, and then those of the conflicts.
	slopes   []int64
	owners   []int32 // the variable of each slope
	uses     []uses  // by value
	slacks   []slack
	isDigit  []bool // of a slack, by variable
	products []product
	broken   int // sums that miss their range
	steps    int // of work that no clock has been told of
}

type sum struct {
	total, low, high int64
	price            float64 // of each unit that it misses by
	unit             float64 // the mean magnitude of its coefficients
	members          []int32 // its variables, with repeats
}

func (s *sum) miss(total int64) int64 { return max(s.low-total, total-s.high, 0) }

type uses struct {
	rows     []place // by sum
	pairs    []pair
	products []place // by product
}

// A place is the slope that a value has in a sum or in a product.
type place struct{ index, slope int32 }

// A pair is a term of two literals, with the slope of the other.
type pair struct {
	slope       int32
	coefficient int64
}

// A product is a term of three or more literals.
type product struct {
	missing, absent int32 // how many of them do not hold, and the exclusive or of their slopes
	coefficient     int64
	slopes          []int32
}

// newWalk returns one with every variable at its first value. It is of no use if the clock ends.
func newWalk(clock *poll.Clock, n *network.Network) walk {
	w := walk{first: []int32{0}, sums: []sum{objective: {}, conflicts: {unit: 1}}}
	for x, vertices := range n.Vertices {
		w.owners = append(w.owners, slices.Repeat([]int32{int32(x)}, len(vertices))...)
		w.held, w.first = append(w.held, w.first[x]), append(w.first, w.first[x]+int32(len(vertices)))
	}
	values := w.first[len(w.held)]
	w.uses, w.slopes = make([]uses, values), make([]int64, firstRow*values)
	w.owners, w.isDigit = slices.Repeat(w.owners, firstRow), make([]bool, len(w.held))
	w.add(clock, objective, n.Terms)
	var rows []network.Row
	for _, row := range n.Rows {
		if a, b, found := n.Conflict(row); found {
			w.add(clock, conflicts, []network.Term{{Coefficient: 1, Literals: []network.Literal{a, b}}})
			continue
		}
		s := sum{low: row.Low, high: row.High, unit: 1}
		for k, t := range row.Terms {
			s.unit += (float64(magnitude(t.Coefficient)) - s.unit) / float64(k+1)
		}
		w.sums, rows = append(w.sums, s), append(rows, row)
		w.add(clock, int32(len(w.sums)-1), row.Terms)
	}
	for i, row := range rows {
		if !clock.Ended(len(row.Terms)) {
			w.loosen(firstRow+i, row.Terms)
		}
		w.broken += int(min(w.sums[firstRow+i].miss(0), 1))
	}
	for _, v := range w.held {
		w.shift(v, 1)
	}
	return w
}

func (w *walk) value(l network.Literal) int32 { return w.first[l.Variable] + l.Value }

// add adds terms to a sum, while no value is held.
func (w *walk) add(clock *poll.Clock, index int32, terms []network.Term) {
	var values, slopes []int32
	for _, t := range terms {
		if clock.Ended(len(t.Literals)) {
			return
		}
		values, slopes = values[:0], slopes[:0]
		for _, l := range t.Literals {
			v := w.value(l)
			values, slopes = append(values, v), append(slopes, w.slopeOf(v, index))
		}
		switch len(values) {
		case 1:
			w.slopes[slopes[0]] += t.Coefficient
		case 2:
			for k, v := range values {
				w.uses[v].pairs = append(w.uses[v].pairs, pair{slopes[1-k], t.Coefficient})
			}
		default:
			p := product{missing: int32(len(values)), coefficient: t.Coefficient, slopes: slopes}
			for k, v := range values {
				p.absent ^= slopes[k]
				w.uses[v].products = append(w.uses[v].products, place{int32(len(w.products)), slopes[k]})
			}
			w.products, slopes = append(w.products, p), nil
		}
	}
}

// slopeOf returns the slope of a value in one of the first two sums or in the last, which it makes if need be.
func (w *walk) slopeOf(v, index int32) int32 {
	if index < firstRow {
		return index*int32(len(w.uses)) + v
	}
	u := &w.uses[v]
	if len(u.rows) == 0 || u.rows[len(u.rows)-1].index != index {
		u.rows, w.slopes = append(u.rows, place{index, int32(len(w.slopes))}), append(w.slopes, 0)
		w.owners, w.sums[index].members = append(w.owners, w.owners[v]), append(w.sums[index].members, w.owners[v])
	}
	return u.rows[len(u.rows)-1].slope
}

// move gives a variable a value.
func (w *walk) move(x, v int32) {
	if w.held[x] != v {
		w.Moves++
		w.shift(w.held[x], -1)
		w.shift(v, 1)
		w.held[x] = v
	}
}

// shift takes a value if sign is 1, and gives it up if sign is −1.
func (w *walk) shift(v int32, sign int64) {
	u, slopes := &w.uses[v], w.slopes
	w.steps += len(u.rows) + len(u.pairs) + 2*len(u.products)
	w.sums[objective].total += sign * slopes[v]
	w.raise(conflicts, sign*slopes[len(w.uses)+int(v)])
	for _, e := range u.rows {
		w.raise(e.index, sign*slopes[e.slope])
	}
	for _, p := range u.pairs {
		slopes[p.slope] += sign * p.coefficient
	}
	for _, e := range u.products {
		p := &w.products[e.index]
		others, absent := p.missing, p.absent // without v
		p.missing, p.absent = others-int32(sign), absent^e.slope
		if sign > 0 {
			others, absent = p.missing, p.absent
		}
		switch others {
		case 1:
			slopes[absent] += sign * p.coefficient
		case 0:
			for _, s := range p.slopes {
				slopes[s] += sign * p.coefficient
			}
			slopes[e.slope] -= sign * p.coefficient
		}
	}
}

func (w *walk) raise(index int32, by int64) {
	s := &w.sums[index]
	w.broken += int(min(s.miss(s.total+by), 1) - min(s.miss(s.total), 1))
	s.total += by
}

// rate sets the score of each value of some variables: what it adds to the objective, less what it adds to the prices.
func (w *walk) rate(variables []int32, scores []float64) {
	gains, clashes, price := w.slopes, w.slopes[len(w.uses):], w.sums[conflicts].price
	for _, x := range variables {
		low, high := w.first[x], w.first[x+1]
		for v := low; v < high; v++ {
			scores[v] = float64(gains[v]) - price*float64(clashes[v])
		}
		w.steps += 2 * int(high-low)
		if len(w.sums) == firstRow {
			continue
		}
		held := w.uses[w.held[x]].rows
		for _, e := range held {
			w.sums[e.index].total -= w.slopes[e.slope]
		}
		for v := low; v < high; v++ {
			for _, e := range w.uses[v].rows {
				s := &w.sums[e.index]
				scores[v] -= s.price * float64(s.miss(s.total+w.slopes[e.slope])-s.miss(s.total))
			}
			w.steps += 2 + 3*len(w.uses[v].rows)
		}
		for _, e := range held {
			w.sums[e.index].total += w.slopes[e.slope]
		}
	}
}
