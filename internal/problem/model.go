// Package problem gives the solver and the checker the numbers of a problem as
// they were written, which the public API of graphio does not show.
package problem

import (
	"iter"
	"math/big"

	"github.com/maxcut/maxcut/internal/problem/integer"
)

// Access is embedded in graphio.Problem, which is P. Its methods are not exported, so
// they add nothing to the public API, and [Of] and [InBits] reach a problem through them.
type Access[P any, V interface {
	Model(P) Model
	InBits(P) (P, *Encoding)
}] struct{}

func (Access[P, V]) model(p P) Model { //nolint:unused // Of calls it
	var view V
	return view.Model(p)
}

func (Access[P, V]) inBits(p P) (P, *Encoding) { //nolint:unused // InBits calls it
	var view V
	return view.InBits(p)
}

// Of returns the model of a *graphio.Problem, in bits if it is encoded.
func Of[P interface{ model(P) Model }](p P) Model { return p.model(p) }

// InBits returns the problem that is searched in place of a *graphio.Problem, and its encoding.
// A graph, a QUBO and an Ising model are searched as they are, and have none.
func InBits[P interface{ inBits(P) (P, *Encoding) }](p P) (P, *Encoding) { return p.inBits(p) }

// Linear is the J of a term that has only one variable.
const Linear = -1

// A Term is the weight of an edge, or the coefficient of one variable or of a product of two.
type Term struct {
	I, J  int
	Value float64
}

// A Model is a problem before anything was added up or reduced.
type Model struct {
	// Terms yields the edges or the coefficients, in which a pair may recur.
	Terms  iter.Seq[Term]
	Offset float64
	Precision
	// Constraints are as written, and Rows is what a search must obey: the same in
	// integers, less the mirror images of the solutions of a bisection. Do not change them.
	Constraints []Constraint
	Rows        []Row
	// Encoding is nil unless the model stands for a Program.
	Encoding *Encoding
	// Reduction is the solver's work, which the checker must not use.
	Reduction Reduction
}

// A Reduction says how the graph of a problem relates to its numbers.
type Reduction interface {
	// Exact reports whether integer.Scale turns the weights of the graph into
	// just what the numbers as written give.
	Exact() bool
	// Value returns the objective at an assignment. It is off by at most Doubt.
	Value(assignment []bool) *big.Rat
	// Ceiling reduces the binary values of the numbers to sorted, distinct edges
	// whose weights are rounded up, and the objective of the empty cut.
	Ceiling() (edges []Term, base *big.Rat)
}

// Precision says how float64 values relate to the numbers that were written. The
// zero value, as for values that a program passed in, allows either notation
// if that makes them exact, and otherwise takes them as binary.
type Precision struct {
	// Lost has the notations in which some value is not the number as written.
	Lost integer.Notation
	// Doubt bounds the sum of the distances from the numbers as written to the
	// decimal forms of their values.
	Doubt float64
	// Vanished says that a number other than zero became 0.
	Vanished bool
}

// Notation returns the one in which the values are added up.
func (p Precision) Notation() integer.Notation {
	if p.Lost&integer.Binary != 0 {
		return integer.Decimal
	}
	return integer.Binary
}

// Charge records a value whose decimal form may be up to doubt from its number.
func (p *Precision) Charge(doubt float64) {
	p.Lost |= integer.Decimal
	p.Doubt += doubt
	p.Doubt += integer.Spacing(p.Doubt) // so that the sum is rounded up
}

// Scale returns x times plus or minus a power of two, and records what that loses.
func (p *Precision) Scale(x, factor float64) float64 {
	y := x * factor
	if x == 0 || factor == 1 || y-y != 0 { // an overflow is refused later
		return y
	}
	if y/factor != x {
		p.Lost, p.Vanished = integer.Both, p.Vanished || y == 0
	}
	// What was charged for x grows with it.
	if p.Doubt > 0 || y/factor != x || !(integer.IsSmall(x) && integer.IsSmall(y)) && !integer.PowerOfTwoApart(x, y) {
		p.Charge(2 * (integer.Spacing(y) + max(factor, -factor)*integer.Spacing(x)))
	}
	return y
}

// Replace records that sum takes the place of parts.
func (p *Precision) Replace(parts []float64, sum float64) {
	for _, notation := range []integer.Notation{integer.Decimal, integer.Binary} {
		total := integer.Total{Notation: notation}
		for _, x := range parts {
			total.Add(x)
		}
		total.Add(-sum)
		if miss := total.Rat(); miss.Sign() != 0 {
			p.Lost |= notation
			if notation == integer.Decimal {
				p.Charge(integer.Up(miss.Abs(miss)))
			}
		}
	}
}
