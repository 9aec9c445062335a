package check

import (
	"cmp"
	"math"
	"math/big"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Before ruleVersion a proof that is not exact is also optimal at a relative gap within the tolerance.
const ruleVersion = 3

// Verdict is what a certificate proves, in the problem's own units and sense.
type Verdict struct {
	// Value is attained by Assignment, and nothing is better than Bound. With no solution, Assignment
	// is nil, and Value is the worst of infinities.
	Value, Bound float64
	// Gap is |Bound − Value| / max(|Bound|, |Value|), and 0 when they are equal.
	Gap float64
	// Optimal says that Value is the optimum: outright if Exact, and otherwise at the default tolerance.
	Optimal bool
	// Infeasible says that no assignment obeys the constraints. Bound is then Value.
	Infeasible bool
	// Exact says that the integer weights of the proof are those of the numbers as written.
	Exact      bool
	Assignment []bool
	// Leaves is the number of leaves that were checked.
	Leaves int64
	// NoTolerance says that the certificate is too old for the default feasibility tolerance of the
	// problem, so that the verdict is about its exact constraints.
	NoTolerance bool

	within func(tolerance float64) bool // nil if Exact, or without a solution
}

// OptimalWithin is Optimal for another tolerance, where 0 is the default.
func (v Verdict) OptimalWithin(tolerance float64) bool {
	if v.within == nil {
		return v.Optimal
	}
	return v.within(tolerance)
}

// An account compares the integer graph of a proof with the numbers as written.
type account struct {
	*reduction
	exact bool
	// If no cut of the integer graph weighs more than 0, no solution beats the offset by more than
	// lead, and doubt beyond it. Rounding adds up to missed, in the graph's terms, to the gap of an optimum.
	lead, doubt, missed *big.Rat
}

// account takes nothing about g on trust: whatever the problem is worth beyond it is added to the lead.
func (in *instance) account(s *certificate.Statement, g graph) account {
	a := account{doubt: new(big.Rat)}
	lost, radix := in.stated.Lost, int64(decimalRadix)
	// The solver leaves a gap unless it knows that its weights are exact.
	mayBeExact := lost != integer.Both && s.Rounding == evidence.RoundedNearest && in.problem.Exact()
	switch {
	case lost == integer.Both:
		a.doubt.SetFloat64(in.stated.Doubt)
	case lost == integer.Decimal, lost == 0 && !mayBeExact:
		radix = binaryRadix
	}
	a.reduction = in.reduce(radix)
	if s.Rounding == evidence.RoundedTerms {
		t := in.termRounding(s)
		a.lead, a.missed = t.excess(in, a.reduction)
		constant := t.reduce(in).constant
		a.lead.Add(times(in.direction(), a.lead), constant.Mul(constant, t.grain))
		return a
	}
	a.lead, a.missed = a.excess(g, s.Unit)
	if lost == 0 && mayBeExact && a.missed.Sign() != 0 { // numbers without digits are binary unless they fit as decimals
		a.reduction = in.reduce(binaryRadix)
		a.lead, a.missed = a.excess(g, s.Unit)
	}
	a.exact = mayBeExact && a.missed.Sign() == 0
	if !a.exact && in.startsFromZero() && a.slackCovers(g, s.Unit, a.lead, a.doubt) {
		a.lead, a.doubt = new(big.Rat), new(big.Rat)
	}
	a.lead.Add(times(in.slope(), a.lead), a.constant)
	return a
}

// times returns the product of an integer and x.
func times(k float64, x *big.Rat) *big.Rat { return new(big.Rat).Mul(new(big.Rat).SetFloat64(k), x) }

// conclude restates the cut, and a bound in units on the cuts of g, in the problem's own terms.
// Infeasible says that some component is claimed to have no solution.
func conclude(in *instance, s *certificate.Statement, g graph, bound int64, infeasible bool) Verdict {
	a, sign := in.account(s, g), in.direction()
	v := Verdict{Assignment: in.assignment(s.Side), Exact: a.exact}
	offset := in.offset(a.radix, a.exact)
	value := times(in.slope(), a.cut(s.Side))
	value.Add(value, a.constant).Add(value, offset)
	limit := times(in.slope(), new(big.Rat).Mul(big.NewRat(bound, 1), s.Unit))
	limit.Add(limit, a.lead).Add(limit, offset).Add(limit, times(sign, a.doubt))
	if !a.exact && in.zeroIsBest() {
		limit.SetInt64(0)
	}
	v.Value, _ = value.Float64()
	v.Bound, _ = limit.Float64()
	if !a.exact {
		v.Bound = sign * roundedUp(times(sign, limit))
	}
	if v.Bound == 0 {
		v.Bound = 0 // not −0
	}
	if s.Unsolved {
		v.Assignment, v.Value, v.Gap = nil, math.Inf(-int(sign)), math.Inf(1)
		v.Infeasible = infeasible || bound < g.lightest()
		if v.Infeasible {
			v.Bound = v.Value
		}
		return v
	}
	v.Gap = relativeGap(v.Value, v.Bound)
	if a.exact {
		v.Optimal = s.Weight == bound
		return v
	}
	gap, _ := times(sign, limit.Sub(limit, value)).Float64()
	rule := in.stated.Rule(in.problem.NumVariables())
	rounding := roundedUp(a.doubt.Add(a.doubt, times(sign*in.slope(), a.missed)))
	v.within = func(tolerance float64) bool {
		return rule.Optimal(v.Value, gap, rounding, tolerance) || s.Version < ruleVersion && v.Gap <= cmp.Or(tolerance, problem.DefaultTolerance)
	}
	v.Optimal = v.within(0)
	return v
}

// offset reads the problem's offset. Where exact terms fit either radix, it is a decimal if it has
// at most 15 digits.
func (in *instance) offset(radix int64, exact bool) *big.Rat {
	if x := in.stated.Offset; exact && in.stated.Lost == 0 {
		radix = binaryRadix
		if magnitude(readNumeral(x, decimalRadix).mantissa) < 1e15 {
			radix = decimalRadix
		}
	}
	return readNumeral(in.stated.Offset, radix).rat(radix)
}

// startsFromZero reports whether the empty cut is a solution of value 0, and every number has a share in an edge.
func (in *instance) startsFromZero() bool {
	return in.problem.Kind() != graphio.KindIsing && in.stated.Offset == 0 && !in.stated.Vanished && len(in.rows) == 0
}

// zeroIsBest reports whether there is no offset and no term can improve the objective. That rests
// only on signs, which rounding keeps.
func (in *instance) zeroIsBest() bool {
	if !in.startsFromZero() {
		return false
	}
	for t := range in.stated.Terms {
		if in.direction()*t.Value > 0 {
			return false
		}
	}
	return true
}

// roundedUp returns the least float64 that is not below x.
func roundedUp(x *big.Rat) float64 {
	f, _ := x.Float64()
	if math.IsInf(f, -1) || !math.IsInf(f, 1) && new(big.Rat).SetFloat64(f).Cmp(x) < 0 {
		return math.Nextafter(f, math.Inf(1))
	}
	return f
}
