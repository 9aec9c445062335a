package driver

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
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

// BoundOptions are bnb.BoundOptions.
type BoundOptions struct {
	Settings   relax.Settings
	Relaxation relax.Relaxation
	Tolerance  float64
	Workers    int
	TimeLimit  time.Duration
	Estimate   func(round int, estimate float64)
}

// Bound is bnb.Bound.
func Bound(ctx context.Context, p *graphio.Problem, opts BoundOptions) (Result, error) {
	start, stated := time.Now(), p
	p, _ = problem.InBits(p)
	if p.NumConstraints() > 0 {
		return Result{}, inputError{errors.New("a bound alone takes no account of constraints; solve the problem, with a time limit if need be")}
	}
	checked, err := Options{TimeLimit: opts.TimeLimit, Workers: opts.Workers}.checked(p)
	if err != nil {
		return Result{}, err
	}
	opts.Workers = checked.Workers
	t, release := newTermination(ctx, opts.TimeLimit)
	defer release()
	scaled, err := model.Scale(p, model.OneOptimum)
	if err != nil {
		return Result{}, err
	}
	root, err := relaxAndRound(t.ctx, scaled, opts)
	if err != nil {
		return Result{}, inputError{err}
	}
	if root.weight > root.bound {
		return Result{}, errUnsound
	}
	r := Result{Status: Bounded, Exact: scaled.Exact(), Assignment: p.Assignment(root.side), Nodes: 1}
	r.Value, r.Bound = p.Value(r.Assignment), scaled.Bound(root.bound)
	if root.weight == root.bound && r.Exact {
		r.Bound = r.Value
	}
	if root.interrupted {
		r.Status = t.status()
	}
	r.Gap, r.Elapsed = model.RelativeGap(r.Value, r.Bound), time.Since(start)
	decodeResult(&r, stated)
	return r, nil
}

// A rootBound is a certified bound on a graph's cuts, and the best of them found.
type rootBound struct {
	bound, weight float64
	side          []bool
	interrupted   bool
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
	r := rootBound{bound: math.Inf(1), side: make([]bool, g.NumVertices())}
	var warm *relax.WarmStart
	for i, query := range queries {
		query.Workers = func() int { return o.Workers }
		if i > 0 {
			query.Incumbent, query.Warm = r.side, warm
		}
		if o.Estimate != nil {
			query.Observe = func(round *relax.Round) { o.Estimate(round.Index, scaled.Bound(round.Estimate)) }
		}
		answer, err := oracle.Bound(ctx, query)
		if err != nil {
			return rootBound{}, err
		}
		r.bound, r.interrupted, warm = min(r.bound, answer.Bound), answer.Interrupted, answer.Warm
		r.round(ctx, searchers, answer.Vectors(), moves/len(searchers))
		if r.interrupted {
			break
		}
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
