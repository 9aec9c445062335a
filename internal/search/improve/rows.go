package improve

import (
	"context"

	"github.com/maxcut/maxcut/internal/search/improve/rowanneal"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// onRows returns the annealer of a component, or nil if ctx ends before there is one.
func (h *Improver) onRows(ctx context.Context, p *primal.Pool) *rowanneal.Annealer {
	if h.rowsPool != p || h.annealer == nil {
		h.rowsPool, h.annealer = p, rowanneal.New(ctx, p.Component, h.seeds.Uint64())
	}
	return h.annealer
}

// keepRows offers a cut that obeys the rows, or nil. If the rows are only penalties,
// a better cut is then let go where the weights lead.
func (h *Improver) keepRows(ctx context.Context, p *primal.Pool, side []bool) (better bool) {
	better = p.Offer(side)
	if better && isFree(p) {
		h.Count("tabu.moves", int64(p.Order()))
		polished, weight := h.on(p).Tabu(ctx, side, p.Order())
		offer(p, polished, weight)
	}
	return better
}

// annealRows is anneal for a component with rows. After the opening, half of a run or more goes to windows of the best cut.
func (h *Improver) annealRows(ctx context.Context, p *primal.Pool, sweeps int) {
	late, better, fresh := sweeps > rowsOpeningSweeps, false, sweeps
	v := h.viewOf(ctx, p, late)
	if v != nil && late && p.Best().Side != nil {
		fresh /= 2
		if v.windowsLead {
			fresh = sweeps / laggingShare
		}
	}
	suffices := v != nil && v.suffices
	if suffices {
		better = h.searchChoices(ctx, p, v.searcher.Run, nil, fresh, late)
	}
	if (!suffices || p.Best().Side == nil) && h.onRows(ctx, p) != nil {
		better = h.keepRows(ctx, p, h.annealer.Anneal(ctx, fresh))
	}
	if fresh < sweeps {
		gained := h.searchChoices(ctx, p, v.searcher.Improve, p.Best().Side, sweeps-fresh, late)
		v.windowsLead, better = gained && !better, gained || better
	}
	if isFree(p) && isLarge(p) && ctx.Err() == nil {
		h.Count("annealing.sweeps", int64(sweeps/freeShare))
		side, weight := h.on(p).Anneal(ctx, nil, sweeps/freeShare)
		better = offer(p, side, weight) || better
	}
	if ctx.Err() == nil {
		annealed(p, sweeps, better)
	}
}
