package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A form is a constant plus multiples of bits.
type form struct {
	constant int64
	terms    []summand
}

type summand struct {
	bit   int
	times int64
}

// A product is a multiple of bits i ≤ j, or of 1 if both are none.
type product struct {
	i, j  int
	times int64
}

var unity = form{constant: 1}

// literal is 1 where a bit has a value.
func literal(bit int, value bool) form {
	if value {
		return form{0, []summand{{bit, 1}}}
	}
	return form{1, []summand{{bit, -1}}}
}

// spin is +1 where a bit is 1, and otherwise −1.
func spin(bit int) form { return form{-1, []summand{{bit, 2}}} }

func (f form) isSpin() bool { return len(f.terms) == 1 && f.constant == -1 && f.terms[0].times == 2 }

func (f form) isLiteral() bool {
	return len(f.terms) == 1 && (f.constant == 0 || f.constant == 1) && f.terms[0].times == 1-2*f.constant
}

func (f form) at(assignment []bool) int64 {
	value := f.constant
	for _, t := range f.terms {
		if assignment[t.bit] {
			value += t.times
		}
	}
	return value
}

// mass is the sum of the magnitudes of the coefficients.
func (f form) mass() float64 {
	mass := math.Abs(float64(f.constant))
	for _, t := range f.terms {
		mass += math.Abs(float64(t.times))
	}
	return mass
}

// plus returns f + k·g, in the memory of f.
func (f form) plus(k int64, g form) form {
	f.constant += k * g.constant
	for _, t := range g.terms {
		f.terms = append(f.terms, summand{t.bit, k * t.times})
	}
	return f
}

// times multiplies out f·g, and leaves out zeros.
func (f form) times(g form) []product {
	sum := make([]product, 0, (len(f.terms)+1)*(len(g.terms)+1))
	add := func(i, j int, times int64) {
		if times != 0 {
			sum = append(sum, product{min(i, j), max(i, j), times})
		}
	}
	add(none, none, f.constant*g.constant)
	for _, t := range g.terms {
		add(t.bit, t.bit, f.constant*t.times)
	}
	for _, s := range f.terms {
		add(s.bit, s.bit, s.times*g.constant)
		for _, t := range g.terms {
			add(s.bit, t.bit, s.times*t.times)
		}
	}
	return sum
}

// collect sorts a sum in place, adds up like terms and drops zeros.
func collect(sum []product) []product {
	slices.SortFunc(sum, func(s, t product) int { return cmp.Or(cmp.Compare(s.i, t.i), cmp.Compare(s.j, t.j)) })
	kept := sum[:0]
	for _, t := range sum {
		if last := len(kept) - 1; last >= 0 && kept[last].i == t.i && kept[last].j == t.j {
			kept[last].times += t.times
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t product) bool { return t.times == 0 })
}

// A gate is an auxiliary bit. It is 1 where bits i < j have the values a and b or, for spins, where they agree.
type gate struct {
	i, j  int
	a, b  bool
	spins bool
}

func (g gate) at(assignment []bool) bool {
	if g.spins {
		return assignment[g.i] == assignment[g.j]
	}
	return assignment[g.i] == g.a && assignment[g.j] == g.b
}

// output returns the product that a gate stands for. A new gate gets a bit, and the constraint that defines it.
func (e *Encoding) output(g gate) form {
	bit, known := e.known[g]
	if !known {
		bit = e.newBit()
		e.known[g], e.gates = bit, append(e.gates, g)
	}
	f, h, output := literal(g.i, g.a), literal(g.j, g.b), literal(bit, true)
	if g.spins {
		f, h, output = spin(g.i), spin(g.j), spin(bit)
	}
	if !known {
		e.require(append(f.times(h), output.times(form{constant: -1})...), Equal, 0)
	}
	return output
}

// expand writes a product of variables and literals as a quadratic in bits.
func (e *Encoding) expand(variables []int, when []Literal) []product {
	var factors []form
	for _, v := range variables {
		factors = append(factors, e.forms[v])
	}
	for _, l := range when {
		factors = append(factors, e.literals(l)...)
	}
	// In this order, terms share more of their gates.
	firstBit := func(f form) int {
		if len(f.terms) == 0 {
			return none
		}
		return f.terms[0].bit
	}
	slices.SortStableFunc(factors, func(f, g form) int { return cmp.Compare(firstBit(f), firstBit(g)) })
	half := (len(factors) + 1) / 2
	return e.multiply(e.linearise(factors[:half]), e.linearise(factors[half:]), variables)
}

// multiply returns f·g, unless it is too large. An error names the first of some variables.
func (e *Encoding) multiply(f, g form, variables []int) []product {
	if f.mass()*g.mass() > MaxValue && e.err == nil {
		e.err = errors.New("a term can exceed the limit of 2^48; narrow the ranges of its variables")
		if len(variables) > 0 {
			e.err = fmt.Errorf("%w, such as %.60q", e.err, e.Program.Variables[variables[0]].Name)
		}
	}
	if !e.spend(max(len(f.terms), 1) * max(len(g.terms), 1)) {
		return nil
	}
	return f.times(g)
}

// linearise returns the product of some factors as one form, with a gate for each product of two bits.
func (e *Encoding) linearise(factors []form) form {
	switch len(factors) {
	case 0:
		return unity
	case 1:
		return factors[0]
	}
	half := (len(factors) + 1) / 2
	f, g := e.linearise(factors[:half]), e.linearise(factors[half:])
	spins := f.isSpin() && g.isSpin()
	if (spins || f.isLiteral() && g.isLiteral()) && f.terms[0].bit != g.terms[0].bit {
		if f.terms[0].bit > g.terms[0].bit {
			f, g = g, f
		}
		return e.output(gate{f.terms[0].bit, g.terms[0].bit, f.constant == 0, g.constant == 0, spins})
	}
	var linear form
	for _, t := range collect(e.multiply(f, g, nil)) {
		switch t.i {
		case none:
			linear.constant = t.times
		case t.j:
			linear.terms = append(linear.terms, summand{t.i, t.times})
		default:
			linear = linear.plus(t.times, e.output(gate{i: t.i, j: t.j, a: true, b: true}))
		}
	}
	return linear
}
