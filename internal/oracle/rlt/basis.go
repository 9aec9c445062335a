package rlt

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
)

// dependent is the share of its length under which a row adds nothing to those before it.
const dependent = 1e-7

// A basis A spans a node's equalities. Ã, which is A with its column 0 cleared,
// has orthonormal rows. So T = I − ÃᵀA moves any vector onto As = 0, and keeps s₀.
type basis struct {
	n, count int
	rows     []float64 // A
	mix      []float64 // K, such that A is K times the equalities

	product, inner []float64 // G = ÃZ and D = GÃᵀ
}

// span is the modified Gram–Schmidt method. If ctx ends it leaves out the remaining equalities.
func (b *basis) span(ctx context.Context, equalities []slack, n int) {
	m := len(equalities)
	b.n, b.count, b.rows, b.mix = n, 0, b.rows[:0], b.mix[:0]
	row, mix := make([]float64, n), make([]float64, m)
	for k := 0; k < m && (k%64 < 63 || ctx.Err() == nil); k++ {
		clear(row)
		clear(mix)
		s := &equalities[k]
		for p, i := range s.index {
			row[i] = s.value[p]
		}
		mix[k] = 1
		for j := range b.count {
			if along := kernel.Dot(row[1:], b.rows[j*n+1:]); along != 0 {
				kernel.Axpy(-along, b.rows[j*n:][:n], row)
				kernel.Axpy(-along, b.mix[j*m:][:m], mix)
			}
		}
		if length := math.Sqrt(kernel.Dot(row[1:], row[1:])); length > dependent*s.length() {
			linalg.Scale(1/length, row)
			linalg.Scale(1/length, mix)
			b.count, b.rows, b.mix = b.count+1, append(b.rows, row...), append(b.mix, mix...)
		}
	}
}

// measure sets G and D for a symmetric Z.
func (b *basis) measure(z []float64) {
	n, m := b.n, b.count
	b.product, b.inner = kernel.Resize(b.product, m*n), kernel.Resize(b.inner, m*m)
	kernel.Dgemm(false, false, m, n, n-1, 1, b.rows[1:], n, z[n:], n, 0, b.product, n)
	kernel.Dgemm(false, true, m, m, n-1, 1, b.product[1:], n, b.rows[1:], n, 0, b.inner, m)
}

// multiplier returns the B for which Z − AᵀB − BᵀA = TᵀZT + σAᵀA. It is valid until the next call.
func (b *basis) multiplier(z []float64, sigma float64) []float64 {
	n, m := b.n, b.count
	b.measure(z)
	for k := range m {
		b.inner[k*m+k] += sigma
	}
	kernel.Dgemm(false, false, m, n, m, -0.5, b.inner, m, b.rows, n, 1, b.product, n)
	return b.product
}

// project replaces Z by TᵀZT + σAᵀA.
func (b *basis) project(z []float64, sigma float64) {
	if n, m := b.n, b.count; m > 0 {
		multiplier := b.multiplier(z, sigma)
		kernel.Dgemm(true, false, n, n, m, -1, b.rows, n, multiplier, n, 1, z, n)
		kernel.Dgemm(true, false, n, n, m, -1, multiplier, n, b.rows, n, 1, z, n)
	}
}
