package linalg

import (
	"math"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

// smallIntegers are multiplied and added exactly, in any order.
func smallIntegers(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i*i%13 - 6)
	}
	return x
}

func TestProductLooksAtItsContextBetweenPieces(t *testing.T) {
	const ld = 1103
	a, b := smallIntegers(ld*ld), smallIntegers(ld*ld + 5)[5:]
	for _, size := range [][3]int{{1100, 500, 500}, {500, 1100, 500}, {500, 500, 1100}} {
		for _, trans := range []bool{false, true} {
			m, n, k := size[0], size[1], size[2]
			want, got, ctx := slices.Clone(a), slices.Clone(a), polltest.After(math.MaxInt)
			kernel.Dgemm(trans, !trans, m, n, k, 2, a, ld, b, ld, 3, want, ld)
			Product(ctx, trans, !trans, m, n, k, 2, a, ld, b, ld, 3, got, ld)
			if !slices.Equal(got, want) || ctx.Looks != 3 {
				t.Errorf("%v, %v: a wrong product, or %d looks for it and its two halves", size, trans, ctx.Looks)
			}
			Product(polltest.After(1), trans, !trans, m, n, k, 2, a, ld, b, ld, 3, got, ld)
			if !slices.Equal(got, want) {
				t.Errorf("%v, %v: it went on after the end of its context", size, trans)
			}
		}
	}
}

func TestLargeTriangularSystem(t *testing.T) {
	// With a U of ones, row i of UᵀX is the sum of the rows of X up to i.
	const n = 830
	u, x := slices.Repeat([]float64{1}, n*n), smallIntegers(n*n)
	b, ctx := slices.Clone(x), polltest.After(math.MaxInt)
	for i := n; i < len(b); i++ {
		b[i] += b[i-n]
	}
	solveUpperTransBlock(ctx, n, n, u, b, n)
	if !slices.Equal(b, x) || ctx.Looks < 4 {
		t.Errorf("a wrong solution, or only %d looks", ctx.Looks)
	}
}
