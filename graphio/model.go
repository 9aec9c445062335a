package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem"
)

// A Domain is the kind of a variable.
type Domain int

// The domains. The zero value is DomainBit.
const (
	DomainBit     Domain = iota // 0 or 1
	DomainSpin                  // −1 or +1
	DomainInteger               // an amount from Low to High
	DomainChoice                // one of the labels Low to High, such as a colour
)

// A Variable belongs to a [Model]. Only an integer or a choice has Low and High.
type Variable struct {
	Name      string // empty for its number from 1
	Domain    Domain
	Low, High int64
}

// A Literal says that a variable, numbered from 0, has a value.
type Literal struct {
	Variable int
	Value    int64
}

// A Monomial is worth Value times the product of its Variables where all the literals of
// When hold, and elsewhere 0. Variables may recur, and with neither it is a constant.
type Monomial struct {
	Value     float64
	Variables []int
	When      []Literal
}

// A ModelConstraint is a [Constraint] on a sum of monomials.
type ModelConstraint struct {
	Name     string // optional
	Terms    []Monomial
	Relation Relation
	Bound    float64
}

// A Model is the problem of optimising a polynomial in bits, spins, bounded integers
// and choices, under polynomial constraints.
type Model struct {
	Variables   []Variable
	Objective   []Monomial
	Constraints []ModelConstraint
	Sense       Sense // unset minimises
}

// Problem checks and copies the model, and reduces it to maximum cut with constraints.
// The product of the variables of a term must stay within about 2⁴⁸.
func (m Model) Problem() (*Problem, error) {
	p := &problem.Program{Variables: make([]problem.Variable, len(m.Variables)), Objective: make([]problem.Monomial[float64], len(m.Objective))}
	for i, v := range m.Variables {
		p.Variables[i] = problem.Variable{Name: cmp.Or(v.Name, strconv.Itoa(i+1)), Domain: problem.Domain(v.Domain), Low: v.Low, High: v.High}
	}
	for k, t := range m.Objective {
		p.Objective[k] = monomialOf(t, t.Value)
	}
	for k, c := range m.Constraints {
		head, err := Constraint{Name: c.Name, Relation: c.Relation, Bound: c.Bound}.exact(0)
		if err != nil {
			return nil, fmt.Errorf("constraint %s %w", head.Label(k), err)
		}
		condition := problem.Condition{Name: c.Name, Relation: head.Relation, Bound: head.Bound}
		for _, t := range c.Terms {
			if math.IsNaN(t.Value) || math.IsInf(t.Value, 0) {
				return nil, fmt.Errorf("constraint %s has the coefficient %v, which is not a finite number", head.Label(k), t.Value)
			}
			condition.Terms = append(condition.Terms, monomialOf(t, problem.DecimalOf(t.Value)))
		}
		p.Conditions = append(p.Conditions, condition)
	}
	return encode(p, m.Sense)
}

func monomialOf[T float64 | *big.Rat](t Monomial, value T) problem.Monomial[T] {
	m := problem.Monomial[T]{Value: value, Variables: slices.Clone(t.Variables)}
	for _, l := range t.When {
		m.When = append(m.When, problem.Literal(l))
	}
	return m
}

func publicMonomial[T float64 | *big.Rat](t problem.Monomial[T], value float64) Monomial {
	m := Monomial{Value: value, Variables: slices.Clone(t.Variables)}
	for _, l := range t.When {
		m.When = append(m.When, Literal(l))
	}
	return m
}

// Model returns a copy of the variables, the terms and the constraints of any problem. An edge of a
// graph is two terms, one for each way to cut it. Numbers with more digits than float64 keeps are
// rounded in the copy, and it has no feasibility tolerance of its own.
func (p *Problem) Model() Model {
	program, m := p.program(), Model{Sense: p.sense}
	for _, v := range program.Variables {
		m.Variables = append(m.Variables, Variable{v.Name, Domain(v.Domain), v.Low, v.High})
	}
	for _, t := range program.Objective {
		m.Objective = append(m.Objective, publicMonomial(t, t.Value))
	}
	for _, condition := range program.Conditions {
		c := ModelConstraint{Name: condition.Name, Relation: Relation(condition.Relation)}
		c.Bound, _ = condition.Bound.Float64()
		for _, t := range condition.Terms {
			value, _ := t.Value.Float64()
			c.Terms = append(c.Terms, publicMonomial(t, value))
		}
		m.Constraints = append(m.Constraints, c)
	}
	return m
}

// WithParts returns the problem of splitting the graph of the cut problem p into at most k parts, with
// the weight between parts as its objective: Max-k-cut, or its opposite if p is minimised. Each
// vertex is a choice from 0 to k − 1, so renaming the parts gives another solution.
func (p *Problem) WithParts(k int) (*Problem, error) {
	switch {
	case p.Kind() != KindCut || p.NumConstraints() > 0:
		return nil, errors.New("only a graph without constraints can be split into parts")
	case k < 1:
		return nil, fmt.Errorf("a graph cannot be split into %d parts", k)
	case float64(k)*float64(p.NumVariables()+p.NumTerms()) > float64(encodingRoom()):
		return nil, fmt.Errorf("%d parts of this graph do not fit in memory", k)
	}
	program := p.programHead()
	for i := range program.Variables {
		program.Variables[i].Domain, program.Variables[i].High = problem.Choice, int64(k-1)
	}
	for _, e := range p.source.statedEdges() {
		program.Objective = append(program.Objective, problem.Monomial[float64]{Value: e.Weight})
		for part := range int64(k) {
			program.Objective = append(program.Objective, pairAt(-e.Weight, e, part, part))
		}
	}
	program.Precision.Doubt *= 2 // a weight is in the constant and in one term that holds
	return encode(program, p.sense)
}

// Evaluate returns the objective at a value for each variable, in the problem's own terms, and whether
// they obey the constraints. If a variable cannot take its value, it returns NaN and false.
func (p *Problem) Evaluate(values []int64) (objective float64, feasible bool) {
	mustHaveLength(values, p.NumVariables())
	assignment := make([]bool, len(values))
	for i, value := range values {
		if !p.variable(i).Has(value) {
			return math.NaN(), false
		}
		assignment[i] = value == 1
	}
	if p.bits == nil {
		return p.Value(assignment), p.Feasible(assignment)
	}
	return p.valueAt(values), p.program().Feasible(values)
}

// valueAt returns the objective of an encoded problem.
func (p *Problem) valueAt(values []int64) float64 {
	value, _ := p.program().Value(values, p.bits.encoding.Notation).Float64()
	return value
}

// valuesOf returns 1 for true, and for false 0, or −1 in a spin.
func (p *Problem) valuesOf(assignment []bool) []int64 {
	values := make([]int64, len(assignment))
	for i, set := range assignment {
		if set {
			values[i] = 1
		} else if p.variable(i).Domain == problem.Spin {
			values[i] = -1
		}
	}
	return values
}

func checkNames(variables []problem.Variable) error {
	names := make([]string, len(variables))
	for i, v := range variables {
		names[i] = v.Name
	}
	return format.CheckDistinctNames(names)
}
