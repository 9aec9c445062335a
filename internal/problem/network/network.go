// Package network restates a graph with rows as a cost function network: a one-of row becomes a
// variable with a domain, and a bit that rows define as a product of others becomes that product.
// The restatement is exact, and [Build] validates each of its steps, so the checker uses it too.
package network

import (
	"cmp"
	"slices"
)

// None is the vertex of a value at which all bits of its variable are 0.
const None = -1

// A Literal says that a variable has a value. Both count from 0.
type Literal struct{ Variable, Value int32 }

// A Term is worth its Coefficient where all its literals hold, and otherwise 0. There is at least
// one, they are sorted and on distinct variables, and each has a vertex.
type Term struct {
	Coefficient int64
	Literals    []Literal
}

// A Row says that Low ≤ Σ Terms ≤ High. Both lie between the sums of the negative and of the positive
// coefficients, except in a row that nothing obeys, where Low > High.
type Row struct {
	Terms     []Term
	Low, High int64
}

// A Network has an assignment for each cut of a node that obeys the rows of the recipe. The cut weighs
// Constant + Σ Terms, and obeys the other rows if the assignment obeys Rows. No two terms of a sum
// have the same literals, none is 0, and the magnitudes in a sum add up to at most 2⁶¹.
type Network struct {
	// Vertices has, for each variable and value, the vertex whose bit is then 1. A bit is 1 if
	// its vertex is opposite the last one. A bit on its own is the variable {None, vertex}.
	Vertices [][]int32
	Constant int64
	Terms    []Term
	Rows     []Row
	// Relaxed says that some row was rounded outwards. An assignment that obeys Rows may then break it.
	Relaxed bool

	ones  []bool // the fixed bits
	gates []truthTable
}

// Side returns the cut of an assignment. It has the last vertex at false, so its entries are the bits.
func (n *Network) Side(values []int32) []bool {
	side := slices.Clone(n.ones)
	for i, vertices := range n.Vertices {
		if v := vertices[values[i]]; v != None {
			side[v] = true
		}
	}
	for _, g := range n.gates {
		index := 0
		for k, v := range g.inputs {
			if side[v] {
				index |= 1 << k
			}
		}
		side[g.output] = g.values[index] == 1
	}
	return side
}

// Values returns the assignment of a cut. A variable none of whose bits is 1 takes the value 0.
func (n *Network) Values(side []bool) []int32 {
	values := make([]int32, len(n.Vertices))
	for i, vertices := range n.Vertices {
		for a, v := range vertices {
			if v != None && side[v] != side[len(side)-1] {
				values[i] = int32(a)
			}
		}
	}
	return values
}

// Bit returns a vertex whose bit says whether a literal holds, and what the bit is if it does.
func (n *Network) Bit(l Literal) (vertex int32, one bool) {
	vertices := n.Vertices[l.Variable]
	if vertices[l.Value] == None {
		return vertices[1], false
	}
	return vertices[l.Value], true
}

// Sum returns what the terms are worth at an assignment.
func Sum(terms []Term, values []int32) (sum int64) {
	for _, t := range terms {
		if !slices.ContainsFunc(t.Literals, func(l Literal) bool { return values[l.Variable] != l.Value }) {
			sum += t.Coefficient
		}
	}
	return sum
}

// Holds reports whether an assignment obeys the row.
func (r Row) Holds(values []int32) bool {
	sum := Sum(r.Terms, values)
	return r.Low <= sum && sum <= r.High
}

func compareLiterals(a, b Literal) int {
	return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Value, b.Value))
}
