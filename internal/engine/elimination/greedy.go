package elimination

import (
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/buffer"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// A rule chooses the next vertex to eliminate. All but asRanked first take any
// vertex that does not widen the frontier, and differ in what they do when there is none.
type rule int

const (
	asRanked rule = iota // the ranking, unchanged
	byRank               // the first of the ranking
	// The others take a vertex that widens the frontier least.
	thenRank
	thenNewest
	thenEnclosed // the one whose new neighbours have the fewest of their own
	rules
)

// The states of a vertex while an order grows.
const (
	untouched uint8 = iota
	inFrontier
	eliminated
)

// An ordering is an order of elimination and what it costs.
type ordering struct {
	order []int32
	// width is the greatest number of vertices that a table depends on.
	width int
	// entries is the size of the tables, summed over the steps.
	entries float64
}

// score is the work, with a charge for memory that decides between orders of about the same work.
func (o ordering) score() float64 { return o.entries + math.Ldexp(4, min(o.width, maxDraftWidth)) }

// A grower builds orders one vertex at a time.
type grower struct {
	ordering
	// entered lists the vertices as they joined the frontier. Backwards, it is an
	// order of about the same width.
	entered []int32

	graph    *model.Adjacency
	state    []uint8
	fresh    []int32 // the number of untouched neighbours
	rank     []int32
	frontier []int32 // oldest first
	enclosed []int32 // vertices that lost their last untouched neighbour while untouched
}

// grow orders a graph with the guidance of a ranking of all its vertices. It
// gives up, with infinite entries, when the width exceeds maxDraftWidth or the context ends.
func (g *grower) grow(clock *poll.Clock, graph *model.Adjacency, ranking []int32, r rule) {
	n := graph.Order()
	g.graph, g.state, g.fresh, g.rank = graph, buffer.Zeros(g.state, n), buffer.Zeros(g.fresh, n), buffer.Zeros(g.rank, n)
	g.ordering, g.entered, g.frontier, g.enclosed = ordering{order: g.order[:0]}, g.entered[:0], g.frontier[:0], g.enclosed[:0]
	for i, v := range ranking {
		g.rank[v], g.fresh[v] = int32(i), graph.First[v+1]-graph.First[v]
	}
	for range n {
		for g.state[ranking[0]] == eliminated {
			ranking = ranking[1:]
		}
		u := ranking[0]
		if r != asRanked {
			u = g.choose(u, r)
		}
		width := g.eliminate(u)
		g.width = max(g.width, width)
		if width > maxDraftWidth || clock.Ended(width) {
			g.entries = math.Inf(1)
			return
		}
		g.entries += float64(uint64(1) << (width - 1))
	}
}

// choose applies a rule, given the first vertex of the ranking that is left.
func (g *grower) choose(first int32, r rule) int32 {
	best, least := first, int64(math.MaxInt64)
	for age, v := range g.frontier {
		if score := int64(g.fresh[v])<<32 + g.tie(v, age, r); score < least {
			best, least = v, score
		}
	}
	if len(g.frontier) > 0 && g.fresh[best] <= 1 {
		return best
	}
	for len(g.enclosed) > 0 {
		v := g.enclosed[len(g.enclosed)-1]
		g.enclosed = g.enclosed[:len(g.enclosed)-1]
		if g.state[v] == untouched {
			return v
		}
	}
	if r == byRank || g.fresh[first]+1 < g.fresh[best] {
		return first
	}
	return best
}

func (g *grower) tie(v int32, age int, r rule) (score int64) {
	switch {
	case r == thenNewest:
		return -int64(age)
	case r != thenEnclosed || g.fresh[v] > maxFrontier:
		return int64(g.rank[v])
	}
	for _, x := range g.graph.Around(v) {
		if g.state[x] == untouched {
			score += int64(min(g.fresh[x], maxFrontier))
		}
	}
	return score
}

// eliminate appends u to the order, and returns the width of that step.
func (g *grower) eliminate(u int32) (width int) {
	if g.state[u] == untouched {
		g.enter(u)
	}
	width = len(g.frontier)
	i := slices.Index(g.frontier, u)
	g.state[u], g.order, g.frontier = eliminated, append(g.order, u), slices.Delete(g.frontier, i, i+1)
	for _, v := range g.graph.Around(u) {
		if g.state[v] == untouched {
			g.enter(v)
		}
	}
	return max(width, len(g.frontier))
}

func (g *grower) enter(v int32) {
	g.state[v], g.frontier, g.entered = inFrontier, append(g.frontier, v), append(g.entered, v)
	for _, x := range g.graph.Around(v) {
		g.fresh[x]--
		if g.fresh[x] == 0 && g.state[x] == untouched {
			g.enclosed = append(g.enclosed, x)
		}
	}
}
