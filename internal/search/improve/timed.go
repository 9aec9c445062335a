package improve

import (
	"context"
	"time"

	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// Spend looks for better cuts of a component for so long. Unlike the other runs, its course depends on the clock.
func (h *Improver) Spend(ctx context.Context, p *primal.Pool, limit time.Duration) {
	h.Count("timed_search.runs", 1)
	if !hasRows(p) {
		side, weight := heuristics.Search(ctx, p.Graph, limit, 1, h.seeds.Uint64())
		offer(p, side, weight)
		return
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	for ctx.Err() == nil {
		run, _ := SpareRun(p)
		h.Do(ctx, run)
	}
}

// MayGain reports whether a component is one on which the ordinary runs may well have missed the optimum.
func MayGain(p *primal.Pool) bool { return isAnnealed(p) }
