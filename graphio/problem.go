package graphio

import (
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/problem"
)

// A Sense says whether an objective is minimised or maximised. The zero value
// is unset, which maximises a cut and minimises a QUBO or an Ising model.
type Sense int

// The two senses.
const (
	Minimize Sense = iota + 1
	Maximize
)

// String returns "min", "max" or "unset".
func (s Sense) String() string {
	switch s {
	case 0:
		return "unset"
	case Minimize:
		return "min"
	case Maximize:
		return "max"
	}
	return "Sense(" + strconv.Itoa(int(s)) + ")"
}

// A Kind is the form in which a problem was stated.
type Kind int

// The kinds of problem.
const (
	KindCut   Kind = iota // a variable is true for the vertices on one side
	KindQUBO              // a variable is true at 1 and false at 0
	KindIsing             // a spin is true at +1 and false at −1
	KindModel             // some variable is an integer or a choice, or bits and spins are mixed
)

// String returns "cut", "qubo", "ising" or "model".
func (k Kind) String() string {
	switch k {
	case KindCut:
		return "cut"
	case KindQUBO:
		return "qubo"
	case KindIsing:
		return "ising"
	case KindModel:
		return "model"
	}
	return "Kind(" + strconv.Itoa(int(k)) + ")"
}

// A Problem is a graph, a QUBO, an Ising model or a [Model], together with its reduction to
// maximum cut. It is immutable, and safe to share between goroutines.
//
// An assignment has an entry for each variable of the model, and a side has one
// for each vertex of [Problem.Graph]. Methods panic on a slice of another length.
// For an integer or a choice, true stands for 1 and for any value but 0; [Problem.Evaluate] takes them all.
type Problem struct {
	access

	// Exactly one of these is set.
	source    *Graph
	reduction *modelReduction // of a QUBO or an Ising model
	bits      *Problem        // the QUBO that encodes a Model

	// Only such a QUBO has these.
	encoding    *problem.Encoding
	encodedKind Kind

	sense Sense
	graph *Graph

	restriction *restriction // nil without constraints
	tolerance   problem.Tolerance
}

// A released type must stay comparable.
var _ map[Problem]bool

type restriction struct {
	constraints []problem.Constraint
	rows        []problem.Row // the constraints in integers
}

func (p *Problem) constraints() []problem.Constraint {
	if p.restriction == nil {
		return nil
	}
	return p.restriction.constraints
}

func (p *Problem) rows() []problem.Row {
	if p.restriction == nil {
		return nil
	}
	return p.restriction.rows
}

// Problem returns the problem of finding a maximum cut of g.
func (g *Graph) Problem() *Problem {
	return &Problem{source: g, sense: Maximize, graph: g}
}

// Graph returns the graph whose maximum cuts are the optima of the problem.
// Vertex i stands for variable i. A QUBO, and an Ising model with a nonzero
// field, have one more vertex at the end, which the others are read against.
// So has any problem with constraints, whose optima are the heaviest cuts that obey them.
// The graph of a [Model] has a vertex for each bit of its encoding.
func (p *Problem) Graph() *Graph { return p.graph }

// Sense returns Minimize or Maximize.
func (p *Problem) Sense() Sense { return p.sense }

// Kind returns the form in which the problem was stated.
func (p *Problem) Kind() Kind {
	switch {
	case p.bits != nil:
		return p.bits.encodedKind
	case p.hasSpins():
		return KindIsing
	case p.reduction != nil:
		return KindQUBO
	}
	return KindCut
}

// hasSpins reports whether p is an Ising model that is not encoded.
func (p *Problem) hasSpins() bool { return p.reduction != nil && p.reduction.model.spins }

// NumVariables returns the number of vertices, variables or spins that were stated.
func (p *Problem) NumVariables() int {
	if p.bits != nil {
		return len(p.program().Variables)
	}
	if p.reduction == nil {
		return p.source.vertices
	}
	return p.reduction.model.variables
}

// NumTerms returns the number of pairs of distinct variables that have an edge,
// a term or a coupling. For a [Model] it is the number of terms with two or more factors.
func (p *Problem) NumTerms() int {
	if p.bits != nil {
		products := 0
		for _, t := range p.program().Objective {
			if len(t.Variables)+len(t.When) > 1 {
				products++
			}
		}
		return products
	}
	if p.reduction == nil {
		return len(p.graph.edges)
	}
	return p.reduction.pairs
}

// Name returns the name of variable i.
func (p *Problem) Name(i int) string {
	if p.bits != nil {
		return p.program().Variables[i].Name
	}
	return p.graph.Name(i)
}

// Exact reports whether Graph stands for the problem as it was written, without
// rounding. It is false if a file has numbers that float64 does not keep, or if
// numbers had to be added that are not multiples of one unit or whose sums
// float64 cannot hold. Graph and Objective then hold only to within the rounding,
// which the bounds of package bnb allow for.
func (p *Problem) Exact() bool { return p.graph.exact() }

// WithSense returns the same objective and constraints with the given sense. It
// returns p itself unless sense is Minimize or Maximize and differs from that of p.
func (p *Problem) WithSense(sense Sense) *Problem {
	if sense == p.sense || (sense != Minimize && sense != Maximize) {
		return p
	}
	if p.bits != nil {
		bits := p.bits.WithSense(sense)
		bits.encoding, bits.encodedKind = p.bits.encoding, p.bits.encodedKind
		return bits.decoded()
	}
	q := p.objectiveWith(sense)
	q.tolerance = p.tolerance
	if len(p.constraints()) > 0 {
		return q.withRows(p.constraints(), p.rows())
	}
	return q
}

// objectiveWith returns the problem without constraints, and with the other sense.
func (p *Problem) objectiveWith(sense Sense) *Problem {
	switch {
	case p.reduction != nil:
		m := p.reduction.model
		m.sense = sense
		q := m.reduce() // which also lacks what was lost as the file was read
		q.graph.rounded, q.graph.precision = q.graph.rounded || p.graph.rounded, p.graph.precision
		return q
	case sense == Maximize:
		return p.source.Problem()
	}
	return &Problem{source: p.source, sense: Minimize, graph: p.source.negated()}
}

// Objective returns the value, in the problem's own units, of a cut of Graph
// with the given weight. It is affine up to rounding, and monotone: rising for
// Maximize and falling for Minimize. If the problem is exact then, but for the
// rounding of an offset that a file gives to more than 15 digits,
//
//	p.Objective(p.Graph().CutWeight(side)) == p.Value(p.Assignment(side))
func (p *Problem) Objective(cut float64) float64 {
	switch {
	case p.bits != nil:
		return p.bits.Objective(cut)
	case p.reduction != nil:
		return p.reduction.objective(cut)
	case p.sense == Minimize:
		return withoutMinusZero(-cut)
	}
	return cut
}

// Assignment returns the values of the variables that a cut of Graph stands for.
func (p *Problem) Assignment(side []bool) []bool {
	if p.bits != nil {
		return p.program().Truth(p.bits.encoding.Decode(p.bits.Assignment(side)))
	}
	mustHaveLength(side, p.graph.vertices)
	n := p.NumVariables()
	assignment := slices.Clone(side[:n])
	if len(side) > n && side[n] != p.referenceSide() {
		for i, x := range assignment {
			assignment[i] = !x
		}
	}
	return assignment
}

// Side returns a cut of Graph that stands for the assignment.
func (p *Problem) Side(assignment []bool) []bool {
	mustHaveLength(assignment, p.NumVariables())
	if p.bits != nil {
		return p.bits.Side(p.bits.encoding.Assignment(p.valuesOf(assignment)))
	}
	side := make([]bool, p.graph.vertices)
	if n := copy(side, assignment); len(side) > n {
		side[n] = p.referenceSide()
	}
	return side
}

// referenceSide is the value of the extra vertex: 0 in a QUBO, +1 in an Ising model.
func (p *Problem) referenceSide() bool { return p.hasSpins() }

// Value returns the objective at the assignment, computed from the model as it
// was stated and rounded once.
func (p *Problem) Value(assignment []bool) float64 {
	if p.source != nil {
		return p.source.CutWeight(assignment)
	}
	mustHaveLength(assignment, p.NumVariables())
	if p.bits != nil {
		return p.valueAt(p.valuesOf(assignment))
	}
	value, _ := statedProblem{p}.Value(assignment).Float64()
	return value
}
