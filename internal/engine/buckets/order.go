package buckets

import (
	"container/heap"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// maxScope is more variables than any cluster that could be enumerated has.
	maxScope = 64
	// A variable with more neighbours than this goes last, so that the search stays linear.
	hubDegree = 1024
	// The search for an order may take this share of the work at stake, in at most maxTries.
	orderingShare, maxTries = 1.0 / 16, 64
)

// A graph has the neighbours of each variable: those that share a term or a row with it.
type graph [][]int32

// newGraph joins the variables of each scope.
func newGraph(clock *poll.Clock, variables int, scopes [][]network.Literal) graph {
	around := make([][]int32, variables)
	for s, scope := range scopes {
		for _, l := range scope {
			around[l.Variable] = append(around[l.Variable], int32(s))
		}
	}
	g, seen := make(graph, variables), make([]int, variables)
	for v := 0; v < variables && !clock.Ended(len(around[v])); v++ {
		seen[v] = v + 1
		for _, s := range around[v] {
			for _, l := range scopes[s] {
				if seen[l.Variable] != v+1 {
					seen[l.Variable], g[v] = v+1, append(g[v], l.Variable)
				}
			}
		}
	}
	return g
}

// searchOrders passes orders to try, which returns the work that is still at stake. After the variables
// that are safe to eliminate, they go by least fill, which suits trees, or along a path, which suits lattices.
func searchOrders(ctx context.Context, g graph, try func(order []int32) (stake float64)) {
	rng := rand.New(rand.NewPCG(1, 2))
	var hubs []int32
	placed := make([]bool, len(g))
	for v, neighbours := range g {
		if len(neighbours) > hubDegree {
			hubs, placed[v] = append(hubs, int32(v)), true
		}
	}
	core := newFiller(ctx, g, placed, rng)
	safe := core.eliminate(true)
	var stake float64
	for tries, spent := 0, 0.0; tries == 0 || tries < maxTries && spent < orderingShare*stake; tries++ {
		f := newFiller(ctx, core.graph, core.placed, rng)
		order := slices.Concat(safe, f.eliminate(false))
		for v, done := range f.placed {
			if !done {
				order = append(order, int32(v))
			}
		}
		stake, spent = try(append(order, hubs...)), spent+f.work
		if len(safe)+len(hubs) == len(g) || ctx.Err() != nil {
			return
		}
		if tries > 0 {
			continue
		}
		adjacency := &model.Adjacency{First: []int32{0}}
		for _, neighbours := range core.graph {
			adjacency.To = append(adjacency.To, slices.Sorted(slices.Values(neighbours))...)
			adjacency.First = append(adjacency.First, int32(len(adjacency.To)))
		}
		if path := elimination.Order(ctx, adjacency, stake); len(path) == len(g) {
			stake = try(slices.Concat(safe, slices.DeleteFunc(path, func(v int32) bool { return core.placed[v] }), hubs))
		}
	}
}

// A filler eliminates the variable whose neighbours lack the fewest edges, and adds those.
type filler struct {
	graph  graph
	placed []bool
	work   float64

	clock poll.Clock
	queue candidates
	score []float64 // the missing edges, and a fraction that prefers few neighbours
	noise []float64
	marks []int
	mark  int
}

// newFiller works on a copy of g without the placed variables.
func newFiller(ctx context.Context, g graph, placed []bool, rng *rand.Rand) *filler {
	n := len(g)
	f := &filler{
		graph: make(graph, n), placed: slices.Clone(placed), clock: poll.New(ctx),
		score: make([]float64, n), noise: make([]float64, n), marks: make([]int, n),
	}
	for v := range g {
		f.noise[v] = rng.Float64()
		if !placed[v] {
			f.graph[v] = slices.DeleteFunc(slices.Clone(g[v]), func(u int32) bool { return placed[u] })
		}
	}
	for v := range int32(n) {
		f.rate(v)
	}
	return f
}

func (f *filler) markNeighbours(v int32) {
	f.mark++
	for _, u := range f.graph[v] {
		f.marks[u] = f.mark
	}
}

// rate queues a variable under its present score, unless it has too many neighbours.
func (f *filler) rate(v int32) {
	degree := len(f.graph[v])
	f.score[v] = -1
	if f.placed[v] || degree >= maxScope || f.clock.Err() != nil {
		return
	}
	f.markNeighbours(v)
	missing, steps := degree*(degree-1), maxScope
	for _, u := range f.graph[v] {
		steps += len(f.graph[u])
		for _, w := range f.graph[u] {
			if f.marks[w] == f.mark {
				missing--
			}
		}
	}
	f.clock.Ended(steps)
	f.work += float64(2 * steps)
	f.score[v] = float64(missing/2) + (float64(degree)+f.noise[v])/maxScope
	heap.Push(&f.queue, candidate{f.score[v], v})
}

// eliminate goes on while it can, or only while the choice cannot be wrong.
func (f *filler) eliminate(safely bool) (order []int32) {
	for len(f.queue) > 0 && f.clock.Err() == nil {
		next := heap.Pop(&f.queue).(candidate)
		v, neighbours := next.variable, f.graph[next.variable]
		if next.score != f.score[v] {
			continue
		}
		if safely && next.score >= 1 && len(neighbours) > 2 {
			break
		}
		order, f.placed[v], f.graph[v], f.score[v] = append(order, v), true, nil, -1
		changed := slices.Clone(neighbours)
		for _, u := range neighbours {
			f.graph[u] = slices.DeleteFunc(f.graph[u], func(w int32) bool { return w == v })
			f.markNeighbours(u)
			before := len(f.graph[u])
			for _, w := range neighbours {
				if w != u && f.marks[w] != f.mark {
					f.graph[u] = append(f.graph[u], w)
				}
			}
			if len(f.graph[u]) > before {
				changed = append(changed, f.graph[u]...)
			}
		}
		slices.Sort(changed)
		for _, u := range slices.Compact(changed) {
			f.rate(u)
		}
	}
	return order
}

type candidate struct {
	score    float64
	variable int32
}

// candidates is a heap with the least score on top.
type candidates []candidate

func (q candidates) Len() int           { return len(q) }
func (q candidates) Less(i, j int) bool { return q[i].score < q[j].score }
func (q candidates) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *candidates) Push(c any)        { *q = append(*q, c.(candidate)) }

func (q *candidates) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
