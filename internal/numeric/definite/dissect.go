package definite

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	leafVertices   = 200 // a component of this size is left to minimum degree
	coarseVertices = 100 // a graph of this size is separated without coarsening
	seeds          = 4   // the separators that are grown on the coarsest graph
	patience       = 200 // the moves without a gain that end a pass
	maxDepth       = 40
	separator      = 2 // the side of a vertex that is on neither side 0 nor side 1
)

// dissection is the state of a nested dissection.
type dissection struct {
	poll.Clock
	g            *graph
	stage, local []int32
	random       *rand.Rand
}

// dissect splits g again and again at small separators, and gives each of them a
// later stage than all that it separates. It reports whether they are worth trying.
func dissect(ctx context.Context, g *graph, stage []int32) bool {
	d := dissection{poll.New(ctx), g, stage, fill(make([]int32, g.Size()), none), rand.New(rand.NewPCG(1, 1))}
	found := false
	for level := int32(maxDepth); level > 0; level-- {
		split := false
		for _, component := range d.largeComponents() {
			s := d.bisect(g.induced(component, d.local, &d.Clock))
			if d.Err() != nil || isExpander(g, int(s.weight[separator])) {
				return false
			}
			for i, v := range component {
				if s.side[i] == separator {
					stage[v], split, found = level, true, true
				}
			}
		}
		if !split {
			break
		}
	}
	return found
}

// isExpander reports whether a separator is much larger than those of a grid of the
// same size in two or three dimensions. Minimum degree does better on such a graph.
func isExpander(g *graph, separator int) bool {
	return separator > g.Size()/16 && int64(separator)*int64(separator) > 32*int64(len(g.Next))
}

// largeComponents returns the components of the vertices of stage 0, except for leaves.
func (d *dissection) largeComponents() (components [][]int32) {
	seen, queue := make([]bool, d.g.Size()), make([]int32, 0, d.g.Size())
	for root := range seen {
		if seen[root] || d.stage[root] != 0 {
			continue
		}
		from := len(queue)
		seen[root], queue = true, append(queue, int32(root))
		for at := from; at < len(queue); at++ {
			if d.Ended(d.g.Degree(queue[at])) {
				return nil
			}
			for _, u := range d.g.Neighbours(queue[at]) {
				if !seen[u] && d.stage[u] == 0 {
					seen[u], queue = true, append(queue, u)
				}
			}
		}
		if len(queue)-from > leafVertices {
			components = append(components, queue[from:])
		}
	}
	return components
}

// A bisection has no edge between its sides 0 and 1.
type bisection struct {
	side   []uint8
	weight [3]int32
}

// cost prefers a light separator between sides of like weight.
func (b *bisection) cost() float64 {
	left, right := float64(b.weight[0]), float64(b.weight[1])
	if left == 0 || right == 0 {
		return math.Inf(1)
	}
	return float64(b.weight[separator]) * (1/left + 1/right)
}

// bisect separates a coarser copy of a connected graph, and refines that on the
// graph itself. If the clock ends, the result is not to be used.
func (d *dissection) bisect(g *graph) (best bisection) {
	n := g.Size()
	if n > coarseVertices {
		coarse, image := g.coarsen(d.random, &d.Clock)
		if d.Err() == nil && coarse.Size() < n-n/10 {
			rough := d.bisect(coarse)
			if d.Err() != nil {
				return best
			}
			best = bisection{make([]uint8, n), rough.weight}
			for v, c := range image {
				best.side[v] = rough.side[c]
			}
			d.refine(g, &best)
			return best
		}
	}
	for try := 0; try < seeds && d.Err() == nil; try++ {
		b, seed := bisection{side: make([]uint8, n)}, d.random.IntN(n)
		for _, w := range g.weight {
			b.weight[0] += w
		}
		b.move(g, int32(seed), separator)
		d.pass(g, &b, 1, n)
		d.refine(g, &b)
		if try == 0 || b.cost() < best.cost() {
			best = b
		}
	}
	return best
}

func (b *bisection) move(g *graph, v int32, to uint8) {
	b.weight[b.side[v]] -= g.weight[v]
	b.weight[to] += g.weight[v]
	b.side[v] = to
}

// refine pushes the separator one way and the other until neither helps much.
func (d *dissection) refine(g *graph, b *bisection) {
	for range 8 {
		before := b.cost()
		d.pass(g, b, 0, patience)
		d.pass(g, b, 1, patience)
		if b.cost() >= 0.99*before {
			return
		}
	}
}

// pass moves one vertex after another from the separator to a side, always that
// which draws the least weight in from the other side. It keeps the best state.
func (d *dissection) pass(g *graph, b *bisection, to uint8, patience int) {
	from, loss := 1-to, make([]int32, g.Size())
	var queue heap
	push := func(v int32) { queue.push(int64(loss[v])<<32 | int64(v)) }
	enter := func(v int32) {
		loss[v] = -g.weight[v]
		for _, u := range g.Neighbours(v) {
			if b.side[u] == from {
				loss[v] += g.weight[u]
			}
		}
		push(v)
	}
	for v, side := range b.side {
		if side == separator && !d.Ended(g.Degree(int32(v))) {
			enter(int32(v))
		}
	}
	var moved []int32 // since the best state
	best := b.cost()
	for idle := 0; len(queue) > 0 && idle < patience && b.weight[from] > 0 && d.Err() == nil; {
		v := int32(queue.pop()) // losses only fall, so its newest entry comes first
		if b.side[v] != separator {
			continue
		}
		b.move(g, v, to)
		moved, idle = append(moved, v), idle+1
		for _, u := range g.Neighbours(v) {
			if b.side[u] != from {
				continue
			}
			b.move(g, u, separator)
			moved = append(moved, u)
			enter(u)
			for _, t := range g.Neighbours(u) {
				if b.side[t] == separator {
					loss[t] -= g.weight[u]
					push(t)
				}
			}
			d.Ended(8 * g.Degree(u))
		}
		d.Ended(g.Degree(v))
		if b.cost() < best {
			best, moved, idle = b.cost(), moved[:0], 0
		}
	}
	for _, v := range slices.Backward(moved) {
		if b.side[v] == to {
			b.move(g, v, separator)
		} else {
			b.move(g, v, from)
		}
	}
}

// heap is a binary heap with the least key first. Unlike container/heap it does
// not allocate for each key.
type heap []int64

func (h *heap) push(key int64) {
	*h = append(*h, key)
	for s, i := *h, len(*h)-1; i > 0 && s[(i-1)/2] > key; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], key
	}
}

func (h *heap) pop() int64 {
	s, n := *h, len(*h)-1
	least, key, i := s[0], s[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && s[child+1] < s[child] {
			child++
		}
		if s[child] >= key {
			break
		}
		s[i], i = s[child], child
	}
	s[i], *h = key, s[:n]
	return least
}
