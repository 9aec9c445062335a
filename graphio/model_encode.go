package graphio

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/support/memory"
)

// encodedBytes is about the most that a bit or a term of an encoding takes, on its way to a graph.
const encodedBytes = 600

// encodingRoom is how many bits and terms there is memory for.
func encodingRoom() int {
	available, _ := memory.Available()
	return int(min(available/encodedBytes, format.MaxVertices-1))
}

// encode returns the problem of a program, which it keeps.
func encode(program *problem.Program, sense Sense) (*Problem, error) {
	if err := checkNames(program.Variables); err != nil {
		return nil, err
	}
	e, err := problem.Encode(program, encodingRoom())
	if err != nil {
		return nil, err
	}
	q := quadraticModel{variables: e.Bits, terms: make([]Term, len(e.Terms)), offset: e.Offset, sense: cmp.Or(sense, Minimize)}
	for k, t := range e.Terms {
		q.terms[k] = Term(t)
	}
	e.Terms = nil
	if err := q.check(); err != nil {
		return nil, err
	}
	bits := q.reduce()
	bits.graph.precision, bits.graph.rounded = e.Precision, bits.graph.rounded || e.Precision.Lost == integer.Both
	if len(e.Constraints) > 0 {
		bits = bits.withRows(e.Constraints, problem.Rows(e.Constraints))
	}
	bits.encoding, bits.encodedKind = e, KindModel
	for domain, kind := range []Kind{problem.Bit: KindQUBO, problem.Spin: KindIsing} {
		if !slices.ContainsFunc(program.Variables, func(v problem.Variable) bool { return v.Domain != problem.Domain(domain) }) {
			bits.encodedKind = kind
		}
	}
	return bits.decoded(), nil
}

// decoded returns the problem that the QUBO p encodes.
func (p *Problem) decoded() *Problem { return &Problem{bits: p, sense: p.sense, graph: p.graph} }

// variable returns variable i of any problem.
func (p *Problem) variable(i int) problem.Variable {
	switch {
	case p.bits != nil:
		return p.program().Variables[i]
	case p.hasSpins():
		return problem.Variable{Name: p.Name(i), Domain: problem.Spin}
	}
	return problem.Variable{Name: p.Name(i)}
}

// program returns any problem as a program, which must not be changed.
func (p *Problem) program() *problem.Program {
	if p.bits != nil {
		return p.bits.encoding.Program
	}
	program := p.programHead()
	program.Conditions = conditionsOf(p.constraints(), program.Variables)
	if p.source != nil {
		for _, e := range p.source.statedEdges() {
			program.Objective = append(program.Objective, pairAt(e.Weight, e, 0, 1), pairAt(e.Weight, e, 1, 0))
		}
		return program
	}
	add := func(value float64, variables ...int) {
		if value != 0 {
			program.Objective = append(program.Objective, problem.Monomial[float64]{Value: value, Variables: variables})
		}
	}
	m := p.reduction.model
	add(m.offset)
	for i, c := range m.linear {
		add(c, i)
	}
	for _, t := range m.terms {
		if t.I == t.J && !m.spins {
			add(t.Value, t.I)
		} else {
			add(t.Value, t.I, t.J)
		}
	}
	return program
}

// programHead returns a program with the variables of p, which is not encoded, and no terms.
func (p *Problem) programHead() *problem.Program {
	program := &problem.Program{Variables: make([]problem.Variable, p.NumVariables()), Precision: p.graph.precision, Tolerance: p.tolerance}
	for i := range program.Variables {
		program.Variables[i] = p.variable(i)
	}
	return program
}

// pairAt is worth a value where the ends of an edge are in two parts.
func pairAt(value float64, e Edge, a, b int64) problem.Monomial[float64] {
	return problem.Monomial[float64]{Value: value, When: []problem.Literal{{Variable: e.U, Value: a}, {Variable: e.V, Value: b}}}
}

// conditionsOf restates constraints, in which a spin is 1 at +1 and otherwise 0.
func conditionsOf(constraints []problem.Constraint, variables []problem.Variable) (conditions []problem.Condition) {
	for _, c := range constraints {
		condition := problem.Condition{Name: c.Name, Relation: c.Relation, Bound: c.Bound}
		for _, t := range c.Terms {
			m := problem.Monomial[*big.Rat]{Value: t.Value}
			for _, i := range slices.Compact([]int{t.I, t.J}) {
				if variables[i].Domain == problem.Spin {
					m.When = append(m.When, problem.Literal{Variable: i, Value: 1})
				} else {
					m.Variables = append(m.Variables, i)
				}
			}
			condition.Terms = append(condition.Terms, m)
		}
		conditions = append(conditions, condition)
	}
	return conditions
}
