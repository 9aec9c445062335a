package oracle

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
)

// The constants of the low-rank form, for W divided by node.scale. Several were
// first chosen on g05_100.0 and five graphs like it, and all were then tuned on
// generated graphs, where the time changes little with any one of them.
const (
	leastBarrier = 1e-6
	maxInherited = 10 // the largest multiplier taken from a warm start

	maxRank = 512

	smallOrder   = 300 // above it, the basic relaxation comes first
	openingSteps = 20  // before any inequality

	slackShare       = 0.05 // of the multipliers, above which the incumbent's dual point is not worth a try
	far              = 10   // costs of the barrier above the cutoff, where a node's bound will stand for long
	lastReduction    = 3    // divides the penalty in each of the last rounds of such a node
	provingTries     = 4    // polishes and factorisations in a round, at most
	exactSweeps      = 4    // in float64, which reach its precision if W has a low rank
	firstShift       = 1e-3 // of the diagonal of Z, in quarters of the scale
	convexShift      = 1e-6 // of the scale: more than the negative eigenvalues that printing with nine digits leaves
	barrierReduction = 0.7  // a faster one slows the steps
	gainRounds       = 5    // over which the gain is compared with the tolerance
	firstPatience    = 1.5  // times the horizon, as one round says less about the gain than two

	// A node is tailing off when the cutoff is more than its horizon away, in rounds at the recent gain.
	rootHorizon   = 7.5
	rootGain      = 0.2 // in quarters of the scale
	leastRounds   = 1
	leastCold     = 8
	maxRounds     = 100
	maxRootRounds = 400
)

// tuning holds the constants in which the forms differ. Zero is no default for any
// of them, so the linter exhaustruct refuses a literal that leaves one out.
type tuning struct {
	penalty   float32 // ρ of a triangle, at first
	barrier   float32 // ν, at first
	firstRank int
	// The rank grows when factored.Outcome.Spare is under the first, or under
	// the second if the estimate is below the cutoff or there is none.
	spare, provingSpare float64
	steps               int     // of a round
	added               int     // inequalities a round, for each index
	tries               int     // searches for larger ones, likewise
	sweeps              int     // of polishing, for the least careful bound
	violated            float32 // the least excess of a new inequality
	horizon             float64 // of a node below the root, in rounds
	// caution, from 0 to 1, is what the certification gap is taken to be, in costs of the barrier.
	// That gap is how far the provable bound stays above the estimate.
	caution float64
}

// rules decide, after each round, how a form goes on. The methods of tightening
// are the common ones, which each form refines.
type rules interface {
	// wantsInequalities reports whether to start a round by separating.
	wantsInequalities(round int) bool
	// provesCutoff tries for a certificate, if one looks near.
	provesCutoff(context.Context) bool
	// isSpent reports whether to stop.
	isSpent(round int) bool
	// adapt sets the barrier, the penalty and the rank of the next round.
	adapt()
}

// tightening is one run of the low-rank form with inequalities.
type tightening struct {
	*Workspace
	tuning
	form       factored.Form
	separators []separator
	// loadShort gives the prover a list of inequalities, in the form's kind of matrix.
	loadShort    func([]inequality.Inequality)
	guessFromCut func(x []int8)
	// The inequalities of the next Z, and whether the prover has them.
	short  []inequality.Inequality
	long   []inequality.Long
	loaded bool

	round     int
	quarter   float64 // a quarter of the scale: one scaled multiplier
	outcome   factored.Outcome
	estimates []float64
	cold      bool   // no inequality was inherited
	cut       []int8 // the incumbent, as a cut of the node

	// For long inequalities, which only the dense form takes.
	longRounds int // the rounds before this one look for some
	leastScale float64
}

// solveTight tightens the relaxation round by round, until it proves the cutoff
// or is no longer worth the work.
func (w *Workspace) solveTight(ctx context.Context) {
	if w.query.Warm == nil && w.node.order > smallOrder {
		if !w.solveRoughly(ctx) {
			return
		}
	}
	t := tightening{Workspace: w, cut: make([]int8, w.node.order)}
	defer t.team.Resize(1)
	if t.provesConvex(ctx) {
		return
	}
	rules := t.start(ctx)
	if w.finishing(ctx).Err() != nil {
		t.point.scaleMultipliers(t.quarter)
		return
	}
	for ; ; t.round++ {
		round := t.round
		if t.query.Workers != nil {
			t.team.Resize(t.query.Workers())
		}
		if (round > 0 || t.cold) && rules.wantsInequalities(round) {
			t.separate(ctx)
		}
		if round > 0 && w.finishing(ctx).Err() != nil {
			return
		}
		t.descend(ctx)
		t.observe(round, t.estimate(), func() { t.certify(ctx, 1) })
		if t.isBoundDue(t.outcome.Work) {
			t.certify(ctx, 1)
		}
		if t.isCutOff() || rules.provesCutoff(ctx) {
			return
		}
		if ctx.Err() != nil || rules.isSpent(round) {
			break
		}
		if scale := 4 * t.quarter; !t.hasRows && round < 2*t.longRounds && t.scaleLeft(scale) < scale {
			t.query.Warm = t.warmStart(t.node.signs, nil)
			t.start(ctx)
			t.estimates = t.estimates[:0] // they say nothing of the gain to come
			t.descend(ctx)
		}
		rules.adapt()
	}
	t.reducePenalty(ctx)
	switch {
	case t.query.Cutoff == nil && ctx.Err() == nil:
		t.certify(ctx, 3)
	case t.isRoot() || t.node.order > tunedLarge/2 || t.hasRows:
		t.certify(ctx, 2)
	default:
		t.certify(ctx, 1)
	}
}

func (t *tightening) start(ctx context.Context) rules {
	var chosen rules
	switch {
	case t.isSparse():
		chosen = t.startSparse()
	case t.hasRows:
		chosen = t.startRows(ctx)
	default:
		chosen = t.startDense()
	}
	copy(t.form.Vectors(), t.point.vectors)
	t.form.SetTeam(&t.team)
	t.form.SetBarrier(t.barrier)
	t.form.SetPenalty(t.penalty)

	inherited := t.point.inequalities
	for c := range inherited {
		inherited[c].Lambda = float32(min(float64(inherited[c].Lambda)/t.quarter, maxInherited))
	}
	t.form.Add(inherited)
	t.cold = len(inherited) == 0
	t.point.long = nil
	if t.cold && t.finishing(ctx).Err() == nil {
		t.outcome = t.form.Round(ctx, openingSteps)
		t.count("sdp.steps", openingSteps)
	}
	return chosen
}

func (t *tightening) wantsInequalities(int) bool { return true }

// descend takes steps, updates the multipliers and records the point.
func (t *tightening) descend(ctx context.Context) {
	t.outcome = t.form.Round(ctx, t.steps)
	t.count("sdp.steps", t.steps)
	t.estimates = append(t.estimates, t.asCut(t.outcome.Penalised))

	p := &t.point
	p.rank, p.vectors = t.form.Rank(), t.form.Vectors()
	p.diagonal = setScaled(p.diagonal, -t.quarter, t.form.Radial())
	p.inequalities, p.long = t.outcome.Active, t.outcome.Long
	p.scaleMultipliers(t.quarter)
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
	return float64(t.barrier) * float64(t.form.Rank()) * t.quarter
}

// reducePenalty lets the multipliers converge in a node whose bound may stand for long: one without
// a cutoff, a root that is large or stiff, or a large node that is far above the cutoff.
func (t *tightening) reducePenalty(ctx context.Context) {
	var rounds int
	if t.query.Cutoff == nil && t.form == &t.dense {
		rounds = 2
	} else if t.isRoot() && t.hasRows && t.form != &t.sparse {
		rounds = int(math.Round(math.Log(float64(t.penalty/rowsTuning.penalty)) / math.Log(lastReduction)))
	} else if t.isRoot() {
		rounds = int(2 * t.caution)
	} else if t.estimate()-t.cutoff() > far*t.barrierCost() {
		rounds = int(t.caution)
	}
	for ; rounds > 0 && ctx.Err() == nil; rounds-- {
		t.penalty /= lastReduction
		t.form.SetPenalty(t.penalty)
		t.descend(ctx)
	}
}

// provesCutoff tries for a certificate, if the relaxation looks low enough.
func (t *tightening) provesCutoff(ctx context.Context) bool {
	cutoff := t.cutoff()
	if !(t.asCut(t.outcome.Lagrangian) < cutoff) || ctx.Err() != nil {
		return false
	}
	if t.provesIncumbent(ctx, cutoff) {
		return true
	}
	t.loadPoint()
	for try := range provingTries {
		t.polish(ctx, 2, try == 0)
		if !(t.prover.room(cutoff) > 0) || ctx.Err() != nil {
			break
		}
		if t.prover.meet(ctx, cutoff) {
			return true
		}
	}
	if t.hasRows || len(t.point.inequalities) > 0 {
		return false
	}
	// The basic relaxation is exact, as in number partitioning, and only float32 may be in the way.
	t.prover.guessFromVectors(ctx, t.point.vectors, exactSweeps)
	return t.prover.meet(ctx, cutoff)
}

// loadPoint chooses all the inequalities of the point for the next Z.
func (t *tightening) loadPoint() {
	t.short, t.long, t.loaded = t.point.inequalities, t.point.long, false
}

// formDual forms Z off its diagonal. The factors of equalities depend on the prover's guess, so
// the dense form with rows does that each time.
func (t *tightening) formDual() {
	p, denseRows := &t.prover, t.hasRows && t.form != &t.sparse
	if !t.loaded || denseRows {
		t.loadShort(t.short)
		p.addLong(t.long)
	}
	t.loaded = true
	if denseRows {
		p.addLong(t.rows.Integrality)
		p.account(t.rows.Subtract(p.upper, p.ld, p.guess))
	}
}

// polish gives the prover its guess, and Z.
func (t *tightening) polish(ctx context.Context, sweeps int, restart bool) {
	t.prover.guess = setScaled(t.prover.guess, -t.quarter, t.form.Polish(ctx, sweeps, restart))
	t.formDual()
}

// provesIncumbent tries the dual point that is complementary to the incumbent.
// That has a chance only if the multipliers are nearly all on inequalities tight there.
func (t *tightening) provesIncumbent(ctx context.Context, cutoff float64) bool {
	if !t.node.restrict(t.cut, t.query.Incumbent) {
		return false
	}
	var all, slack float32
	for c := range t.point.inequalities {
		q := &t.point.inequalities[c]
		all += q.Lambda
		if !q.TightAt(t.cut) {
			slack += q.Lambda
		}
	}
	if slack > slackShare*all {
		return false
	}
	t.tight = slices.DeleteFunc(append(t.tight[:0], t.point.inequalities...), func(q inequality.Inequality) bool {
		return !q.TightAt(t.cut)
	})
	t.short, t.loaded = t.tight, false
	t.long = slices.DeleteFunc(slices.Clone(t.point.long), func(q inequality.Long) bool { return !q.TightAt(t.cut) })
	if t.hasRows {
		t.polish(t.finishing(ctx), 2, true)
	} else {
		t.formDual()
	}
	t.guessFromCut(t.cut)
	return t.prover.meet(ctx, cutoff)
}

// provesConvex tries, before any round of a root, the dual point that is complementary to the incumbent
// and has no inequalities. It is optimal if the objective is convex and least at the incumbent. The
// descent would not get there, as a singular objective is flat in many directions.
func (t *tightening) provesConvex(ctx context.Context) bool {
	if !t.isRoot() || t.isSparse() || t.node.order > maxImpliedOrder || !t.node.restrict(t.cut, t.query.Incumbent) {
		return false
	}
	p := &t.prover
	p.loadDense(nil)
	p.guessFromCut(t.cut)
	if shift := convexShift * t.node.scale(); p.try(ctx, shift) && !p.meet(ctx, t.cutoff()) {
		p.search(ctx, shift, 3)
		p.shift = 0
	}
	return t.isCutOff()
}

// certify proves what it can, with more care the more bisections it is given.
func (t *tightening) certify(ctx context.Context, bisections int) {
	ctx = t.finishing(ctx)
	if ctx.Err() != nil {
		return
	}
	t.loadPoint()
	t.polish(ctx, t.sweeps*(1+bisections*bisections)/2, true)
	t.prover.search(ctx, firstShift*t.quarter, bisections)
}

// isSpent reports whether to stop: the cutoff is too far off for the recent
// gain, so that branching is cheaper, or the tolerance is met.
func (t *tightening) isSpent(round int) bool {
	least, most, patience := leastRounds, maxRounds, t.horizon
	if t.cold {
		least = leastCold
	}
	if t.isRoot() {
		most, patience = maxRootRounds, rootHorizon
	}
	if round == 1 {
		patience *= firstPatience
	}
	allowance := t.allowance(t.estimate())
	converged := gainRounds*t.gain(gainRounds) < allowance && (t.barrierCost() < allowance || t.barrier <= leastBarrier)
	over := t.estimate() - t.cutoff()
	if over > 0 {
		over += t.caution * t.barrierCost()
	}
	tailingOff := !math.IsInf(over, 1) && over > patience*t.gain(max(1, min(round, 2)))
	if t.isRoot() && t.gain(2) > rootGain*t.quarter {
		tailingOff = false // the bound is falling faster than branching would lower it
	}
	return round >= most || round >= least && (converged || tailingOff)
}

// adapt lowers the barrier when nothing else is in the way, adds rank when
// little is spare, and leaves saddles.
func (t *tightening) adapt() {
	under, wanted := t.cutoff()-t.estimate(), t.spare
	if under > 0 || math.IsInf(under, -1) {
		wanted = t.provingSpare
	}
	stalled := math.IsInf(under, -1) && gainRounds*t.gain(gainRounds) < t.barrierCost() && t.barrierCost() > t.allowance(t.estimate())/2
	if under > 0 && under < t.barrierCost() || stalled {
		t.barrier = max(barrierReduction*t.barrier, leastBarrier)
		t.form.SetBarrier(t.barrier)
	}
	t.move(t.outcome.Spare < wanted)
}

// move adds rank if that is wanted and possible, or else leaves a saddle.
func (t *tightening) move(widen bool) {
	if widen && t.form.Rank() < min(t.node.order, maxRank) {
		t.form.Widen(&t.random)
	} else if t.outcome.Stuck {
		t.form.Shake(&t.random)
	}
	t.point.rank, t.point.vectors = t.form.Rank(), t.form.Vectors()
}
