package relax

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

// extendedTuning takes longer rounds than the dense form, as the rows make the descent harder.
var extendedTuning = tuning{
	penalty: 0.22, barrier: 0.005, violated: 0.02, firstRank: 32, spare: 5, provingSpare: 7.5,
	steps: 12, added: 4, tries: 8, sweeps: 4, horizon: 2.5, caution: 0,
}

// startExtended inherits a point, and takes the form and the scale from the extension.
func (t *tightening) startExtended(ctx context.Context) {
	n, prover := t.node.order, &t.prover
	t.tuning, prover.cost = extendedTuning, denseCost(n)
	prover.factor = kernel.Resize(prover.factor, n*n)
	w := prover.factor
	clear(w)
	for _, e := range t.node.edges {
		w[int(e.i)*n+int(e.j)], w[int(e.j)*n+int(e.i)] = e.weight, e.weight
	}
	t.quarter = t.extension.Start(ctx, n, w, t.oracle.exponent) / 4
	t.inherit(min(t.firstRank, n), 16)
	t.form = t.extension.Form(t.point.rank)

	// An amendment depends on the diagonal, so Z is formed only when that is known.
	var loaded []inequality.Inequality
	t.load = func(list []inequality.Inequality) { loaded = list }
	extension, implied := t.extension, func(ctx context.Context, cutoff float64) factored.Implication {
		signs, why := prover.implied(ctx, math.Ldexp(cutoff, -t.oracle.exponent))
		dual := why.dual(t.oracle.exponent)
		found := factored.Implication{Signs: signs, Diagonal: dual.Diagonal}
		for _, q := range dual.Inequalities {
			found.Multipliers, found.Terms = append(found.Multipliers, q.Multiplier), append(found.Terms, q.Terms)
		}
		return found
	}
	t.amend = func() {
		prover.loadDense(loaded)
		a := t.extension.Amend(prover.upper, prover.ld, prover.guess)
		prover.base, prover.mass, prover.terms, prover.keep = prover.base+a.Trace, prover.mass+a.Mass, a.Terms, t.extension.Keep
		extension.Implies(implied)
	}
	t.guessFromCut = func(x []int8) {
		t.polish(t.finishing(ctx), 2, true)
		prover.guessFromCut(x)
	}
}

// The most rounds that may end under the cutoff without a proof.
const maxNear, maxRootNear = 4, 20

// extendedRules are the rules under constraints.
type extendedRules struct {
	*tightening
	near int // rounds that ended under the cutoff, without a proof
}

// isSpent also gives up on a bound that tends to the cutoff. The node is then likely to hold
// an optimum, and fixing from the dual shrinks it sooner than more digits would close it.
func (r *extendedRules) isSpent(round int) bool {
	if r.estimate() < r.cutoff() {
		r.near++
	} else if round%4 == 3 && r.extension.WantsRestart(math.Ldexp(r.estimate()-r.cutoff(), r.oracle.exponent)) {
		return true
	}
	return r.near > maxNear && !r.isRoot() || r.near > maxRootNear || r.tightening.isSpent(round)
}
