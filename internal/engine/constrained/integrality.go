package constrained

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A relaxation can miss a hidden row by a fraction r, for which it pays only P·r².
// A cut misses it by an integer, so r² ≥ r and r² ≥ −r. These are hypermetric
// inequalities, and a row's toll t is their multiplier: it turns the price of
// a miss into (P − |t|)·r² + t·r. The tolls stay fixed while a node is bounded.
const (
	maxToll = 0.75 // as a share of P
	// cheapTerms is a length of inequality that takes no time to check, in however small a component.
	cheapTerms = 256
)

// maxTerms is the most terms in the inequality of a row, which has one for each unit
// of a coefficient. A checker's work grows with their square, and that of all the
// rows is kept within the order³ of its factorisation.
func (r *relaxation) maxTerms() float64 {
	order, rows := float64(r.component.Order()), float64(len(r.component.Penalties))
	return min(max(order*math.Sqrt(order/rows), cheapTerms), evidence.MaxTerms)
}

// toll returns that of an equality, in units of weight.
func (r *relaxation) toll(s *slack) float64 {
	if r.parent == nil || len(r.parent.tolls) != len(r.component.Penalties) {
		return 0
	}
	terms := 1.0
	for _, a := range s.value {
		terms += math.Abs(a)
	}
	if t := float64(r.parent.tolls[s.row]); terms <= r.maxTerms() && math.Abs(t) < r.component.Penalties[s.row].Weight {
		return t
	}
	return 0
}

// subtractTolls takes Σ |t|·r² − t·r, times a factor, from a matrix. A slack is 2r.
func (r *relaxation) subtractTolls(d *dual, by float64) {
	factor := make([]float64, len(r.vertex))
	for k := range r.equalities {
		s := &r.equalities[k]
		if t := by * r.toll(s) / r.unit; t != 0 {
			clear(factor)
			for p, i := range s.index {
				factor[i] = math.Abs(t) / 4 * s.value[p]
			}
			d.subtract(s, factor[0]-t/2, factor)
		}
	}
}

// nextTolls returns the tolls that would hold the form's point on the rows, and about what they would gain.
// A step multiplies the miss by P, so that of a very large P must not be mere error.
func (r *relaxation) nextTolls() (tolls []float32, gain float64) {
	tolls = make([]float32, len(r.component.Penalties))
	v, rank := r.form.Settled(), r.form.Rank()
	miss := make([]float32, rank)
	for k := range r.equalities {
		s := &r.equalities[k]
		clear(miss)
		for p, i := range s.index {
			kernel.Axpy(float32(s.value[p]/2), v[int(i)*rank:][:rank], miss)
		}
		mean, square := float64(kernel.Dot(miss, v)), float64(kernel.Dot(miss, miss))
		t, weight := r.toll(s), r.component.Penalties[s.row].Weight
		sign := math.Copysign(1, mean)
		if t != 0 {
			sign = math.Copysign(1, t)
		}
		excess := sign*mean - square
		next := math.Abs(t) + 2*(weight-math.Abs(t))*excess
		if next < 0 {
			next = min(0, next+4*(weight-math.Abs(t))*square)
		}
		next = max(-maxToll*weight, min(next, maxToll*weight))
		tolls[s.row], gain = float32(sign*next), gain+excess*(next-math.Abs(t))/2
	}
	return tolls, gain
}

// WantsRestart implements factored.Extension.
func (r *relaxation) WantsRestart(gap float64) bool {
	if !r.mayRestart || r.isStated() {
		return false
	}
	_, gain := r.nextTolls()
	return gain > restartGain*gap
}

// addTolls states the tolls of the best bound as inequalities of its dual point.
func (r *relaxation) addTolls(record *evidence.Record) {
	record.Diagonal, record.Inequalities = slices.Clone(record.Diagonal), slices.Clip(record.Inequalities)
	for k := range r.equalities {
		s := &r.equalities[k]
		t := r.toll(s)
		if t == 0 {
			continue
		}
		q := evidence.Inequality{Multiplier: math.Abs(t) / 4}
		for p, i := range s.index {
			b := s.value[p]
			if i == 0 {
				b -= math.Copysign(1, t)
			}
			record.Diagonal[i] += q.Multiplier * b * b
			q.Terms = append(q.Terms, slices.Repeat([]int32{int32(math.Copysign(float64(i+1), b))}, int(math.Abs(b)))...)
		}
		record.Inequalities = append(record.Inequalities, q)
	}
}
