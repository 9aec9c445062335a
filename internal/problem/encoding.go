package problem

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/integer"
)

// An Encoding restates a Program as a QUBO with constraints. Each solution of the program has just
// one assignment of the bits. docs/certificate-format.md specifies it, as proofs are about the QUBO.
type Encoding struct {
	Program *Program

	// The QUBO. A term with I = J is linear, and no pair recurs.
	Bits        int
	Terms       []Term
	Offset      float64
	Precision   Precision
	Constraints []Constraint // one for each condition, and then those of the encoding
	// Notation is the one in which the coefficients of the program are read.
	Notation integer.Notation

	first []int  // the first bit of each variable, or none for a slack
	forms []form // its value
	gates []gate
	known map[gate]int // their outputs
	room  int          // how many more bits and terms may be made
	err   error
}

// none is the first bit of a variable that has no bits of its own.
const none = -1

// Encode checks p and encodes it, unless that takes more than so many bits and terms together.
func Encode(p *Program, room int) (*Encoding, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	e := &Encoding{Program: p, first: make([]int, len(p.Variables)), forms: make([]form, len(p.Variables)), known: map[gate]int{}, room: room}
	e.Constraints = make([]Constraint, len(p.Conditions))
	for k, c := range p.Conditions {
		e.Constraints[k] = p.header(c)
	}
	slacks := e.findSlacks()
	for v := range p.Variables {
		if e.first[v] != none {
			e.declare(v)
		}
	}
	for k, c := range p.Conditions {
		if slack, found := slacks[k]; found {
			e.eliminate(k, slack)
		} else {
			e.restate(k, c)
		}
	}
	e.encodeObjective()
	e.known = nil
	return e, e.err
}

// declare gives a variable its bits, and the constraint that keeps them to its values.
func (e *Encoding) declare(v int) {
	x := e.Program.Variables[v]
	e.first[v] = e.Bits
	digits := form{}
	switch x.Domain {
	case Bit:
		e.forms[v] = literal(e.newBit(), true)
	case Spin:
		e.forms[v] = spin(e.newBit())
	case Integer:
		span := x.High - x.Low
		for k := range bits.Len64(uint64(span)) {
			digits.terms = append(digits.terms, summand{e.newBit(), 1 << k})
		}
		e.forms[v] = form{x.Low, digits.terms}
		if span&(span+1) != 0 {
			e.require(digits.times(unity), AtMost, span)
		}
	case Choice:
		e.forms[v].constant = x.Low
		for k := int64(0); k <= x.High-x.Low && e.err == nil; k++ {
			digits.terms = append(digits.terms, summand{e.newBit(), 1})
			e.forms[v].terms = append(e.forms[v].terms, summand{e.Bits - 1, k})
		}
		e.require(digits.times(unity), Equal, 1)
	}
}

func (e *Encoding) newBit() int {
	e.spend(1)
	e.Bits++
	return e.Bits - 1
}

// spend counts bits or terms, and reports whether all is well.
func (e *Encoding) spend(n int) bool {
	e.room -= n
	if e.room < 0 && e.err == nil {
		e.err = errors.New("the model has too many terms to fit in memory once it is written in bits")
	}
	return e.err == nil
}

// require adds an exact constraint.
func (e *Encoding) require(sum []product, relation Relation, bound int64) {
	e.Constraints = append(e.Constraints, exactConstraint(sum, relation, bound))
}

func exactConstraint(sum []product, relation Relation, bound int64) Constraint {
	c := Constraint{Relation: relation, Bound: big.NewRat(bound, 1), Tolerance: Tolerance{Given: true}}
	c.add(big.NewRat(1, 1), sum)
	return c
}

// add adds a multiple of a sum to the left side of c.
func (c *Constraint) add(value *big.Rat, sum []product) {
	for _, t := range sum {
		share := value
		if t.times != 1 {
			share = new(big.Rat).Mul(value, big.NewRat(t.times, 1))
		}
		if t.i == none {
			c.Bound = new(big.Rat).Sub(c.Bound, share)
		} else {
			c.Terms = append(c.Terms, Product{t.i, t.j, share})
		}
	}
}

// restate writes condition k in bits.
func (e *Encoding) restate(k int, c Condition) {
	restated := e.Constraints[k]
	for _, t := range c.Terms {
		restated.add(t.Value, e.expand(t.Variables, t.When))
	}
	e.Constraints[k] = restated
}

// findSlacks returns, by condition, the term of an integer that takes up what the condition lacks. The
// condition is an exact linear equality in integers, the slack has ±1 in it and is in no other, and the
// objective multiplies it by no other variable.
func (e *Encoding) findSlacks() map[int]Monomial[*big.Rat] {
	p, slacks := e.Program, map[int]Monomial[*big.Rat]{}
	uses := make([]int, len(p.Variables))
	for _, t := range p.Objective {
		scope := t.scope()
		if len(t.When) > 0 || len(scope) > 2 || len(scope) == 2 && scope[0] != scope[1] {
			for _, v := range scope {
				uses[v] = 2
			}
		}
	}
	for _, c := range p.Conditions {
		for _, t := range c.Terms {
			for _, v := range t.scope() {
				uses[v]++
			}
		}
	}
	// With numbers of 24 bits and variables of 24, each product is within MaxValue.
	const shortBits = 24
	short := func(x *big.Rat) bool { return x.IsInt() && x.Num().BitLen() <= shortBits }
	other := func(t Monomial[*big.Rat]) bool {
		if len(t.Variables) != 1 || len(t.When) > 0 || !short(t.Value) {
			return true
		}
		x := p.Variables[t.Variables[0]]
		return max(-x.Low, x.High) >= 1<<shortBits
	}
	const longest = 1 << 12 // keeps the sum of those products within an int64
	for k, c := range p.Conditions {
		if c.Relation != Equal || e.Constraints[k].Share().Sign() != 0 || !short(c.Bound) || len(c.Terms) > longest || slices.ContainsFunc(c.Terms, other) {
			continue
		}
		at := slices.IndexFunc(c.Terms, func(t Monomial[*big.Rat]) bool {
			return uses[t.Variables[0]] == 1 && p.Variables[t.Variables[0]].Domain == Integer && t.Value.Num().BitLen() == 1
		})
		if at >= 0 {
			slacks[k], e.first[c.Terms[at].Variables[0]] = c.Terms[at], none
		}
	}
	return slacks
}

// eliminate solves condition k for its slack, and keeps that within its range.
func (e *Encoding) eliminate(k int, slack Monomial[*big.Rat]) {
	c, v, sign := e.Program.Conditions[k], slack.Variables[0], slack.Value.Num().Int64()
	value := form{constant: sign * c.Bound.Num().Int64()}
	for _, t := range c.Terms {
		if t.Variables[0] != v {
			value = value.plus(-sign*t.Value.Num().Int64(), e.forms[t.Variables[0]])
		}
	}
	e.forms[v] = value
	e.Constraints[k] = exactConstraint(value.times(unity), AtLeast, e.Program.Variables[v].Low)
	e.Constraints[k].Name = c.Name
	e.require(value.times(unity), AtMost, e.Program.Variables[v].High)
}

// Decode returns the values that an assignment of the bits stands for.
func (e *Encoding) Decode(assignment []bool) []int64 {
	values := make([]int64, len(e.forms))
	for v, f := range e.forms {
		values[v] = f.at(assignment)
	}
	return values
}

// Assignment returns the bits of some values, each of which its variable can take.
func (e *Encoding) Assignment(values []int64) []bool {
	assignment := make([]bool, e.Bits)
	for v, value := range values {
		if e.first[v] != none {
			x := e.Program.Variables[v]
			if !x.Has(value) {
				panic(fmt.Sprintf("graphio: variable %.60q cannot be %d, as it is %s", x.Name, value, x.Range()))
			}
			for _, f := range e.literals(Literal{v, value}) {
				assignment[f.terms[0].bit] = f.constant == 0
			}
		}
	}
	for k, g := range e.gates {
		assignment[e.Bits-len(e.gates)+k] = g.at(assignment)
	}
	return assignment
}

// literals returns forms whose product is the literal.
func (e *Encoding) literals(l Literal) (factors []form) {
	x, first := e.Program.Variables[l.Variable], e.first[l.Variable]
	switch {
	case !x.Has(l.Value):
		return []form{{}}
	case x.Domain == Choice:
		return []form{literal(first+int(l.Value-x.Low), true)}
	case x.Domain != Integer:
		return []form{literal(first, l.Value == 1)}
	}
	for k, t := range e.forms[l.Variable].terms {
		factors = append(factors, literal(t.bit, (l.Value-x.Low)>>k&1 == 1))
	}
	return factors
}
