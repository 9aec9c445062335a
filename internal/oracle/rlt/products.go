package rlt

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// A Sum describes the RLT terms that were subtracted from Z. Their trace and each
// entry are sums of at most Terms numbers, which add up to Mass in magnitude.
type Sum struct {
	Products    []evidence.Product // in units of weight
	Trace, Mass float64
	Terms       int
}

// Subtract takes Z above its diagonal, and a diagonal that suits the form's matrix. It
// subtracts RLT terms from Z, and makes the diagonal suit the result.
//
// A term is a slack times a linear factor. That of an equality is any, and that of a side is
// f₀ + Σ(|fᵢ| + fᵢsᵢ) with f₀ ≥ 0, which no cut makes negative. Nothing else about
// the factors matters to the bound's validity.
func (r *Relaxation) Subtract(z []float64, ld int, diagonal []float64) Sum {
	n := len(r.vertex)
	for i := range diagonal {
		diagonal[i] += (r.lifted[i] - r.rest[i*n+i]) / 4
	}
	if !r.isStated() {
		return Sum{}
	}
	sum := r.SideTerms(func(i, j int32, x float64) {
		if i != j {
			z[int(i)*ld+int(j)] += x
		}
	})
	if r.basis.count == 0 {
		return sum
	}
	r.equalityFactors(z, ld, diagonal)
	for k := range r.equalities {
		var p evidence.Product
		for i, f := range r.factors[k*n:][:n] {
			if f != 0 {
				p.Index, p.Value = append(p.Index, int32(i)), append(p.Value, f)
			}
		}
		r.subtract(&sum, &r.equalities[k], p, func(i, j int32, x float64) {
			if i == j { // unlike the sides, the form knows nothing of these factors
				diagonal[i] += x
			} else {
				z[int(i)*ld+int(j)] += x
			}
		})
	}
	return sum
}

// SideTerms subtracts the RLT terms of the sides, by calls that add x to entry (i, j) of Z, with i ≤ j.
func (r *Relaxation) SideTerms(add func(i, j int32, x float64)) Sum {
	sum := Sum{Terms: 2*(len(r.equalities)+len(r.sides)+len(r.vertex)) + 8}
	r.factors = buffer.Zeros(r.factors, len(r.vertex))
	for k := range r.sides {
		r.subtract(&sum, &r.sides[k], r.sideFactor(k, r.factors), add)
	}
	return sum
}

// sideFactor adds up the products of a side. factor is all zeros before and after.
func (r *Relaxation) sideFactor(k int, factor []float64) (p evidence.Product) {
	by := r.scale / 2 / r.sides[k].length()
	for _, q := range r.held[k].Products {
		lambda, i := by*float64(q.Lambda), q.Term.Index()
		if !(lambda > 0 && lambda < math.MaxFloat32) {
			continue
		}
		p.Index = append(p.Index, 0, int32(i))
		if i == 0 {
			factor[0] += 2 * lambda
			continue
		}
		if float64(q.Term.Sign())*factor[i] < 0 { // opposite products add up to a constant
			factor[0] += 2 * min(lambda, math.Abs(factor[i]))
		}
		factor[i] += float64(q.Term.Sign()) * lambda
	}
	slices.Sort(p.Index)
	p.Index = slices.Compact(p.Index)
	for _, i := range p.Index {
		p.Value, factor[i] = append(p.Value, factor[i]), 0
	}
	if len(p.Value) > 0 && r.isEquality(&r.sides[k]) { // whose factor has no constant but that at 0
		p.Value[0] = floats.Norm(p.Value, 1)
	}
	return p
}

// equalityFactors finds the factors after which Z is definite if it is so on the
// vectors that obey the equalities.
func (r *Relaxation) equalityFactors(z []float64, ld int, diagonal []float64) {
	n, m := len(r.vertex), len(r.equalities)
	r.z, r.factors = kernel.Resize(r.z, n*n), buffer.Zeros(r.factors, m*n)
	for i, d := range diagonal {
		copy(r.z[i*n+i:][:n-i], z[i*ld+i:])
		r.z[i*n+i] = d
	}
	linalg.Mirror(n, r.z)
	// σ must outweigh what a later shift of the diagonal adds across the equalities.
	multiplier := r.basis.multiplier(r.z, float64(n)*r.scale)
	kernel.Dgemm(true, false, m, n, r.basis.count, 2, r.basis.mix, m, multiplier, n, 0, r.factors, n)
}

// subtract takes away a slack times the factor of p, which is in the oracle's units and comes to belong to the sum.
func (r *Relaxation) subtract(sum *Sum, s *slack, p evidence.Product, add func(i, j int32, x float64)) {
	if len(p.Index) == 0 {
		return
	}
	var trace, mass float64
	size := floats.Norm(p.Value, 1)
	for t, a := range s.value {
		mass += math.Abs(a) * 2 * size
		for k, j := range p.Index {
			i, x := s.index[t], a*p.Value[k]
			if j == 0 && !r.isEquality(s) {
				x = a * size
			}
			if s.other != nil {
				j = s.other[t]
			}
			if i == j {
				trace += x
			} else {
				x /= 2
			}
			add(min(i, j), max(i, j), -x)
		}
	}
	floats.Scale(2*r.unit, p.Value)
	p.Row, p.Upper = s.row, s.upper
	sum.Products, sum.Trace, sum.Mass = append(sum.Products, p), sum.Trace+trace, sum.Mass+mass
	if s.other != nil {
		sum.Terms += len(s.value)
	}
}
