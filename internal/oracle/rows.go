package oracle

import (
	"context"
	"errors"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
	"github.com/maxcut/maxcut/internal/oracle/rlt"
)

// rowsTuning takes longer rounds than the dense form, as the rows make the descent harder.
var rowsTuning = tuning{
	penalty: 0.22, barrier: 0.005, violated: 0.02, firstRank: 32, spare: 5, provingSpare: 7.5,
	steps: 12, added: 4, tries: 8, sweeps: 4, horizon: 2.5, caution: 0,
}

const (
	// The most rounds that may end under the cutoff without a proof.
	maxNear, maxRootNear = 4, 20
	// A root is bounded again if new integrality multipliers promise the first share of its gap,
	// and at once if they promise the second.
	leastGain, restartGain = 0.1, 0.6
	maxPasses              = 5
	restartRounds          = 4 // between two looks at that promise

	// Assignment problems need the most stiffness. Under the cutoff, less lets the multipliers converge.
	leastStiffness, mostStiffness = 0.3, 16
	inheritedStiffness            = 0.5 // of the parent's, whose multipliers have done most of their growing
	stiffnessFall, stiffnessRise  = 0.6, 1.5
	// A round that reaches its minimum gains at least twice the size of its update of the multipliers.
	// Stiffness rises only if it gains about that, and falls if it gains far less.
	convergedGain, oscillatingGain = 1.5, 0.5
	// Progress is slow if a round gains this share of the last one's gain, and matters if it gains that of the barrier's cost.
	steadyGain, leastSteadyGain = 0.7, 0.2
	// A random start violates all products of a long side at once. At their full penalty the multipliers
	// would overshoot, and beside equalities they take hundreds of rounds to come back.
	firstRamp, rampRise = 0.1, 1.3
)

// admitRows decides whether the query is bounded with the oracle's rows.
func (w *Workspace) admitRows() error {
	rows, signs := w.oracle.rows, w.node.signs
	w.hasRows = false
	switch stated := len(rows.Stated) > 0; {
	case !stated && len(rows.Hidden) == 0:
	case signs[len(signs)-1] != 1:
		if stated {
			return errors.New("rows need the reference vertex at +1")
		}
	case w.isTight() && (stated || !w.isSparse()):
		w.hasRows = true
		w.rows.Load(rows, signs, w.node.index, w.isSparse())
	case stated:
		w.count("sdp.nodes_without_their_rows", 1)
	}
	return nil
}

// solveWithRows is solveTight, again and again while a root's integrality multipliers improve.
func (w *Workspace) solveWithRows(ctx context.Context) {
	for w.pass = 1; ; w.pass++ {
		w.solveTight(ctx)
		if w.isCutOff() || ctx.Err() != nil || !w.restartPays(leastGain*(w.prover.best.bound-w.cutoff())) {
			return
		}
		w.query.Warm, w.prover.shift = w.warmStart(w.node.signs, nil), 0
	}
}

// restartPays reports whether another pass would take that much off the bound.
func (w *Workspace) restartPays(gain float64) bool {
	return w.isRoot() && w.pass < maxPasses && w.rows.Promise() > max(gain, 0)
}

// parentMultipliers returns those of the rows in the query's warm start, if they suit this oracle.
func (w *Workspace) parentMultipliers() rlt.Multipliers {
	if warm := w.query.Warm; warm != nil {
		if _, sameWeight := warm.rescaling(w.oracle); sameWeight {
			return warm.rows
		}
	}
	return rlt.Multipliers{}
}

// startRows inherits a point, and takes the dense form and the scale from the rows.
func (t *tightening) startRows(ctx context.Context) rules {
	n, prover := t.node.order, &t.prover
	t.tuning, prover.cost = rowsTuning, denseCost(n)
	t.loadShort, t.guessFromCut = prover.loadDense, prover.guessFromCut
	w := t.rows.Weights()
	for _, e := range t.node.edges {
		w[int(e.i)*n+int(e.j)], w[int(e.j)*n+int(e.i)] = e.weight, e.weight
	}
	t.quarter = t.rows.Start(ctx, t.oracle.exponent, t.parentMultipliers()) / 4
	t.inherit(min(t.firstRank, n), 16)
	form := t.rows.Form(t.point.rank)
	t.form, t.separators = form, []separator{
		func(context.Context, *inequality.Request) { t.count("sdp.rlt_products", form.SeparateProducts()) },
		func(_ context.Context, r *inequality.Request) { t.count("sdp.sign_triangles", form.SeparateSigns(r)) },
		t.longSeparator(&form.Dense),
		t.separateShort,
	}
	r := &rowsRules{tightening: t, constrained: form, ramp: 1}
	if len(t.point.inequalities) == 0 && t.isRoot() {
		r.ramp = firstRamp
	}
	stiffness := 1.0
	if warm := t.query.Warm; warm != nil && warm.penalty > 0 {
		stiffness = min(max(inheritedStiffness*float64(warm.penalty/rowsTuning.penalty), 1), mostStiffness)
	}
	r.stiffen(stiffness)
	return r
}

// rowsRules steer the dense form under rows. Multipliers there may have to grow far beyond
// the weights, so the penalties rise as in any augmented Lagrangian method while progress is slow.
type rowsRules struct {
	*tightening
	constrained *factored.Constrained
	stiffness   float64 // the factor on the usual penalties
	ramp        float32 // that on the penalty of long sides
	near        int     // rounds that ended under the cutoff, without a proof
}

// isSpent also gives up on a bound that tends to the cutoff. The node is then likely to hold
// an optimum, and fixing from the dual shrinks it sooner than more digits would close it.
func (r *rowsRules) isSpent(round int) bool {
	if r.estimate() < r.cutoff() {
		r.near++
	} else if (round+1)%restartRounds == 0 && r.restartPays(restartGain*(r.estimate()-r.cutoff())) {
		return true
	}
	return r.near > maxNear && !r.isRoot() || r.near > maxRootNear || r.tightening.isSpent(round)
}

func (r *rowsRules) stiffen(stiffness float64) {
	r.stiffness, r.penalty = stiffness, float32(stiffness)*rowsTuning.penalty
	r.point.penalty = r.penalty
	r.form.SetPenalty(r.penalty)
	r.constrained.Stiffen(float32(math.Sqrt(stiffness)), r.ramp, float32(stiffness))
}

func (r *rowsRules) adapt() {
	stiffness, gain := r.stiffness, r.gain(1)
	update := r.estimate() - r.asCut(r.outcome.Lagrangian) // Σ (μ − λ)²/2ρ
	switch {
	case r.estimate() < r.cutoff():
		stiffness = max(stiffnessFall*stiffness, leastStiffness)
	case gain < oscillatingGain*update:
		stiffness = max(stiffnessFall*stiffness, min(stiffness, 1))
	case gain > convergedGain*update && gain > steadyGain*(2*r.gain(2)-gain) && gain > leastSteadyGain*r.barrierCost():
		stiffness = min(stiffnessRise*stiffness, mostStiffness)
	}
	r.ramp = min(rampRise*r.ramp, 1)
	r.stiffen(stiffness)
	r.tightening.adapt()
}
