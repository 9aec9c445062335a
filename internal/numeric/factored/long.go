package factored

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	longViolated  = 0.3 // the least excess that pays for a long inequality
	cliquePenalty = 12  // over the number of terms, in penalties of a triangle
	cliqueTerms   = 4   // that a search may try, for each index
	leastWorth    = 0.2 // the least sum of the mean weights of cliques that pays for any
	nullVectors   = 2   // that a search rounds
	nullSteps     = 4   // of the power method, for each
)

// long is an inequality of any length under penalty.
type long struct {
	inequality.Long
	b       []float32
	support []int32
	weight  float32 // the mean one within the clique
	rho, mu float32
}

// AddLong puts new inequalities under penalty, up to one for each index. A heavy
// clique needs a multiplier as large as its mean weight, so its penalty is at least what that lacks.
func (d *Dense) AddLong(list []inequality.Long) {
	for _, q := range list {
		if len(d.long) >= d.n || slices.ContainsFunc(d.long, func(l long) bool { return slices.Equal(l.B, q.B) }) {
			continue
		}
		l := long{Long: q, b: make([]float32, d.n)}
		for i, c := range q.B {
			l.b[i] = float32(c)
			if c != 0 {
				l.support = append(l.support, int32(i))
			}
		}
		k := float32(len(l.support))
		l.weight = 2 * l.below(d.w, d.ld) / (k*k - k + 1)
		l.rho = max(cliquePenalty*d.rho/k, l.weight-l.Lambda)
		d.long = append(d.long, l)
	}
}

// below returns the sum of bᵢbⱼAᵢⱼ over j < i.
func (l *long) below(a []float32, ld int) (sum float32) {
	for _, i := range l.support {
		sum += l.b[i] * kernel.Dot(l.b[:i], a[int(i)*ld:])
	}
	return sum
}

// applyLong returns the penalty of the long inequalities, and adds its gradient to the lower triangle of M.
func (d *Dense) applyLong() (penalty float64) {
	for c := range d.long {
		l := &d.long[c]
		l.mu = max(0, l.Lambda+l.rho*((1-kernel.Dot(l.b, l.b))/2-l.below(d.x, d.ld)))
		penalty += float64((l.mu - l.Lambda) * (l.mu + l.Lambda) / (2 * l.rho))
		if l.mu > 0 {
			for _, i := range l.support {
				kernel.Axpy(-l.mu*l.b[i], l.b[:i], d.m[int(i)*d.ld:])
			}
		}
	}
	return penalty
}

// updateLong is pool.update for the long inequalities.
func (d *Dense) updateLong(out *Outcome) {
	d.long = slices.DeleteFunc(d.long, func(l long) bool { return !(l.mu > 0) })
	for c := range d.long {
		l := &d.long[c]
		out.Lagrangian += float64(l.mu * (l.mu - l.Lambda) / l.rho)
		l.Lambda = l.mu
		out.Long = append(out.Long, l.Long)
	}
}

// SeparateLong adds violated inequalities from cliques of W and from small
// eigenvectors of X, and returns their number. It must follow a round.
func (d *Dense) SeparateLong(ctx context.Context, random *rand.PCG) int {
	if !d.current {
		d.multiply(d.v)
	}
	n, ld := d.n, d.ld
	d.symmetric = kernel.Resize(d.symmetric, ld*ld)
	copy(d.symmetric, d.w)
	kernel.Mirror((n+7)&^7, d.symmetric, ld)
	kernel.Mirror((n+7)&^7, d.x, ld)
	d.cliques.Reset(d.symmetric, d.x, n, ld, longViolated)
	terms := 0
	for k, i := range d.leastCovered(random) {
		terms += d.cliques.Grow(i, random)
		if terms > cliqueTerms*n || k%8 == 0 && ctx.Err() != nil {
			break
		}
	}
	for range nullVectors {
		d.cliques.Round(d.nullVector(random))
	}
	known, worth := len(d.long), float32(0)
	d.AddLong(d.cliques.Found)
	for _, l := range d.long[known:] {
		worth += l.weight
	}
	if known == 0 && worth < leastWorth {
		d.long = nil
	}
	return len(d.long) - known
}

// leastCovered lists the indices in random order, but those in few long inequalities
// first. A clique that has been missed so far is most likely to hold them.
func (d *Dense) leastCovered(random *rand.PCG) []int {
	order, cover := rand.New(random).Perm(d.n), make([]int, d.n)
	for _, l := range d.long {
		for _, i := range l.support {
			cover[i]++
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cover[i] - cover[j] })
	return order
}

// nullVector returns a vector that X nearly annihilates and that W weighs much. It
// takes steps of the power method with W and δ(X + δI)⁻¹ = I − V(VᵀV + δI)⁻¹Vᵀ.
func (d *Dense) nullVector(random *rand.PCG) []float32 {
	n, rank, ld := d.n, d.rank, d.ld
	b, next, u := make([]float32, ld), make([]float32, ld), make([]float32, 2*rank)
	Noise(b[:n], 1, random)
	for range nullSteps {
		kernel.Gemm(1, ld, n, 1, b, 0, 1, d.symmetric, ld, false, next, ld)
		kernel.Gemm(1, rank, n, 1, next, 0, 1, d.v, rank, false, u, rank)
		kernel.Gemm(1, rank, rank, 1, u, 0, 1, d.inverse, rank, false, u[rank:], rank)
		kernel.Gemm(1, ld, rank, 1, u[rank:], 0, 1, d.transposed, ld, true, next, ld)
		b, next = next, b
	}
	return b
}
