package linalg

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	lanczosSteps     = 48
	lanczosStride    = 4 // steps between two looks at the Ritz value
	lanczosTolerance = 2e-3
)

// Lanczos finds how far a matrix can move before it leaves the semidefinite
// cone, in O(n²) operations.
type Lanczos struct {
	start, basis, x []float64
	// The tridiagonal matrix, and the copy that its eigenvalues overwrite.
	alpha, beta, d, e [lanczosSteps]float64
}

// NewLanczos returns the workspace for matrices of order up to n.
func NewLanczos(n int) *Lanczos {
	l := &Lanczos{
		start: make([]float64, n),
		basis: make([]float64, (lanczosSteps+1)*n),
		x:     make([]float64, n),
	}
	random := rand.New(rand.NewPCG(1, 1))
	for i := range l.start {
		l.start[i] = random.NormFloat64()
	}
	return l
}

// MaxStep estimates the largest t for which UᵀU + tD is positive semidefinite,
// which is −1/λ for the least eigenvalue λ of U⁻ᵀDU⁻¹, or +Inf. It is good to
// about 1% where t is at most 1. The estimate may be too long: confirm a step
// with a Cholesky factorisation. If the numbers overflow it returns 0.
func (l *Lanczos) MaxStep(ctx context.Context, n int, u, d []float64) float64 {
	first, x := l.basis[:n], l.x[:n]
	copy(first, l.start)
	Scale(1/math.Sqrt(kernel.Dot(first, first)), first)

	least, change := math.Inf(1), 0.0
	steps := min(n, lanczosSteps)
	for k := 0; k < steps && ctx.Err() == nil; k++ {
		q, next := l.basis[k*n:(k+1)*n], l.basis[(k+1)*n:(k+2)*n]
		copy(x, q)
		solveUpper(u, x)
		symv(d, n, x, next)
		solveUpperTrans(u, next)
		size := math.Sqrt(kernel.Dot(next, next))
		if !(size <= math.MaxFloat64) {
			return 0
		}
		l.alpha[k] = kernel.Dot(q, next)
		for j := k; j >= 0; j-- {
			old := l.basis[j*n : (j+1)*n]
			kernel.Axpy(-kernel.Dot(old, next), old, next)
		}
		l.beta[k] = math.Sqrt(kernel.Dot(next, next))
		if k == n-1 || l.beta[k] <= 1e-10*size {
			least, change = l.leastRitzValue(k+1), 0
			break
		}
		Scale(1/l.beta[k], next)
		if (k+1)%lanczosStride == 0 {
			ritz := l.leastRitzValue(k + 1)
			least, change = ritz, least-ritz
			if change <= lanczosTolerance*max(1, -least) {
				break
			}
		}
	}
	least -= change
	if least < 0 {
		return -1 / least
	}
	return math.Inf(1)
}

func (l *Lanczos) leastRitzValue(k int) float64 {
	l.d, l.e = l.alpha, l.beta
	if !tridiagonalValues(l.d[:k], l.e[:k-1]) {
		return math.Inf(-1)
	}
	return l.d[0]
}
