package oracle

import (
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/numeric/definite"
	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// roughTolerance is enough for the starting point of a tight relaxation.
	roughTolerance = 2e-3
	basicSteps     = 25 // of a round
	maxBasicRounds = 4000
	// The gradient is taken to vanish at this share of Σ|w|, so that a value above the cutoff will stay there.
	vanishing = 1e-6
	// After a failed test the next waits for this share of the rounds so far, and every so many failures add rank.
	testSpacing, widenFailures = 12, 3
	// Past this many entries of V, the rank starts lower and stops growing.
	maxBasicEntries = 1 << 23
	// A node whose Cholesky factor has more entries than this keeps its trivial bound.
	maxFactorEntries = 6000 * 6000
)

// solveRoughly gives a large node a bound long before a tight relaxation has
// one, and makes its vectors the query's warm start. It reports false if ctx has
// ended, or if even that relaxation is too large to certify.
func (w *Workspace) solveRoughly(ctx context.Context) bool {
	query, never := w.query, math.Inf(-1) // a cutoff, so that no interim bounds are certified
	w.query = Query{Signs: query.Signs, Basic: true, Tolerance: roughTolerance, Cutoff: &never, Count: query.Count}
	if w.node.order > 2*smallOrder && !w.isSparse() {
		w.query.Cutoff = nil // its products are slow, so an interruption is likely to need one
	}
	w.solveBasic(ctx)
	w.query, w.prover.shift = query, 0
	if w.point.rank > 0 {
		w.query.Warm = w.warmStart(w.node.signs, nil)
	}
	return ctx.Err() == nil && (w.point.rank > 0 || w.node.order <= factored.MaxDenseOrder)
}

// solveBasic solves the basic relaxation in the low-rank form.
func (w *Workspace) solveBasic(ctx context.Context) {
	n, matrix := w.node.order, w.node.sparse()
	if len(matrix.Value) == 0 {
		w.prover.loadBasic(func(_ context.Context, d []float64) bool { return slices.Min(d) > 0 }, 0)
		clear(w.prover.guess)
		w.prover.search(ctx, 0, 0)
		return
	}
	factor, err := definite.New(ctx, matrix)
	if err != nil || factor.Entries() > maxFactorEntries {
		return
	}
	w.prover.loadBasic(func(ctx context.Context, diagonal []float64) bool { return factor.Test(ctx, 0.25, diagonal) }, factor.Flops())

	rank := 16
	if n*rank > maxBasicEntries || n <= 32 {
		rank = 8
	}
	w.inherit(rank, 8)
	var solver factored.Basic
	solver.Reset(matrix, w.point.rank)
	v := setScaled(solver.Vectors(), 1, w.point.vectors)
	kernel.Retract(solver.Rank(), v, v, 0, v)

	var value, residual, untested float64 // the last is the work since a test, which waits for as much as it takes
	certify := func() { w.prover.search(w.finishing(ctx), math.Sqrt(residual*w.oracle.mass)/float64(8*n), 1) }
	for round, nextTest, failures := 0, 0, 0; round < maxBasicRounds; round++ {
		var moving bool
		value, residual, moving = solver.Round(ctx, basicSteps)
		w.count("sdp.steps", basicSteps)
		value = w.node.constant - value/2
		w.point.rank, w.point.vectors = solver.Rank(), setScaled(w.point.vectors, 1, solver.Vectors())
		w.prover.guess = setScaled(w.prover.guess, -0.25, solver.Radial())
		w.point.diagonal = setScaled(w.point.diagonal, 1, w.prover.guess)
		w.observe(round, value, certify)
		work := 8 * basicSteps * float64(len(matrix.Value)+12*n) * float64(solver.Rank())
		untested += work
		if w.isBoundDue(work) {
			certify()
		}

		// The value is that of a feasible X, so no bound can be below it.
		level := max(value+w.allowance(value)/2, w.cutoff())
		outOfReach := value >= w.cutoff() && !math.IsInf(w.cutoff(), -1) && residual < vanishing*w.oracle.mass
		if w.prover.best.bound < level {
			return
		}
		if ctx.Err() != nil || outOfReach {
			break
		}
		if moving && (residual > level-value || round < nextTest || untested < w.prover.cost) {
			continue
		}
		if w.prover.meet(ctx, level) {
			return
		}
		failures, nextTest, untested = failures+1, round+1+round/testSpacing, 0
		canWiden := solver.Rank() <= n && n*solver.Rank() < maxBasicEntries
		if canWiden && (!moving || failures%widenFailures == 0) && solver.FullRank() {
			solver.Widen(&w.random)
		} else if !moving {
			break
		}
	}
	certify()
}
