package kernel

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/support/team"
)

const (
	choleskyBase = 192 // orders up to this are factored without recursion
	solveBase    = 48
	panelRows    = 6
	sharedPanel  = 64 // the width of a task, in a matrix of up to tileOrder
	// tileOrder bounds the work between two looks at a context, to about 4·10⁸ flops.
	tileOrder = 1024
)

// CholeskyStride returns a length for the rows of a matrix of order n: whole cache
// lines, and not a multiple of a large power of two.
func CholeskyStride(n int) int { return (n+7)&^7 | 8 }

// Cholesky replaces the upper triangle of A by U with A = UᵀU, and reports
// whether every pivot was positive and finite. The lower triangle is scratch.
//
// Each entry is (aᵢⱼ − Σₚ uₚᵢuₚⱼ)·(1/uᵢᵢ) with the sum in some order, so the
// classical error bound holds with one more rounding: |A − UᵀU| ≤ γₙ₊₂|Uᵀ||U|.
func Cholesky(n int, a []float64, lda int) bool {
	if n > choleskyBase {
		h := n / 2 &^ 31
		if !Cholesky(h, a, lda) {
			return false
		}
		SolveUpperTrans(h, n-h, a, lda, a[h:], lda)
		for j := h; j < n; j += choleskyBase {
			cols := min(choleskyBase, n-j)
			Dgemm(true, false, j+cols-h, cols, h, -1, a[h:], lda, a[j:], lda, 1, a[h*lda+j:], lda)
		}
		return Cholesky(n-h, a[h*lda+h:], lda)
	}
	for i := 0; i < n; i += panelRows {
		end := min(i+panelRows, n)
		from := max(0, n-(n-i+7)&^7) // reach into the scratch triangle for whole vectors
		Gemm(end-i, n-from, i, -1, a[i:], 1, lda, a[from:], lda, true, a[i*lda+from:], lda)
		for r := i; r < end; r++ {
			Gemm(1, n-from, r-i, -1, a[i*lda+r:], 1, lda, a[i*lda+from:], lda, true, a[r*lda+from:], lda)
			row := a[r*lda+r : r*lda+n]
			if pivot := row[0]; !(pivot > 0 && pivot <= math.MaxFloat64) {
				return false
			}
			row[0] = math.Sqrt(row[0])
			scale(1/row[0], row[1:])
		}
	}
	return true
}

// CholeskyContext is Cholesky for any order: it returns false soon after ctx ends.
// A matrix that takes only moments is factored whatever the state of ctx.
func CholeskyContext(ctx context.Context, n int, a []float64, lda int) bool {
	return CholeskyShared(ctx, nil, n, a, lda)
}

// CholeskyShared is CholeskyContext on the goroutines of a team, which may be nil.
func CholeskyShared(ctx context.Context, t *team.Team, n int, a []float64, lda int) bool {
	h := choleskyBase
	for ; n > tileOrder || n > 2*sharedPanel && t.Size() > 1; n, a = n-h, a[h*lda+h:] {
		if n <= tileOrder {
			h = sharedPanel
		}
		if !Cholesky(h, a, lda) || !eliminate(ctx, t, h, n, a, lda) {
			return false
		}
	}
	return Cholesky(n, a, lda)
}

// eliminate completes the first h rows of a factor whose leading block is done, and takes
// them out of the rest. It reports false if n is large and ctx has ended.
func eliminate(ctx context.Context, t *team.Team, h, n int, a []float64, lda int) bool {
	stopped := func() bool { return n > tileOrder && ctx.Err() != nil }
	eachPanel := func(work func(j, cols int)) {
		t.Run(t.Size(), (n-1)/h, func(_, task int) { work((task+1)*h, min(h, n-(task+1)*h)) })
	}
	eachPanel(func(j, cols int) { SolveUpperTrans(h, cols, a, lda, a[j:], lda) })
	eachPanel(func(j, cols int) {
		for i := h; i < j+cols && !stopped(); i += 4 * tileOrder {
			Dgemm(true, false, min(4*tileOrder, j+cols-i), cols, h, -1, a[i:], lda, a[j:], lda, 1, a[i*lda+j:], lda)
		}
	})
	return !stopped()
}

// SolveUpperTrans replaces the n×cols matrix B by U⁻ᵀB, for an upper triangular U.
func SolveUpperTrans(n, cols int, u []float64, ldu int, b []float64, ldb int) {
	if cols <= 0 {
		return
	}
	if n > solveBase {
		h := (n/2 + 23) / 24 * 24
		SolveUpperTrans(h, cols, u, ldu, b, ldb)
		Dgemm(true, false, n-h, cols, h, -1, u[h:], ldu, b, ldb, 1, b[h*ldb:], ldb)
		SolveUpperTrans(n-h, cols, u[h*ldu+h:], ldu, b[h*ldb:], ldb)
		return
	}
	for i := 0; i < n; i += panelRows {
		end := min(i+panelRows, n)
		Gemm(end-i, cols, i, -1, u[i:], 1, ldu, b, ldb, true, b[i*ldb:], ldb)
		for r := i; r < end; r++ {
			Gemm(1, cols, r-i, -1, u[i*ldu+r:], 1, ldu, b[i*ldb:], ldb, true, b[r*ldb:], ldb)
			scale(1/u[r*ldu+r], b[r*ldb:][:cols])
		}
	}
}

func scale(by float64, x []float64) {
	n := vectorPart[float64](len(x))
	if n > 0 {
		scaleRowsAsm(1, n, &x[0], &x[0], &by, 1, &x[0])
	}
	for i := n; i < len(x); i++ {
		x[i] *= by
	}
}
