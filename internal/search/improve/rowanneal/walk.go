package rowanneal

import (
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// maxChain is the most variables that one move flips. Four exchange two
	// places in a permutation, and six rotate three.
	maxChain = 6
	// maxRepairCandidates is the most variables that are compared for repairing one row.
	maxRepairCandidates = 32
	// swapPartners is their number in a cardinality row, where the objective has a say too.
	swapPartners = 8
)

// A walk is an assignment that moves by chains of flips. A chain starts anywhere,
// and each further flip repairs a row that the earlier ones broke. That gives swaps
// under cardinality and one-of rows, and exchanges in permutations and knapsacks.
type walk struct {
	*form
	rng *rand.Rand

	// These follow the chain that is being tried.
	chain []int32
	x     []bool
	sums  []int64

	// These change only when it is taken.
	signs  []float64
	fields []float64 // Σ weight·sign over each vertex's neighbours
	value  float64   // of the objective, less that of the empty cut
	taken  []int64   // the sums
	broken int       // rows that miss

	// moved has the variables that were flipped since it was emptied, unless it is as long as x.
	moved []int32

	prices []float64 // of each row's fault
	steps  int       // of work that no clock has been told of
}

func newWalk(f *form, seed uint64) walk {
	n, m := len(f.entries), len(f.rows)
	return walk{
		form: f, rng: rand.New(rand.NewPCG(seed, 0)),
		x: make([]bool, n), sums: make([]int64, m), signs: make([]float64, n), fields: make([]float64, n),
		taken: make([]int64, m), prices: make([]float64, m),
	}
}

// ended tells a clock of the work so far, and reports whether it has ended.
func (w *walk) ended(clock *poll.Clock) bool {
	steps := w.steps
	w.steps = 0
	return clock.Ended(steps)
}

// place moves to the assignment with ones where set says so, or part of the way if the clock ends.
func (w *walk) place(clock *poll.Clock, set func(v int32) bool) {
	clear(w.x)
	clear(w.sums)
	clear(w.taken)
	w.value, w.broken, w.chain = 0, 0, w.chain[:0]
	w.moved = buffer.Resize(w.moved, len(w.x))
	for v := range w.signs {
		w.signs[v] = 1
	}
	for v := range w.fields {
		w.fields[v] = w.objective.Field(v, w.signs)
	}
	for r := range w.rows {
		if w.rows[r].miss(0) > 0 {
			w.broken++
		}
	}
	for _, v := range w.variables {
		if w.ended(clock) {
			return
		}
		if set(v) {
			w.shift(v)
			w.chain = append(w.chain, v)
			w.take()
		} else {
			w.file(v)
		}
	}
}

// file keeps the long rows of a variable in order.
func (w *walk) file(v int32) {
	entries := w.entries[v]
	for i := range entries {
		if e := &entries[i]; w.rows[e.row].raising >= 0 {
			w.refile(e, e.change(w.x) > 0)
		}
	}
}

// repair flips, in the order given, each variable that repairs the rows, or does them no harm and is wanted.
func (w *walk) repair(clock *poll.Clock, order []int32, wanted func(v int32) bool) {
	for _, v := range order {
		if w.ended(clock) {
			return
		}
		if cost := w.shift(v); cost < 0 || cost == 0 && wanted(v) {
			w.chain = append(w.chain, v)
			w.take()
		} else {
			w.shift(v)
		}
	}
}

// shift flips a variable in the rows, and returns the price of what they then miss by more.
func (w *walk) shift(v int32) (cost float64) {
	entries := w.entries[v]
	w.steps += len(entries)
	for i := range entries {
		e := &entries[i]
		r, before := &w.rows[e.row], w.sums[e.row]
		w.sums[e.row] += e.change(w.x)
		cost += w.prices[e.row] * (r.fault(w.sums[e.row]) - r.fault(before))
	}
	w.x[v] = !w.x[v]
	return cost
}

// gain is what the objective gains if v joins the chain.
func (w *walk) gain(v int32) float64 {
	field := w.fields[v]
	for _, u := range w.chain {
		field -= 2 * w.signs[u] * w.weight(v, u)
	}
	return w.signs[v] * field
}

// try grows a chain from v, and takes it as soon as its gain less its cost reaches
// the threshold. It returns the gain in the objective of as much as it tried.
func (w *walk) try(v int32, threshold float64) (gain float64, taken bool) {
	for cost := 0.0; v >= 0; v = w.nextLink() {
		gain, cost = gain+w.gain(v), cost+w.shift(v)
		w.chain = append(w.chain, v)
		if gain-cost >= threshold {
			w.take()
			return gain, true
		}
	}
	for _, v := range w.chain {
		w.x[v] = !w.x[v]
		for _, e := range w.entries[v] {
			w.sums[e.row] = w.taken[e.row]
		}
	}
	w.chain = w.chain[:0]
	return gain, false
}

// nextLink returns a variable that repairs the first row that the chain has made worse, or −1.
func (w *walk) nextLink() int32 {
	if len(w.chain) == maxChain {
		return -1
	}
	for _, v := range w.chain {
		for _, e := range w.entries[v] {
			if r := &w.rows[e.row]; r.miss(w.sums[e.row]) > r.miss(w.taken[e.row]) {
				return w.repairMove(e.row)
			}
		}
	}
	return -1
}

// repairMove returns a variable outside the chain whose flip moves a broken row
// towards its range, at the least harm to other rows, or −1.
func (w *walk) repairMove(index int32) int32 {
	r := &w.rows[index]
	short, best, least, compared := w.sums[index] < r.low, int32(-1), 0.0, 0
	members := r.movers(short)
	if len(members) == 0 {
		return -1
	}
	w.steps += min(len(members), longRow)
	for k, left := w.rng.IntN(len(members)), min(len(members), longRow); left > 0 && compared < maxRepairCandidates; left-- {
		k++
		if k == len(members) {
			k = 0
		}
		v := members[k].variable
		if change := members[k].change(w.x); change == 0 || (change > 0) != short || w.x[v] != (w.signs[v] < 0) {
			continue
		}
		harm, entries := 0.0, w.entries[v]
		w.steps += len(entries)
		for i := range entries {
			e := &entries[i]
			other, sum := &w.rows[e.row], w.sums[e.row]
			harm += w.prices[e.row] * max(other.fault(sum+e.change(w.x))-other.fault(sum), 0)
		}
		switch {
		case r.counts:
			harm, compared = harm-w.gain(v), compared+maxRepairCandidates/swapPartners
		case harm == 0:
			return v
		default:
			compared++
		}
		if best < 0 || harm < least {
			best, least = v, harm
		}
	}
	return best
}

// take makes the chain final.
func (w *walk) take() {
	for _, v := range w.chain {
		w.value += w.signs[v] * w.fields[v]
		w.signs[v] = -w.signs[v]
		w.objective.Spread(int(v), 2*w.signs[v], w.fields)
		w.steps += len(w.objective.Around(v))
		if len(w.moved) < len(w.x) {
			w.moved = append(w.moved, v)
		}
		if w.hasLongRows {
			w.file(v)
		}
		for _, e := range w.entries[v] {
			r := &w.rows[e.row]
			w.broken += int(min(r.miss(w.sums[e.row]), 1) - min(r.miss(w.taken[e.row]), 1))
			w.taken[e.row] = w.sums[e.row]
		}
	}
	w.chain = w.chain[:0]
}
