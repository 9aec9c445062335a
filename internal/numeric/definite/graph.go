package definite

import (
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/numeric/ordering"
	"github.com/maxcut/maxcut/internal/support/poll"
)

// A graph is a pattern. One that is dissected also has
// a weight for each vertex and a strength for each edge.
type graph struct {
	ordering.Graph
	weight, strength []int32
}

// induced returns the subgraph on some vertices, with all weights 1. local is
// scratch that holds none for every vertex, before and after.
func (g *graph) induced(vertices, local []int32, clock *poll.Clock) *graph {
	edges := 0
	for i, v := range vertices {
		local[v] = int32(i)
		edges += g.Degree(v)
	}
	sub := &graph{Graph: ordering.Graph{Start: make([]int32, len(vertices)+1), Next: make([]int32, 0, edges)}}
	for i, v := range vertices {
		if !clock.Ended(g.Degree(v)) {
			for _, u := range g.Neighbours(v) {
				if local[u] != none {
					sub.Next = append(sub.Next, local[u])
				}
			}
		}
		sub.Start[i+1] = int32(len(sub.Next))
	}
	for _, v := range vertices {
		local[v] = none
	}
	sub.weight, sub.strength = fill(make([]int32, len(vertices)), 1), fill(make([]int32, len(sub.Next)), 1)
	return sub
}

// coarsen contracts a matching of strong edges, and returns the image of each
// vertex. If the clock ends, the result is not to be used.
func (g *graph) coarsen(random *rand.Rand, clock *poll.Clock) (coarse *graph, image []int32) {
	n := g.Size()
	image = fill(make([]int32, n), none)
	pairs := make([][2]int32, 0, n)
	for _, at := range random.Perm(n) {
		v := int32(at)
		if image[v] != none || clock.Ended(2*g.Degree(v)) {
			continue
		}
		mate, best := v, float32(0)
		for p := g.Start[v]; p < g.Start[v+1]; p++ {
			if u := g.Next[p]; image[u] == none && float32(g.strength[p]) > best*float32(g.weight[u]) {
				mate, best = u, float32(g.strength[p])/float32(g.weight[u])
			}
		}
		image[v], image[mate] = int32(len(pairs)), int32(len(pairs))
		pairs = append(pairs, [2]int32{v, mate})
	}
	coarse = &graph{
		Graph:  ordering.Graph{Start: make([]int32, len(pairs)+1), Next: make([]int32, 0, len(g.Next)*3/4)},
		weight: make([]int32, len(pairs)), strength: make([]int32, 0, len(g.Next)*3/4),
	}
	position := fill(make([]int32, len(pairs)), none)
	for c, pair := range pairs {
		for k, v := range pair {
			if k == 1 && v == pair[0] || clock.Ended(2*g.Degree(v)) {
				break
			}
			coarse.weight[c] += g.weight[v]
			for p := g.Start[v]; p < g.Start[v+1]; p++ {
				switch d := image[g.Next[p]]; {
				case d == int32(c):
				case position[d] >= coarse.Start[c]:
					coarse.strength[position[d]] += g.strength[p]
				default:
					position[d] = int32(len(coarse.Next))
					coarse.Next, coarse.strength = append(coarse.Next, d), append(coarse.strength, g.strength[p])
				}
			}
		}
		coarse.Start[c+1] = int32(len(coarse.Next))
	}
	return coarse, image
}
