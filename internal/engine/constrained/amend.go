package constrained

import (
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/numeric/linalg"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Amend implements factored.Extension. The quadratic form is a sum of slacks,
// each times a linear factor. That of an equality is any, and that of a side is
// f₀ + Σ(|fᵢ| + fᵢsᵢ) with f₀ ≥ 0, which no cut makes negative. Nothing else about
// the factors matters to the bound's validity.
func (r *relaxation) Amend(z []float64, ld int, diagonal []float64) factored.Amendment {
	n, m := len(r.vertex), len(r.equalities)
	for i := range diagonal {
		diagonal[i] += (r.lifted[i] - r.rest[i*n+i]) / 4
	}
	sum := factored.Amendment{Terms: 2*(m+len(r.sides)+n) + 8}
	dual := dual{z, ld, make([]float64, n), &sum}
	if !r.isStated() {
		r.subtractTolls(&dual, 1)
		return sum
	}
	r.last = kernel.Resize(r.last, (m+len(r.sides))*n)
	clear(r.last)
	for k := range r.sides {
		if factor := r.last[(m+k)*n:][:n]; r.sideFactor(k, factor) {
			constant := factor[0]
			for _, f := range factor[1:] {
				constant += math.Abs(f)
			}
			dual.subtract(&r.sides[k], constant, factor)
		}
	}
	if r.basis.count == 0 {
		return sum
	}
	r.equalityFactors(z, ld, diagonal)
	dual.diagonal = diagonal // unlike the sides, the form knows nothing of these factors
	for k := range r.equalities {
		dual.subtract(&r.equalities[k], r.last[k*n], r.last[k*n:][:n])
	}
	return sum
}

// sideFactor adds up the products of a side, and reports whether there are any.
func (r *relaxation) sideFactor(k int, factor []float64) (used bool) {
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
func (r *relaxation) equalityFactors(z []float64, ld int, diagonal []float64) {
	n, m := len(r.vertex), len(r.equalities)
	r.z = kernel.Resize(r.z, n*n)
	for i, d := range diagonal {
		copy(r.z[i*n+i:][:n-i], z[i*ld+i:])
		r.z[i*n+i] = d
	}
	linalg.Mirror(n, r.z)
	// σ must outweigh what a later shift of the diagonal adds across the equalities.
	multiplier := r.basis.multiplier(r.z, float64(n)*r.scale)
	kernel.Dgemm(true, false, m, n, r.basis.count, 2, r.basis.mix, m, multiplier, n, 0, r.last, n)
}

// dual is Z above its diagonal, and an account of what is subtracted from it.
type dual struct {
	z        []float64
	ld       int
	diagonal []float64
	sum      *factored.Amendment
}

// subtract takes away a slack times a linear factor, whose entry 0 is replaced by constant.
func (d *dual) subtract(s *slack, constant float64, factor []float64) {
	size, trace, mass := math.Abs(constant), 0.0, 0.0
	for _, f := range factor[1:] {
		size += math.Abs(f)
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
		for j := 1; j < len(factor); j++ {
			if factor[j] != 0 {
				at(i, j, a*factor[j])
			}
		}
	}
	d.sum.Trace, d.sum.Mass = d.sum.Trace+trace, d.sum.Mass+mass
	if s.other != nil {
		d.sum.Terms += len(s.value)
	}
}

// Keep implements factored.Extension.
func (r *relaxation) Keep() {
	r.kept = true
	if r.isStated() {
		r.best = append(r.best[:0], r.last...)
	}
}

// products returns the factors of the best bound, in the units of a certificate.
func (r *relaxation) products() (list []evidence.Product) {
	n, factors := len(r.vertex), r.best
	for _, group := range [][]slack{r.equalities, r.sides} {
		for k := 0; k < len(group) && len(factors) > 0; k, factors = k+1, factors[n:] {
			p := evidence.Product{Row: group[k].row, Upper: group[k].upper}
			for i, f := range factors[:n] {
				if f != 0 {
					p.Index, p.Value = append(p.Index, int32(i)), append(p.Value, 2*r.unit*f)
				}
			}
			if len(p.Index) > 0 {
				list = append(list, p)
			}
		}
	}
	return list
}
