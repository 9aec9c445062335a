package primal

import (
	"context"

	"github.com/maxcut/maxcut/internal/model/rows"
)

// hasRows reports whether the component has constraints, stated or hidden in penalties.
func (p *Pool) hasRows() bool { return len(p.Rows)+len(p.Penalties) > 0 }

// isFree reports whether the heuristics that know nothing of rows are of use. With
// penalties they are, as the optimum may break a row whose penalty is weak.
func (p *Pool) isFree() bool { return len(p.Rows) == 0 }

// onRows returns the annealer of a component, or nil if ctx ends before there is one.
func (h *Improver) onRows(ctx context.Context, p *Pool) *rows.Annealer {
	if h.rowsPool != p || h.annealer == nil {
		h.rowsPool, h.annealer = p, rows.NewAnnealer(ctx, p.Component, h.seeds.Uint64())
	}
	return h.annealer
}

// keepRows offers a cut that obeys the rows, or nil. If the rows are only penalties,
// a better cut is then let go where the weights lead.
func (h *Improver) keepRows(ctx context.Context, p *Pool, side []bool) (better bool) {
	better = p.Offer(side)
	if better && p.isFree() {
		polished, weight := h.on(p).Tabu(ctx, side, p.Order())
		offer(p, polished, weight)
	}
	return better
}

// annealRows is anneal for a component with rows.
func (h *Improver) annealRows(ctx context.Context, p *Pool, sweeps int) {
	annealer := h.onRows(ctx, p)
	if annealer == nil {
		return
	}
	better := h.keepRows(ctx, p, annealer.Anneal(ctx, sweeps))
	if p.isFree() && p.isLarge() && ctx.Err() == nil {
		side, weight := h.on(p).Anneal(ctx, nil, sweeps/4)
		better = offer(p, side, weight) || better
	}
	if ctx.Err() == nil {
		p.effort.annealed(p, sweeps, better)
	}
}

// openingWithRows returns the runs that come before the root.
func openingWithRows(p *Pool) (runs []Run) {
	for n := firstSweeps; n <= min(rowsOpeningSweeps, 4*p.Order()); n *= openingGrowth {
		runs = append(runs, Run{p, n})
	}
	return runs
}
