package graphio

import (
	"math/big"

	"github.com/maxcut/maxcut/internal/format"
	"github.com/maxcut/maxcut/internal/problem/integer"
)

// A polynomial is a problem restated in bits or in spins, with like terms collected.
type polynomial struct {
	format.Record
	exact bool
}

// newPolynomial restates p, with s = 2x − 1 between spins and bits.
func newPolynomial(p *Problem, spins bool) (*polynomial, error) {
	n := p.NumVariables()
	// A graph collects the terms exactly: vertex n stands for the factor 1, and
	// the edge from it to n+1 holds the constant.
	var terms []Edge
	add := func(i, j int, c, toPair, toEnds, toConstant float64) {
		if j != n {
			terms = append(terms, Edge{i, j, c * toPair})
		}
		for _, v := range [2]int{i, j} {
			if v != n && toEnds != 0 {
				terms = append(terms, Edge{v, n, c * toEnds})
			}
		}
		if toConstant != 0 {
			terms = append(terms, Edge{n, n + 1, c * toConstant})
		}
	}
	offset := 0.0
	if p.reduction == nil {
		for _, e := range p.source.edges {
			if spins {
				add(e.U, e.V, e.Weight, -0.5, 0, 0.5)
			} else {
				add(e.U, e.V, e.Weight, -2, 1, 0)
			}
		}
	} else {
		model := p.reduction.model
		offset = model.offset
		// The old variable is scale·(the new one) + shift.
		scale, shift := 1.0, 0.0
		if model.spins && !spins {
			scale, shift = 2, -1
		} else if spins && !model.spins {
			scale, shift = 0.5, 0.5
		}
		for i, c := range model.linear {
			add(i, n, c, 0, scale, shift)
		}
		for _, t := range model.terms {
			switch {
			case t.I != t.J:
				add(t.I, t.J, t.Value, scale*scale, scale*shift, shift*shift)
			case model.spins:
				add(n, n, t.Value, 0, 0, 1)
			default:
				add(t.I, n, t.Value, 0, scale, shift)
			}
		}
	}
	g, err := newGraph(n+2, nil, terms)
	if err != nil {
		return nil, err
	}
	m := &polynomial{Record: format.Record{Kind: format.KindQUBO, N: n, Offset: offset, Sense: p.sense.String()}, exact: !g.rounded && (p.source == nil || !p.source.rounded)}
	if spins {
		m.Kind = format.KindIsing
	}
	for _, e := range g.edges {
		switch {
		case e.V < n:
			m.Pairs = append(m.Pairs, format.Entry(e))
		case e.V > n:
			m.Offset, _ = new(big.Rat).Add(integer.Rat(offset), integer.Rat(e.Weight)).Float64()
		case e.Weight != 0:
			m.Linear = append(m.Linear, format.Entry{U: e.U, V: e.U, Weight: e.Weight})
		}
	}
	return m, nil
}
