package network

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// A gate whose polynomial has more terms than this stays a variable, with its rows.
	maxGateTerms = 64
	// maxMass bounds the sum of the magnitudes in a sum, with room for float64 to misjudge it.
	maxMass = 1<<61 - 1<<40
	// Substitution may multiply the number of terms by maxGrowth, and add spareTerms.
	maxGrowth, spareTerms = 32, 1 << 20
)

var (
	errRecipe = errors.New("its groups and gates do not follow from the rows")
	// ErrTooLarge says that substituting the gates gives too many terms, or too large ones.
	ErrTooLarge = errors.New("its gates expand into too many terms, or too large ones")
)

// An Edge has ends U < V and twice its weight.
type Edge struct {
	U, V  int32
	Twice int64
}

// Build returns the network of a node. Its edges are distinct, every cut weighs an integer, and
// Σ|Twice| ≤ 2⁵⁶. There is a sign for each vertex, which is 0 if that is free, and +1 for the last.
// A group with a bit that is fixed at 1, and a gate whose output is fixed, are left as rows.
// The variables are in order of the groups, and then of the vertices.
func Build(ctx context.Context, edges iter.Seq[Edge], rows []problem.Row, signs []int8, recipe Recipe) (*Network, error) {
	b := &builder{
		Network: &Network{ones: make([]bool, len(signs))}, clock: poll.New(ctx), room: spareTerms,
		rows: rows, signs: signs, bits: make([][]Term, len(signs)), absorbed: make([]bool, len(rows)),
	}
	if err := b.declare(recipe); err != nil {
		return nil, err
	}
	// An edge is cut by xᵤ + xᵥ − 2xᵤxᵥ.
	degrees := make([]int64, len(signs))
	for e := range edges {
		degrees[e.U] += e.Twice
		degrees[e.V] += e.Twice
		b.add(-e.Twice, e.U, e.V)
	}
	for v, twice := range degrees {
		b.add(twice/2, int32(v), int32(v))
	}
	b.Constant, b.Terms = b.take()
	for r, row := range rows {
		if !b.absorbed[r] {
			b.restate(row)
		}
	}
	if b.err != nil {
		return nil, b.err
	}
	return b.Network, nil
}

type builder struct {
	*Network
	clock    poll.Clock
	err      error
	rows     []problem.Row
	signs    []int8
	bits     [][]Term // the polynomial of each vertex, in which a term without literals is a constant
	absorbed []bool   // the rows that every assignment obeys
	room     int      // how many more terms may be made

	sum      []Term  // the one that is being built
	mass     float64 // of its coefficients
	repeats  bool    // it may have like terms
	literals []Literal
}

// declare gives each vertex its polynomial.
func (b *builder) declare(recipe Recipe) error {
	known := make([]bool, len(b.signs))
	for _, r := range recipe.Groups {
		if r < 0 || int(r) >= len(b.rows) || !IsOneOf(b.rows[r]) {
			return errRecipe
		}
		var free []int32
		open := true
		for _, t := range b.rows[r].Terms {
			if known[t.U] {
				return errRecipe
			}
			known[t.U], open = true, open && b.signs[t.U] >= 0
			if b.signs[t.U] == 0 {
				free = append(free, t.U)
			}
		}
		if open && len(free) > 0 {
			b.absorbed[r] = true
			b.newVariable(free)
		}
	}
	pending := make([]bool, len(b.signs))
	for _, g := range recipe.Gates {
		if g.Output < 0 || int(g.Output) >= len(known) || known[g.Output] {
			return errRecipe
		}
		known[g.Output], pending[g.Output] = true, true
	}
	for v, sign := range b.signs {
		if sign < 0 {
			b.ones[v], b.bits[v] = true, []Term{{Coefficient: 1}}
		} else if sign == 0 && b.bits[v] == nil && !pending[v] {
			b.newVariable([]int32{None, int32(v)})
		}
	}
	for _, g := range recipe.Gates {
		table, defined := g.tabulate(b.rows)
		if !defined || slices.ContainsFunc(table.inputs, func(v int32) bool { return pending[v] }) {
			return errRecipe
		}
		if b.clock.Ended(len(table.values) * len(g.Rows)) {
			return b.clock.Err()
		}
		pending[g.Output] = false
		if b.signs[g.Output] == 0 {
			b.define(g, table)
		}
	}
	return nil
}

func (b *builder) newVariable(vertices []int32) {
	for value, v := range vertices {
		if v != None {
			b.bits[v] = []Term{{1, []Literal{{int32(len(b.Vertices)), int32(value)}}}}
		}
	}
	b.Vertices = append(b.Vertices, vertices)
}

// define gives the output of a gate the polynomial of its table, if that is short.
func (b *builder) define(g Gate, table truthTable) {
	polynomial, short := b.interpolate(table.values, table.inputs)
	if !short {
		b.newVariable([]int32{None, g.Output})
		return
	}
	b.bits[g.Output], b.gates = polynomial, append(b.gates, table)
	for _, r := range g.Rows {
		b.absorbed[r] = true
	}
}

// interpolate returns f₀ + x·(f₁ − f₀), where x is the last input, and f₀ and f₁ are the halves of the table.
// It gives up if one of them is long, or has a coefficient whose products could overflow.
func (b *builder) interpolate(values []int64, inputs []int32) (polynomial []Term, short bool) {
	if len(inputs) == 0 {
		return collect([]Term{{Coefficient: values[0]}}), true
	}
	half, last := len(values)/2, len(inputs)-1
	slopes := make([]int64, half)
	for i := range slopes {
		slopes[i] = values[half+i] - values[i]
	}
	polynomial, short = b.interpolate(values[:half], inputs[:last])
	slope, shortSlope := b.interpolate(slopes, inputs[:last])
	if !short || !shortSlope {
		return nil, false
	}
	polynomial = collect(b.multiply(polynomial, 1, slope, b.bits[inputs[last]]))
	large := func(t Term) bool { return max(t.Coefficient, -t.Coefficient) > maxGateTerms }
	return polynomial, len(polynomial) <= maxGateTerms && !slices.ContainsFunc(polynomial, large)
}

// multiply appends the terms of c·p·q to a sum.
func (b *builder) multiply(sum []Term, c int64, p, q []Term) []Term {
	for _, s := range p {
		for _, t := range q {
			size := len(s.Literals) + len(t.Literals)
			if cap(b.literals) < size {
				b.literals = make([]Literal, 0, max(size, 1024))
			}
			literals := append(append(b.literals, s.Literals...), t.Literals...)
			slices.SortFunc(literals, compareLiterals)
			literals = slices.Compact(literals)
			possible := true
			for k := 1; k < len(literals); k++ {
				possible = possible && literals[k-1].Variable != literals[k].Variable
			}
			if possible {
				sum, b.literals = append(sum, Term{c * s.Coefficient * t.Coefficient, slices.Clip(literals)}), literals[len(literals):]
			}
		}
	}
	return sum
}

// add adds c·xᵤxᵥ to the sum.
func (b *builder) add(c int64, u, v int32) {
	p, q := b.bits[u], b.bits[v]
	if u == v {
		q = []Term{{Coefficient: 1}}
	}
	b.mass += math.Abs(float64(c)) * mass(p) * mass(q)
	b.room += maxGrowth - len(p)*len(q)
	switch {
	case b.err != nil || c == 0:
	case b.clock.Ended(8 * len(p) * len(q)):
		b.err = b.clock.Err()
	case len(b.gates) > 0 && (b.room < 0 || b.mass > maxMass):
		b.err = ErrTooLarge
	default:
		b.repeats = b.repeats || len(b.gates) > 0 || b.ones[u] || b.ones[v]
		b.sum = b.multiply(b.sum, c, p, q)
	}
}

func mass(terms []Term) (total float64) {
	for _, t := range terms {
		total += math.Abs(float64(t.Coefficient))
	}
	return total
}

// take ends the sum.
func (b *builder) take() (constant int64, terms []Term) {
	terms = b.sum
	if b.repeats && b.err == nil {
		terms = collect(terms)
	}
	if len(terms) > 0 && len(terms[0].Literals) == 0 {
		constant, terms = terms[0].Coefficient, terms[1:]
	}
	b.sum, b.mass, b.repeats = nil, 0, false
	return constant, terms
}

// collect sorts terms in place, adds up like ones and drops zeros.
func collect(terms []Term) []Term {
	slices.SortFunc(terms, func(s, t Term) int { return slices.CompareFunc(s.Literals, t.Literals, compareLiterals) })
	kept := terms[:0]
	for _, t := range terms {
		if last := len(kept) - 1; last >= 0 && slices.Equal(kept[last].Literals, t.Literals) {
			kept[last].Coefficient += t.Coefficient
		} else {
			kept = append(kept, t)
		}
	}
	return slices.DeleteFunc(kept, func(t Term) bool { return t.Coefficient == 0 })
}

// restate adds a row, unless the range of its terms cannot miss it.
func (b *builder) restate(row problem.Row) {
	for _, t := range row.Terms {
		b.add(t.Coefficient, t.U, t.V)
	}
	constant, terms := b.take()
	var least, most int64
	for _, t := range terms {
		least, most = least+min(t.Coefficient, 0), most+max(t.Coefficient, 0)
	}
	b.Relaxed = b.Relaxed || row.Exact != nil
	if low, high := max(row.Low-constant, least), min(row.High-constant, most); low > least || high < most {
		b.Rows = append(b.Rows, Row{terms, low, high})
	}
}
