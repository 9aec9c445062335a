package check

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"

	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// solutionBits is the size of the integers in which a system in the factor is solved.
const solutionBits = 48

// narrowed bounds the cuts of a node that disobey one of the implied fixings. Such a cut has
// |bᵀx| = 2 for b = e₀ − sign·e_j, so it weighs less than the dual bound by |Lᵀx|², which that keeps
// away from 0.
func (c *leafChecker) narrowed(ctx context.Context, content []byte) (int64, error) {
	terms := make([]evidence.Fix, len(c.leaf.implied))
	for k, f := range c.leaf.implied {
		terms[k] = (evidence.Fix{Vertex: c.node.index[f.Vertex], Sign: f.Sign})
		if terms[k].Vertex == 0 {
			return 0, fmt.Errorf("it fixes %d, which the rows have fixed already", f.Vertex)
		}
	}
	return c.boundApart(ctx, content, terms)
}

// entries yields the row and the column of each entry of L, and its value. Those of a row come
// before its diagonal, and that before the rest of its column.
func (f *factor) entries() iter.Seq2[[2]int32, int64] {
	return func(yield func([2]int32, int64) bool) {
		values := f.values
		for _, s := range f.supernodes {
			for at, i := range s.rows {
				for k, x := range values[:min(at+1, s.width)] {
					if !yield([2]int32{i, s.rows[k]}, int64(x)-bias) {
						return
					}
				}
				values = values[s.width:]
			}
		}
	}
}

// distance returns a lower bound on |Lᵀx|² for the x in which an index disobeys a fixing. For any
// u and t > 0, 2t = |t·bᵀx| ≤ |u|·|Lᵀx| + Σ|Lu − t·b|. Floating point merely suggests u and t.
func (f *factor) distance(fixing evidence.Fix) *big.Int {
	first, second := f.row[0], f.row[fixing.Vertex]
	guess, largest := make([]float64, len(f.index)), 0.0
	guess[first], guess[second] = 1, -float64(fixing.Sign)
	for at, x := range f.entries() {
		switch i, j := at[0], at[1]; {
		case i != j:
			guess[i] -= float64(x) * guess[j]
		case x == 0:
			guess[i] = 0
		default:
			guess[i] /= float64(x)
			largest = max(largest, math.Abs(guess[i]))
		}
	}
	_, exponent := math.Frexp(largest)
	power := solutionBits - exponent
	if !(largest > 0) || math.IsInf(largest, 0) || power < 0 || power > matrixBits {
		return new(big.Int)
	}
	// Rows of L are shorter than 2^62, and u than 2^(solutionBits+14), so nothing wraps.
	t, u, misses := widen(1).shift(uint(power)), make([]int64, len(guess)), make([]int128, len(guess))
	var length int128
	for i, x := range guess {
		u[i] = int64(math.Ldexp(x, power))
		length = length.add(product(u[i], u[i]))
	}
	misses[first], misses[second] = t.neg(), t
	if fixing.Sign < 0 {
		misses[second] = t.neg()
	}
	for at, x := range f.entries() {
		misses[at[0]] = misses[at[0]].add(product(x, u[at[1]]))
	}
	var missed wideSum
	for _, x := range misses {
		missed.add(x.abs())
	}
	reach := t.shift(1).big()
	if reach.Sub(reach, missed.big()).Sign() < 0 {
		return new(big.Int)
	}
	return reach.Quo(reach.Mul(reach, reach), length.big())
}
