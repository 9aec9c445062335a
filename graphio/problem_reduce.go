package graphio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// A quadraticModel is what a QUBO and an Ising model have in common.
type quadraticModel struct {
	spins     bool // the variables are ±1 rather than 0 or 1
	variables int
	names     []string
	linear    []float64
	terms     []Term
	offset    float64
	sense     Sense
}

// copyAndReduce returns the problem for a model whose slices are the caller's.
func (m quadraticModel) copyAndReduce() (*Problem, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	m.names, m.linear, m.terms = slices.Clone(m.names), slices.Clone(m.linear), slices.Clone(m.terms)
	m.sense = cmp.Or(m.sense, Minimize)
	return m.reduce(), nil
}

func (m quadraticModel) check() error {
	n := m.variables
	switch {
	case n < 0:
		return fmt.Errorf("the number of variables is negative: %d", n)
	case n >= format.MaxVertices:
		return fmt.Errorf("%d variables are more than the limit of %d", n, format.MaxVertices-1)
	case len(m.terms)+n > format.MaxEdges:
		return fmt.Errorf("%d terms and %d variables are more than the limit of %d together", len(m.terms), n, format.MaxEdges)
	case len(m.names) != 0 && len(m.names) != n:
		return fmt.Errorf("there are %d names for %d variables", len(m.names), n)
	case len(m.linear) != 0 && len(m.linear) != n:
		return fmt.Errorf("there are %d linear coefficients for %d variables", len(m.linear), n)
	case m.sense != 0 && m.sense != Minimize && m.sense != Maximize:
		return fmt.Errorf("%v is neither Minimize nor Maximize", m.sense)
	}
	if err := m.checkCoefficients(); err != nil {
		return err
	}
	return format.CheckDistinctNames(m.names)
}

func (m quadraticModel) checkCoefficients() error {
	total := math.Abs(m.offset)
	if !(total <= math.MaxFloat64) {
		return fmt.Errorf("the offset is %v, which is not a finite number", m.offset)
	}
	for i, c := range m.linear {
		if math.IsNaN(c) || math.IsInf(c, 0) {
			return fmt.Errorf("linear coefficient %d is %v, which is not a finite number", i, c)
		}
		total += math.Abs(c)
	}
	for i, t := range m.terms {
		if min(t.I, t.J) < 0 || max(t.I, t.J) >= m.variables {
			return fmt.Errorf("term %d is on %d and %d, but there are %d variables, numbered from 0", i, t.I, t.J, m.variables)
		}
		if math.IsNaN(t.Value) || math.IsInf(t.Value, 0) {
			return fmt.Errorf("term %d (%d, %d) is %v, which is not a finite number", i, t.I, t.J, t.Value)
		}
		total += math.Abs(t.Value)
	}
	// A term of a QUBO puts half of itself on each of three edges.
	if total > format.MaxMagnitude/1.5 {
		return errors.New("the coefficients are too large: the sum of their magnitudes overflows float64")
	}
	return nil
}

// A modelReduction ties the values of a model to the cuts of its graph.
type modelReduction struct {
	model quadraticModel
	pairs int // edges between two variables

	// The coefficients, terms after linear ones, are unit·multiples if the graph is exact.
	multiples []float64
	unit      *big.Rat

	// A cut that weighs k·step has the value base + k·slope.
	step        integer.Unit
	base, slope *big.Rat
}

// coefficients returns the linear ones, and then those of the terms.
func (m quadraticModel) coefficients() []float64 {
	all := slices.Grow(slices.Clone(m.linear), len(m.terms))
	for _, t := range m.terms {
		all = append(all, t.Value)
	}
	return all
}

// reduce returns the problem for a model that has passed check and has a sense.
func (m quadraticModel) reduce() *Problem {
	coefficients := m.coefficients()
	if l := integer.NewGrid(coefficients); l.Fits {
		edges, constant := m.edges(l.Multiples)
		multiples := weightsOfEdges(edges)
		if lost, faithful := leaveGrid(edges, l); faithful {
			r := &modelReduction{multiples: l.Multiples, unit: l.Unit.Rat()}
			p := m.problem(r, edges, integer.Rat(m.offset), constant)
			p.graph.derived, p.graph.lost = true, lost
			r.alignSteps(multiples, p.graph.grid())
			return p
		}
	}
	edges, constant := m.edges(coefficients)
	p := m.problem(&modelReduction{unit: big.NewRat(1, 1)}, edges, new(big.Rat).SetFloat64(m.offset), constant)
	p.graph.rounded = true
	return p
}

// problem completes r for edges and a constant that are in units of r.unit.
func (m quadraticModel) problem(r *modelReduction, edges []Edge, offset, constant *big.Rat) *Problem {
	r.model = m
	r.base = constant.Add(offset, constant.Mul(constant, r.unit))
	r.slope = new(big.Rat).SetFloat64(m.slope())
	r.slope.Mul(r.slope, r.unit)
	for _, e := range edges {
		if e.V < m.variables {
			r.pairs++
		}
	}
	vertices := m.variables
	if !m.spins || slices.ContainsFunc(m.linear, func(h float64) bool { return h != 0 }) {
		vertices++
	}
	return &Problem{sense: m.sense, graph: assembleGraph(vertices, m.vertexNames(vertices), edges), reduction: r}
}

// alignSteps restates the slope for the graph's own unit, in which cuts are
// weighed. The multiples are the graph's weights in the model's unit.
func (r *modelReduction) alignSteps(multiples []float64, weights integer.Grid) {
	r.step = weights.Unit
	ratio := new(big.Rat).Inv(r.unit) // a graph with no weight has unit 1
	if i := slices.IndexFunc(multiples, func(k float64) bool { return k != 0 }); i >= 0 {
		ratio.SetFloat64(multiples[i] / weights.Multiples[i])
	}
	r.slope.Mul(r.slope, ratio)
}

// slope returns what a unit of cut weight adds to the objective.
func (m quadraticModel) slope() float64 {
	slope := 1.0
	if m.spins {
		slope = 2
	}
	if m.sense == Minimize {
		return -slope
	}
	return slope
}

// edges returns sorted edges, and a constant, such that the model with these
// coefficients and no offset is constant + slope·cut. With cᵢⱼ = 1 where an edge
// is cut and r the extra vertex,
//
//	xᵢ = cᵢᵣ          xᵢxⱼ = (cᵢᵣ + cⱼᵣ − cᵢⱼ)/2
//	sᵢ = 1 − 2cᵢᵣ     sᵢsⱼ = 1 − 2cᵢⱼ
//
// A weight that float64 cannot hold is rounded up. None is, for whole multiples.
func (m quadraticModel) edges(coefficients []float64) ([]Edge, *big.Rat) {
	sign := math.Copysign(1, m.slope())
	var constant integer.Sum
	toReference := make([]integer.Sum, m.variables)
	for i, c := range coefficients[:len(m.linear)] {
		if m.spins {
			constant.Add(c)
			c = -c
		}
		toReference[i].Add(sign * c)
	}
	edges := make([]Edge, 0, len(m.terms)+m.variables)
	for k, t := range m.terms {
		c, i, j := coefficients[len(m.linear)+k], min(t.I, t.J), max(t.I, t.J)
		switch {
		case m.spins:
			constant.Add(c)
			if i != j {
				edges = append(edges, Edge{i, j, -sign * c})
			}
		case i == j:
			toReference[i].Add(sign * c)
		default:
			edges = append(edges, Edge{i, j, halfRoundedUp(-sign * c)})
			toReference[i].Add(halfRoundedUp(sign * c))
			toReference[j].Add(halfRoundedUp(sign * c))
		}
	}
	for i := range toReference {
		if w := toReference[i].Up(); w != 0 {
			edges = append(edges, Edge{i, m.variables, w})
		}
	}
	format.SortByEnds(m.variables+1, edges)
	return mergeEdgesUp(edges), constant.Rat()
}

// halfRoundedUp returns x/2, which needs rounding only if it is subnormal.
func halfRoundedUp(x float64) float64 {
	half := float64(x / 2)
	if half+half < x {
		return math.Nextafter(half, math.Inf(1))
	}
	return half
}

// vertexNames returns the names of the variables and, if there is one, a new
// name for the extra vertex.
func (m quadraticModel) vertexNames(vertices int) []string {
	if len(m.names) == 0 {
		return nil
	}
	if vertices == m.variables {
		return m.names
	}
	name := "reference"
	for slices.Contains(m.names, name) {
		name += "_"
	}
	return append(slices.Clip(m.names), name)
}

func (r *modelReduction) objective(cut float64) float64 {
	if math.IsNaN(cut) || math.IsInf(cut, 0) {
		return cut * r.model.slope()
	}
	steps := new(big.Rat).SetFloat64(cut)
	steps.Quo(steps, r.step.Rat())
	// A weight that is a whole number of steps, rounded, stands for just that
	// number. No other float64 lies between the two, so the order is kept.
	approximate, _ := steps.Float64()
	if k := math.Round(approximate); math.Abs(k) <= integer.MaxTotal && r.step.Times(k) == cut {
		steps.SetFloat64(k)
	}
	value, _ := steps.Add(r.base, steps.Mul(steps, r.slope)).Float64()
	return value
}

// value returns the objective of the model whose graph is g.
func (r *modelReduction) value(assignment []bool, g *Graph) *big.Rat {
	m := r.model
	level := func(i int) float64 {
		switch {
		case assignment[i]:
			return 1
		case m.spins:
			return -1
		}
		return 0
	}
	sum, offset := integer.Total{Notation: g.precision.Notation()}, integer.Total{Notation: g.precision.Notation()}
	coefficients, unit := r.multiples, r.unit
	if !g.exact() {
		coefficients, unit = m.coefficients(), big.NewRat(1, 1)
	}
	for i, c := range coefficients[:len(m.linear)] {
		sum.Add(c * level(i))
	}
	for k, t := range m.terms {
		sum.Add(coefficients[len(m.linear)+k] * level(t.I) * level(t.J))
	}
	total := sum.Rat()
	total.Mul(total, unit)
	if g.exact() && g.precision.Lost == 0 {
		return total.Add(total, integer.Rat(m.offset))
	}
	offset.Add(m.offset)
	return total.Add(total, offset.Rat())
}
