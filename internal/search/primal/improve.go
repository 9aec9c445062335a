package primal

import (
	"context"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/support/work"
)

// An Improver runs the heuristics for one goroutine. A nil one runs none.
type Improver struct {
	work.Counts // may be nil

	seeds    *rand.Rand
	branched int // nodes so far

	pool     *Pool // the one that searcher is for
	searcher *heuristics.Searcher
	rowsPool *Pool // the one that annealer is for
	annealer *rows.Annealer
}

// NewImprover returns an improver whose random numbers depend on the seed and on stream.
func NewImprover(seed, stream uint64) *Improver {
	return &Improver{seeds: rand.New(rand.NewPCG(seed, stream))}
}

func (h *Improver) on(p *Pool) *heuristics.Searcher {
	if h.pool != p {
		h.pool, h.searcher = p, heuristics.New(p.Graph, h.seeds.Uint64())
	}
	return h.searcher
}

// offer hands a cut to its pool. The weight only saves weighing a poor one.
func offer(p *Pool, side []bool, weight float64) (better bool) {
	return weight > p.Best().Weight && p.Offer(side)
}

// Round cuts the vectors with random hyperplanes and polishes a new best cut.
func (h *Improver) Round(ctx context.Context, p *Pool, vectors *mat.Dense, tries int) {
	if h == nil || vectors == nil || ctx.Err() != nil {
		return
	}
	h.Count("rounding.hyperplanes", int64(tries))
	if p.hasRows() {
		annealer := h.onRows(ctx, p)
		for i := 0; i < (tries+1)/2 && ctx.Err() == nil; i++ {
			h.keepRows(ctx, p, annealer.Round(ctx, vectors, roundingSweeps))
		}
		if !p.isFree() || ctx.Err() != nil {
			return
		}
	}
	if side, weight := h.on(p).Round(vectors, tries); offer(p, side, weight) {
		h.tabu(ctx, p, side, polishMoves)
	}
}

// tabu runs a tabu search of so many moves a vertex, on small components only.
func (h *Improver) tabu(ctx context.Context, p *Pool, start []bool, moves int) {
	if h == nil || p.isLarge() || !p.isFree() || ctx.Err() != nil {
		return
	}
	h.Count("tabu.moves", int64(moves*p.Order()))
	side, weight := h.on(p).Tabu(ctx, start, moves*p.Graph.NumVertices())
	offer(p, side, weight)
}

// anneal anneals a random cut, or breeds a population of them for the same work.
func (h *Improver) anneal(ctx context.Context, p *Pool, sweeps int) {
	if h == nil || ctx.Err() != nil {
		return
	}
	if p.hasRows() {
		h.Count("annealing_under_rows.sweeps", int64(sweeps))
		h.annealRows(ctx, p, sweeps)
		return
	}
	better := false
	keep := func(side []bool, weight float64) { better = offer(p, side, weight) || better }
	if searcher := h.on(p); mayBreed(p, sweeps) && p.effort.breeds() {
		h.Count("recombination.sweeps", int64(sweeps))
		elimination.NewBreeder(p.Component, searcher, h.seeds.Uint64()).Run(ctx, sweeps, p.Best().Side, keep)
	} else {
		h.Count("annealing.sweeps", int64(sweeps))
		keep(searcher.Anneal(ctx, nil, sweeps))
	}
	if ctx.Err() == nil {
		p.effort.annealed(p, sweeps, better)
	}
}

// BeforeBranching spends on heuristics in step with the growth of the tree.
func (h *Improver) BeforeBranching(ctx context.Context, p *Pool, root bool) {
	if h == nil {
		return
	}
	h.branched++
	switch {
	case root:
		if !p.effort.wasHelped() {
			h.tabu(ctx, p, nil, branchingMoves)
		}
	case h.branched%restartEvery == 0:
		h.tabu(ctx, p, nil, restartMoves)
	}
}

// KeepPace anneals a component in proportion to the work spent bounding it.
func (h *Improver) KeepPace(ctx context.Context, p *Pool, work float64) {
	if !p.isAnnealed() {
		return
	}
	if p.hasRows() && p.Best().Side != nil {
		work *= rowsShare
	} else if p.isShared() {
		work *= sharedShare
	}
	if sweeps := p.effort.earn(p, work); sweeps > 0 {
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
	pool   *Pool
	length int
}

// Do carries out a run.
func (h *Improver) Do(ctx context.Context, c Run) {
	if c.pool.isAnnealed() {
		h.anneal(ctx, c.pool, c.length)
	} else {
		h.tabu(ctx, c.pool, nil, c.length)
	}
}

// OpeningRuns gives every component a cut quickly, and the large ones better and
// better cuts, before any time goes into a root.
func OpeningRuns(pools []*Pool) []Run {
	var (
		runs  []Run
		large []*Pool
		sweep float64
	)
	for _, p := range pools {
		if p.hasRows() {
			runs = append(runs, openingWithRows(p)...)
		} else if p.isLarge() {
			large = append(large, p)
			sweep += annealWork(p, 1)
			runs = append(runs, Run{p, firstSweeps})
		} else {
			runs = append(runs, Run{p, openingMoves})
		}
	}
	for n := firstSweeps * openingGrowth; n <= openingSweeps && float64(n)*sweep <= openingWork; n *= openingGrowth {
		for _, p := range large {
			if n <= sparseOpeningSweeps || !p.isSparse() {
				runs = append(runs, Run{p, n})
			}
		}
	}
	return runs
}

func (p *Pool) isLarge() bool { return p.Graph.NumVertices() > largeVertices }

// isShared reports whether p is large and dense, but small enough for good cuts to come soon.
func (p *Pool) isShared() bool {
	return p.isLarge() && !p.isSparse() && !p.hasRows() && p.Graph.NumVertices() <= sharedVertices
}

func (p *Pool) isAnnealed() bool { return p.isLarge() || p.hasRows() }

func (p *Pool) isSparse() bool { return 2*p.Graph.NumEdges() <= sparseDegree*p.Graph.NumVertices() }

func mayBreed(p *Pool, sweeps int) bool {
	return p.isSparse() && !p.hasRows() && sweeps >= breedingSweeps
}

// effort paces the heuristics on one component. Each annealing run is twice as long
// as the last, and runs that find nothing make the next ones rarer. Breeding
// suits lattices and plain annealing suits random graphs, so each gives way to the
// other when it finds nothing.
type effort struct {
	mu       sync.Mutex
	longest  int     // sweeps of the longest finished run
	failures int     // runs since the last that found a better cut
	credit   float64 // work earned and not yet spent
	helped   int     // runs by idle workers
	stalls   int     // failures of runs that were long enough to breed
	plain    bool    // it is not the turn of breeding
}

func (e *effort) nextSweeps(p *Pool) int {
	limit := maxSweeps
	if p.hasRows() && !p.isLarge() {
		limit = maxRowsSweeps
	} else if p.isSparse() {
		limit = maxSparseSweeps
	}
	return min(max(2*e.longest, firstSweeps), limit)
}

func (e *effort) wasHelped() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.helped > 0
}

func (e *effort) breeds() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return !e.plain
}

func (e *effort) annealed(p *Pool, sweeps int, better bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if better || e.plain || !mayBreed(p, sweeps) { // else annealing gets a turn of the same length
		e.longest = max(e.longest, sweeps)
	}
	e.failures++
	if better {
		e.failures, e.stalls = 0, 0
	} else if mayBreed(p, sweeps) {
		e.stalls, e.plain = e.stalls+1, !e.plain
	}
}

// earn credits the work of an engine and returns the sweeps now due, if any.
func (e *effort) earn(p *Pool, work float64) (sweeps int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.credit += work / float64(max(1, e.failures))
	sweeps = e.nextSweeps(p)
	if e.credit < annealWork(p, sweeps) {
		return 0
	}
	e.credit -= annealWork(p, sweeps)
	return sweeps
}

// SpareRun returns a run for an idle worker, unless the component has had enough.
func (p *Pool) SpareRun() (c Run, ok bool) {
	e := &p.effort
	e.mu.Lock()
	defer e.mu.Unlock()
	if p.hasRows() {
		return Run{p, e.nextSweeps(p)}, e.failures < helpingRuns
	}
	switch {
	case p.isShared():
		return Run{p, e.nextSweeps(p)}, e.failures == 0 && p.Graph.NumVertices() > provableVertices
	case p.isLarge():
		return Run{p, e.nextSweeps(p)}, e.stalls < spareStalls
	case p.Graph.NumVertices() >= leastSharedVertices:
		e.helped++
		return Run{p, branchingMoves}, e.helped == 1
	}
	e.helped++
	return Run{p, helpingMoves}, e.helped <= helpingRuns
}
