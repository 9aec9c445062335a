package improve

import (
	"context"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/search/improve/choices"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// A view is a component with rows in the variables of its model.
type view struct {
	pool *primal.Pool
	// Chains of flips would do worse if many bits are auxiliary, or there are no rows but groups or conflicts.
	gated, suffices bool
	windowsLead     bool // only they found a better cut in the last run
	network         *network.Network
	searcher        *choices.Searcher // nil until it is needed
}

// viewOf returns the view of a component if that suffices or is wanted anyway. Otherwise, or if ctx ends first, it returns nil.
func (h *Improver) viewOf(ctx context.Context, p *primal.Pool, anyway bool) *view {
	if isFree(p) || p.Size() > maxViewSize {
		return nil
	}
	if h.view == nil || h.view.pool != p {
		recipe, err := p.Recipe(ctx)
		if err != nil {
			return nil
		}
		conflicts := !slices.ContainsFunc(p.Rows, func(r model.Row) bool { return len(r.Terms) > 2 || r.Low == r.High })
		others, gated := len(p.Rows)-len(recipe.Groups), float64(len(recipe.Gates)) >= gatedShare*float64(p.Order())
		for _, g := range recipe.Gates {
			others -= len(g.Rows)
		}
		h.view = &view{pool: p, gated: gated, suffices: gated || conflicts || others <= 0}
	}
	v := h.view
	if !v.suffices && !anyway {
		return nil
	}
	if v.searcher == nil {
		n, _, err := p.Network(ctx, nil)
		if err != nil {
			return nil
		}
		v.network, v.searcher = n, choices.New(ctx, n, h.seeds.Uint64())
		n.Terms, n.Rows = nil, nil // the searcher has its own
	}
	if v.searcher == nil {
		return nil
	}
	return v
}

// searchChoices gives the work of so many sweeps to a method of the view's searcher, from a cut that may be nil.
func (h *Improver) searchChoices(
	ctx context.Context, p *primal.Pool, search func(context.Context, []int32, float64) []int32, side []bool, sweeps int, late bool,
) (better bool) {
	var start []int32
	if side != nil {
		start = h.view.network.Values(side)
	}
	before := h.view.searcher.Moves
	steps := annealWork(p, sweeps) / choiceWork
	if !late {
		steps /= openingThrift
	}
	values := search(ctx, start, steps)
	h.Count("choices.moves", h.view.searcher.Moves-before)
	return values != nil && p.Offer(h.view.network.Side(values))
}
