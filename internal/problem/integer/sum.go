package integer

import (
	"math"
	"math/big"
)

// A Sum adds float64 values without rounding, as long as the sum of their
// magnitudes is finite. The zero value is 0. Do not copy one that is in use.
type Sum struct {
	// The sum is that of top and rest, which is in increasing order of
	// magnitude with no two parts overlapping (Shewchuk's expansion).
	top  float64
	rest []float64
}

// twoSum returns a + b rounded, and the error of that rounding.
func twoSum(a, b float64) (sum, lost float64) {
	if math.Abs(a) < math.Abs(b) {
		a, b = b, a
	}
	sum = a + b
	return sum, b - (sum - a)
}

// Reset sets the sum to 0.
func (s *Sum) Reset() { s.top, s.rest = 0, s.rest[:0] }

// Add adds x to the sum.
func (s *Sum) Add(x float64) {
	kept := s.rest[:0]
	var lost float64
	for _, part := range s.rest {
		x, lost = twoSum(x, part)
		if lost != 0 {
			kept = append(kept, lost)
		}
	}
	s.top, lost = twoSum(x, s.top)
	if lost != 0 {
		kept = append(kept, lost)
	}
	s.rest = kept
}

// Nearest returns the sum correctly rounded.
func (s *Sum) Nearest() float64 {
	sum, lost, below := s.collapse()
	// What looks like a tie is broken by the parts below it.
	if lost != 0 && below != 0 && (lost < 0) == (below < 0) {
		if other := sum + 2*lost; other-sum == 2*lost {
			return other
		}
	}
	return sum
}

// Up returns the least float64 that is not below the sum.
func (s *Sum) Up() float64 {
	sum, lost, _ := s.collapse()
	if lost > 0 {
		return math.Nextafter(sum, math.Inf(1))
	}
	return sum
}

// collapse adds parts from the largest down until an addition rounds. It
// returns the result, the error of that addition and the next part, if any.
func (s *Sum) collapse() (sum, lost, below float64) {
	sum = s.top
	i := len(s.rest) - 1
	for ; i >= 0 && lost == 0; i-- {
		sum, lost = twoSum(sum, s.rest[i])
	}
	if i >= 0 {
		below = s.rest[i]
	}
	return sum, lost, below
}

// Rat returns the sum as a new big.Rat.
func (s *Sum) Rat() *big.Rat {
	sum := new(big.Rat).SetFloat64(s.top)
	for _, part := range s.rest {
		sum.Add(sum, new(big.Rat).SetFloat64(part))
	}
	return sum
}
