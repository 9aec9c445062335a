package driver

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/engine/cycles"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/penalties"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/memory"
	"github.com/maxcut/maxcut/relax"
)

// The effort that Bound spends on the cut, which is to stay small beside that on the bound.
const (
	roundingTries       = 8
	basicMovesPerVertex = 10
	tightMovesPerVertex = 100
	maxTabuMoves        = 200_000
	leastMovesPerVertex = 25 // of a worker's share
)

// roughTolerance is the accuracy of the basic relaxation that comes before a tight one.
const roughTolerance = 1e-3

// cheapOrder is the size up to which a tight relaxation takes at most a few seconds.
const cheapOrder = 450

// BoundOptions are bnb.BoundOptions.
type BoundOptions struct {
	Settings   relax.Settings
	Relaxation relax.Relaxation
	Tolerance  float64
	Workers    int
	TimeLimit  time.Duration
	Estimate   func(round int, estimate float64)
	Vectors    bool
	Warn       func(error)
}

// Bound is bnb.Bound.
func Bound(ctx context.Context, p *graphio.Problem, opts BoundOptions) (r Result, err error) {
	start := time.Now()
	checked, err := Options{TimeLimit: opts.TimeLimit, Workers: opts.Workers, Seed: opts.Settings.Seed, Warn: opts.Warn}.checked(p)
	if err != nil {
		return Result{}, err
	}
	opts.Workers = checked.Workers
	defer decodeResult(&r, p)
	p, encoding := problem.InBits(p)
	opts.Vectors = opts.Vectors && encoding == nil && p.NumConstraints() == 0
	t, release := newTermination(ctx, opts.TimeLimit)
	defer release()

	relaxes := true
	if opts.asksEngines(t.ctx, p) {
		r, err = boundRoots(t, p, checked, opts.Estimate)
		if err != nil {
			return Result{}, err
		}
		// A root stops early if it cannot close, so a semidefinite bound has more to give.
		relaxes = r.Status == NodeLimit && p.NumConstraints() == 0 && (p.Graph().NumVertices() <= cheapOrder || r.Statistics["sdp.nodes"] > 0)
		if !relaxes {
			opts.Relaxation, opts.Tolerance, opts.Warn = relax.Basic, roughTolerance, nil // for the vectors alone
		}
		if slices.Contains([]Status{Optimal, GapLimit, NodeLimit}, r.Status) {
			r.Status = Bounded
		}
	}
	if relaxes || opts.Vectors {
		if err := tighten(t, p, opts, &r); err != nil {
			return Result{}, err
		}
	}
	r.Gap, r.Elapsed, r.Nodes, r.Trace, r.Statistics = model.RelativeGap(r.Value, r.Bound), time.Since(start), 1, nil, nil
	return r, nil
}

// asksEngines reports whether a problem is for the engines of a search, and not just for the relaxation that the options name.
func (o *BoundOptions) asksEngines(ctx context.Context, p *graphio.Problem) bool {
	if o.Relaxation != relax.Tight {
		return false
	}
	if p.NumConstraints() > 0 || o.Tolerance != 0 || o.Settings != (relax.Settings{Seed: o.Settings.Seed}) {
		return p.NumConstraints() > 0
	}
	scaled, err := model.Scale(p, model.OneOptimum)
	return err == nil && (cycles.Suits(scaled.Component()) || len(penalties.Find(ctx, scaled.Component())) > 0)
}

// boundRoots presolves, and bounds the root of each component.
func boundRoots(t *termination, p *graphio.Problem, o Options, estimate func(int, float64)) (Result, error) {
	o.TimeLimit, o.Statistics = 0, true
	if round := 0; estimate != nil {
		o.Progress = func(now Progress) {
			estimate(round, now.Bound)
			round++
		}
	}
	r, err := Solve(t.ctx, p, Setup{Options: o, rootsOnly: true})
	if r.Status == Interrupted {
		r.Status = t.status()
	}
	if err == nil && p.NumConstraints() == 0 && r.Gap > 0 { // a limit may have left a rough cut
		side := p.Side(r.Assignment)
		heuristics.New(p.Graph(), o.Seed).Improve(side)
		if polished := p.Assignment(side); beats(p, p.Value(polished), r.Value) {
			r.Assignment, r.Value = polished, p.Value(polished)
		}
	}
	return r, err
}

// tighten adds to a result, which may be zero, what the semidefinite relaxation of the objective gives.
func tighten(t *termination, p *graphio.Problem, o BoundOptions, r *Result) error {
	scaled, err := model.Scale(p, model.OneOptimum)
	if err != nil {
		return err
	}
	root, err := relaxAndRound(t.ctx, scaled, o)
	if err != nil {
		return inputError{err}
	}
	if root.weight > root.bound {
		return errUnsound
	}
	if len(scaled.Rows) > 0 {
		root.side = roundUnderRows(t.ctx, scaled.Component(), root.vectors, o.Settings.Seed)
	}
	bound := scaled.Bound(root.bound)
	if r.Status == 0 {
		*r = Result{Status: Bounded, Exact: scaled.Exact(), Value: scaled.Worst(), Bound: bound}
	}
	if root.side != nil {
		if assignment := p.Assignment(root.side); p.Feasible(assignment) && beats(p, p.Value(assignment), r.Value) {
			r.Assignment, r.Value = assignment, p.Value(assignment)
		}
	}
	if o.Vectors {
		r.Vectors = root.vectors
	}
	if beats(p, bound, r.Bound) {
		bound, root.uncertified = r.Bound, false
	}
	r.Bound = bound
	if r.Exact && len(scaled.Rows) == 0 && root.weight == root.bound || beats(p, r.Value, r.Bound) {
		r.Bound = r.Value
	}
	if root.interrupted {
		r.Status = t.status()
	} else if root.uncertified {
		r.Status = MemoryLimit
	}
	if root.uncertified && o.Warn != nil {
		reached := "was not begun"
		if root.vectors != nil {
			reached = fmt.Sprintf("had reached about %.8g", scaled.Bound(root.estimate))
		}
		o.Warn(fmt.Errorf("the bound is the trivial one, since no better could be certified within the time and the memory; the relaxation %s", reached))
	}
	return nil
}

// roundUnderRows returns a cut that obeys the rows, or nil.
func roundUnderRows(ctx context.Context, c *model.Component, vectors *mat.Dense, seed uint64) []bool {
	pool, improver := primal.NewPool(0, c), improve.New(seed, 0)
	for _, run := range improve.OpeningRuns([]*primal.Pool{pool}) {
		improver.Do(ctx, run)
	}
	improver.Round(ctx, pool, vectors, roundingTries)
	return pool.Best().Side
}

// A rootBound is a certified bound on a graph's cuts, and the best of them found.
type rootBound struct {
	bound, weight float64
	estimate      float64
	side          []bool
	vectors       *mat.Dense
	interrupted   bool
	uncertified   bool // the bound is the trivial one, and not for being the relaxation's value
}

// relaxAndRound bounds a scaled graph and rounds the relaxation's vectors to a cut.
//
// A rough basic relaxation comes before a tight one. On a large graph it is a
// useful bound long before the other has any, and its cut helps to certify that.
func relaxAndRound(ctx context.Context, scaled *model.Scaled, o BoundOptions) (rootBound, error) {
	g := scaled.Graph
	need := sdp.Engine{Method: o.Settings.Method, Form: o.Settings.Form, Relaxation: o.Relaxation}.Bytes(model.NewComponent(g))
	if err := memory.Check("the relaxation", need, 0); err != nil {
		return rootBound{}, err
	}
	oracle, err := relax.New(g, o.Settings)
	if err != nil {
		return rootBound{}, err
	}
	queries, movesPerVertex := []relax.Query{{Relaxation: o.Relaxation, Tolerance: o.Tolerance}}, basicMovesPerVertex
	if o.Relaxation == relax.Tight {
		queries, movesPerVertex = []relax.Query{{Relaxation: relax.Basic, Tolerance: roughTolerance}, queries[0]}, tightMovesPerVertex
	}
	moves := min(movesPerVertex*g.NumVertices(), maxTabuMoves)
	searchers := make([]*heuristics.Searcher, max(1, min(o.Workers, moves/max(leastMovesPerVertex*g.NumVertices(), 1))))
	for k := range searchers {
		searchers[k] = heuristics.New(g, o.Settings.Seed+uint64(k))
	}
	r := rootBound{bound: math.Inf(1), estimate: math.Inf(1), side: make([]bool, g.NumVertices())}
	var warm *relax.WarmStart
	for i, query := range queries {
		query.Workers = func() int { return o.Workers }
		if i > 0 {
			query.Incumbent, query.Warm = r.side, warm
		}
		query.Observe = func(round *relax.Round) {
			r.estimate = round.Estimate
			if o.Estimate != nil {
				o.Estimate(round.Index, scaled.Bound(round.Estimate))
			}
		}
		answer, err := oracle.Bound(ctx, query)
		if err != nil {
			return rootBound{}, err
		}
		r.bound, r.interrupted, warm = min(r.bound, answer.Bound), answer.Interrupted, answer.Warm
		r.vectors = answer.Vectors()
		r.round(ctx, searchers, r.vectors, moves/len(searchers))
		if r.interrupted {
			break
		}
	}
	r.weight = searchers[0].Improve(r.side)
	begun := !math.IsInf(r.estimate, 1)
	r.uncertified = r.bound >= scaled.Component().TrivialBound() && r.weight < r.bound && (!begun || r.estimate < r.bound*(1-roughTolerance))
	if r.uncertified && !begun {
		r.vectors = nil
	}
	return r, nil
}

// round lets the searchers, side by side, round the vectors and improve the cut by so many moves each.
func (r *rootBound) round(ctx context.Context, searchers []*heuristics.Searcher, vectors *mat.Dense, moves int) {
	var group sync.WaitGroup
	sides, weights := make([][]bool, len(searchers)), make([]float64, len(searchers))
	for k, s := range searchers {
		group.Go(func() {
			sides[k], weights[k] = s.RoundContext(ctx, vectors, roundingTries)
			if !r.interrupted {
				sides[k], weights[k] = s.Tabu(ctx, sides[k], moves)
			}
		})
	}
	group.Wait()
	if best := slices.Index(weights, slices.Max(weights)); weights[best] > r.weight {
		r.side, r.weight = sides[best], weights[best]
	}
}
