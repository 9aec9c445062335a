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
	// Rows of the integer factor have squared lengths below 2^lengthBits, which is four times
	// what a semidefinite matrix allows.
	lengthBits = matrixBits + 2
	// A pivot may fall below zero by 2^-pivotBits of the largest number that went into the matrix.
	pivotBits = 40
)

var errIndefinite = errors.New("the dual matrix is not positive semidefinite")

// dualChecker bounds a node by its dual values. With Z = W/4 + Diag(y) − Σ λ·b·bᵀ, a cut x weighs
//
//	C + Σy − Σ λ·(bᵀx)² − xᵀZx  ≤  C + Σy − Σλ + Σ|R_ij|,   where R = Z − L·Lᵀ,
//
// for any y, any λ ≥ 0 and any L, since bᵀx is odd and |x_i·x_j| = 1. So y and λ are rounded to
// fixed point, floating point merely suggests each entry of an integer L, and all else is exact.
type dualChecker struct {
	matrix    dualMatrix
	objective *big.Int
	pattern

	// column is one column of what is left of Z, by row. Only rows from the diagonal on mean
	// anything. By Cauchy–Schwarz they stay below 2^matrixBits + 2^lengthBits.
	column  []int128
	lengths []int128 // of the rows of L so far, squared
	factor  []int64  // the columns of L, end to end
	// A finished column waits at the next of its rows, in a linked list that ends in −1.
	waiting  []int32
	progress []progress
}

type progress struct {
	next int32 // in the list
	used int32 // how many rows of the column are behind it
	at   int   // where in factor the next one is
}

// prepare plans the check of d on g. It sets entries, which the memory of check grows with.
func (c *dualChecker) prepare(ctx context.Context, g *nodeGraph, d *dual) (err error) {
	if c.objective, err = c.matrix.load(g, d); err != nil {
		return err
	}
	return c.plan(ctx, &c.matrix)
}

// check proves that no cut weighs more than bound.
func (c *dualChecker) check(ctx context.Context, bound int64) error {
	spare, trace, err := c.measure(ctx)
	if err != nil {
		return err
	}
	// Rounding can derail the factorisation of a matrix that is singular or nearly so. It cannot
	// once the pivots are raised by (n+1)·2^-53·trace, which the residual then pays for.
	scale := c.matrix.scale + spare
	lift := math.Ldexp(float64(len(c.index)+1)*trace, spare-53)
	proven, err := c.factorise(ctx, uint(spare), lift, math.Ldexp(1, c.matrix.largest+scale-pivotBits))
	if err != nil {
		return err
	}
	proven.Add(proven, new(big.Int).Lsh(c.objective, uint(spare)))
	// Cuts are whole, so the bound may be rounded down.
	if proven.Rsh(proven, uint(scale)).Cmp(big.NewInt(bound)) > 0 {
		return fmt.Errorf("the dual values prove a bound of %v, above the claimed %d", proven, bound)
	}
	return nil
}

// measure returns how often Z can be doubled and stay below 2^matrixBits, which gives the factor
// 60 bits however much cancels in Z, and roughly its trace.
func (c *dualChecker) measure(ctx context.Context) (spare int, trace float64, err error) {
	c.column = resize(c.column, len(c.index))
	var used int128
	for j, rows := range c.columns {
		if err := ctx.Err(); err != nil {
			return 0, 0, err
		}
		c.matrix.addColumn(c.column, c.row, c.index[j])
		trace += c.column[j].float()
		for _, i := range rows {
			x := c.column[i].abs()
			used, c.column[i] = int128{used.hi | x.hi, used.lo | x.lo}, int128{}
		}
	}
	return matrixBits - used.bitLen(), max(trace, 0), nil
}

// factorise builds L a column at a time, and returns Σ|R_ij| over the whole of R = Z·2^spare − L·Lᵀ.
// A pivot from −slack to zero leaves its column zero.
func (c *dualChecker) factorise(ctx context.Context, spare uint, lift, slack float64) (*big.Int, error) {
	n := len(c.index)
	c.column, c.lengths, c.factor = resize(c.column, n), resize(c.lengths, n), resize(c.factor, c.entries)[:0]
	c.waiting, c.progress = resize(c.waiting, n), resize(c.progress, n)
	for i := range c.waiting {
		c.waiting[i] = -1
	}
	var residual wideSum
	for j, rows := range c.columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.matrix.addColumn(c.column, c.row, c.index[j])
		for _, i := range rows {
			c.column[i] = c.column[i].shift(spare)
		}
		c.subtractEarlier(j)
		pivot := c.column[j].float() + lift
		if pivot < -slack {
			return nil, errIndefinite
		}
		c.progress[j].at = len(c.factor)
		if !c.finish(rows, math.Floor(math.Sqrt(max(pivot, 0))), &residual) {
			return nil, errIndefinite
		}
		c.advance(int32(j))
	}
	return residual.big(), nil
}

// subtractEarlier subtracts L_ik·L_jk from row i ≥ j of the column, for each k < j.
func (c *dualChecker) subtractEarlier(j int) {
	for k := c.waiting[j]; k >= 0; {
		p := c.progress[k]
		rows := c.columns[k][p.used:]
		values := c.factor[p.at:][:len(rows)]
		if int(rows[len(rows)-1]) == j+len(rows)-1 {
			subtractMultiple(c.column[j:], values[0], values)
		} else {
			for at, i := range rows {
				c.column[i] = c.column[i].sub(product(values[0], values[at]))
			}
		}
		c.advance(k)
		k = p.next
	}
}

// advance moves column k on to its next row, if it has one.
func (c *dualChecker) advance(k int32) {
	p := &c.progress[k]
	p.at++
	if p.used++; int(p.used) < len(c.columns[k]) {
		i := c.columns[k][p.used]
		p.next, c.waiting[i] = c.waiting[i], k
	}
}

// finish appends the column of L that starts with root, adds what it leaves of the column to the
// residual, and clears that. It reports false if a row of L gets too long.
func (c *dualChecker) finish(rows []int32, root float64, residual *wideSum) bool {
	for at, i := range rows {
		guess := root
		if at > 0 && root > 0 {
			guess = c.column[i].float() / root
		}
		if !(math.Abs(guess) < 1<<(lengthBits/2)) {
			return false
		}
		x := int64(guess)
		if c.lengths[i] = c.lengths[i].add(product(x, x)); c.lengths[i].bitLen() > lengthBits {
			return false
		}
		r := c.column[i].sub(product(x, int64(root))).abs()
		if residual.add(r); at > 0 {
			residual.add(r) // its mirror image above the diagonal
		}
		c.factor, c.column[i] = append(c.factor, x), int128{}
	}
	return true
}

// wideSum adds up non-negative int128 values in three words.
type wideSum struct{ high, middle, low uint64 }

func (s *wideSum) add(x int128) {
	var carry uint64
	s.low, carry = bits.Add64(s.low, x.lo, 0)
	s.middle, carry = bits.Add64(s.middle, x.hi, carry)
	s.high += carry
}

func (s *wideSum) big() *big.Int {
	sum := int128{s.high, s.middle}.big()
	return sum.Lsh(sum, 64).Add(sum, new(big.Int).SetUint64(s.low))
}
