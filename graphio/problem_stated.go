package graphio

import (
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// access lets the internal packages read a Problem, through a view.
type access = problem.Access[*Problem, view]

type view struct{}

// The methods of access are called only through type parameters, where a linter does not see it.
var _ = Problem{}.access

func (v view) Model(p *Problem) problem.Model {
	p, _ = v.InBits(p)
	s := statedProblem{p}
	m := problem.Model{Terms: s.terms, Precision: p.graph.precision, Reduction: s, Constraints: p.constraints(), Rows: p.searchedRows(), Encoding: p.encoding}
	if p.reduction != nil {
		m.Offset = p.reduction.model.offset
	}
	return m
}

func (view) InBits(p *Problem) (*Problem, *problem.Encoding) {
	if p.bits == nil {
		return p, nil
	}
	return p.bits, p.bits.encoding
}

// setPrecision records how the numbers of a new problem relate to those in its file.
func (p *Problem) setPrecision(precision problem.Precision) {
	p.graph.precision = precision
	if p.source != nil {
		p.source.precision = precision
	}
}

// statedProblem keeps the methods of [problem.Reduction] out of the public API.
type statedProblem struct{ p *Problem }

func (s statedProblem) terms(yield func(problem.Term) bool) {
	if s.p.reduction == nil {
		for _, e := range s.p.source.statedEdges() {
			if !yield(problem.Term{I: e.U, J: e.V, Value: e.Weight}) {
				return
			}
		}
		return
	}
	m := s.p.reduction.model
	for i, c := range m.linear {
		if !yield(problem.Term{I: i, J: problem.Linear, Value: c}) {
			return
		}
	}
	for _, t := range m.terms {
		if !yield(problem.Term(t)) {
			return
		}
	}
}

func (s statedProblem) Exact() bool { return s.p.graph.onGrid() }

func (s statedProblem) Value(assignment []bool) *big.Rat {
	if s.p.reduction == nil {
		return s.p.source.exactCutWeight(assignment)
	}
	if e := s.p.encoding; e != nil && !s.p.graph.exact() {
		return e.Program.Value(e.Decode(assignment), e.Notation)
	}
	return s.p.reduction.value(assignment, s.p.graph)
}

func (s statedProblem) Ceiling() ([]problem.Term, *big.Rat) {
	var edges []Edge
	base := new(big.Rat)
	if r := s.p.reduction; r != nil {
		edges, base = r.model.edges(r.model.coefficients())
		base.Add(base, new(big.Rat).SetFloat64(r.model.offset))
	} else {
		edges = slices.Clone(s.p.source.statedEdges())
		if s.p.sense == Minimize {
			for i := range edges {
				edges[i].Weight = -edges[i].Weight
			}
		}
		edges = mergeEdgesUp(edges)
	}
	terms := make([]problem.Term, len(edges))
	for i, e := range edges {
		terms[i] = problem.Term{I: e.U, J: e.V, Value: e.Weight}
	}
	return terms, base
}

// statedEdges returns the edges before repeats were summed, in order of their ends.
func (g *Graph) statedEdges() []Edge {
	if g.listed != nil {
		return g.listed
	}
	return g.edges
}

// exact reports whether the weights stand for the numbers as written.
func (g *Graph) exact() bool { return !g.rounded && g.precision.Lost|g.lost != integer.Both }

// onGrid reports whether the grid holds just what the numbers as written give.
func (g *Graph) onGrid() bool {
	if !g.exact() {
		return false
	}
	return g.derived || g.grid().Holds&^g.precision.Lost != 0
}

// exactCutWeight is CutWeight before its rounding.
func (g *Graph) exactCutWeight(side []bool) *big.Rat {
	total, edges, unit := integer.Total{Notation: g.precision.Notation()}, g.statedEdges(), integer.Unit{}
	var multiples []float64
	if g.onGrid() {
		edges, multiples, unit = g.edges, g.grid().Multiples, g.grid().Unit
	}
	for i, e := range edges {
		switch {
		case side[e.U] == side[e.V]:
		case multiples != nil:
			total.Add(multiples[i])
		default:
			total.Add(e.Weight)
		}
	}
	weight := total.Rat()
	return weight.Mul(weight, unit.Rat())
}
