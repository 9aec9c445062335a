package check

import (
	"math/big"
	"math/bits"
)

// int128 is a two's complement integer. Its arithmetic wraps, so each use states its range.
type int128 struct{ hi, lo uint64 }

func (a int128) add(b int128) int128 {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	hi, _ := bits.Add64(a.hi, b.hi, carry)
	return int128{hi, lo}
}

func (a int128) sub(b int128) int128 {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	hi, _ := bits.Sub64(a.hi, b.hi, borrow)
	return int128{hi, lo}
}

func (a int128) neg() int128 { return int128{}.sub(a) }

// times returns a·k, which must fit.
func (a int128) times(k uint64) int128 {
	carry, lo := bits.Mul64(a.lo, k)
	return int128{a.hi*k + carry, lo}
}

func (a int128) negative() bool { return int64(a.hi) < 0 }

func (a int128) abs() int128 {
	sign := uint64(int64(a.hi) >> 63)
	return int128{a.hi ^ sign, a.lo ^ sign}.sub(int128{sign, sign})
}

// shift returns a·2^n.
func (a int128) shift(n uint) int128 {
	if n >= 64 {
		return int128{hi: a.lo << (n - 64)}
	}
	return int128{a.hi<<n | a.lo>>(64-n), a.lo << n}
}

// scaled returns ⌊a·2^n⌋ for any n.
func (a int128) scaled(n int) int128 {
	switch high := int64(a.hi); {
	case n >= 0:
		return a.shift(uint(n))
	case n <= -64:
		return widen(high >> (-n - 64))
	default:
		return int128{uint64(high >> -n), a.lo>>-n | a.hi<<(64+n)}
	}
}

// bitLen is the length of a ≥ 0.
func (a int128) bitLen() int {
	if a.hi != 0 {
		return 64 + bits.Len64(a.hi)
	}
	return bits.Len64(a.lo)
}

// float approximates a to within 2^-52 of itself, or 2^11 if that is more.
func (a int128) float() float64 {
	return float64(int64(a.hi+a.lo>>63))*0x1p64 + float64(int64(a.lo))
}

func (a int128) big() *big.Int {
	x := big.NewInt(int64(a.hi))
	return x.Lsh(x, 64).Add(x, new(big.Int).SetUint64(a.lo))
}

func widen(x int64) int128 { return int128{uint64(x >> 63), uint64(x)} }

// fixed returns x·2^scale rounded toward zero.
func fixed(x float64, scale int) int128 {
	mantissa, exponent := decompose(x)
	exponent += scale
	size := int128{lo: mantissa >> max(-exponent, 0)}.shift(uint(max(exponent, 0)))
	if x < 0 {
		return size.neg()
	}
	return size
}

func product(x, y int64) int128 {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	return int128{hi - uint64(x>>63&y) - uint64(y>>63&x), lo}
}

// wideSum adds up non-negative int128 values in three words.
type wideSum struct{ high, middle, low uint64 }

func (s *wideSum) add(x int128) { s.addSum(wideSum{middle: x.hi, low: x.lo}) }

func (s *wideSum) addSum(x wideSum) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, x.low, 0)
	s.middle, carry = bits.Add64(s.middle, x.middle, carry)
	s.high += x.high + carry
}

func (s *wideSum) big() *big.Int {
	sum := int128{s.high, s.middle}.big()
	return sum.Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(s.low))
}
