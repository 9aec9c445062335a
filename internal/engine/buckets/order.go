package buckets

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/numeric/ordering"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	// maxScope is more variables than any cluster that could be enumerated has.
	maxScope = 64
	// tryWork is that of making and weighing an order, for each variable and neighbour.
	tryWork = 100
	// The search for an order may take this share of the work at stake, in at most maxTries.
	orderingShare, maxTries = 1.0 / 16, 256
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

// renamed returns the graph in which variable names[i] has the number i.
func (g graph) renamed(names []int) ordering.Graph {
	number, renamed := make([]int32, len(g)), ordering.Graph{Start: []int32{0}}
	for i, v := range names {
		number[v] = int32(i)
	}
	for _, v := range names {
		for _, u := range g[v] {
			renamed.Next = append(renamed.Next, number[u])
		}
		renamed.Start = append(renamed.Start, int32(len(renamed.Next)))
	}
	return renamed
}

// searchOrders passes orders to try, which returns the work that is still at stake. They go by
// minimum degree, which suits trees, and once along a path, which suits lattices.
func searchOrders(ctx context.Context, g graph, try func(order []int32) (stake float64)) {
	rng, stake := rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	for tries, spent := 0, 0.0; tries < 2 || tries < maxTries && spent < orderingShare*stake && ctx.Err() == nil; tries++ {
		names := rng.Perm(len(g))
		shuffled := g.renamed(names)
		var order []int32
		if tries == 1 {
			order = elimination.Order(ctx, &model.Adjacency{First: shuffled.Start, To: shuffled.Next}, stake)
		} else {
			order, _ = ordering.MinimumDegree(ctx, shuffled, ordering.HubsLast(shuffled), func(int64) error { return nil })
		}
		spent += tryWork * float64(len(g)+len(shuffled.Next))
		if len(order) == len(g) {
			for k, i := range order {
				order[k] = int32(names[i])
			}
			stake = try(order)
		}
	}
}
