package oracle

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/team"
)

// certificate is a bound and the dual point behind it. Without a diagonal it is
// the node's trivial bound. Its slices never change.
type certificate struct {
	exponent     int // of the oracle's units
	bound        float64
	diagonal     []float64
	inequalities []inequality.Inequality
	long         []inequality.Long
	products     []evidence.Product // in units of weight
}

// prover is the only source of bounds. For multipliers λ ≥ 0 and any y, let
//
//	Z = W/4 + Diag(y) − Σ λbbᵀ.
//
// A cut x weighs constant + Σy − Σλ(bᵀx)² − xᵀZx, and (bᵀx)² ≥ 1. So if Z ⪰ 0,
// none weighs more than constant + Σy − Σλ.
//
// A method loads the multipliers, guesses the diagonal of Z, and lets the prover
// look for an even shift of it that passes a Cholesky factorisation.
type prover struct {
	node *node
	team *team.Team
	best certificate

	guess        []float64 // the diagonal of Z before the shift
	inequalities []inequality.Inequality
	long         []inequality.Long
	products     []evidence.Product
	kept         []inequality.Inequality // a lasting copy of the inequalities, once one is needed
	lift         []float64               // the diagonal of Σ λbbᵀ
	base         float64                 // the bound when the diagonal of Z is zero
	mass         float64                 // Σ λk², over inequalities of k terms
	terms        int                     // further numbers that were added to an entry of Z
	partial      float64                 // terms times mass, of sums that were formed by themselves
	definite     definiteTest
	cost         float64 // of one test, in floating-point operations
	tests        int
	isDense      bool // Z is in upper

	shift         float64 // the last that search found, where its next search starts
	trial         []float64
	upper, factor []float64 // Z above its diagonal, and room for its factor
	ld            int
	sparse        sparseDual
}

// definiteTest factors Z with the given diagonal. It may report false when ctx has ended.
type definiteTest func(ctx context.Context, diagonal []float64) bool

func (p *prover) reset(nd *node, t *team.Team) {
	p.node, p.team, p.best, p.shift, p.definite = nd, t, certificate{exponent: nd.oracle.exponent, bound: nd.trivial}, 0, nil
	p.tests, p.isDense = 0, false
	p.guess, p.lift, p.trial = buffer.Resize(p.guess, nd.order), buffer.Resize(p.lift, nd.order), buffer.Resize(p.trial, nd.order)
}

// loadBasic takes no inequalities, and a test of W/4 plus a diagonal.
func (p *prover) loadBasic(definite definiteTest, cost float64) {
	p.cost, p.terms, p.partial, p.isDense = cost, 0, 0, false
	p.inequalities, p.kept, p.base, p.mass, p.definite = nil, nil, p.node.constant, 0, definite
	p.long, p.products = nil, nil
	clear(p.lift)
}

// loadList takes inequalities, which must not change while they are loaded.
func (p *prover) loadList(list []inequality.Inequality, definite definiteTest, cost float64) {
	p.loadBasic(definite, cost)
	p.inequalities = list
	if slices.ContainsFunc(list, unusable) {
		p.inequalities = slices.DeleteFunc(slices.Clone(list), unusable)
	}
}

// loadDense forms Z off its diagonal.
func (p *prover) loadDense(list []inequality.Inequality) {
	n := p.node.order
	p.loadList(list, p.denseDefinite, denseCost(n))
	p.ld, p.isDense = kernel.CholeskyStride(n), true
	p.upper, p.factor = kernel.Resize(p.upper, n*p.ld), kernel.Resize(p.factor, n*p.ld)
	z, ld := p.upper, p.ld
	clear(z)
	var sum float64
	for c := range p.inequalities {
		q := &p.inequalities[c]
		lambda, terms := float64(q.Lambda), q.Terms()
		signed := [2]float64{lambda, -lambda}
		for a, s := range terms {
			row := z[s.Index()*ld:]
			p.lift[s.Index()] += lambda
			for _, t := range terms[:a] {
				row[t.Index()] -= signed[(s^t)&1]
			}
		}
		sum += lambda
		p.mass += lambda * float64(len(terms)*len(terms))
	}
	for i := range n {
		p.lift[i] -= 2 * z[i*ld+i] // pairs of terms with one index
		z[i*ld+i] = 0
		sum -= p.lift[i]
		for j, below := range z[i*ld:][:i] {
			z[j*ld+i] += below
		}
	}
	// The weights come last. They may be far larger, and are then rounded only once.
	for _, e := range p.node.edges {
		z[int(e.i)*ld+int(e.j)] += e.weight / 4
	}
	p.base, p.partial = p.base-sum, 4*float64(len(p.inequalities))*3*p.mass
}

// addLong adds long inequalities to what loadDense has formed.
func (p *prover) addLong(list []inequality.Long) {
	for _, q := range list {
		if !usable(q.Lambda) {
			continue
		}
		lambda, b, size := float64(q.Lambda), setScaled(p.trial, 1, q.B), float64(q.Size())
		for i, c := range b {
			if c != 0 {
				p.lift[i] += lambda * c * c
				kernel.Axpy(-lambda*c, b[i+1:], p.upper[i*p.ld+i+1:])
			}
		}
		p.base += lambda * (kernel.Dot(b, b) - 1)
		p.long, p.mass, p.terms = append(p.long, q), p.mass+lambda*size*size, p.terms+4
	}
}

// account takes note of RLT terms that have been subtracted from Z.
func (p *prover) account(s rlt.Sum) {
	p.base, p.mass, p.terms, p.products = p.base+s.Trace, p.mass+s.Mass, p.terms+s.Terms, s.Products
}

func denseCost(n int) float64 { return float64(n) * float64(n) * float64(n) / 3 }

func usable(lambda float32) bool { return lambda > 0 && lambda <= math.MaxFloat32 }

func unusable(q inequality.Inequality) bool { return !usable(q.Lambda) }

func (p *prover) denseDefinite(ctx context.Context, diagonal []float64) bool {
	copy(p.factor, p.upper)
	for i, d := range diagonal {
		p.factor[i*p.ld+i] = d
	}
	return kernel.CholeskyShared(ctx, p.team, len(diagonal), p.factor, p.ld)
}

// guessFromCut takes the diagonal with Zx = 0. If the loaded inequalities are
// tight at x, that would bound the node by the weight of x.
func (p *prover) guessFromCut(x []int8) {
	signs := setScaled(p.trial, 1, x)
	clear(p.guess)
	for i := range signs {
		p.guess[i] += kernel.DotAxpy64(p.upper[i*p.ld+i:][:len(x)-i], signs[i:], signs[i], p.guess[i:])
		p.guess[i] *= -signs[i]
	}
}

// guessFromVectors is factored.Form.Polish in float64, for the dense Z. It takes
// sweeps of coordinate descent on ⟨Z, UUᵀ⟩, and then the diagonal with ZU = 0.
func (p *prover) guessFromVectors(ctx context.Context, vectors []float32, sweeps int) {
	n := len(p.guess)
	u, rank := setScaled[float64](nil, 1, vectors), len(vectors)/n
	g := make([]float64, rank)
	for k := 0; k < sweeps*n && ctx.Err() == nil; k++ {
		i := k % n
		clear(g)
		for j := range n {
			kernel.Axpy(p.upper[min(i, j)*p.ld+max(i, j)], u[j*rank:][:rank], g)
		}
		p.guess[i] = math.Sqrt(kernel.Dot(g, g))
		if p.guess[i] > 0 {
			setScaled(u[i*rank:][:rank], -1/p.guess[i], g)
		}
	}
}

// price sets the trial diagonal, and returns the bound that it would prove and
// the margin in it for rounding errors.
//
// With u = 2⁻⁵³: a factorisation that succeeds is exact for a matrix that differs
// by at most (n+2)·u·|Uᵀ||U|, which moves xᵀZx by at most n(n+2)·u·trace Z, to
// first order (Rump, Verification of positive definiteness, 2006). Each entry of
// Z, and the bound, is a sum of fewer than "terms" numbers, and the magnitudes of
// all of them add up to less than "mass". Some of those numbers are sums in turn,
// which "partial" covers. The margin is four times both errors.
// Its last term is far more than underflow can add.
func (p *prover) price(shift float64) (bound, margin float64) {
	var sum, trace float64
	for i, d := range p.guess {
		p.trial[i] = d + shift
		sum += p.trial[i]
		trace += math.Abs(p.trial[i])
	}
	n := float64(len(p.guess))
	terms := float64(len(p.node.signs)+p.terms) + n + 8
	mass := 2*p.node.mass + 3*p.mass + trace
	margin = 0x1p-51 * (n*(n+2)*trace + terms*mass + p.partial + math.Abs(p.base) + 0x1p-200)
	return p.base + sum + 2*margin, margin
}

// try tests one shift, and keeps its bound if that is the best so far.
func (p *prover) try(ctx context.Context, shift float64) bool {
	bound, margin := p.price(shift)
	p.tests++
	if math.IsNaN(bound) || ctx.Err() != nil || !p.definite(ctx, p.trial) {
		return false
	}
	if bound < p.best.bound {
		p.best = p.certificate(bound, margin)
	}
	return true
}

// certificate returns that of the trial diagonal. Half the allowance goes into y, so
// that Z stays definite for whoever checks it with other rounding errors.
func (p *prover) certificate(bound, margin float64) certificate {
	y := make([]float64, len(p.trial))
	for i := range y {
		y[i] = p.trial[i] + p.lift[i] + margin/float64(len(y))
	}
	if p.kept == nil {
		p.kept = slices.Clone(p.inequalities)
	}
	return certificate{p.best.exponent, bound, y, p.kept, p.long, p.products}
}

// room returns the shift that would bring the bound to just under a level.
func (p *prover) room(level float64) float64 {
	bound, _ := p.price(0)
	return 0.999 * (min(level, p.best.bound) - bound) / float64(len(p.guess))
}

// meet reports whether it could certify a bound below the level.
func (p *prover) meet(ctx context.Context, level float64) bool {
	if shift := p.room(level); shift > 0 && p.best.bound >= level {
		p.try(ctx, shift)
	}
	return p.best.bound < level
}

// search certifies whatever bound it can. It looks for the least shift that
// passes, from a first one, in steps of a factor of 4 and then by bisection.
func (p *prover) search(ctx context.Context, first float64, bisections int) {
	limit := p.room(math.Inf(1))
	if !(limit > 0) {
		return
	}
	if p.shift > 0 {
		first = p.shift
	}
	_, margin := p.price(0)
	floor := margin / float64(len(p.guess))
	high := min(max(first, floor), limit)
	if p.try(ctx, high) {
		for tries := 0; tries < 3*bisections && high > floor && p.try(ctx, high/4); tries++ {
			high /= 4
		}
	} else {
		for passed := false; !passed; passed = p.try(ctx, high) {
			if high == limit || ctx.Err() != nil {
				return
			}
			high = min(4*high, limit)
		}
	}
	for step := 2.0; bisections > 0; step, bisections = math.Sqrt(step), bisections-1 {
		if p.try(ctx, high/step) {
			high /= step
		}
	}
	p.shift = high
}
