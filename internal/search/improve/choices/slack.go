package choices

import (
	"cmp"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/network"
)

// slackTolerance is the relative error, as from rounding, in the worth of a digit of a slack.
const slackTolerance = 1e-6

// A slack takes up what the other terms of an equality leave of it. Its digits are bits that are
// in no other row and in no product, leave no gap, and are each worth the same for a unit of the row.
type slack struct {
	sum    int
	digits []network.Term // smallest first
}

func magnitude(a int64) int64 { return max(a, -a) }

// loosen makes a range of an equality that has a slack, whose worth passes to the other terms. No value is held yet.
func (w *walk) loosen(index int, terms []network.Term) {
	s := &w.sums[index]
	if s.low != s.high || slices.ContainsFunc(terms, func(t network.Term) bool { return len(t.Literals) > 1 }) {
		return
	}
	digits := slices.DeleteFunc(slices.Clone(terms), func(t network.Term) bool {
		x, u := t.Literals[0].Variable, &w.uses[w.value(t.Literals[0])]
		zero := &w.uses[w.first[x]]
		return w.first[x+1]-w.first[x] != 2 || w.slopes[w.first[x]] != 0 ||
			len(u.rows)+len(u.pairs)+len(u.products)+len(zero.rows)+len(zero.pairs)+len(zero.products) != 1
	})
	slices.SortFunc(digits, func(a, b network.Term) int { return cmp.Compare(magnitude(a.Coefficient), magnitude(b.Coefficient)) })
	if len(digits) < 2 {
		return
	}
	worth := func(t network.Term) float64 {
		return float64(w.slopes[w.value(t.Literals[0])]) / float64(t.Coefficient)
	}
	rate, reach := worth(digits[len(digits)-1]), int64(0)
	for _, t := range digits {
		if magnitude(t.Coefficient) > reach+1 || math.Abs(worth(t)-rate) > slackTolerance*math.Abs(rate) {
			return
		}
		reach += magnitude(t.Coefficient)
	}
	for _, t := range terms {
		w.slopes[w.value(t.Literals[0])] -= int64(math.Round(rate * float64(t.Coefficient)))
	}
	for _, t := range digits {
		s.low, s.high = s.low-max(t.Coefficient, 0), s.high-min(t.Coefficient, 0)
		w.uses[w.value(t.Literals[0])].rows, w.isDigit[t.Literals[0].Variable] = nil, true
	}
	w.slacks = append(w.slacks, slack{index, digits})
}

// assignment returns the values that are held, each counted within its variable, with the slacks filled in.
func (w *walk) assignment() []int32 {
	values := make([]int32, len(w.held))
	for x, v := range w.held {
		values[x] = v - w.first[x]
	}
	for _, s := range w.slacks {
		room := w.sums[s.sum].high - w.sums[s.sum].total
		for _, t := range slices.Backward(s.digits) {
			l, takes := t.Literals[0], magnitude(t.Coefficient) <= room
			if takes {
				room -= magnitude(t.Coefficient)
			}
			values[l.Variable] = l.Value
			if takes != (t.Coefficient > 0) {
				values[l.Variable] = 1 - l.Value
			}
		}
	}
	return values
}
