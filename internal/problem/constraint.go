package problem

import (
	"cmp"
	"math/big"
	"slices"
)

// A Constraint compares Σ Value·x_I·x_J with Bound, in the numbers that were
// written. The numbers may be shared, and are never changed.
type Constraint struct {
	Name  string // may be empty
	Terms []Product
	Relation
	Bound     *big.Rat
	Tolerance Tolerance // that of its problem
	Origin    *Origin   // nil unless it restates a Condition
}

// An Origin has what decides the tolerance of a Condition, which the constraint that restates it keeps.
type Origin struct {
	Printed bool     // it has a number of PrintedDigits or more
	Largest *big.Rat // its largest magnitude, if it has a tolerance
}

// A Product is a term of a constraint. It is linear if I = J, and a pair may recur.
type Product struct {
	I, J  int
	Value *big.Rat
}

// A Relation is the sign that a sum less its bound may have, besides 0.
type Relation int

// The relations.
const (
	AtMost Relation = iota - 1
	Equal
	AtLeast
)

// String returns "<=", "=" or ">=".
func (r Relation) String() string { return [...]string{"<=", "=", ">="}[r+1] }

// Holds reports whether the assignment obeys c, within its tolerance.
func (c Constraint) Holds(assignment []bool) bool {
	if c.holdsInSmallIntegers(assignment) {
		return true
	}
	var sum big.Rat
	for _, t := range c.Terms {
		if assignment[t.I] && assignment[t.J] {
			sum.Add(&sum, t.Value)
		}
	}
	sign := sum.Sub(&sum, c.Bound).Sign()
	return sign == 0 || sign == int(c.Relation) || sum.Abs(&sum).Cmp(c.allowance(c.Collected())) <= 0
}

// holdsInSmallIntegers reports whether the numbers that count are integers of 31 bits and
// obey c outright. It spares the rational sums, which take a second for a few million rows.
func (c Constraint) holdsInSmallIntegers(assignment []bool) bool {
	small := func(x *big.Rat) bool { return x.IsInt() && x.Num().BitLen() < 32 }
	var sum int64
	for _, t := range c.Terms {
		if assignment[t.I] && assignment[t.J] {
			if !small(t.Value) {
				return false
			}
			sum += t.Value.Num().Int64()
		}
	}
	if !small(c.Bound) {
		return false
	}
	sign := cmp.Compare(sum, c.Bound.Num().Int64())
	return sign == 0 || sign == int(c.Relation)
}

// Collected returns the terms with I ≤ J, sorted, with no pair twice and no value 0.
func (c Constraint) Collected() []Product {
	terms := make([]Product, len(c.Terms))
	for k, t := range c.Terms {
		terms[k] = Product{min(t.I, t.J), max(t.I, t.J), t.Value}
	}
	order := func(a, b Product) int { return cmp.Or(cmp.Compare(a.I, b.I), cmp.Compare(a.J, b.J)) }
	slices.SortFunc(terms, order)
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && order(kept[last], t) == 0 {
			kept[last].Value = new(big.Rat).Add(kept[last].Value, t.Value)
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t Product) bool { return t.Value.Sign() == 0 })
}
