package consistency

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
)

// nanoseconds is about what a unit of work takes.
const nanoseconds = 3

// Try is Process for about so many nanoseconds' work, with a best-first queue of its own, so that the caller may drop
// what comes of it. The evidence lasts while other engines run. No cut that is left open weighs more than highest.
func (w *Worker) Try(ctx context.Context, c *model.Component, n engine.Node, host engine.Host, work float64) (out engine.Outcome, highest float64) {
	s, out := w.searcherFor(ctx, c, n)
	if s == nil {
		return out, out.Bound
	}
	allowed := int64(min(work/nanoseconds, mostBudget))
	end := s.work + allowed
	out = s.process(ctx, n, host, s.work+allowed/2)
	all, searched := out.Next.(engine.Searched)
	if !searched || len(all.Parts) == 0 {
		return out, out.Bound
	}
	stem := n.Path
	if len(stem) == 0 {
		stem = []model.Fix{{Vertex: int32(c.Reference()), Sign: 1}}
	}
	var open []engine.Part // the highest last
	file := func(fixings []model.Fix, parts []engine.Part) {
		for _, part := range slices.Backward(parts) {
			part.Fixings = slices.Concat(fixings, part.Fixings)
			if !part.Open {
				all.Parts = append(all.Parts, part)
				continue
			}
			at, _ := slices.BinarySearchFunc(open, part.Bound, func(p engine.Part, bound float64) int { return cmp.Or(cmp.Compare(p.Bound, bound), -1) })
			open = slices.Insert(open, at, part)
		}
	}
	first := all.Parts
	all.Parts = nil
	file(nil, first)
	for kept := len(s.log) + s.handed; len(open) > 0 && open[len(open)-1].Bound >= s.cutoff && s.work < end && kept < s.room && !s.stopped; kept += len(s.log) + s.handed {
		next := open[len(open)-1]
		s.log, n.Path = slices.Clone(s.log[:s.rootLog]), slices.Concat(stem, next.Fixings)
		found := s.process(ctx, n, host, math.MaxInt64)
		below, searched := found.Next.(engine.Searched)
		if !searched {
			break
		}
		if len(below.Parts) == 0 {
			below.Parts = []engine.Part{{Bound: found.Bound, Evidence: found.Evidence}}
		}
		all.Closed, all.Weights = max(all.Closed, below.Closed), append(all.Weights, below.Weights...)
		open = open[:len(open)-1]
		file(next.Fixings, below.Parts)
	}
	if s.hurried {
		s.rootCutoff = math.Inf(1)
	}
	highest = math.Inf(-1)
	if len(open) > 0 {
		highest = min(open[len(open)-1].Bound, out.Bound)
	}
	all.Parts = append(all.Parts, open...)
	out.Next = all
	return out, highest
}
