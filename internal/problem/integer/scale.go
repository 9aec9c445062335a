// Package integer turns weights into integer multiples of one unit, on which the
// search and its proofs do exact arithmetic in float64.
package integer

import (
	"math"
	"math/big"
	"slices"
)

// MaxTotal bounds Σ|k| over the multiples that Scale returns. Every sum of
// them, and of their halves, is exact in float64.
const MaxTotal = 1 << 51

// A Grid holds weights as integer multiples k of a unit, with Σ|k| ≤ MaxTotal.
type Grid struct {
	Multiples []float64
	Unit      Unit
	// Fits says that each k·Unit is the multiple nearest its weight, and
	// otherwise it is the least one that is not below the weight.
	Fits bool
	// Holds has the notations in which every weight is exactly k·Unit.
	Holds Notation
}

// NewGrid takes, for finite weights, the first of these that keeps within MaxTotal:
//
//  1. The unit is the greatest common divisor of the weights, read either all
//     as their shortest decimal forms or all as binary numbers. Decimals of up
//     to 15 digits come first, so the unit of 0.1 and 0.2 is 1/10.
//  2. If some weight is not an integer: every weight w is within 2⁻⁵⁰|w| of
//     k·unit for some |k| ≤ 2²⁴. This keeps the integers small for weights that
//     were scaled in floating point, such as w/3. It fits, but does not hold.
//  3. That of [RoundUp].
//
// Multiples that fit have no common divisor. The unit depends on neither the
// signs nor, in cases 1 and 2, the zeros among the weights. It takes linear time.
func NewGrid(weights []float64) Grid {
	l := Grid{Multiples: make([]float64, len(weights)), Fits: true, Holds: Both}
	s := survey(weights)
	switch {
	case s.largest == 0:
	case s.allWhole && s.largest <= 1<<53:
		l.Unit, l.Fits = divideIntegers(l.Multiples, weights)
	default:
		l.Unit, l.Holds, l.Fits = divideFractions(l.Multiples, weights, s)
	}
	if !l.Fits {
		l.Unit, l.Holds = roundUp(l.Multiples, weights, s), 0
	}
	return l
}

// Scale returns the fields of [NewGrid].
func Scale(weights []float64) (multiples []float64, unit Unit, fits bool) {
	l := NewGrid(weights)
	return l.Multiples, l.Unit, l.Fits
}

// RoundUp returns the grid whose unit is a power of two and whose multiples
// are ⌈w/unit⌉, for weights that are not all 0.
func RoundUp(weights []float64) Grid {
	multiples := make([]float64, len(weights))
	return Grid{Multiples: multiples, Unit: roundUp(multiples, weights, survey(weights))}
}

// summary describes a list of weights.
type summary struct {
	largest  float64 // max |w|
	logTotal float64 // log₂ Σ|w|, to within 10⁻⁶
	allWhole bool
}

func survey(weights []float64) summary {
	s := summary{allWhole: true}
	var total, shrunk float64
	for _, w := range weights {
		w = math.Abs(w)
		if !(w <= math.MaxFloat64) {
			panic("integer: weight is not finite")
		}
		if w > s.largest {
			s.largest = w
		}
		s.allWhole = s.allWhole && w == math.Trunc(w)
		total += w
		if w > 1 {
			shrunk += w * 0x1p-64
		}
	}
	s.logTotal = math.Log2(total)
	if math.IsInf(total, 0) {
		s.logTotal = math.Log2(shrunk) + 64
	}
	return s
}

// divideFractions tries cases 1 and 2 of NewGrid in turn.
func divideFractions(multiples, weights []float64, s summary) (unit Unit, holds Notation, fits bool) {
	for _, r := range []reading{{digits: shortDigits}, {}, {digits: allDigits}} {
		unit, fits = divideByGCD(multiples, weights, r, s)
		if !fits {
			continue
		}
		switch {
		case !slices.ContainsFunc(weights, func(w float64) bool { return !Unambiguous(w) }):
			return unit, Both, true
		case r.digits == 0:
			return unit, Binary, true
		}
		return unit, Decimal, true
	}
	if !s.allWhole {
		unit, fits = divideNearly(multiples, weights, s.largest)
	}
	return unit, 0, fits
}

// roundUp is case 3 of NewGrid. It spends half of MaxTotal, or a little more, on
// the weights, which leaves ample room for the 1 that rounding may add to each.
func roundUp(multiples, weights []float64, s summary) Unit {
	exponent := max(int(math.Ceil(s.logTotal-0.5))-50, -1074)
	unit := math.Ldexp(1, exponent)
	for i, w := range weights {
		k := math.Ceil(w / unit)
		if k == 0 {
			k = 0 // not −0
			if w > 0 {
				k = 1 // the quotient underflowed
			}
		}
		multiples[i] = k
	}
	return Unit{num: unit, den: 1}
}

// Weights undoes NewGrid for sums of its multiples: it returns k·unit for
// each k, which may be a half. They are faithful if their own grid fits and
// has the same proportions, which fails when float64 lost a digit that matters.
// They are exact if its multiples also stand for the same numbers.
func Weights(multiples []float64, unit Unit) (weights []float64, faithful, exact bool) {
	weights = make([]float64, len(multiples))
	for i, k := range multiples {
		weights[i] = unit.Times(k)
		if math.IsInf(weights[i], 0) {
			return weights, false, false
		}
	}
	var halves uint64
	for _, k := range multiples {
		halves = gcd(halves, uint64(math.Abs(2*k)))
	}
	again := NewGrid(weights)
	for i, k := range multiples {
		if k != 0 && again.Multiples[i] != 2*k/float64(halves) {
			return weights, false, false
		}
	}
	step := big.NewRat(int64(halves), 2)
	return weights, again.Fits, again.Fits && (halves == 0 || step.Mul(step, unit.Rat()).Cmp(again.Unit.Rat()) == 0)
}
