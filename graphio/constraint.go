package graphio

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/maxcut/maxcut/internal/format/text"
	"github.com/maxcut/maxcut/internal/problem"
)

// A Relation says how the sum of a constraint compares with its bound.
type Relation int

// The relations. The zero value is Equal.
const (
	AtMost Relation = iota - 1
	Equal
	AtLeast
)

// String returns "<=", "=" or ">=".
func (r Relation) String() string {
	if r < AtMost || r > AtLeast {
		return "Relation(" + strconv.Itoa(int(r)) + ")"
	}
	return problem.Relation(r).String()
}

// A Constraint requires that Σ Value·x_I·x_J, over its terms, is at most, equal to
// or at least Bound. The variables are 0 or 1, so a term with I = J is linear.
//
// Each number stands for its shortest decimal form, and sums are exact, so
// 0.1x + 0.2y = 0.3 holds for x = y = 1. By default there is no tolerance, unless one of
// those forms has 15 or more significant digits and is not an integer that fits an int64.
// The constraint then has one of 1e-9; see [Problem.WithFeasibilityTolerance].
type Constraint struct {
	Name     string // optional
	Terms    []Term
	Relation Relation
	Bound    float64
}

// WithConstraints returns p with these constraints added to its own. In a cut
// problem, a variable is 1 for the vertices on the side that a solution reports.
// A spin counts as 1 at +1 and as 0 at −1, and an integer or a choice as its value.
func (p *Problem) WithConstraints(constraints ...Constraint) (*Problem, error) {
	var added []problem.Constraint
	for k, c := range constraints {
		exact, err := c.exact(p.NumVariables())
		if err != nil {
			return nil, fmt.Errorf("constraint %s %w", exact.Label(p.NumConstraints()+k), err)
		}
		added = append(added, exact)
	}
	if len(added) == 0 || p.bits == nil && !p.hasSpins() {
		return p.subjectTo(slices.Concat(p.constraints(), added)), nil
	}
	program := *p.program()
	program.Conditions = slices.Concat(program.Conditions, conditionsOf(added, program.Variables))
	return encode(&program, p.sense)
}

// WithFixed returns p with some variables at these values, in the problem's
// own terms: a side or a bit is 0 or 1, and a spin is −1 or +1. The search substitutes them first.
func (p *Problem) WithFixed(values map[int]int64) (*Problem, error) {
	var (
		constraints []Constraint
		narrowed    []problem.Variable
	)
	for _, i := range slices.Sorted(maps.Keys(values)) {
		if i < 0 || i >= p.NumVariables() {
			return nil, fmt.Errorf("there is no variable %d among %d, numbered from 0", i, p.NumVariables())
		}
		v, value := p.variable(i), values[i]
		if !v.Has(value) {
			return nil, fmt.Errorf("%s cannot be %d, as it is %s", text.Quote(v.Name), value, v.Range())
		}
		if v.Domain == problem.Bit || v.Domain == problem.Spin {
			constraints = append(constraints, Constraint{Name: "fix_" + v.Name, Terms: []Term{{i, i, 1}}, Bound: float64(max(value, 0))})
			continue
		}
		// A feasibility tolerance could loosen a constraint on an integer, but not its range.
		if narrowed == nil {
			narrowed = slices.Clone(p.program().Variables)
		}
		narrowed[i].Low, narrowed[i].High = value, value
	}
	if narrowed != nil {
		program := *p.program()
		program.Variables = narrowed
		q, err := encode(&program, p.sense)
		if err != nil {
			return nil, err
		}
		p = q
	}
	return p.WithConstraints(constraints...)
}

// exact checks c against n variables, and copies it.
func (c Constraint) exact(n int) (problem.Constraint, error) {
	e := problem.Constraint{Name: c.Name, Terms: make([]problem.Product, len(c.Terms)), Relation: problem.Relation(c.Relation)}
	if c.Relation < AtMost || c.Relation > AtLeast {
		return e, fmt.Errorf("has %v, which is not AtMost, Equal or AtLeast", c.Relation)
	}
	if math.IsNaN(c.Bound) || math.IsInf(c.Bound, 0) {
		return e, fmt.Errorf("has the bound %v, which is not a finite number", c.Bound)
	}
	e.Bound = problem.DecimalOf(c.Bound)
	for k, t := range c.Terms {
		if min(t.I, t.J) < 0 || max(t.I, t.J) >= n {
			return e, fmt.Errorf("has a term on %d and %d, but there are %d variables, numbered from 0", t.I, t.J, n)
		}
		if math.IsNaN(t.Value) || math.IsInf(t.Value, 0) {
			return e, fmt.Errorf("has the coefficient %v, which is not a finite number", t.Value)
		}
		e.Terms[k] = problem.Product{I: t.I, J: t.J, Value: problem.DecimalOf(t.Value)}
	}
	return e, nil
}

// WithSideSize returns the cut problem p with the constraint that just k vertices
// are on the side that a solution reports. With k = p.NumVariables()/2 this is
// maximum bisection or, after [Problem.WithSense], minimum bisection. In an Ising model
// k spins are +1, which fixes the magnetisation at 2k − n.
func (p *Problem) WithSideSize(k int) (*Problem, error) {
	n := p.NumVariables()
	if p.Kind() != KindCut && p.Kind() != KindIsing {
		return nil, errors.New("only the cut of a graph and an Ising model have a side size; state this one as a constraint")
	}
	if k < 0 || k > n {
		return nil, fmt.Errorf("a side cannot have %d of %d vertices", k, n)
	}
	terms := make([]Term, n)
	for v := range terms {
		terms[v] = Term{v, v, 1}
	}
	return p.WithConstraints(Constraint{Name: "side_size", Terms: terms, Bound: float64(k)})
}

// WithFeasibilityTolerance returns p with a tolerance for all its constraints, those added later too,
// in place of the default of a [Constraint]. Each may be missed by t times the largest magnitude
// among its coefficients and its bound. t is at least 0, which is exact, and below 1.
func (p *Problem) WithFeasibilityTolerance(t float64) (*Problem, error) {
	if !(0 <= t && t < 1) {
		return nil, fmt.Errorf("a feasibility tolerance must be at least 0 and below 1, not %v", t)
	}
	q := *p
	q.tolerance = problem.Tolerance{Given: true, Value: math.Abs(t)} // not −0
	if p.bits != nil {
		program := *p.program()
		program.Tolerance = q.tolerance
		return encode(&program, p.sense)
	}
	return q.subjectTo(slices.Clone(p.constraints())), nil
}

// subjectTo returns p with these constraints in place of its own, and keeps the slice.
func (p *Problem) subjectTo(constraints []problem.Constraint) *Problem {
	if len(constraints) == 0 {
		return p
	}
	for k := range constraints {
		constraints[k].Tolerance = p.tolerance
	}
	return p.withRows(constraints, problem.Rows(constraints))
}

// withRows returns p with constraints, of which there are some, and their rows.
func (p *Problem) withRows(constraints []problem.Constraint, rows []problem.Row) *Problem {
	q := *p
	q.restriction = &restriction{constraints, rows}
	if g, n := p.graph, p.NumVariables(); g.vertices == n {
		q.graph = &Graph{
			vertices: n + 1, names: quadraticModel{variables: n, names: g.names}.vertexNames(n + 1), edges: g.edges,
			integral: g.integral, rounded: g.rounded, precision: g.precision, listed: g.listed, derived: g.derived, lost: g.lost,
		}
	}
	return &q
}

// searchedRows returns the rows. The mirror image of a bisection is one too, so if that
// is all they ask for, another row puts the first vertex on the side.
func (p *Problem) searchedRows() []problem.Row {
	if p.Kind() != KindCut || len(p.rows()) != 1 {
		return p.rows()
	}
	row, n := p.rows()[0], p.NumVariables()
	if n == 0 || len(row.Terms) != n || row.Low != row.High || 2*row.Low != int64(n) ||
		slices.ContainsFunc(row.Terms, func(t problem.RowTerm) bool { return t.U != t.V || t.Coefficient != 1 }) {
		return p.rows()
	}
	return []problem.Row{row, {Terms: row.Terms[:1:1], Low: 1, High: 1}}
}

// NumConstraints returns the number of constraints.
func (p *Problem) NumConstraints() int {
	if p.bits != nil {
		return len(p.program().Conditions)
	}
	return len(p.constraints())
}

// Constraints returns a copy of the constraints, in the order in which they were
// stated. A number that a file gave with more digits than float64 keeps is rounded
// in the copy, but not in the problem. For those of a [Model] it returns nil; see [Problem.Model].
func (p *Problem) Constraints() []Constraint {
	var all []Constraint
	for _, e := range p.constraints() {
		c := Constraint{Name: e.Name, Terms: make([]Term, len(e.Terms)), Relation: Relation(e.Relation)}
		c.Bound, _ = e.Bound.Float64()
		for k, t := range e.Terms {
			value, _ := t.Value.Float64()
			c.Terms[k] = Term{t.I, t.J, value}
		}
		all = append(all, c)
	}
	return all
}

// Feasible reports whether the assignment obeys every constraint within its tolerance, in exact arithmetic.
func (p *Problem) Feasible(assignment []bool) bool {
	mustHaveLength(assignment, p.NumVariables())
	if p.bits != nil {
		_, feasible := p.Evaluate(p.valuesOf(assignment))
		return feasible
	}
	return !slices.ContainsFunc(p.constraints(), func(c problem.Constraint) bool { return !c.Holds(assignment) })
}
