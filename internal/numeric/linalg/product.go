package linalg

import (
	"context"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// flopsPerLook is the most arithmetic that a product does between two looks at the context.
const flopsPerLook = 1 << 29

// Product is kernel.Dgemm in pieces, between which it looks at the context. Like
// that, it computes C ← alpha·op(A)·op(B) + beta·C, where C is m×n.
func Product(ctx context.Context, transA, transB bool, m, n, k int, alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int) {
	// from returns op(x) from an entry on.
	from := func(x []float64, ld int, trans bool, row, col int) []float64 {
		if trans {
			row, col = col, row
		}
		return x[row*ld+col:]
	}
	switch h := half(max(m, n, k)); {
	case ctx.Err() != nil:
	case 2*float64(m)*float64(n)*float64(k) <= flopsPerLook:
		kernel.Dgemm(transA, transB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
	case k >= max(m, n):
		Product(ctx, transA, transB, m, n, h, alpha, a, lda, b, ldb, beta, c, ldc)
		Product(ctx, transA, transB, m, n, k-h, alpha, from(a, lda, transA, 0, h), lda, from(b, ldb, transB, h, 0), ldb, 1, c, ldc)
	case n >= m:
		Product(ctx, transA, transB, m, h, k, alpha, a, lda, b, ldb, beta, c, ldc)
		Product(ctx, transA, transB, m, n-h, k, alpha, a, lda, from(b, ldb, transB, 0, h), ldb, beta, c[h:], ldc)
	default:
		Product(ctx, transA, transB, h, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		Product(ctx, transA, transB, m-h, n, k, alpha, from(a, lda, transA, h, 0), lda, b, ldb, beta, c[h*ldc:], ldc)
	}
}

// half splits a large size near its middle, at a whole number of the kernel's blocks.
func half(size int) int { return (size + strip) / (2 * strip) * strip }

// solveUpperTransBlock computes B ← U⁻ᵀB, where the rows of both are stride apart.
func solveUpperTransBlock(ctx context.Context, n, cols int, u, b []float64, stride int) {
	switch h := half(n); {
	case ctx.Err() != nil:
	case n < 2*strip || float64(n)*float64(n)*float64(cols) <= flopsPerLook:
		kernel.SolveUpperTrans(n, cols, u, stride, b, stride)
	default:
		solveUpperTransBlock(ctx, h, cols, u, b, stride)
		Product(ctx, true, false, n-h, cols, h, -1, u[h:], stride, b, stride, 1, b[h*stride:], stride)
		solveUpperTransBlock(ctx, n-h, cols, u[h*(stride+1):], b[h*stride:], stride)
	}
}
