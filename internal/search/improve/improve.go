// Package improve decides when the heuristics run and for how long, and runs them.
package improve

import (
	"context"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/search/improve/memetic"
	"github.com/maxcut/maxcut/internal/search/improve/rowanneal"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/work"
)

// An Improver runs the heuristics for one goroutine. A nil one runs none.
type Improver struct {
	work.Counts // may be nil

	seeds    *rand.Rand
	branched int // nodes so far

	pool     *primal.Pool // the one that searcher is for
	searcher *heuristics.Searcher
	rowsPool *primal.Pool // the one that annealer is for
	annealer *rowanneal.Annealer
	view     *view
}

// New returns an improver whose random numbers depend on the seed and on stream.
func New(seed, stream uint64) *Improver {
	return &Improver{seeds: rand.New(rand.NewPCG(seed, stream))}
}

func (h *Improver) on(p *primal.Pool) *heuristics.Searcher {
	if h.pool != p {
		h.pool, h.searcher = p, heuristics.New(p.Graph, h.seeds.Uint64())
	}
	return h.searcher
}

// offer hands a cut to its pool. The weight only saves weighing a poor one.
func offer(p *primal.Pool, side []bool, weight float64) (better bool) {
	return weight > p.Best().Weight && p.Offer(side)
}

// Round cuts the vectors with random hyperplanes and polishes a new best cut.
func (h *Improver) Round(ctx context.Context, p *primal.Pool, vectors *mat.Dense, tries int) {
	if h == nil || vectors == nil || ctx.Err() != nil {
		return
	}
	h.Count("rounding.hyperplanes", int64(tries))
	if v := h.viewOf(ctx, p, false); v != nil && v.gated {
		side, _ := h.on(p).Round(vectors, tries)
		h.searchChoices(ctx, p, v.searcher.Run, side, roundingSweeps*(tries+1)/2, false)
		return
	}
	if hasRows(p) {
		annealer := h.onRows(ctx, p)
		for i := 0; i < (tries+1)/2 && ctx.Err() == nil; i++ {
			h.Count("annealing_under_rows.sweeps", roundingSweeps)
			h.keepRows(ctx, p, annealer.Round(ctx, vectors, roundingSweeps))
		}
		if !isFree(p) || ctx.Err() != nil {
			return
		}
	}
	if side, weight := h.on(p).Round(vectors, tries); offer(p, side, weight) {
		h.tabu(ctx, p, side, polishMoves)
	}
}

// tabu runs a tabu search of so many moves a vertex, on small components only.
func (h *Improver) tabu(ctx context.Context, p *primal.Pool, start []bool, moves int) {
	if h == nil || isLarge(p) || !isFree(p) || ctx.Err() != nil {
		return
	}
	h.Count("tabu.moves", int64(moves*p.Order()))
	side, weight := h.on(p).Tabu(ctx, start, moves*p.Graph.NumVertices())
	offer(p, side, weight)
}

// anneal anneals a random cut, or recombines a population of them for the same work.
func (h *Improver) anneal(ctx context.Context, p *primal.Pool, sweeps int) {
	if h == nil || ctx.Err() != nil {
		return
	}
	if hasRows(p) {
		h.Count("annealing_under_rows.sweeps", int64(sweeps))
		h.annealRows(ctx, p, sweeps)
		return
	}
	better := false
	keep := func(side []bool, weight float64) { better = offer(p, side, weight) || better }
	if searcher := h.on(p); mayRecombine(p, sweeps) && isMemeticTurn(p) {
		h.Count("recombination.sweeps", int64(sweeps))
		memetic.New(p.Component, searcher, h.seeds.Uint64()).Run(ctx, sweeps, p.Best().Side, keep)
	} else {
		h.Count("annealing.sweeps", int64(sweeps))
		keep(searcher.Anneal(ctx, nil, sweeps))
	}
	if ctx.Err() == nil {
		annealed(p, sweeps, better)
	}
}

// BeforeBranching spends on heuristics in step with the growth of the tree.
func (h *Improver) BeforeBranching(ctx context.Context, p *primal.Pool, root bool) {
	if h == nil {
		return
	}
	h.branched++
	switch {
	case root:
		if !wasHelped(p) {
			h.tabu(ctx, p, nil, branchingMoves)
		}
	case h.branched%restartEvery == 0:
		h.tabu(ctx, p, nil, restartMoves)
	}
}

// KeepPace anneals a component in proportion to the work spent bounding it.
func (h *Improver) KeepPace(ctx context.Context, p *primal.Pool, work float64) {
	if !isAnnealed(p) {
		return
	}
	if hasRows(p) && p.Best().Side != nil {
		work *= rowsShare
	} else if isShared(p) {
		work *= sharedShare
	}
	if sweeps := earn(p, work); sweeps > 0 {
		h.anneal(ctx, p, sweeps)
	}
}

// GreedyCut puts each vertex in turn on the side that cuts more of its edges to
// the earlier ones, which cuts at least half of the total weight.
func GreedyCut(g *graphio.Graph) []bool {
	gain := make([]float64, g.NumVertices()) // of true over false
	// Edges come in order of their lower end, whose gain is final by then.
	for e := range g.Edges() {
		if gain[e.U] > 0 {
			gain[e.V] -= e.Weight
		} else {
			gain[e.V] += e.Weight
		}
	}
	side := make([]bool, len(gain))
	for v := range side {
		side[v] = gain[v] > 0
	}
	return side
}

// A Run is one run of a heuristic from a random cut: so many sweeps on a component
// that is large or has rows, so many moves a vertex on any other.
type Run struct {
	pool   *primal.Pool
	length int
}

// Do carries out a run.
func (h *Improver) Do(ctx context.Context, c Run) {
	if isAnnealed(c.pool) {
		h.anneal(ctx, c.pool, c.length)
	} else {
		h.tabu(ctx, c.pool, nil, c.length)
	}
}
