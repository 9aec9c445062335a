package search

import (
	"context"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
)

// improver runs the heuristics for one goroutine.
type improver struct {
	off      bool
	seeds    *rand.Rand
	improved func(*part) // told of each better cut

	part     *part // the one that searcher is for
	searcher *heuristics.Searcher
}

func (h *improver) on(p *part) *heuristics.Searcher {
	if h.part != p {
		h.part, h.searcher = p, heuristics.New(p.graph, h.seeds.Uint64())
	}
	return h.searcher
}

// offer hands a cut to its part. The weight only saves weighing a poor one.
func (h *improver) offer(p *part, side []bool, weight float64) (better bool) {
	if weight <= p.best.Load().weight || !p.offer(side) {
		return false
	}
	h.improved(p)
	return true
}

// round cuts the vectors with random hyperplanes and polishes a new best cut.
func (h *improver) round(ctx context.Context, p *part, vectors *mat.Dense, tries int) {
	if h.off || vectors == nil || ctx.Err() != nil {
		return
	}
	if side, weight := h.on(p).Round(vectors, tries); h.offer(p, side, weight) {
		h.tabu(ctx, p, side, polishMoves)
	}
}

// tabu runs a tabu search of so many moves a vertex, on small parts only.
func (h *improver) tabu(ctx context.Context, p *part, start []bool, moves int) {
	if h.off || p.isLarge() || ctx.Err() != nil {
		return
	}
	side, weight := h.on(p).Tabu(ctx, start, moves*p.graph.NumVertices())
	h.offer(p, side, weight)
}

// anneal anneals a random cut.
func (h *improver) anneal(ctx context.Context, p *part, sweeps int) {
	if h.off || ctx.Err() != nil {
		return
	}
	side, weight := h.on(p).Anneal(ctx, nil, sweeps)
	better := h.offer(p, side, weight)
	if ctx.Err() == nil {
		p.effort.annealed(sweeps, better)
	}
}

// keepPace anneals a large part in proportion to the rounds spent bounding it.
func (h *improver) keepPace(ctx context.Context, p *part) {
	if !p.isLarge() {
		return
	}
	if sweeps := p.effort.earn(p); sweeps > 0 {
		h.anneal(ctx, p, sweeps)
	}
}

// greedyCut puts each vertex in turn on the side that cuts more of its edges to
// the earlier ones, which cuts at least half of the total weight.
func greedyCut(g *graphio.Graph) []bool {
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

// chore is one run of a heuristic from a random cut: so many sweeps on a large
// part, so many moves a vertex on a small one.
type chore struct {
	part   *part
	length int
}

func (h *improver) run(ctx context.Context, c chore) {
	if c.part.isLarge() {
		h.anneal(ctx, c.part, c.length)
	} else {
		h.tabu(ctx, c.part, nil, c.length)
	}
}

// openingChores gives every part a cut quickly, and the large ones better and
// better cuts, before any time goes into a root.
func openingChores(parts []*part) []chore {
	var (
		chores []chore
		large  []*part
		sweep  float64
	)
	for _, p := range parts {
		if p.isLarge() {
			large = append(large, p)
			sweep += annealWork(p, 1)
			chores = append(chores, chore{p, firstSweeps})
		} else {
			chores = append(chores, chore{p, openingMoves})
		}
	}
	for n := firstSweeps * openingGrowth; n <= openingSweeps && float64(n)*sweep <= openingWork; n *= openingGrowth {
		for _, p := range large {
			chores = append(chores, chore{p, n})
		}
	}
	return chores
}

func (p *part) isLarge() bool { return p.graph.NumVertices() > largeVertices }

// effort paces the heuristics on one part. Each annealing run is twice as long
// as the last, and runs that find nothing make the next ones rarer.
type effort struct {
	mu       sync.Mutex
	longest  int     // sweeps of the longest finished run
	failures int     // runs since the last that found a better cut
	credit   float64 // work earned and not yet spent
	helped   int     // runs by idle workers
}

func (e *effort) nextSweeps() int { return min(max(2*e.longest, firstSweeps), maxSweeps) }

func (e *effort) annealed(sweeps int, better bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.longest = max(e.longest, sweeps)
	e.failures++
	if better {
		e.failures = 0
	}
}

// earn credits one round of the oracle and returns the sweeps now due, if any.
func (e *effort) earn(p *part) (sweeps int) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.credit += roundWork(p) / float64(max(1, e.failures))
	sweeps = e.nextSweeps()
	if e.credit < annealWork(p, sweeps) {
		return 0
	}
	e.credit -= annealWork(p, sweeps)
	return sweeps
}

// help returns a chore for an idle worker, unless the part has had enough.
func (e *effort) help(p *part) (c chore, ok bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if p.isLarge() {
		return chore{p, e.nextSweeps()}, true
	}
	e.helped++
	return chore{p, helpingMoves}, e.helped <= helpingRuns
}
