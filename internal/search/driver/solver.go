package driver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/integer"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/relax"
)

const (
	// A problem skips the tree if it has at most directOrder vertices and
	// elimination solves it in directWork, which is about what a search costs to start.
	directOrder = 128
	directWork  = 1e6
	// directBytes is more than the tables for that work can take.
	directBytes = 128 << 20
)

// Solver is bnb.Solver.
type Solver struct {
	elimination elimination.Direct
	warm        warmStart
}

// Solve is like the function [Solve], but solves a small problem without a tree.
func (s *Solver) Solve(ctx context.Context, p *graphio.Problem, opts Options) (r Result, err error) {
	if p == nil || !skipsTree(p, &opts) {
		return s.search(ctx, p, opts)
	}
	start := time.Now()
	checked, err := opts.checked(p)
	if err != nil {
		return Result{}, err
	}
	err = node.Catch(func() error {
		r = s.direct(ctx, p, checked.Tolerance)
		if r.Status == 0 {
			return nil
		}
		r.Elapsed = time.Since(start)
		r.Trace = []Progress{{Elapsed: r.Elapsed, Value: r.Value, Bound: r.Bound, Gap: r.Gap, Nodes: r.Nodes}}
		r.Status = cmp.Or(opts.settled(p, r.Value, r.Bound), r.Status)
		if opts.Found != nil {
			opts.Found(Solution{Value: r.Value, Assignment: slices.Clone(r.Assignment)})
		}
		if opts.Progress != nil {
			opts.Progress(r.Trace[0])
		}
		return nil
	})
	if err == nil && r.Status == 0 {
		return s.search(ctx, p, opts)
	}
	return r, err
}

func (s *Solver) search(ctx context.Context, p *graphio.Problem, opts Options) (Result, error) {
	setup := Setup{Options: opts}
	if opts.Warm {
		setup.warm = &s.warm
	}
	return Solve(ctx, p, setup)
}

// skipsTree reports whether a problem is small, and nothing is asked that only a search can give.
func skipsTree(p *graphio.Problem, o *Options) bool {
	_, encoding := problem.InBits(p)
	return p.Graph().NumVertices() <= directOrder && encoding == nil && p.NumConstraints() == 0 && !o.lists() &&
		o.Checkpoint == "" && o.Resume == "" && !o.certifies() && o.Initial == nil && o.InitialValues == nil && !o.Statistics &&
		o.Engine == auto.Auto && o.Method == relax.Factored && (o.MemoryLimit == 0 || o.MemoryLimit >= directBytes)
}

// direct returns the optimum, or the zero Result if it takes a search.
func (s *Solver) direct(ctx context.Context, p *graphio.Problem, tolerance float64) Result {
	g := p.Graph()
	var scaled *model.Scaled
	if !isIntegerGraph(p) {
		var err error
		scaled, err = model.Scale(p, model.OneOptimum)
		if err != nil {
			return Result{}
		}
		g = scaled.Graph
	}
	side, ok := s.elimination.Solve(ctx, g, directWork)
	if !ok {
		return Result{}
	}
	r := Result{Status: Optimal, Exact: scaled == nil || scaled.Exact(), Assignment: p.Assignment(side), Nodes: 1}
	r.Value = p.Value(r.Assignment)
	r.Bound = r.Value
	if r.Exact {
		return r
	}
	// Value and bound are rounded apart, and may cross by the last digit.
	if bound := scaled.Bound(g.CutWeight(side)); (r.Value < bound) != (p.Sense() == graphio.Minimize) {
		r.Bound = bound
	}
	r.Gap = model.RelativeGap(r.Value, r.Bound)
	if !scaled.Proves(g.CutWeight(side), r.Assignment, tolerance) {
		return Result{}
	}
	return r
}

// isIntegerGraph reports whether a problem is exact without scaling.
func isIntegerGraph(p *graphio.Problem) bool {
	total := 0.0
	for e := range p.Graph().Edges() {
		total += math.Abs(e.Weight)
		if e.Weight != math.Trunc(e.Weight) {
			return false
		}
	}
	return total <= integer.MaxTotal && p.Kind() == graphio.KindCut && p.Exact()
}
