package program

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// Record returns the program over its integer variables, which come in the given
// order unless that is nil. It eliminates the continuous ones, or names one that must stay.
func (p *Program) Record(order []int) (*format.Record, error) {
	if err := p.Err(); err != nil {
		return nil, err
	}
	if err := p.removeAuxiliaries(); err != nil {
		return nil, err
	}
	p.deriveBounds()
	var variables []problem.Variable
	place := make([]int, len(p.Variables))
	plain := p.higher == nil && !slices.ContainsFunc(p.Rows, func(r Row) bool { return r.higher != nil })
	for v := range p.Variables {
		if order != nil {
			v = order[v]
		}
		if !p.Variables[v].removed {
			x, err := p.declare(v)
			if err != nil {
				return nil, err
			}
			place[v], variables, plain = len(variables), append(variables, x), plain && x.Domain == problem.Bit
		}
	}
	if plain {
		return p.quadratic(variables, place), nil
	}
	return &format.Record{Sense: p.Sense, Program: p.polynomial(variables, place)}, nil
}

// declare returns variable v with its range, and adds a row if its bounds rule out a value of that.
func (p *Program) declare(v int) (problem.Variable, error) {
	x, declared := p.Variables[v], problem.Variable{Name: p.name(v)}
	whole, row := x.values(), Row{}
	if x.isBinary() {
		whole = interval{zero, one}
	} else {
		if whole.isBeyond(problem.MaxValue) {
			return declared, fmt.Errorf("variable %s is %s, and the constraints do not keep it within 2^48 of 0; give it bounds", text.Quote(declared.Name), x.describe())
		}
		whole.high = slices.MaxFunc([]*big.Rat{whole.low, whole.high}, (*big.Rat).Cmp)
		declared.Domain, declared.Low, declared.High = problem.Integer, whole.low.Num().Int64(), whole.high.Num().Int64()
	}
	if x.Low != nil && x.Low.Cmp(whole.low) > 0 {
		row.Low = x.Low
	}
	if x.High != nil && x.High.Cmp(whole.high) < 0 {
		row.High = x.High
	}
	if row.Low != nil || row.High != nil {
		row.Terms = []problem.Product{{I: v, J: Absent, Value: one}}
		p.Rows = append(p.Rows, row)
	}
	return declared, nil
}

// quadratic returns a QUBO with constraints, in which variable v has the number place[v].
func (p *Program) quadratic(bits []problem.Variable, place []int) *format.Record {
	r := &format.Record{Kind: format.KindQUBO, N: len(bits), Sense: p.Sense, Pairs: p.Objective, Offset: p.Total(p.Constants)}
	for _, x := range bits {
		r.Names = append(r.Names, x.Name)
	}
	ends := func(u, v int) (int, int) {
		if v == Absent {
			v = u
		}
		return place[u], place[v]
	}
	for k, e := range r.Pairs {
		r.Pairs[k].U, r.Pairs[k].V = ends(e.U, e.V)
	}
	for _, row := range p.Rows {
		for k, t := range row.Terms {
			row.Terms[k].I, row.Terms[k].J = ends(t.I, t.J)
		}
		row.eachSide(func(relation problem.Relation, bound *big.Rat) {
			r.Constraints = append(r.Constraints, problem.Constraint{Name: row.Name, Terms: row.Terms, Relation: relation, Bound: bound})
		})
	}
	return r
}

// polynomial is quadratic for a program with integers or higher terms.
func (p *Program) polynomial(variables []problem.Variable, place []int) *problem.Program {
	whole := &problem.Program{Variables: variables, Objective: p.higher}
	for _, e := range p.Objective {
		whole.Objective = append(whole.Objective, problem.Monomial[float64]{Value: e.Weight, Variables: factors(e.U, e.V)})
	}
	whole.Objective = append(whole.Objective, problem.Monomial[float64]{Value: p.Total(p.Constants)})
	renumber(whole.Objective, place)
	for _, row := range p.Rows {
		terms := row.higher
		for _, t := range row.Terms {
			terms = append(terms, problem.Monomial[*big.Rat]{Value: t.Value, Variables: factors(t.I, t.J)})
		}
		renumber(terms, place)
		row.eachSide(func(relation problem.Relation, bound *big.Rat) {
			whole.Conditions = append(whole.Conditions, problem.Condition{Name: row.Name, Terms: terms, Relation: relation, Bound: bound})
		})
	}
	return whole
}

// factors returns the variables of a term, of which v may be Absent.
func factors(u, v int) []int {
	if v == Absent {
		return []int{u}
	}
	return []int{u, v}
}

func renumber[T float64 | *big.Rat](terms []problem.Monomial[T], place []int) {
	for _, t := range terms {
		for k, v := range t.Variables {
			t.Variables[k] = place[v]
		}
		for k, l := range t.When {
			t.When[k].Variable = place[l.Variable]
		}
	}
}

// eachSide calls take for the constraints that r stands for: two for a range, and none for a free row.
func (r Row) eachSide(take func(relation problem.Relation, bound *big.Rat)) {
	if equal(r.Low, r.High) {
		take(problem.Equal, r.Low)
		return
	}
	if r.Low != nil {
		take(problem.AtLeast, r.Low)
	}
	if r.High != nil {
		take(problem.AtMost, r.High)
	}
}

func (x Variable) isBinary() bool {
	return x.Binary || x.Integer && x.Low != nil && x.High != nil && x.Low.Cmp(minusOne) > 0 && x.High.Cmp(two) < 0
}

func (p *Program) name(v int) string {
	if p.Names == nil {
		return strconv.Itoa(v + 1)
	}
	return p.Names[v]
}

func (x Variable) describe() string {
	spell := func(bound *big.Rat) string {
		if bound == nil {
			return ""
		}
		nearest, _ := bound.Float64()
		return format.FormatNumber(nearest)
	}
	kind := "continuous"
	if x.Integer {
		kind = "an integer"
	}
	return fmt.Sprintf("%s from %s to %s", kind, cmp.Or(spell(x.Low), "-infinity"), cmp.Or(spell(x.High), "infinity"))
}
