package problem

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/integer"
)

// MaxValue bounds the magnitude of a variable, and of the product of the variables of a term.
const MaxValue = 1 << 48

// A Domain is the kind of a variable. Package graphio makes them public in this order.
type Domain int

// The domains.
const (
	Bit     Domain = iota // 0 or 1
	Spin                  // −1 or +1
	Integer               // Low to High, in binary digits
	Choice                // Low to High, with a bit for each value
)

// A Variable has Low and High only if it is an Integer or a Choice.
type Variable struct {
	Name      string
	Domain    Domain
	Low, High int64
}

// Has reports whether the variable can take a value.
func (v Variable) Has(value int64) bool {
	switch v.Domain {
	case Bit:
		return value == 0 || value == 1
	case Spin:
		return value == -1 || value == 1
	}
	return v.Low <= value && value <= v.High
}

// Truth reports whether a value is neither 0 nor that of a spin at −1.
func (v Variable) Truth(value int64) bool { return value > 0 || value < 0 && v.Domain != Spin }

// Range describes the values of the variable.
func (v Variable) Range() string {
	switch v.Domain {
	case Bit:
		return "0 or 1"
	case Spin:
		return "-1 or 1"
	}
	return fmt.Sprintf("from %d to %d", v.Low, v.High)
}

// A Literal is 1 where a variable has a value, and otherwise 0.
type Literal struct {
	Variable int
	Value    int64
}

// A Monomial is Value times its variables, which may recur, times its literals.
type Monomial[T float64 | *big.Rat] struct {
	Value     T
	Variables []int
	When      []Literal
}

func (m Monomial[T]) isConstant() bool { return len(m.Variables)+len(m.When) == 0 }

// product is the monomial without its Value. It fits once the program has been encoded.
func (m Monomial[T]) product(values []int64) int64 {
	if slices.ContainsFunc(m.When, func(l Literal) bool { return values[l.Variable] != l.Value }) {
		return 0
	}
	product := int64(1)
	for _, v := range m.Variables {
		product *= values[v]
	}
	return product
}

// A Condition is a Constraint on the variables of a Program.
type Condition struct {
	Name  string // may be empty
	Terms []Monomial[*big.Rat]
	Relation
	Bound *big.Rat
}

// A Program is a polynomial objective under polynomial conditions, in the variables and the numbers
// that were written. Its parts may be shared, and are never changed.
type Program struct {
	Variables  []Variable
	Objective  []Monomial[float64]
	Conditions []Condition
	Precision  Precision // of the objective
	Tolerance  Tolerance
}

// check refuses what is out of range.
func (p *Program) check() error {
	for _, v := range p.Variables {
		switch {
		case v.Domain < Bit || v.Domain > Choice:
			return fmt.Errorf("variable %.60q has an unknown domain, %d", v.Name, v.Domain)
		case v.Domain <= Spin && (v.Low != 0 || v.High != 0):
			return fmt.Errorf("variable %.60q is a bit or a spin, which takes no range", v.Name)
		case v.Low > v.High:
			return fmt.Errorf("variable %.60q has no value, as its range is %d to %d", v.Name, v.Low, v.High)
		case v.Low < -MaxValue || v.High > MaxValue:
			return fmt.Errorf("variable %.60q ranges from %d to %d, which is beyond the limit of 2^48", v.Name, v.Low, v.High)
		}
	}
	for k, t := range p.Objective {
		if math.IsNaN(t.Value) || math.IsInf(t.Value, 0) {
			return fmt.Errorf("term %d of the objective is %v, which is not a finite number", k, t.Value)
		}
		if err := t.check(len(p.Variables)); err != nil {
			return fmt.Errorf("term %d of the objective %w", k, err)
		}
	}
	for k, c := range p.Conditions {
		for _, t := range c.Terms {
			if err := t.check(len(p.Variables)); err != nil {
				return fmt.Errorf("constraint %s %w", c.Label(k), err)
			}
		}
	}
	return nil
}

func (m Monomial[T]) check(variables int) error {
	for _, v := range m.scope() {
		if v < 0 || v >= variables {
			return fmt.Errorf("names variable %d, but there are %d, numbered from 0", v, variables)
		}
	}
	return nil
}

// scope returns the variables of the product and of the literals.
func (m Monomial[T]) scope() []int {
	scope := slices.Clip(m.Variables)
	for _, l := range m.When {
		scope = append(scope, l.Variable)
	}
	return scope
}

// Label returns the quoted name of the condition at index k, or else its number from 1.
func (c Condition) Label(k int) string { return Constraint{Name: c.Name}.Label(k) }

// Truth returns that of each value.
func (p *Program) Truth(values []int64) []bool {
	truth := make([]bool, len(values))
	for i, value := range values {
		truth[i] = p.Variables[i].Truth(value)
	}
	return truth
}

// Value returns the objective at some values, with its coefficients in a notation.
func (p *Program) Value(values []int64, notation integer.Notation) *big.Rat {
	totals := map[int64]*integer.Total{}
	for _, t := range p.Objective {
		if k := t.product(values); k != 0 {
			if totals[k] == nil {
				totals[k] = &integer.Total{Notation: notation}
			}
			totals[k].Add(t.Value)
		}
	}
	value := new(big.Rat)
	for k, total := range totals {
		share := total.Rat()
		value.Add(value, share.Mul(share, big.NewRat(k, 1)))
	}
	return value
}

// Feasible reports whether values of the variables obey each condition, within its tolerance.
func (p *Program) Feasible(values []int64) bool {
	for _, c := range p.Conditions {
		excess, share := new(big.Rat).Neg(c.Bound), new(big.Rat)
		for _, t := range c.Terms {
			if k := t.product(values); k != 0 {
				excess.Add(excess, share.Mul(share.SetInt64(k), t.Value))
			}
		}
		sign := excess.Sign()
		if sign != 0 && sign != int(c.Relation) && excess.Abs(excess).Cmp(p.header(c).allowance(nil)) > 0 {
			return false
		}
	}
	return true
}

// header returns a constraint with no terms yet, and with the tolerance of c.
func (p *Program) header(c Condition) Constraint {
	printed := isPrinted(c.Bound) || slices.ContainsFunc(c.Terms, func(t Monomial[*big.Rat]) bool { return isPrinted(t.Value) })
	h := Constraint{Name: c.Name, Relation: c.Relation, Bound: c.Bound, Tolerance: p.Tolerance, Origin: &Origin{Printed: printed}}
	if h.Share().Sign() != 0 {
		h.Origin.Largest = c.largest()
	}
	return h
}

// largest returns the greatest magnitude among the bound and the coefficients, with like terms added up.
func (c Condition) largest() *big.Rat {
	sums := map[string]*big.Rat{}
	for _, t := range c.Terms {
		when := slices.SortedFunc(slices.Values(t.When), func(a, b Literal) int {
			return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Value, b.Value))
		})
		key := fmt.Sprint(slices.Sorted(slices.Values(t.Variables)), when)
		sums[key] = new(big.Rat).Add(t.Value, cmp.Or(sums[key], new(big.Rat)))
	}
	largest := new(big.Rat).Abs(c.Bound)
	for _, sum := range sums {
		if sum.Abs(sum).Cmp(largest) > 0 {
			largest = sum
		}
	}
	return largest
}
