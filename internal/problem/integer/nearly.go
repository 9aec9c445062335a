package integer

import (
	"math"
	"math/big"
	"strconv"
)

const (
	maxNearMultiple = 1 << 24
	nearness        = 0x1p-50
	// maxNearTotal keeps the errors of all the weights together within a quarter of a unit.
	maxNearTotal = 1 << 48
)

// divideNearly is case 2 of NewGrid.
func divideNearly(multiples, weights []float64, largest float64) (Unit, bool) {
	// parts is the least common denominator of the ratios |w|/largest. It at
	// least doubles whenever it changes, so few continued fractions are needed.
	parts := uint64(1)
	for _, w := range weights {
		k := float64(math.Abs(w) / largest * float64(parts)) // not fused with the difference, so that all processors agree
		if math.Abs(k-math.RoundToEven(k)) <= nearness*k {
			continue
		}
		ratio := new(big.Rat).SetFloat64(math.Abs(w))
		fraction := simplify(ratio.Quo(ratio, new(big.Rat).SetFloat64(largest)), nearness)
		if fraction == nil {
			return Unit{}, false
		}
		denominator := fraction.Denom().Uint64()
		next := parts / gcd(parts, denominator) * denominator
		if next == parts || next > maxNearMultiple {
			return Unit{}, false
		}
		parts = next
	}
	unit := new(big.Rat).SetFloat64(largest)
	unit.Quo(unit, new(big.Rat).SetUint64(parts))
	// A unit such as 10⁻⁹ or 1/3 makes tidier sums than one with rounding error in it.
	for _, candidate := range []*big.Rat{shorten(unit), simplify(unit, nearness/2), unit} {
		if candidate != nil && fitsNearly(multiples, weights, candidate) {
			return unitOf(candidate), true
		}
	}
	return Unit{}, false
}

// shorten returns x rounded to 12 decimal digits.
func shorten(x *big.Rat) *big.Rat {
	f, _ := x.Float64()
	short, ok := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', 11, 64))
	if !ok || short.Sign() == 0 {
		return nil
	}
	return short
}

// simplify returns the first convergent of x > 0 within a relative tolerance of
// it, or nil if the denominator passes maxNearMultiple before that.
func simplify(x *big.Rat, tolerance float64) *big.Rat {
	allowed := new(big.Rat).SetFloat64(tolerance)
	allowed.Mul(allowed, x)
	a, b := new(big.Int).Set(x.Num()), new(big.Int).Set(x.Denom())
	p, previousP := big.NewInt(1), big.NewInt(0)
	q, previousQ := big.NewInt(0), big.NewInt(1)
	for {
		term, remainder := new(big.Int).QuoRem(a, b, new(big.Int))
		a, b = b, remainder
		p, previousP = previousP.Add(previousP, new(big.Int).Mul(term, p)), p
		q, previousQ = previousQ.Add(previousQ, new(big.Int).Mul(term, q)), q
		if q.Cmp(big.NewInt(maxNearMultiple)) > 0 {
			return nil
		}
		// The last convergent is x itself, so this returns before b is 0.
		convergent := new(big.Rat).SetFrac(p, q)
		if miss := new(big.Rat).Sub(convergent, x); miss.Abs(miss).Cmp(allowed) <= 0 {
			return convergent
		}
	}
}

// fitsNearly sets the multiples for the unit, and checks each against its weight.
func fitsNearly(multiples, weights []float64, unit *big.Rat) bool {
	// unit = (high + low)·2^exponent to over 100 bits, with high near 1.
	mantissa := new(big.Float).SetPrec(200).SetRat(unit)
	exponent := mantissa.MantExp(mantissa)
	high, _ := mantissa.Float64()
	low, _ := mantissa.Sub(mantissa, big.NewFloat(high)).Float64()
	total := 0.0
	for i, w := range weights {
		if w == 0 {
			continue
		}
		x := math.Ldexp(math.Abs(w), -exponent)
		k := math.RoundToEven(x / high)
		// The miss is computed to within 2⁻¹⁰⁰·x, which the factor 0.999 covers.
		miss := math.FMA(-k, high, x) - k*low
		if k < 1 || k > maxNearMultiple || math.Abs(miss) > 0.999*nearness*x {
			return false
		}
		multiples[i] = math.Copysign(k, w)
		total += k
	}
	return total <= maxNearTotal
}
