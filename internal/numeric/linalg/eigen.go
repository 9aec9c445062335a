package linalg

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// reducePanel and applyPanel are the numbers of reflections that one
	// product applies, on the way to tridiagonal form and on the way back.
	reducePanel = 32
	applyPanel  = 96
)

// Eigen is the workspace of a symmetric eigensolver: blocked Householder
// reduction, divide and conquer, and blocked back-transformation.
type Eigen struct {
	off, tau    []float64
	left, right []float64 // panels of applyPanel rows
	triangle    []float64
	merger      merger
}

// NewEigen returns the workspace for matrices of order up to n.
func NewEigen(n int) *Eigen {
	rows := min(2*n, applyPanel)
	return &Eigen{
		off:      make([]float64, n),
		tau:      make([]float64, n),
		left:     make([]float64, rows*n),
		right:    make([]float64, rows*n),
		triangle: make([]float64, rows*rows),
		merger:   newMerger(n),
	}
}

// Decompose finds the eigenvalues of a in ascending order, and their unit
// eigenvectors as the rows of vectors. It reads the upper triangle of a, and
// overwrites a and the two n×n work matrices. It reports false if a is not
// finite or the context ended.
func (e *Eigen) Decompose(ctx context.Context, n int, a, values, vectors, work1, work2 []float64) bool {
	scale, ok := e.reduce(ctx, n, a, values)
	if !ok {
		return false
	}
	e.merger.decompose(ctx, values[:n], e.off, vectors, work1, work2)
	e.backTransform(ctx, n, a, vectors)
	Scale(scale, values[:n])
	return ctx.Err() == nil
}

// Values is Decompose without the eigenvectors.
func (e *Eigen) Values(ctx context.Context, n int, a, values []float64) bool {
	scale, ok := e.reduce(ctx, n, a, values)
	if !ok || !tridiagonalValues(values[:n], e.off[:n-1]) {
		return false
	}
	Scale(scale, values[:n])
	return true
}

// tridiagonalValues replaces the diagonal d by the eigenvalues, ascending, and
// overwrites off. gonum's Dsterf panics where it has to rescale a part of the
// matrix, so it is given no entry that is large, or tiny but not zero.
func tridiagonalValues(d, off []float64) bool {
	const negligible = 1e-100
	largest := max(floats.Norm(d, math.Inf(1)), floats.Norm(off, math.Inf(1)))
	if !(largest <= math.MaxFloat64) {
		return false
	}
	scale := powerOfTwoNear(largest)
	for _, part := range [...][]float64{d, off} {
		for i := range part {
			part[i] /= scale
			if math.Abs(part[i]) < negligible {
				part[i] = 0
			}
		}
	}
	ok := gonum.Implementation{}.Dsterf(len(d), d, off)
	Scale(scale, d)
	return ok
}

func powerOfTwoNear(v float64) float64 {
	_, exponent := math.Frexp(v)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}

// normalise divides the upper triangle of a by a power of two near its largest
// entry, after which no square that matters overflows or underflows.
func normalise(n int, a []float64) (scale float64, finite bool) {
	largest := 0.0
	for i := range n {
		for _, v := range a[i*n+i : (i+1)*n] {
			largest = max(largest, math.Abs(v))
		}
	}
	if !(largest <= math.MaxFloat64) {
		return 0, false
	}
	scale = powerOfTwoNear(largest)
	for i := range n {
		Scale(1/scale, a[i*n+i:(i+1)*n])
	}
	return scale, true
}

// reduce finds the tridiagonal T, in diagonal and e.off, with A = scale·HTHᵀ
// and H = H₀H₁⋯. Row i of a is left with the vᵢ of Hᵢ = I − τᵢvᵢvᵢᵀ to the
// right of the diagonal.
func (e *Eigen) reduce(ctx context.Context, n int, a, diagonal []float64) (scale float64, ok bool) {
	scale, ok = normalise(n, a)
	if !ok {
		return 0, false
	}
	// Within a panel the matrix is A − leftᵀ·right, where left has the rows
	// v₀, w₀, v₁, w₁, … and right has w₀, v₀, w₁, v₁, …
	for first := 0; first < n; first += reducePanel {
		end := min(first+reducePanel, n)
		for i := first; i < end; i++ {
			if ctx.Err() != nil {
				return 0, false
			}
			pending := 2 * (i - first)
			row := a[i*n+i : (i+1)*n]
			for p := range pending {
				kernel.Axpy(-e.left[p*n+i], e.right[p*n+i:(p+1)*n], row)
			}
			diagonal[i] = row[0]
			if i < n-1 {
				e.eliminate(n, i, pending, a)
			}
		}
		for i := end; i < n; i += strip {
			Product(ctx, true, false, min(strip, n-i), n-i, 2*(end-first), -1, e.left[i:], n, e.right[i:], n, 1, a[i*n+i:], n)
		}
	}
	return scale, true
}

// eliminate makes the reflection that clears row i, and appends its two-sided
// update vwᵀ + wvᵀ to the pending rows of the panels.
func (e *Eigen) eliminate(n, i, pending int, a []float64) {
	tail := func(m []float64, row int) []float64 { return m[row*n+i+1 : (row+1)*n] }
	v, w := tail(a, i), tail(e.right, pending)
	e.off[i], e.tau[i] = householder(v)
	symv(a[(i+1)*(n+1):], n, v, w)
	for p := range pending {
		kernel.Axpy(-kernel.Dot(tail(e.right, p), v), tail(e.left, p), w)
	}
	Scale(e.tau[i], w)
	kernel.Axpy(-e.tau[i]/2*kernel.Dot(w, v), v, w)
	copy(tail(e.left, pending), v)
	copy(tail(e.left, pending+1), w)
	copy(tail(e.right, pending+1), v)
}

// householder overwrites x with the v for which (I − τvvᵀ)x = βe₁.
func householder(x []float64) (beta, tau float64) {
	const negligible = 1e-200 // beside the unit scale of the matrix
	head, rest := x[0], kernel.Dot(x[1:], x[1:])
	x[0] = 1
	if rest < negligible {
		return head, 0
	}
	beta = -math.Copysign(math.Sqrt(head*head+rest), head)
	Scale(1/(head-beta), x[1:])
	return beta, (beta - head) / beta
}

// backTransform multiplies the rows of vectors by Hᵀ. A run of reflections is
// I − VᵀTV, with their vectors as the rows of V and T upper triangular.
func (e *Eigen) backTransform(ctx context.Context, n int, a, vectors []float64) {
	for end := n - 1; end > 0 && ctx.Err() == nil; end -= applyPanel {
		first := max(0, end-applyPanel)
		count, width := end-first, n-first-1
		v := a[first*n+first+1:]
		for p := range count {
			clear(v[p*n : p*n+p])
		}
		// T⁻¹ has 1/τ on its diagonal and VVᵀ above, so TᵀV is found by
		// forward substitution.
		gram, tv := e.triangle, e.left
		Product(ctx, false, true, count, count, width, 1, v, n, v, n, 0, gram, count)
		for p := range count {
			row := tv[p*width : (p+1)*width]
			copy(row, v[p*n:])
			for q := range p {
				kernel.Axpy(-gram[p*count+q], tv[q*width:(q+1)*width], row)
			}
			Scale(e.tau[first+p], row)
		}
		Product(ctx, false, true, n, count, width, 1, vectors[first+1:], n, v, n, 0, e.right, count)
		Product(ctx, false, false, n, width, count, -1, e.right, count, tv, width, 1, vectors[first+1:], n)
	}
}
