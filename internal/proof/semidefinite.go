package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
)

const (
	// Dual values and multipliers must be below 2^maxValueBits in magnitude.
	maxValueBits = 72
	// Entries of the fixed-point matrix are below 2^matrixBits in magnitude.
	matrixBits = 122
	// Rows of the integer factor have squared lengths below 2^lengthBits.
	lengthBits = 124
	// A pivot may fall below zero by 2^-pivotBits of the largest number that went into the matrix.
	pivotBits = 40
)

var errIndefinite = errors.New("the dual matrix is not positive semidefinite")

// dualChecker bounds a node by its dual values. With Z = W/4 + Diag(y) − Σ λ·b·bᵀ, a cut x weighs
//
//	C + Σy − Σ λ·(bᵀx)² − xᵀZx  ≤  C + Σy − Σλ + Σ|R_ij|,   where R = Z − L·Lᵀ,
//
// for any y, any λ ≥ 0 and any L, since bᵀx is odd and |x_i·x_j| = 1. So y and λ are rounded to
// fixed point, floating point merely suggests an integer L, and all else is exact.
type dualChecker struct {
	envelope
	z      []int128
	guess  []float64
	factor []int64
}

// check proves that no cut of g weighs more than bound. The envelope must be planned for g and d.
func (c *dualChecker) check(ctx context.Context, g *nodeGraph, d *dual, bound int64) error {
	scale, largest, err := chooseScale(g, d)
	if err != nil {
		return err
	}
	objective := c.form(g, d, scale)
	spare := c.normalise()
	scale += spare
	objective.Lsh(objective, uint(spare))
	// Rounding can derail the factorisation of a matrix that is singular or nearly so. It cannot
	// once the diagonal is raised by (n+1)·2^-53·trace, which the residual then pays for.
	for _, lift := range [2]float64{0, float64(g.size+1) * 0x1p-53} {
		c.approximate(lift)
		if err = c.prove(ctx, objective, scale, largest, bound); err == nil || ctx.Err() != nil {
			break
		}
	}
	return err
}

// prove factors guess, and checks that the objective plus the residual is below bound + 1.
func (c *dualChecker) prove(ctx context.Context, objective *big.Int, scale, largest int, bound int64) error {
	if err := c.cholesky(ctx, math.Ldexp(1, largest+scale-pivotBits)); err != nil {
		return err
	}
	if !c.round() {
		return errIndefinite
	}
	proven, err := c.residual(ctx)
	if err != nil {
		return err
	}
	// Cuts are whole, so the bound may be rounded down.
	if proven.Add(proven, objective).Rsh(proven, uint(scale)).Cmp(big.NewInt(bound)) > 0 {
		return fmt.Errorf("the dual values prove a bound of %v, above the claimed %d", proven, bound)
	}
	return nil
}

// chooseScale returns a number of fractional bits with which no entry of Z, and no sum on the
// way to one or to the objective, reaches 2^matrixBits. Each is a sum of at most count numbers
// below 2^largest. As count < 2^35, the scale is at least 15 and W/4 and C are exact.
func chooseScale(g *nodeGraph, d *dual) (scale, largest int, err error) {
	mass := magnitude(g.constant)
	for _, e := range g.edges {
		mass += magnitude(e.doubled)
	}
	largest = bits.Len64(uint64(mass))
	for _, values := range [2][]float64{d.diagonal, d.multipliers} {
		for _, x := range values {
			if !(math.Abs(x) < 1<<maxValueBits) {
				return 0, 0, fmt.Errorf("the dual value or multiplier %g is out of range", x)
			}
			_, exponent := decompose(x)
			largest = max(largest, exponent+53)
		}
	}
	count := uint64(1 + g.size)
	for _, length := range d.lengths {
		count += uint64(length) * uint64(length)
	}
	return matrixBits - largest - bits.Len64(count), largest, nil
}

// form sets z to Z·2^scale and returns (C + Σy − Σλ)·2^scale.
func (c *dualChecker) form(g *nodeGraph, d *dual, scale int) *big.Int {
	c.z = resize(c.z, c.entries)
	add := func(i, j int32, x int128) {
		entry := &c.z[c.at(i, j)]
		*entry = entry.add(x)
	}
	for _, e := range g.edges {
		add(c.row[e.u], c.row[e.v], widen(e.doubled).shift(uint(scale-3)))
	}
	objective := widen(g.constant).shift(uint(scale - 2))
	for i, value := range d.diagonal {
		y := fixed(value, scale)
		add(c.row[i], c.row[i], y)
		objective = objective.add(y)
	}
	var rows [maxTerms]int32
	for multiplier, terms := range d.inequalities() {
		lambda := fixed(multiplier, scale)
		objective = objective.sub(lambda)
		change := [2]int128{lambda.neg(), lambda} // for terms of equal and of opposite sign
		for a, code := range terms {
			i := c.row[code>>1]
			rows[a] = i
			add(i, i, change[0])
			for b, j := range rows[:a] {
				x := change[(code^terms[b])&1]
				if i == j {
					x = x.add(x) // both orders of the pair fall on the diagonal
				}
				add(i, j, x)
			}
		}
	}
	return objective.big()
}

// normalise multiplies z by the greatest power of two that keeps it below 2^matrixBits, and
// returns the exponent. The factor then has 60 bits however much cancelled in forming z.
func (c *dualChecker) normalise() int {
	var used int128
	for _, x := range c.z {
		x = x.abs()
		used = int128{used.hi | x.hi, used.lo | x.lo}
	}
	spare := matrixBits - used.bitLen()
	for i, x := range c.z {
		c.z[i] = x.shift(uint(spare))
	}
	return spare
}

// approximate sets guess to z, with lift times its trace added to each diagonal entry.
func (c *dualChecker) approximate(lift float64) {
	c.guess = resize(c.guess, c.entries)
	for i, x := range c.z {
		c.guess[i] = x.float()
	}
	trace := 0.0
	for i, base := range c.base {
		trace += c.guess[base+i]
	}
	for i, base := range c.base {
		c.guess[base+i] += lift * trace
	}
}

// cholesky factors guess in place. A pivot from −slack to zero leaves its column zero.
func (c *dualChecker) cholesky(ctx context.Context, slack float64) error {
	l := c.guess
	for top := 0; top < len(c.first); top += rowsTogether {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, j := range c.band(top) {
			inI, inJ, count := c.shared(i, j)
			x := l[inI+count] - floatDot(l[inI:inI+count], l[inJ:inJ+count])
			switch pivot := l[inJ+count]; {
			case i > j && pivot > 0:
				x /= pivot
			case i > j:
				x = 0
			case x >= -slack:
				x = math.Sqrt(max(x, 0))
			default:
				return errIndefinite
			}
			l[inI+count] = x
		}
	}
	return nil
}

func floatDot(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for len(x) >= 4 && len(y) >= 4 {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
		x, y = x[4:], y[4:]
	}
	for i, a := range x {
		s0 += a * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// round sets factor to the integer parts of guess. It reports false if a row's squared length
// reaches 2^lengthBits, which is four times what a semidefinite z allows.
func (c *dualChecker) round() bool {
	c.factor = resize(c.factor, c.entries)
	for i, first := range c.first {
		var length int128 // below 2^(lengthBits+1)
		for at := c.base[i] + int(first); at <= c.base[i]+i; at++ {
			if !(math.Abs(c.guess[at]) < 1<<(lengthBits/2)) {
				return false
			}
			x := int64(c.guess[at])
			c.factor[at] = x
			if length = length.add(product(x, x)); length.hi>>(lengthBits-64) != 0 {
				return false
			}
		}
	}
	return true
}

// residual returns Σ|R_ij| over the whole of R = z − factor·factorᵀ. By Cauchy–Schwarz an entry
// of the product is below 2^lengthBits, so twice one of R is below 2^126. Their sum takes a
// third word.
func (c *dualChecker) residual(ctx context.Context) (*big.Int, error) {
	var low, middle, high uint64
	for top := 0; top < len(c.first); top += rowsTogether {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for i, j := range c.band(top) {
			inI, inJ, count := c.shared(i, j)
			r := c.z[inI+count].sub(exactDot(c.factor[inI:inI+count+1], c.factor[inJ:inJ+count+1])).abs()
			if i != j {
				r = r.add(r)
			}
			var carry uint64
			low, carry = bits.Add64(low, r.lo, 0)
			middle, carry = bits.Add64(middle, r.hi, carry)
			high += carry
		}
	}
	sum := int128{high, middle}.big()
	return sum.Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(low)), nil
}
