package integer

import (
	"math"
	"math/big"
)

// A Unit is a positive exact rational. The zero value is 1.
type Unit struct {
	// The unit is num/den when float64 holds both, and large otherwise.
	num, den float64
	large    *big.Rat
}

// unitOf returns the unit r, which it keeps.
func unitOf(r *big.Rat) Unit {
	if f, exact := r.Float64(); exact {
		return Unit{num: f, den: 1}
	}
	num, numExact := new(big.Rat).SetInt(r.Num()).Float64()
	den, denExact := new(big.Rat).SetInt(r.Denom()).Float64()
	if numExact && denExact {
		return Unit{num: num, den: den}
	}
	return Unit{large: r}
}

// Rat returns the unit as a new big.Rat.
func (u Unit) Rat() *big.Rat {
	switch {
	case u.large != nil:
		return new(big.Rat).Set(u.large)
	case u.den == 0:
		return big.NewRat(1, 1)
	}
	r := new(big.Rat).SetFloat64(u.num)
	return r.Quo(r, new(big.Rat).SetFloat64(u.den))
}

// Times returns k·u correctly rounded, so that 31 × 0.01 is 0.31.
// Infinities and NaN are returned as they are.
func (u Unit) Times(k float64) float64 {
	product, _ := u.times(k)
	return product
}

// TimesUp returns the least float64 that is not below k·u.
func (u Unit) TimesUp(k float64) float64 {
	product, low := u.times(k)
	if low {
		return math.Nextafter(product, math.Inf(1))
	}
	return product
}

// times returns k·u rounded to nearest, and whether that is below the exact product.
func (u Unit) times(k float64) (product float64, low bool) {
	if k == 0 {
		return 0, false
	}
	if math.IsInf(k, 0) || math.IsNaN(k) || u == (Unit{}) {
		return k, false
	}
	// The conversions stop the compiler from fusing the product into what follows.
	if p := float64(k * u.num); midRange(p) {
		lost := math.FMA(k, u.num, -p)
		if u.den == 1 {
			return p, lost > 0
		}
		if q := p / u.den; lost == 0 && midRange(q) {
			return q, math.FMA(-q, u.den, p) > 0
		}
	}
	exact := u.Rat()
	exact.Mul(exact, new(big.Rat).SetFloat64(k))
	product, _ = exact.Float64()
	return product, Up(exact) != product
}

// midRange reports whether x is so far from underflow and overflow that a
// fused multiply-add recovers the rounding error of x exactly.
func midRange(x float64) bool {
	x = math.Abs(x)
	return 0x1p-900 < x && x < 0x1p900
}

// Half returns u/2.
func (u Unit) Half() Unit {
	r := u.Rat()
	return unitOf(r.Mul(r, big.NewRat(1, 2)))
}

// UnitAbove returns a unit from least to twice that, and no smaller than twice the smallest
// float64. Where it can it divides a power of ten, so that short decimals are multiples of it.
func UnitAbove(least float64) Unit {
	places := math.Floor(-math.Log10(least))
	if places < 0 || places > exactPower {
		return PowerAbove(least)
	}
	u := Unit{num: 1, den: math.Pow10(int(places))}
	for u.num/2/u.den >= least {
		u.num /= 2
	}
	return u
}

// PowerAbove is UnitAbove for a unit that is a power of two.
func PowerAbove(least float64) Unit {
	_, exponent := math.Frexp(max(least, math.SmallestNonzeroFloat64))
	return Unit{num: math.Ldexp(1, exponent), den: 1}
}
