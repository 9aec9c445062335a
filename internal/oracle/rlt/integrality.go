package rlt

import (
	"math"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A relaxation can miss a hidden row by a fraction r, for which it pays only P·r².
// A cut misses it by an integer, so r² ≥ r and r² ≥ −r. These are hypermetric
// inequalities. With the integrality multiplier t they turn the price of a miss into
// (P − |t|)·r² + t·r. These multipliers stay fixed while a node is bounded.
const (
	maxShare = 0.75 // of P that t may take
	// cheapTerms is a length of inequality that takes no time to check, in however small a component.
	cheapTerms = 256
)

// maxTerms is the most terms in the inequality of a row, which has one for each unit
// of a coefficient. A checker's work grows with their square, and that of all the
// rows is kept within the order³ of its factorisation.
func (r *Relaxation) maxTerms() float64 {
	order, rows := float64(len(r.signs)), float64(len(r.Hidden))
	return min(max(order*math.Sqrt(order/rows), cheapTerms), evidence.MaxTerms)
}

// multiplier returns the t of an equality, in units of weight.
func (r *Relaxation) multiplier(s *slack) float64 {
	if len(r.parent.integrality) != len(r.Hidden) {
		return 0
	}
	terms := 1.0
	for _, a := range s.value {
		terms += math.Abs(a)
		if math.Abs(a) >= math.MaxInt16 {
			return 0
		}
	}
	if t := float64(r.parent.integrality[s.row]); terms <= r.maxTerms() && math.Abs(t) < r.Hidden[s.row].Weight {
		return t
	}
	return 0
}

// takeIntegrality lists the inequalities, and takes Σ |t|·r² − t·r from rest. With the slack
// 2r = aᵀs and b = a − sign(t)·e₀, a term of that is |t|/4·((bᵀs)² − 1).
func (r *Relaxation) takeIntegrality() {
	n := len(r.vertex)
	for k := range r.equalities {
		s := &r.equalities[k]
		t := r.multiplier(s)
		if t == 0 {
			continue
		}
		q := inequality.Long{B: make([]int16, n), Lambda: float32(math.Abs(t) / r.unit / 4)}
		for p, i := range s.index {
			q.B[i] = int16(s.value[p])
		}
		q.B[0] -= int16(math.Copysign(1, t))
		r.Integrality, r.constant = append(r.Integrality, q), r.constant-4*float64(q.Lambda)
		for _, i := range s.index {
			by := 4 * float64(q.Lambda) * float64(q.B[i])
			for _, j := range s.index {
				r.rest[int(i)*n+int(j)] -= by * float64(q.B[j])
			}
			r.constant += by * float64(q.B[i])
		}
	}
}

// nextIntegrality returns the multipliers that would hold the form's point on the rows, and about what they would gain.
// A step multiplies the miss by P, so that of a very large P must not be mere error.
func (r *Relaxation) nextIntegrality() (list []float32, gain float64) {
	list = make([]float32, len(r.Hidden))
	v, rank := r.form.Extrapolated(), r.form.Rank()
	miss := make([]float32, rank)
	for k := range r.equalities {
		s := &r.equalities[k]
		clear(miss)
		for p, i := range s.index {
			kernel.Axpy(float32(s.value[p]/2), v[int(i)*rank:][:rank], miss)
		}
		mean, square := float64(kernel.Dot(miss, v)), float64(kernel.Dot(miss, miss))
		t, weight := r.multiplier(s), r.Hidden[s.row].Weight
		sign := math.Copysign(1, mean)
		if t != 0 {
			sign = math.Copysign(1, t)
		}
		excess := sign*mean - square
		next := math.Abs(t) + 2*(weight-math.Abs(t))*excess
		if next < 0 {
			next = min(0, next+4*(weight-math.Abs(t))*square)
		}
		next = max(-maxShare*weight, min(next, maxShare*weight))
		list[s.row], gain = float32(sign*next), gain+excess*(next-math.Abs(t))/2
	}
	return list, gain
}

// Promise returns about what a new start, from Multipliers, would take off the bound.
func (r *Relaxation) Promise() float64 {
	if !r.started || r.isStated() {
		return 0
	}
	_, gain := r.nextIntegrality()
	return gain / r.unit
}
