package memetic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// A window has a frontier of at most windowWidth, and about windowLength vertices.
	windowWidth, windowLength = 13, 300
	// visitsPerTouch is the work of growing a window, for each edge that it meets.
	visitsPerTouch = 10
)

// A windowSearch is large-neighbourhood search. It improves cuts by solving
// windows: narrow induced subgraphs, with the rest fixed.
type windowSearch struct {
	exact elimination.Direct
	rng   *rand.Rand
	// work counts the visits to a vertex or an edge that have been spent.
	work float64

	graph    *model.Adjacency
	marks    []mark
	touched  []int32
	frontier []int32
	members  []int32 // of the window, in order of elimination

	window model.Adjacency
	order  []int32
	moved  []bool
	// A vertex is due if no window has had it inside since a neighbour moved.
	due   []bool
	queue []int32
}

// A mark is what is known of a vertex while a window grows. The zero value is an untouched one.
type mark struct {
	state uint8
	// met counts the neighbours that are not untouched.
	met int32
	// index numbers an eliminated vertex in the window.
	index int32
}

// The states of a vertex.
const (
	untouched uint8 = iota
	inFrontier
	eliminated
	fixed // it was put out of the frontier, and stays where it is
)

// improve solves windows around the vertices that are due, until none is or so
// much more work is spent. All are due at first.
func (c *windowSearch) improve(ctx context.Context, g *model.Adjacency, side []bool, work float64) {
	n := g.Order()
	c.graph, c.marks, c.due, c.queue = g, buffer.Zeros(c.marks, n), buffer.Zeros(c.due, n), c.queue[:0]
	for v := range int32(n) {
		c.makeDue(v)
	}
	for end := c.work + work; len(c.queue) > 0 && c.work < end && ctx.Err() == nil; {
		i, last := c.rng.IntN(len(c.queue)), len(c.queue)-1
		seed := c.queue[i]
		c.queue[i], c.queue = c.queue[last], c.queue[:last]
		if !c.due[seed] {
			continue
		}
		c.due[seed] = false
		c.growWindow(seed)
		c.solveWindow(ctx, side)
		for _, v := range c.touched {
			c.marks[v] = mark{}
		}
	}
}

func (c *windowSearch) makeDue(v int32) {
	if !c.due[v] {
		c.due[v], c.queue = true, append(c.queue, v)
	}
}

// growWindow finds a window and its order together. Of the frontier, it eliminates
// the vertex with the fewest untouched neighbours, and fixes the one with the most
// whenever there are too many.
func (c *windowSearch) growWindow(seed int32) {
	c.touched, c.frontier, c.members = c.touched[:0], c.frontier[:0], c.members[:0]
	c.admit(seed)
	for len(c.frontier) > 0 {
		u := c.takeExtreme(-1)
		c.marks[u].state, c.marks[u].index, c.members = eliminated, int32(len(c.members)), append(c.members, u)
		if len(c.members) > windowLength {
			continue
		}
		around := c.graph.Around(u)
		first := c.rng.IntN(len(around) + 1)
		for i := range around {
			if v := around[(first+i)%len(around)]; c.marks[v].state == untouched && len(c.graph.Around(v)) <= windowLength {
				c.admit(v)
			}
			if len(c.frontier) > windowWidth {
				c.marks[c.takeExtreme(1)].state = fixed
			}
		}
	}
}

// takeExtreme removes from the frontier the oldest vertex with the most untouched
// neighbours, if the sign is 1, or with the fewest.
func (c *windowSearch) takeExtreme(sign int32) int32 {
	best, most := 0, int32(math.MinInt32)
	for i, v := range c.frontier {
		if fresh := sign * (c.graph.First[v+1] - c.graph.First[v] - c.marks[v].met); fresh > most {
			best, most = i, fresh
		}
	}
	v := c.frontier[best]
	c.frontier = slices.Delete(c.frontier, best, best+1)
	return v
}

func (c *windowSearch) admit(v int32) {
	c.marks[v].state, c.frontier, c.touched = inFrontier, append(c.frontier, v), append(c.touched, v)
	for _, x := range c.graph.Around(v) {
		c.marks[x].met++
	}
	c.touched = append(c.touched, c.graph.Around(v)...)
}

// solveWindow gives the members their best sides.
func (c *windowSearch) solveWindow(ctx context.Context, side []bool) {
	c.induce(side)
	rest := len(c.members)
	c.work += c.exact.Plan(&c.window, c.order) + visitsPerTouch*float64(len(c.touched))
	c.moved = buffer.Zeros(c.moved, rest+1)
	for i := range c.moved {
		c.moved[i] = c.rng.Uint32()&1 == 0 // so that the cut wanders among equals
	}
	if !c.exact.Trace(ctx, c.moved) {
		return
	}
	gain := 0.0
	for i, u := range c.members {
		inside := 0
		to, weights := c.window.Neighbours(i)
		for k, v := range to {
			if c.moved[i] != c.moved[rest] && c.moved[v] == c.moved[rest] {
				gain += weights[k]
			}
			if int(v) != rest {
				inside++
			}
		}
		if inside+1 >= len(c.graph.Around(u)) {
			c.due[u] = false
		}
	}
	for i, u := range c.members {
		if c.moved[i] == c.moved[rest] {
			continue
		}
		side[u] = !side[u]
		for _, v := range c.graph.Around(u) {
			if gain > 0 && c.marks[v].state != eliminated {
				c.makeDue(v)
			}
		}
	}
}

// induce builds the graph of the members, with one last vertex for the rest. A
// cut of it weighs what is gained by moving those opposite that vertex.
func (c *windowSearch) induce(side []bool) {
	w, rest := &c.window, int32(len(c.members))
	w.First, w.To, w.Weight, c.order = append(w.First[:0], 0), w.To[:0], w.Weight[:0], c.order[:0]
	for i, u := range c.members {
		field := 0.0
		to, weights := c.graph.Neighbours(int(u))
		for k, v := range to {
			weight := weights[k]
			if side[u] != side[v] {
				weight = -weight
			}
			if c.marks[v].state == eliminated {
				w.To, w.Weight = append(w.To, c.marks[v].index), append(w.Weight, weight)
			} else {
				field += weight
			}
		}
		w.To, w.Weight = append(w.To, rest), append(w.Weight, field)
		w.First, c.order = append(w.First, int32(len(w.To))), append(c.order, int32(i))
	}
	for i := range rest {
		w.To, w.Weight = append(w.To, i), append(w.Weight, w.Weight[w.First[i+1]-1])
	}
	w.First, c.order = append(w.First, int32(len(w.To))), append(c.order, rest)
}
