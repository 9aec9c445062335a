package rlt

import (
	"math"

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
	n, m := len(r.vertex), len(r.equalities)
	for i := range diagonal {
		diagonal[i] += (r.lifted[i] - r.rest[i*n+i]) / 4
	}
	if !r.isStated() {
		return Sum{}
	}
	d := dual{Sum: Sum{Terms: 2*(m+len(r.sides)+n) + 8}, z: z, ld: ld, diagonal: make([]float64, n), unit: r.unit}
	for k := range r.sides {
		r.factors = buffer.Zeros(r.factors, n)
		if r.sideFactor(k, r.factors) {
			d.subtract(&r.sides[k], r.factors, true)
		}
	}
	if r.basis.count > 0 {
		r.equalityFactors(z, ld, diagonal)
		d.diagonal = diagonal // unlike the sides, the form knows nothing of these factors
		for k := range r.equalities {
			d.subtract(&r.equalities[k], r.factors[k*n:][:n], false)
		}
	}
	return d.Sum
}

// sideFactor adds up the products of a side, and reports whether there are any.
func (r *Relaxation) sideFactor(k int, factor []float64) (used bool) {
	by := r.scale / 2 / r.sides[k].length()
	for _, q := range r.form.Sides[k].Products {
		lambda, i := by*float64(q.Lambda), q.Term.Index()
		if !(lambda > 0 && lambda < math.MaxFloat32) {
			continue
		}
		used = true
		if i == 0 {
			factor[0] += 2 * lambda
			continue
		}
		if float64(q.Term.Sign())*factor[i] < 0 { // opposite products add up to a constant
			factor[0] += 2 * min(lambda, math.Abs(factor[i]))
		}
		factor[i] += float64(q.Term.Sign()) * lambda
	}
	return used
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

// dual is Z above its diagonal, and an account of what is subtracted from it.
type dual struct {
	Sum
	z        []float64
	ld       int
	diagonal []float64
	unit     float64
}

// subtract takes away a slack times a linear factor.
func (d *dual) subtract(s *slack, factor []float64, isSide bool) {
	product, constant := evidence.Product{Row: s.row, Upper: s.upper}, factor[0]
	var size, trace, mass float64
	for i, f := range factor {
		if f != 0 {
			product.Index, product.Value = append(product.Index, int32(i)), append(product.Value, 2*d.unit*f)
			size += math.Abs(f)
		}
	}
	if len(product.Index) == 0 {
		return
	}
	if isSide {
		constant, size = size, 2*size
	}
	at := func(i, j int, x float64) {
		if i == j {
			d.diagonal[i] -= x
			trace += x
		} else {
			d.z[min(i, j)*d.ld+max(i, j)] -= x / 2
		}
	}
	for p, a := range s.value {
		i := int(s.index[p])
		mass += math.Abs(a) * size
		if s.other != nil {
			at(i, int(s.other[p]), a*constant)
			continue
		}
		at(i, 0, a*constant)
		for _, j := range product.Index {
			if j > 0 {
				at(i, int(j), a*factor[j])
			}
		}
	}
	d.Products, d.Trace, d.Mass = append(d.Products, product), d.Trace+trace, d.Mass+mass
	if s.other != nil {
		d.Terms += len(s.value)
	}
}
