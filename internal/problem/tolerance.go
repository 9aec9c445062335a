package problem

import (
	"math/big"
	"slices"
	"strconv"
	"strings"
)

const (
	// PrintedTolerance is the default for a constraint that a program printed from floats.
	PrintedTolerance = 1e-9
	// PrintedDigits significant digits are more than people write, and the least that programs print.
	PrintedDigits = 15
)

// A Tolerance says by what share of its largest magnitude a constraint may be missed.
// The zero value leaves that to the constraint's digits.
type Tolerance struct {
	Given bool
	Value float64
}

// Share returns the tolerance that applies to c.
func (c Constraint) Share() *big.Rat {
	share := c.Tolerance.Value
	if c.TolerantByDefault() {
		share = PrintedTolerance
	}
	if share == 0 {
		return new(big.Rat)
	}
	x, _ := new(big.Rat).SetString(strconv.FormatFloat(share, 'e', -1, 64))
	return x
}

// TolerantByDefault reports whether c has the PrintedTolerance because none was given.
func (c Constraint) TolerantByDefault() bool {
	if c.Origin != nil {
		return !c.Tolerance.Given && c.Origin.Printed
	}
	return !c.Tolerance.Given && (isPrinted(c.Bound) || slices.ContainsFunc(c.Terms, func(t Product) bool { return isPrinted(t.Value) }))
}

// isPrinted reports whether the decimal x has PrintedDigits or more. A machine integer is meant
// as it stands, however long it is.
func isPrinted(x *big.Rat) bool {
	if x.IsInt() && x.Num().IsInt64() {
		return false
	}
	places, _ := x.FloatPrec()
	return len(strings.Trim(strings.Replace(x.FloatString(places), ".", "", 1), "-0")) >= PrintedDigits
}

// allowance returns the amount by which c may be missed, given its collected terms.
func (c Constraint) allowance(terms []Product) *big.Rat {
	share := c.Share()
	if share.Sign() == 0 {
		return share
	}
	if c.Origin != nil {
		return share.Mul(share, c.Origin.Largest)
	}
	largest, size := new(big.Rat).Abs(c.Bound), new(big.Rat)
	for _, t := range terms {
		if size.Abs(t.Value).Cmp(largest) > 0 {
			largest.Set(size)
		}
	}
	return share.Mul(share, largest)
}
