package integer

import (
	"bytes"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

const (
	shortDigits = 15 // every decimal of this many digits survives a trip through float64
	allDigits   = 17 // every float64 survives a trip through this many digits
	exactPower  = 22 // float64 holds the powers of ten up to this one
)

func gcd(a, b uint64) uint64 {
	for a > 1 {
		a, b = b%a, a
	}
	if a == 1 {
		return 1
	}
	return b
}

// divideIntegers divides whole weights of at most 2⁵³ by their greatest common divisor.
func divideIntegers(multiples, weights []float64) (Unit, bool) {
	var divisor uint64
	for _, w := range weights {
		divisor = gcd(divisor, uint64(math.Abs(w)))
		if divisor == 1 {
			break
		}
	}
	unit, total := float64(divisor), 0.0
	for i, w := range weights {
		if w != 0 {
			multiples[i] = w / unit
			total += math.Abs(multiples[i])
		}
	}
	return Unit{num: unit, den: 1}, total <= MaxTotal
}

// factors is the positive number rest·2^twos·5^fives.
type factors struct {
	rest        uint64
	twos, fives int
}

func (f factors) log2() float64 {
	return math.Log2(float64(f.rest)) + float64(f.twos) + float64(f.fives)*math.Log2(5)
}

// over returns f/g for a divisor g of f. The result is exact if it is below 2⁵³.
func (f factors) over(g factors) float64 {
	k := float64(f.rest / g.rest)
	for range f.fives - g.fives {
		k *= 5
	}
	return k * float64(uint64(1)<<min(f.twos-g.twos, 62))
}

func (f factors) unit() Unit {
	if f.rest < 1<<53 && -exactPower <= f.fives && f.fives <= 0 && -500 < f.twos && f.twos < 500 {
		// 10^d/2^d is 5^d, exactly.
		return Unit{num: math.Ldexp(float64(f.rest), f.twos), den: math.Ldexp(math.Pow10(-f.fives), f.fives)}
	}
	return unitOf(f.rat())
}

func (f factors) rat() *big.Rat {
	power := func(base int64, exponent int) *big.Int {
		return new(big.Int).Exp(big.NewInt(base), big.NewInt(int64(max(exponent, 0))), nil)
	}
	num, den := power(5, f.fives), power(5, -f.fives)
	num.Mul(num, power(2, f.twos)).Mul(num, new(big.Int).SetUint64(f.rest))
	return new(big.Rat).SetFrac(num, den.Mul(den, power(2, -f.twos)))
}

// A reading gives a float64 an exact value: that of its shortest decimal form
// or, when digits is 0, that of its bits.
type reading struct {
	digits int // the most significant digits allowed
	places int // the decimal places to try first
}

// factor reads w > 0. It fails if w has too many digits.
func (r *reading) factor(w float64) (factors, bool) {
	var f factors
	if r.digits == 0 {
		fraction, exponent := math.Frexp(w)
		f = factors{rest: uint64(fraction * (1 << 53)), twos: exponent - 53}
	} else {
		mantissa, exponent, ok := r.decimal(w)
		if !ok {
			return f, false
		}
		f = factors{rest: mantissa, twos: exponent, fives: exponent}
		for f.rest%5 == 0 {
			f.rest /= 5
			f.fives++
		}
	}
	zeros := bits.TrailingZeros64(f.rest)
	f.rest >>= zeros
	f.twos += zeros
	return f, true
}

// decimal returns the shortest decimal form of w > 0, maybe with zeros appended.
func (r *reading) decimal(w float64) (mantissa uint64, exponent int, ok bool) {
	// At most one decimal of 15 digits rounds to a given normal number.
	scale := math.Pow10(r.places)
	if m := math.RoundToEven(w * scale); m < 1e15 && m/scale == w {
		return uint64(m), -r.places, true
	}
	var buffer [32]byte
	significand, power, _ := bytes.Cut(strconv.AppendFloat(buffer[:0], w, 'e', -1, 64), []byte("e"))
	mantissa, digits := parseDigits(significand)
	magnitude, _ := parseDigits(power)
	exponent = int(magnitude)
	if power[0] == '-' {
		exponent = -exponent
	}
	exponent -= digits - 1
	if r.places < -exponent && -exponent <= exactPower {
		r.places = -exponent
	}
	return mantissa, exponent, digits <= r.digits
}

// parseDigits returns the number that the digits in text spell, and their count.
func parseDigits(text []byte) (value uint64, digits int) {
	for _, c := range text {
		if '0' <= c && c <= '9' {
			value = 10*value + uint64(c-'0')
			digits++
		}
	}
	return value, digits
}

// divideByGCD divides the weights by their greatest common divisor under one reading.
func divideByGCD(multiples, weights []float64, r reading, s summary) (Unit, bool) {
	divisor := factors{twos: math.MaxInt, fives: math.MaxInt}
	for _, w := range weights {
		if w == 0 {
			continue
		}
		f, ok := r.factor(math.Abs(w))
		if !ok {
			return Unit{}, false
		}
		next := factors{gcd(divisor.rest, f.rest), min(divisor.twos, f.twos), min(divisor.fives, f.fives)}
		if next != divisor && s.logTotal-next.log2() > 52 {
			return Unit{}, false
		}
		divisor = next
	}
	total := 0.0
	for i, w := range weights {
		if w != 0 {
			f, _ := r.factor(math.Abs(w))
			k := f.over(divisor)
			multiples[i] = math.Copysign(k, w)
			total += k
		}
	}
	return divisor.unit(), total <= MaxTotal
}

// Rat returns the value that the finite number x stands for: its decimal form if
// that has at most 15 digits, and otherwise its binary value.
func Rat(x float64) *big.Rat {
	if x != 0 {
		r := reading{digits: shortDigits}
		if f, ok := r.factor(math.Abs(x)); ok {
			value := f.rat()
			if x < 0 {
				value.Neg(value)
			}
			return value
		}
	}
	return new(big.Rat).SetFloat64(x)
}
