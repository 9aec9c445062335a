package definite

import (
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/support/poll"
)

// A graph has the neighbours of v in next[start[v]:start[v+1]]. The graphs that
// are dissected also have a weight for each vertex and a strength for each edge.
type graph struct {
	start, next      []int32
	weight, strength []int32
}

func (g *graph) size() int                  { return len(g.start) - 1 }
func (g *graph) degree(v int32) int         { return int(g.start[v+1] - g.start[v]) }
func (g *graph) neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }

// induced returns the subgraph on some vertices, with all weights 1. local is
// scratch that holds none for every vertex, before and after.
func (g *graph) induced(vertices, local []int32, clock *poll.Clock) *graph {
	edges := 0
	for i, v := range vertices {
		local[v] = int32(i)
		edges += g.degree(v)
	}
	sub := &graph{start: make([]int32, len(vertices)+1), next: make([]int32, 0, edges)}
	for i, v := range vertices {
		if !clock.Ended(g.degree(v)) {
			for _, u := range g.neighbours(v) {
				if local[u] != none {
					sub.next = append(sub.next, local[u])
				}
			}
		}
		sub.start[i+1] = int32(len(sub.next))
	}
	for _, v := range vertices {
		local[v] = none
	}
	sub.weight, sub.strength = fill(make([]int32, len(vertices)), 1), fill(make([]int32, len(sub.next)), 1)
	return sub
}

// coarsen contracts a matching of strong edges, and returns the image of each
// vertex. If the clock ends, the result is not to be used.
func (g *graph) coarsen(random *rand.Rand, clock *poll.Clock) (coarse *graph, image []int32) {
	n := g.size()
	image = fill(make([]int32, n), none)
	pairs := make([][2]int32, 0, n)
	for _, at := range random.Perm(n) {
		v := int32(at)
		if image[v] != none || clock.Ended(2*g.degree(v)) {
			continue
		}
		mate, best := v, float32(0)
		for p := g.start[v]; p < g.start[v+1]; p++ {
			if u := g.next[p]; image[u] == none && float32(g.strength[p]) > best*float32(g.weight[u]) {
				mate, best = u, float32(g.strength[p])/float32(g.weight[u])
			}
		}
		image[v], image[mate] = int32(len(pairs)), int32(len(pairs))
		pairs = append(pairs, [2]int32{v, mate})
	}
	coarse = &graph{
		start: make([]int32, len(pairs)+1), weight: make([]int32, len(pairs)),
		next: make([]int32, 0, len(g.next)*3/4), strength: make([]int32, 0, len(g.next)*3/4),
	}
	position := fill(make([]int32, len(pairs)), none)
	for c, pair := range pairs {
		for k, v := range pair {
			if k == 1 && v == pair[0] || clock.Ended(2*g.degree(v)) {
				break
			}
			coarse.weight[c] += g.weight[v]
			for p := g.start[v]; p < g.start[v+1]; p++ {
				switch d := image[g.next[p]]; {
				case d == int32(c):
				case position[d] >= coarse.start[c]:
					coarse.strength[position[d]] += g.strength[p]
				default:
					position[d] = int32(len(coarse.next))
					coarse.next, coarse.strength = append(coarse.next, d), append(coarse.strength, g.strength[p])
				}
			}
		}
		coarse.start[c+1] = int32(len(coarse.next))
	}
	return coarse, image
}
