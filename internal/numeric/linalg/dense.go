// Package linalg holds the dense symmetric linear algebra of the Newton form,
// arranged so that nearly all of its O(n³) work is done by kernel.Dgemm.
//
// Matrices are row-major and, unless a function says otherwise, n×n with both
// triangles stored. Nothing allocates but the constructors. A function that
// takes a context returns early once it ends and leaves its output undefined,
// so the caller checks the context before it uses the result.
package linalg

import (
	"context"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// strip is the height of the block rows in which a triangle is computed.
	strip = 192
	// tile is the side of the squares in which a matrix is transposed.
	tile = 16
	// slab is the number of right-hand sides that are solved for together.
	slab = 768
	// substitutionRows is the order up to which a triangular system is solved
	// a row at a time.
	substitutionRows = 8
	// sparseShare is the inverse of the density below which a row at a time
	// beats Dgemm.
	sparseShare = 12
)

// Mirror copies the upper triangle of a into the lower one.
func Mirror(n int, a []float64) {
	for top := 0; top < n; top += tile {
		for j := top + 1; j < n; j++ {
			row := a[j*n+top : j*n+min(top+tile, j)]
			for i := range row {
				row[i] = a[(top+i)*n+j]
			}
		}
	}
}

// AddTranspose computes A ← alpha·(A + Aᵀ).
func AddTranspose(n int, alpha float64, a []float64) {
	for top := 0; top < n; top += tile {
		for j := top; j < n; j++ {
			row := a[j*n+top : j*n+min(top+tile, j+1)]
			for i, v := range row {
				at := (top+i)*n + j
				sum := alpha * (v + a[at])
				row[i], a[at] = sum, sum
			}
		}
	}
}

// Multiply computes C ← alpha·AB + beta·C, where A is n×n, B and C are n×cols
// and beta is 0 or 1.
func Multiply(ctx context.Context, n, cols int, alpha float64, a, b []float64, beta float64, c []float64) {
	Product(ctx, false, false, n, cols, n, alpha, a, n, b, cols, beta, c, cols)
}

// MultiplySparse is Multiply for an A that may be mostly zeros. If it is, the
// cost falls to n² + cols·nnz(A).
func MultiplySparse(ctx context.Context, n, cols int, alpha float64, a, b []float64, beta float64, c []float64) {
	if ctx.Err() != nil || !isSparse(a[:n*n]) {
		Multiply(ctx, n, cols, alpha, a, b, beta, c)
		return
	}
	for i := 0; i < n && ctx.Err() == nil; i++ {
		out := c[i*cols : (i+1)*cols]
		if beta == 0 {
			clear(out)
		}
		for j, v := range a[i*n : (i+1)*n] {
			if v != 0 {
				kernel.Axpy(alpha*v, b[j*cols:(j+1)*cols], out)
			}
		}
	}
}

func isSparse(a []float64) bool {
	room := len(a) / sparseShare
	for _, v := range a {
		if v != 0 {
			room--
			if room < 0 {
				return false
			}
		}
	}
	return true
}

// Expand computes C ← Σ weights[k]·q_k q_kᵀ, where q_k is row k of the
// len(weights)×n matrix Q. work is as large as Q.
func Expand(ctx context.Context, n int, weights, q, c, work []float64) {
	if len(weights) == 0 {
		clear(c[:n*n])
		return
	}
	for k, w := range weights {
		out := work[k*n : (k+1)*n]
		for j, v := range q[k*n : (k+1)*n] {
			out[j] = w * v
		}
	}
	for i := 0; i < n && ctx.Err() == nil; i += strip {
		Product(ctx, true, false, min(strip, n-i), n-i, len(weights), 1, work[i:], n, q[i:], n, 0, c[i*n+i:], n)
	}
	if ctx.Err() == nil {
		Mirror(n, c)
	}
}

// Invert computes inverse ← (UᵀU)⁻¹ from the upper triangle of u, in about
// 2n³/3 operations. work is n×n.
func Invert(ctx context.Context, n int, u, inverse, work []float64) {
	// L = U⁻ᵀ is lower triangular, so a block of its columns needs only the
	// trailing part of U.
	clear(work[:n*n])
	for i := range n {
		work[i*n+i] = 1
	}
	for j := 0; j < n && ctx.Err() == nil; j += strip {
		solveUpperTransBlock(ctx, n-j, min(strip, n-j), u[j*n+j:], work[j*n+j:], n)
	}
	// The upper triangle of LᵀL, a block of columns at a time.
	for j := 0; j < n && ctx.Err() == nil; j += strip {
		width := min(strip, n-j)
		Product(ctx, true, false, j+width, width, n-j, 1, work[j*n:], n, work[j*n+j:], n, 0, inverse[j:], n)
	}
	if ctx.Err() == nil {
		Mirror(n, inverse)
	}
}

// Solve computes x ← (UᵀU)⁻¹x from the upper triangle of u.
func Solve(u, x []float64) {
	solveUpperTrans(u, x)
	solveUpper(u, x)
}

// SolveMatrix computes B ← (UᵀU)⁻¹B. That costs the operations of a product with
// the inverse, and is far more accurate when U is ill-conditioned.
func SolveMatrix(ctx context.Context, n int, u, b []float64) {
	for j := 0; j < n && ctx.Err() == nil; j += slab {
		cols := min(slab, n-j)
		solveUpperTransBlock(ctx, n, cols, u, b[j:], n)
		solveUpperBlock(ctx, n, cols, u, b[j:], n)
	}
}

// solveUpperBlock computes B ← U⁻¹B, where the rows of both are stride apart.
func solveUpperBlock(ctx context.Context, n, cols int, u, b []float64, stride int) {
	if ctx.Err() != nil {
		return
	}
	if n > substitutionRows {
		top := (n + substitutionRows) / (2 * substitutionRows) * substitutionRows
		solveUpperBlock(ctx, n-top, cols, u[top*(stride+1):], b[top*stride:], stride)
		Product(ctx, false, false, top, cols, n-top, -1, u[top:], stride, b[top*stride:], stride, 1, b, stride)
		solveUpperBlock(ctx, top, cols, u, b, stride)
		return
	}
	for i := n - 1; i >= 0; i-- {
		row := b[i*stride:][:cols]
		for j := i + 1; j < n; j++ {
			kernel.Axpy(-u[i*stride+j], b[j*stride:][:cols], row)
		}
		Scale(1/u[i*stride+i], row)
	}
}

// solveUpper computes x ← U⁻¹x.
func solveUpper(u, x []float64) {
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		x[i] = (x[i] - kernel.Dot(u[i*n+i+1:(i+1)*n], x[i+1:])) / u[i*n+i]
	}
}

// solveUpperTrans computes x ← U⁻ᵀx.
func solveUpperTrans(u, x []float64) {
	n := len(x)
	for i := range n {
		x[i] /= u[i*n+i]
		kernel.Axpy(-x[i], u[i*n+i+1:(i+1)*n], x[i+1:])
	}
}

// symv computes y ← Ax from the upper triangle of a, whose rows are lda apart.
func symv(a []float64, lda int, x, y []float64) {
	n := len(x)
	clear(y)
	for i, v := range x {
		row := a[i*lda+i : i*lda+n]
		y[i] += row[0]*v + kernel.DotAxpy64(row[1:], x[i+1:], v, y[i+1:])
	}
}

// Scale computes x ← alpha·x.
func Scale(alpha float64, x []float64) {
	for i := range x {
		x[i] *= alpha
	}
}
