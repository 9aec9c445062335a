package format

import (
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
)

// AddProduct takes a term of any order, and keeps its variables. The square of a bit is that bit, and that of a spin is 1.
func (e *Entries) AddProduct(kind Kind, variables []int, value float64) {
	slices.Sort(variables)
	kept := variables[:0]
	for _, v := range variables {
		if last := len(kept) - 1; last < 0 || kept[last] != v {
			kept = append(kept, v)
		} else if kind == KindIsing {
			kept = kept[:last]
		}
	}
	switch d := e.Source.Options.Duplicates; {
	case len(kept) == 1 || len(kept) == 2:
		e.Add(kept[0], kept[len(kept)-1], value)
		return
	case len(kept) == 0:
		e.Constants = append(e.Constants, value)
	case d == DuplicatesOnce || d == DuplicatesError:
		e.Source.Failf("--duplicates %s is for pairs, and this term has %d variables", d, len(kept))
	case value != 0:
		e.higher = append(e.higher, problem.Monomial[float64]{Value: value, Variables: kept})
	}
	e.Listed += max(1, len(kept))
	e.Source.Fail(e.Source.CheckEntries(e.Listed))
}

// withHigher returns the model, which has no constraints, with terms of a higher order added.
func (m *Record) withHigher(higher []problem.Monomial[float64]) *Record {
	p := &problem.Program{Variables: make([]problem.Variable, m.N), Objective: append(higher, problem.Monomial[float64]{Value: m.Offset})}
	for v := range p.Variables {
		p.Variables[v].Name = m.Name(v)
		if m.Kind == KindIsing {
			p.Variables[v].Domain = problem.Spin
		}
	}
	for e := range m.InOrder() {
		p.Objective = append(p.Objective, problem.Monomial[float64]{Value: e.Weight, Variables: slices.Compact([]int{e.U, e.V})})
	}
	return &Record{Sense: m.Sense, Program: p}
}
