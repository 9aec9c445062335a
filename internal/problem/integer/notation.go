package integer

import (
	"math"
	"math/big"
)

// A Notation is a set of ways in which a float64 can stand for an exact number.
type Notation uint8

// The notations.
const (
	Decimal Notation = 1 << iota // its shortest decimal form, so that 0.1 is 1/10
	Binary                       // the value of its bits
	Both    = Decimal | Binary
)

// IsSmall reports whether x is an integer below 2⁵³ in magnitude.
func IsSmall(x float64) bool { return x == math.Trunc(x) && math.Abs(x) < 1<<53 }

func decimalFactors(x float64) factors {
	f, _ := (&reading{digits: allDigits}).factor(math.Abs(x))
	return f
}

// Unambiguous reports whether both notations give the finite x the same value.
func Unambiguous(x float64) bool {
	// A multiple of 2⁻⁸ below 10⁷ has at most 15 digits, which are then its shortest form.
	if IsSmall(x) || math.Abs(x) < 1e7 && IsSmall(256*x) {
		return true
	}
	f := decimalFactors(x)
	return f.fives >= 0 && f.over(factors{rest: 1, twos: f.twos}) < 1<<53
}

// PowerOfTwoApart reports whether the decimal forms of x and y, neither of them
// 0, have a ratio of plus or minus a power of two.
func PowerOfTwoApart(x, y float64) bool {
	f, g := decimalFactors(x), decimalFactors(y)
	return f.rest == g.rest && f.fives == g.fives
}

// Spacing is at least the distance between any two numbers that round to x.
func Spacing(x float64) float64 { return math.Abs(x)*0x1p-52 + math.SmallestNonzeroFloat64 }

// A Total adds float64 values exactly, in one notation. Do not copy one that is in use.
type Total struct {
	// Notation is Decimal, or anything else for Binary.
	Notation Notation

	binary    Sum
	mantissas map[int]*big.Int // by their power of ten
	term      big.Int
}

// Add adds the finite x.
func (t *Total) Add(x float64) {
	if t.Notation != Decimal || IsSmall(x) {
		t.binary.Add(x)
		return
	}
	mantissa, exponent, _ := (&reading{}).decimal(math.Abs(x))
	sum := t.mantissas[exponent]
	if sum == nil {
		sum = new(big.Int)
		if t.mantissas == nil {
			t.mantissas = map[int]*big.Int{}
		}
		t.mantissas[exponent] = sum
	}
	t.term.SetUint64(mantissa)
	if x < 0 {
		t.term.Neg(&t.term)
	}
	sum.Add(sum, &t.term)
}

// Rat returns the total as a new big.Rat.
func (t *Total) Rat() *big.Rat {
	total := t.binary.Rat()
	for exponent, sum := range t.mantissas {
		power := factors{rest: 1, twos: exponent, fives: exponent}.rat()
		total.Add(total, power.Mul(power, new(big.Rat).SetInt(sum)))
	}
	return total
}

// Up returns the least float64 that is not below x.
func Up(x *big.Rat) float64 {
	f, exact := x.Float64()
	if !exact && (math.IsInf(f, -1) || !math.IsInf(f, 1) && new(big.Rat).SetFloat64(f).Cmp(x) < 0) {
		return math.Nextafter(f, math.Inf(1))
	}
	return f
}
