package relax

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/factored"
	"github.com/maxcut/maxcut/internal/inequality"
)

// The constants of the factored form, for W divided by node.scale. They were
// tuned on generated graphs, where the time changes little with any one of them.
const (
	penalty      = 0.18  // ρ of a triangle
	firstBarrier = 0.004 // ν
	leastBarrier = 1e-6
	maxInherited = 10 // the largest multiplier taken from a warm start

	firstRank = 32
	maxRank   = 512
	spare     = 5 // the rank grows when factored.Outcome.Spare is under this

	roughOrder   = 300 // above it, the basic relaxation comes first
	openingSteps = 20  // before any inequality
	roundSteps   = 10

	added          = 5 // inequalities a round, for each index
	tries          = 8 // searches for larger ones, likewise
	violated       = 0.02
	triangleRounds = 5    // of a cold start, before the larger ones
	slackShare     = 0.05 // see provesIncumbent

	// A node gives up when the cutoff is more than so many rounds away at the recent gain.
	horizon       = 2.5
	rootHorizon   = 7.5
	rootGain      = 0.2 // in quarters of the scale
	leastRounds   = 1
	leastCold     = 8
	maxRounds     = 100
	maxRootRounds = 400
)

// tightening is one run of the factored form with inequalities.
type tightening struct {
	*workspace
	quarter   float64 // a quarter of the scale: one scaled multiplier
	outcome   factored.Outcome
	estimates []float64
	cold      bool   // no inequality was inherited
	cut       []int8 // the incumbent, as a cut of the node
}

// solveDense tightens the relaxation round by round, until it proves the cutoff
// or is no longer worth the work.
func (w *workspace) solveDense(ctx context.Context) {
	if w.query.Warm == nil && w.node.order > roughOrder {
		if w.solveRoughly(ctx); ctx.Err() != nil {
			return
		}
	}
	t := tightening{workspace: w, cut: make([]int8, w.node.order)}
	t.start(ctx)
	for round := 0; ; round++ {
		if round > 0 || t.cold {
			t.separate(ctx, round)
		}
		t.descend(ctx)
		t.observe(round, t.estimate(), func() { t.settle(1) })
		if t.isCutOff() || t.provesCutoff(ctx) {
			return
		}
		if ctx.Err() != nil || t.isSpent(round) {
			break
		}
		t.adapt()
	}
	if t.query.Cutoff == nil && ctx.Err() == nil {
		t.settle(3)
	} else {
		t.settle(2)
	}
}

func (t *tightening) start(ctx context.Context) {
	n, scale := t.node.order, t.node.scale()
	t.quarter = scale / 4
	t.inherit(min(firstRank, n), 16)
	matrix, ld := t.dense.Reset(n, t.point.rank), factored.RoundUp(n)
	for _, e := range t.node.edges {
		matrix[int(e.j)*ld+int(e.i)] = float32(e.weight / scale)
	}
	copy(t.dense.Vectors(), t.point.vectors)
	t.dense.Barrier = firstBarrier
	t.dense.SetPenalty(penalty)

	inherited := t.point.inequalities
	for c := range inherited {
		inherited[c].Lambda = float32(min(float64(inherited[c].Lambda)/t.quarter, maxInherited))
	}
	t.dense.Add(inherited)
	t.cold = len(inherited) == 0
	if t.cold {
		t.outcome = t.dense.Round(ctx, openingSteps)
	}
}

func (t *tightening) separate(ctx context.Context, round int) {
	n := t.node.order
	request := inequality.Request{Known: t.outcome.Active, Most: added * n, Violated: violated}
	if !t.cold || round >= triangleRounds {
		request.Tries = tries * n
	}
	x, ld := t.dense.Gram()
	t.dense.Add(t.separator.Separate(ctx, x, n, ld, request, &t.random))
}

// descend takes steps, updates the multipliers and records the point.
func (t *tightening) descend(ctx context.Context) {
	t.outcome = t.dense.Round(ctx, roundSteps)
	t.estimates = append(t.estimates, t.asCut(t.outcome.Penalised))

	p := &t.point
	p.rank, p.vectors = t.dense.Rank(), t.dense.Vectors()
	p.pull = setScaled(p.pull, -t.quarter, t.dense.Radial())
	p.inequalities = t.outcome.Active
	scaleMultipliers(p.inequalities, t.quarter)
}

// asCut turns a value of the scaled objective into the weight of a cut.
func (t *tightening) asCut(f float64) float64 { return t.node.constant - 2*t.quarter*f }

func (t *tightening) estimate() float64 { return t.estimates[len(t.estimates)-1] }

// gain returns the mean fall of the estimate over the last few rounds.
func (t *tightening) gain(rounds int) float64 {
	if rounds >= len(t.estimates) {
		return math.Inf(1)
	}
	return max(0, t.estimates[len(t.estimates)-1-rounds]-t.estimate()) / float64(rounds)
}

// barrierCost is about how far the barrier keeps the bound above the estimate.
func (t *tightening) barrierCost() float64 {
	return float64(t.dense.Barrier) * float64(t.dense.Rank()) * t.quarter
}

// provesCutoff tries for a certificate, if the relaxation looks low enough.
func (t *tightening) provesCutoff(ctx context.Context) bool {
	cutoff := t.cutoff()
	if !(t.asCut(t.outcome.Lagrangian) < cutoff) || ctx.Err() != nil {
		return false
	}
	if t.provesIncumbent(cutoff) {
		return true
	}
	t.prover.loadDense(t.point.inequalities)
	t.polisher.Start(&t.dense)
	for range 4 {
		t.prover.guess = setScaled(t.prover.guess, -t.quarter, t.polisher.Sweep(2))
		if !(t.prover.room(cutoff) > 0) || ctx.Err() != nil {
			break
		}
		if t.prover.meet(cutoff) {
			return true
		}
	}
	return false
}

// provesIncumbent tries the dual point that is complementary to the incumbent.
// That has a chance only if the multipliers are nearly all on inequalities tight there.
func (t *tightening) provesIncumbent(cutoff float64) bool {
	if !t.node.restrict(t.cut, t.query.Incumbent) {
		return false
	}
	var all, slack float32
	for c := range t.point.inequalities {
		q := &t.point.inequalities[c]
		if all += q.Lambda; !q.TightAt(t.cut) {
			slack += q.Lambda
		}
	}
	if slack > slackShare*all {
		return false
	}
	t.tight = slices.DeleteFunc(append(t.tight[:0], t.point.inequalities...), func(q inequality.Inequality) bool {
		return !q.TightAt(t.cut)
	})
	t.prover.loadDense(t.tight)
	t.prover.guessFromCut(t.cut)
	return t.prover.meet(cutoff)
}

// settle certifies what it can, with more care the more bisections it is given.
func (t *tightening) settle(bisections int) {
	t.prover.loadDense(t.point.inequalities)
	t.polisher.Start(&t.dense)
	t.prover.guess = setScaled(t.prover.guess, -t.quarter, t.polisher.Sweep(2+2*bisections*bisections))
	t.prover.settle(1e-3*t.quarter, bisections)
}

// isSpent reports whether to stop: the cutoff is too far off for the recent
// gain, so that branching is cheaper, or the tolerance is met.
func (t *tightening) isSpent(round int) bool {
	least, most, patience := leastRounds, maxRounds, horizon
	if t.cold {
		least = leastCold
	}
	if !t.node.anchored {
		most, patience = maxRootRounds, rootHorizon
	}
	if round == 1 {
		patience *= 1.5 // one round says less about the gain than two
	}
	allowance := t.allowance(t.estimate())
	converged := 5*t.gain(5) < allowance && (t.barrierCost() < allowance || t.dense.Barrier <= leastBarrier)
	tooFar := !math.IsInf(t.cutoff(), -1) && t.estimate()-t.cutoff() > patience*t.gain(max(1, min(round, 2)))
	if !t.node.anchored && t.gain(2) > rootGain*t.quarter {
		tooFar = false // the bound is falling faster than branching would lower it
	}
	return round >= most || round >= least && (converged || tooFar)
}

// adapt lowers the barrier when nothing else is in the way, adds rank when
// little is spare, and leaves saddles.
func (t *tightening) adapt() {
	under, wanted := t.cutoff()-t.estimate(), float64(spare)
	if under > 0 {
		wanted *= 1.5
	}
	stalled := math.IsInf(under, -1) && 5*t.gain(5) < t.barrierCost() && t.barrierCost() > t.allowance(t.estimate())/2
	if under > 0 && under < t.barrierCost() || stalled {
		t.dense.Barrier = max(0.7*t.dense.Barrier, leastBarrier)
	}
	if t.outcome.Spare < wanted && t.dense.Rank() < min(t.node.order, maxRank) {
		t.dense.Widen(&t.random)
	} else if t.outcome.Stuck {
		t.dense.Shake(&t.random)
	}
}
