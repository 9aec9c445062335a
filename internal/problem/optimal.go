package problem

import (
	"cmp"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/problem/integer"
)

const (
	// DefaultTolerance is the share of a value that a search may leave unproved.
	DefaultTolerance = 1e-9
	// coarsest is the mean error of a coefficient, as a share of an ordinary one, up to which the
	// rounded problem still stands for the written one. It is about the precision of a float32.
	coarsest = 1e-7
	// Magnitudes above penaltySize that all agree to one part in as many are taken for a penalty plus
	// costs. Among smaller ones such a difference is more likely noise, as between 0.3 and 0.1 + 0.2.
	penaltySize = 1 << 16
	// By default a value of 0 is measured against so many ordinary coefficients, if there are as many.
	// A semidefinite matrix that was printed to ten digits is indefinite by about that much.
	cancellingTerms = 1000
	// leastExponent is that of the smallest float64, as math.Frexp gives it.
	leastExponent = -1073
)

// A Binade is the terms whose magnitudes lie between two neighbouring powers of two.
type Binade struct {
	Least, Most, Sum float64
	Count            int
}

// Binades sorts the terms that are not 0 by their magnitudes, the largest first. None is empty.
func (m Model) Binades() []Binade {
	var place [1024 - leastExponent + 1]int16 // one more than the index in found
	var found []Binade
	for t := range m.Terms {
		if t.Value == 0 {
			continue
		}
		_, exponent := math.Frexp(t.Value)
		i := &place[1024-exponent]
		if *i == 0 {
			found = append(found, Binade{Least: math.Inf(1)})
			*i = int16(len(found))
		}
		b, size := &found[*i-1], math.Abs(t.Value)
		*b = Binade{min(b.Least, size), max(b.Most, size), b.Sum + size, b.Count + 1}
	}
	binades := make([]Binade, 0, len(found))
	for _, i := range place[:] {
		if i != 0 {
			binades = append(binades, found[i-1])
		}
	}
	return binades
}

// A Rule says when a result that is not exact is optimal. The solver and the checker share it,
// and docs/formats.md states it. In its methods a tolerance of 0 stands for none given.
type Rule struct {
	ordinary float64 // the size of an ordinary coefficient
	finest   float64 // the same, or that of the costs beside a penalty if it is less
	terms    int
	offset   float64
	doubt    float64 // as much as may be the offset's, which no comparison of solutions shares
}

// Rule returns the rule for a model with so many variables.
func (m Model) Rule(variables int) Rule {
	if m.Encoding != nil {
		return m.Encoding.Program.coefficients().Rule(len(m.Encoding.Program.Variables))
	}
	r, binades := Rule{offset: m.Offset, doubt: min(m.Doubt, 4*integer.Spacing(m.Offset))}, m.Binades()
	for _, b := range binades {
		r.terms += b.Count
	}
	aside := min(variables, r.terms) / 2
	for _, b := range binades {
		if aside < b.Count {
			r.ordinary = b.Least
			break
		}
		aside -= b.Count
	}
	r.finest = r.ordinary
	for _, b := range binades {
		if spread := b.Most - b.Least; b.Least > penaltySize && 0 < spread && spread < b.Least/penaltySize {
			r.finest = min(r.finest, spread)
		}
	}
	return r
}

// Slack is the gap that a search on the rounded coefficients may leave, at whichever value from a to b it ends.
func (r Rule) Slack(a, b, tolerance float64) float64 {
	atZero := r.finest
	if tolerance == 0 && a == b { // a range around 0 also has values that allow less
		atZero *= float64(min(r.terms, cancellingTerms))
	}
	from := func(origin float64) float64 { return cmp.Or(max(min(a, b)-origin, origin-max(a, b), 0), atZero) }
	size := min(from(0), from(r.offset), float64(r.terms)*r.ordinary, math.MaxFloat64)
	return cmp.Or(tolerance, DefaultTolerance) * size
}

// MostRounding is the largest part of a gap that may be put down to rounding.
func (r Rule) MostRounding() float64 { return coarsest*float64(r.terms)*r.finest + r.doubt }

// Optimal reports whether a solution of that value is optimal, if the bound is gap away and
// rounding accounts for up to so much of that.
func (r Rule) Optimal(value, gap, rounding, tolerance float64) bool {
	if tolerance > 0 {
		rounding = 0
	}
	return gap <= r.Slack(value, value, tolerance)+min(rounding, r.MostRounding())
}

// coefficients returns a model with just the numbers of the objective, by which a result is judged.
func (p *Program) coefficients() Model {
	m := Model{Precision: p.Precision}
	var terms []Term
	for _, t := range p.Objective {
		if t.isConstant() {
			m.Offset += t.Value
		} else {
			terms = append(terms, Term{Value: t.Value})
		}
	}
	m.Terms = slices.Values(terms)
	return m
}
