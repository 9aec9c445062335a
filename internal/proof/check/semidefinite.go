package check

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/wire"
)

const (
	// A pivot may fall below zero by 2^-pivotBits of the largest number that went into the matrix.
	pivotBits = 40
	// A worker keeps its memory for matrices of up to this many entries.
	keptEntries = 1 << 18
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
	factor factor
}

func (c *leafChecker) dualBound(ctx context.Context, content []byte) (int64, error) {
	return c.boundApart(ctx, content, nil)
}

// boundApart is dualBound for only the cuts in which an index disobeys one of the fixings, if there are any.
func (c *leafChecker) boundApart(ctx context.Context, content []byte, fixings []evidence.Fix) (int64, error) {
	if err := c.readDual(content); err != nil {
		return 0, err
	}
	if err := c.matrices.prepare(ctx, &c.node, &c.dual); err != nil {
		return 0, err
	}
	entries := int64(min(c.matrices.words(), maxEntries))
	if entries > keptEntries {
		if err := c.memory.Acquire(ctx, entries); err != nil {
			return 0, err
		}
		defer func() {
			c.matrices = dualChecker{}
			c.memory.Release(entries)
		}()
	}
	return c.matrices.bound(ctx, fixings...)
}

func (c *leafChecker) readDual(content []byte) (err error) {
	in := wire.NewReader(content)
	err = c.dual.parse(in, c.node.size)
	switch {
	case err != nil:
	case c.version == 1 && slices.ContainsFunc(c.dual.lengths, func(length uint16) bool { return length > maxOldTerms }):
		return errBadDual
	case len(in.Rest()) == 0:
	case len(c.rows) == 0:
		return errBadDual
	default:
		c.dual.products, err = readProducts(in.Rest(), &c.node, c.rows, c.propagator.signs)
	}
	return err
}

// prepare plans the check of d on g.
func (c *dualChecker) prepare(ctx context.Context, g *nodeGraph, d *dual) (err error) {
	c.objective, err = c.matrix.load(ctx, g, d)
	if err != nil {
		return err
	}
	return c.plan(ctx, &c.matrix)
}

// bound returns an integer that no cut exceeds, or none that disobeys one of some fixings.
func (c *dualChecker) bound(ctx context.Context, fixings ...evidence.Fix) (int64, error) {
	spare, trace, err := c.measure(ctx)
	if err != nil {
		return 0, err
	}
	// Rounding can derail the factorisation of a matrix that is singular or nearly so. It cannot
	// once the pivots are raised by (n+1)·2^-53·trace, which the residual then pays for.
	scale := c.matrix.scale + spare
	f := &c.factor
	f.pattern, f.slack = &c.pattern, math.Ldexp(1, c.matrix.largest+scale-pivotBits)
	f.shift = math.Ldexp(float64(len(c.index)+1)*trace, spare-mantissaBits)
	proven, err := f.factorise(ctx, &c.matrix, uint(spare))
	if err != nil {
		return 0, err
	}
	least := new(big.Int)
	for k, fixing := range fixings {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		if distance := f.distance(fixing); k == 0 || distance.Cmp(least) < 0 {
			least = distance
		}
	}
	proven.Sub(proven, least)
	return floorShifted(proven.Add(proven, new(big.Int).Lsh(c.objective, uint(spare))), uint(scale)), nil
}

// measure returns how often Z can be doubled and stay below 2^matrixBits, which gives the factor
// 60 bits however much cancels in Z, and roughly its trace.
func (c *dualChecker) measure(ctx context.Context) (spare int, trace float64, err error) {
	c.factor.column = buffer.Zeros(c.factor.column, len(c.index))
	column, used := c.factor.column, int128{}
	for _, s := range c.supernodes {
		for k, j := range s.rows[:s.width] {
			if err := ctx.Err(); err != nil {
				return 0, 0, err
			}
			c.matrix.addColumn(column, c.row, c.index[j])
			trace += column[j].float()
			for _, i := range s.rows[k:] {
				x := column[i].abs()
				used, column[i] = int128{used.hi | x.hi, used.lo | x.lo}, int128{}
			}
		}
	}
	return matrixBits - used.bitLen(), max(trace, 0), nil
}
