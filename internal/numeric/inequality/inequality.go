// Package inequality holds hypermetric inequalities of the cut polytope (triangle,
// pentagonal, heptagonal and longer ones), and finds those that a matrix violates.
package inequality

import "slices"

// MaxSize is the largest number of terms of an Inequality. A Long has no limit.
const MaxSize = 7

// MaxIndices is the number of indices that a Term can name.
const MaxIndices = 1 << 15

// A Term is an index with a sign: 2i stands for +eᵢ and 2i+1 for −eᵢ.
type Term uint16

// Index returns i.
func (t Term) Index() int { return int(t >> 1) }

// Sign returns +1 or −1.
func (t Term) Sign() int { return 1 - 2*int(t&1) }

// An Inequality says bᵀXb ≥ 1, where b is the sum of an odd number of terms.
// Every X = xxᵀ with x ∈ {−1, +1}ⁿ obeys it, since bᵀx is odd. Terms may repeat.
type Inequality struct {
	Term   [MaxSize]Term
	Size   uint16
	Lambda float32 // its multiplier
}

// Terms returns the terms in use.
func (q *Inequality) Terms() []Term { return q.Term[:q.Size] }

// Substitute replaces index i by the term to[i] and cancels opposite terms. It
// reports whether the result says more than that X is positive semidefinite.
func (q *Inequality) Substitute(to []Term) bool {
	size := 0
	for _, t := range q.Terms() {
		t = to[t.Index()] ^ t&1
		if at := slices.Index(q.Term[:size], t^1); at >= 0 {
			size--
			q.Term[at] = q.Term[size]
		} else {
			q.Term[size] = t
			size++
		}
	}
	q.Size = uint16(size)
	a, b, c := q.Term[0], q.Term[1], q.Term[2]
	return size > 3 || size == 3 && a != b && b != c && a != c
}

// TightAt reports whether the inequality holds with equality at X = xxᵀ.
func (q *Inequality) TightAt(x []int8) bool {
	sum := 0
	for _, t := range q.Terms() {
		sum += t.Sign() * int(x[t.Index()])
	}
	return sum == 1 || sum == -1
}
