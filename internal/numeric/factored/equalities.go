package factored

import "github.com/maxcut/maxcut/internal/numeric/kernel"

// σ during a round and during a polish, for rows of unit length.
const roundPenalty, polishPenalty = 6, 4

// stiffPenalty is the P above which a round's residual along a row is mostly error.
const stiffPenalty = 50

// Equalities add Σ P·‖aᵀV‖²/2 to F, for rows a that are about orthonormal without
// their entry 0. P is infinite for a row that must hold. So that a large P does
// not slow the steps, a milder form stands in for P·aaᵀ: for some b and f ≥ 0,
//
//	P·aaᵀ − f·(Pa − b)(Pa − b)ᵀ.
//
// Both have the same minimum if b cancels the part of the dual matrix along a, and f
// leaves a curvature of σ there. As P grows, the form tends to aaᵀ times a number, plus abᵀ + baᵀ.
// So b is a multiplier of aᵀVVᵀ = 0, which unlike one of aᵀV = 0 survives a rotation of V.
type Equalities struct {
	Rows    []float32 // one after another
	Penalty []float32 // P

	a, across, b, inner, mixed []float32
	curvature                  []float32 // of the dual matrix along each row
}

// layOut copies the rows for the kernels.
func (e *Equalities) layOut(n int) {
	m, ld, md := len(e.Penalty), RoundUp(n), RoundUp(len(e.Penalty))
	e.a, e.b, e.mixed = kernel.Resize(e.a, m*ld), kernel.Resize(e.b, m*ld), kernel.Resize(e.mixed, m*ld)
	e.across, e.inner = kernel.Resize(e.across, n*md), kernel.Resize(e.inner, m*md)
	clear(e.a)
	clear(e.across)
	clear(e.mixed)
	for k := range m {
		for i, x := range e.Rows[k*n:][:n] {
			e.a[k*ld+i], e.across[i*md+k] = x, x
		}
	}
}

// aim sets the rows b for the dual matrix M − Diag(y). M has a zero diagonal.
func (e *Equalities) aim(matrix, y []float32) {
	n, m := len(y), len(e.Penalty)
	ld, md := RoundUp(n), RoundUp(m)
	kernel.Gemm(m, ld, n-1, -1, e.a[1:], ld, 1, matrix[ld:], ld, false, e.b, ld)
	for k := range m {
		for i := 1; i < n; i++ {
			e.b[k*ld+i] += e.a[k*ld+i] * y[i]
		}
	}
	kernel.Gemm(m, md, n-1, -0.5, e.b[1:], ld, 1, e.across[md:], md, false, e.inner, md)
	e.curvature = kernel.Resize(e.curvature, m)
	for k := range m {
		e.curvature[k], e.inner[k*md+k] = 2*e.inner[k*md+k], 0
	}
	kernel.Gemm(m, ld, m, 1, e.inner, md, 1, e.a, ld, true, e.b, ld)
}

// absorb adds the milder form to a matrix, but for its diagonal, which goes to lift.
func (e *Equalities) absorb(matrix, lift []float32, sigma float32) {
	n, m, ld := len(lift), len(e.Penalty), RoundUp(len(lift))
	for half, rows := range [2][]float32{e.a, e.b} {
		for k, p := range e.Penalty {
			ofA, ofB, mixed := p, float32(0), e.mixed[k*ld:][:ld]
			if d := e.curvature[k]; p+d > sigma { // f = (P + d − σ)/(P + d)²
				ratio := 1 + d/p
				ofA, ofB = (ratio*d+sigma)/(ratio*ratio), (ratio-sigma/p)/(ratio*ratio)
			}
			if half == 1 {
				ofA, ofB = ofB, -ofB/p
			}
			clear(mixed)
			kernel.Axpy(ofA, e.a[k*ld:][:ld], mixed)
			kernel.Axpy(ofB, e.b[k*ld:][:ld], mixed)
		}
		kernel.Gemm(n, ld, m, 1, rows, 1, ld, e.mixed, ld, true, matrix, ld)
	}
	for i := range lift {
		lift[i], matrix[i*ld+i] = matrix[i*ld+i], 0
	}
}
