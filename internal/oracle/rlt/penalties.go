package rlt

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

// maxTilt is the greatest squared length of a row that still lies along the
// penalties. A longer one has a penalty that is weak beside the other weights.
const maxTilt = 2

// splitPenalties takes the squares along the basis out of rest. With D = QΛQᵀ,
// W − GᵀD⁻¹G has no part along the basis, and GᵀD⁻¹G = Σ λ·aaᵀ for the rows a of
// Λ⁻¹QᵀG. That is an identity, however wrong the penalties are.
func (r *Relaxation) splitPenalties(ctx context.Context) {
	n, m := r.basis.n, r.basis.count
	r.stiff, r.penalty = r.stiff[:0], r.penalty[:0]
	r.takeIntegrality()
	for k, s := range r.equalities {
		weight := (r.Hidden[s.row].Weight - math.Abs(r.multiplier(&r.equalities[k]))) / r.unit
		for p, i := range s.index[1:] {
			r.lifted[i] += weight * s.value[p+1] * s.value[p+1]
		}
	}
	for i, d := range r.lifted {
		r.rest[i*n+i] = d
	}
	if m == 0 {
		return
	}
	r.basis.measure(r.rest)
	values, vectors := make([]float64, m), make([]float64, 3*m*m)
	if !linalg.NewEigen(m).Decompose(ctx, m, r.basis.inner, values, vectors[:m*m], vectors[m*m:][:m*m], vectors[2*m*m:]) {
		return
	}
	r.z = kernel.Resize(r.z, m*n)
	kernel.Dgemm(false, false, m, n, m, 1, vectors, m, r.basis.product, n, 0, r.z, n)
	for k, value := range values {
		if row := r.z[k*n:][:n]; value > 0 && kernel.Dot(row[1:], row[1:]) < maxTilt*value*value {
			copy(r.z[len(r.stiff):], row)
			r.stiff, r.penalty = append(r.stiff, row...), append(r.penalty, value)
			linalg.Scale(1/value, r.stiff[len(r.stiff)-n:])
		}
	}
	if len(r.penalty) > 0 {
		kernel.Dgemm(true, false, n, n, len(r.penalty), -1, r.stiff, n, r.z, n, 1, r.rest, n)
	}
}
