package cycles

import (
	"context"
	"math/rand/v2"

	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/model"
)

// A relaxation is the odd-cycle relaxation of one graph on its way to being
// solved, with the best cut that it has led to.
type relaxation struct {
	component *model.Component
	g         *graph
	rng       *rand.Rand

	lagrangian *lagrangian
	separator  *separator
	rounder    *rounder
	rounds     int
	// improved says that the best cut has gained since this was last cleared.
	improved bool
	// spentOnCuts is the work that dives and annealing have taken.
	spentOnCuts int64
}

func newRelaxation(c *model.Component, rng *rand.Rand) *relaxation {
	g := newGraph(c.Adjacency())
	return &relaxation{component: c, g: g, rng: rng, lagrangian: newLagrangian(g), separator: newSeparator(g), rounder: newRounder(g)}
}

// work counts visits to edges.
func (r *relaxation) work() int64 {
	return r.lagrangian.visits + searchCost*r.separator.visits() + int64(roundCost*(r.rounds+2)*len(r.g.edges)) + r.spentOnCuts
}

// step is one round: it adds cycles, moves the multipliers, and rounds z.
func (r *relaxation) step(ctx context.Context, helpers int) {
	p := r.lagrangian
	r.separator.separate(ctx, p, r.rounder.side, r.rng, helpers)
	for range updates {
		if ctx.Err() != nil {
			return
		}
		p.sweep()
		p.update()
	}
	p.prune(r.rng)
	if ctx.Err() == nil {
		r.round()
	}
	r.rounds++
}

func (r *relaxation) round() {
	r.rounder.round(r.lagrangian, r.rng)
	r.improved = r.rounder.fuse(r.rounder.side) || r.improved
}

// adopt takes what is better in a cut of the component.
func (r *relaxation) adopt(cut []bool) {
	side := make([]uint8, len(cut))
	for v, name := range r.g.name {
		side[v] = bit(cut[name])
	}
	r.improved = r.rounder.fuse(side) || r.improved
}

// cut returns the best cut, as one of the component.
func (r *relaxation) cut() []bool {
	cut := make([]bool, r.g.order())
	for v, name := range r.g.name {
		cut[name] = r.rounder.best[v] == 1
	}
	return cut
}

// dive looks for a better cut among those that keep the edges on which z is
// most decided and agrees with the best cut. Contracting these leaves a small
// graph, whose own relaxation is soon solved. Its costs are perturbed, since
// with ties z settles between the optimal cuts and rounds to none of them.
func (r *relaxation) dive(ctx context.Context) {
	g := r.g
	q := r.component.Contract(r.rounder.agreed(g.order() - g.order()/(diveShrink+r.rng.IntN(2*diveShrink))))
	r.spentOnCuts += int64(contractCost * len(g.edges))
	if 3*q.Order() > 2*g.order() || ctx.Err() != nil {
		return
	}
	small := newRelaxation(q.Component, r.rng)
	small.lagrangian.perturb(diveNoise, r.rng)
	small.adopt(q.Project(r.cut()))
	small.round()
	for small.rounds < diveRounds && ctx.Err() == nil {
		small.step(ctx, 0)
		if small.separator.open == 0 {
			break
		}
	}
	if 2*small.g.order() < g.order() && small.g.order() > leastDiveOrder && small.separator.open > 0 && ctx.Err() == nil {
		small.dive(ctx)
	}
	if ctx.Err() == nil {
		r.adopt(q.Lift(small.cut()))
	}
	r.spentOnCuts += small.work()
}

// anneal looks for a cut without the help of z, for a share of the work so far.
func (r *relaxation) anneal(ctx context.Context) {
	work := annealShare * float64(r.work())
	cut, _ := heuristics.New(r.component.Graph, r.rng.Uint64()).Anneal(ctx, nil, 1+int(work/annealCost)/r.component.Size())
	r.adopt(cut)
	r.spentOnCuts += int64(work)
}
