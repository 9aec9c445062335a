package presolve

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/poll"
)

const (
	maxTotalWeight = 1 << 51
	// shortList is the degree up to which scanning a vertex's edges counts as constant time.
	shortList = 24
)

// arc is one direction of an edge. The other is arcs[back] of vertex to.
type arc struct {
	to, back int32
	weight   int64
}

type vertex struct {
	arcs  []arc
	index map[int32]int32 // position in arcs of each neighbour; built once a long list is searched
	mass  int64           // Σ|weight|
	print uint64          // Σ weight·scatter(neighbour), modulo 2^64
	gone  bool
}

// workGraph is a graph under reduction, with the steps taken so far. Its weights and offset
// are doubled, so that halves are integers. It has no edge of weight zero.
type workGraph struct {
	poll.Clock
	vertices []vertex
	offset   int64
	steps    []Step
	stars    []star
	changed  func(v int32) // if not nil, told of each end of each edge that changes
}

var errWeights = errors.New("presolve needs a graph whose cuts weigh integers, and whose weights have magnitudes that sum to at most 2^51")

// newWorkGraph copies g. The error is that of ctx, or errWeights.
func newWorkGraph(ctx context.Context, g *graphio.Graph) (*workGraph, error) {
	w := &workGraph{Clock: poll.New(ctx)}
	degree := make([]int32, g.NumVertices())
	total := 0.0
	for e := range g.Edges() {
		total += math.Abs(e.Weight)
		if 2*e.Weight != math.Trunc(2*e.Weight) || total > maxTotalWeight {
			return nil, errWeights
		}
		if w.Ended(0) {
			return nil, w.Err()
		}
		degree[e.U]++
		degree[e.V]++
	}
	w.vertices = make([]vertex, len(degree))
	arcs := make([]arc, 2*g.NumEdges())
	for v, d := range degree {
		w.vertices[v].arcs, arcs = arcs[:0:d], arcs[d:]
	}
	for e := range g.Edges() {
		if e.Weight != 0 {
			w.link(int32(e.U), int32(e.V), int64(2*e.Weight))
		}
		if w.Ended(2) {
			return nil, w.Err()
		}
	}
	// With halves for weights, every cut weighs an integer if those around single vertices do.
	if slices.ContainsFunc(w.vertices, func(x vertex) bool { return x.mass%2 != 0 }) {
		return nil, errWeights
	}
	return w, nil
}

func (w *workGraph) degree(v int32) int { return len(w.vertices[v].arcs) }

// find returns the position of v among the arcs of u, or −1, in amortised constant time.
func (w *workGraph) find(u, v int32) int32 {
	if w.degree(v) < w.degree(u) {
		if at := w.find(v, u); at >= 0 {
			return w.vertices[v].arcs[at].back
		}
		return -1
	}
	x := &w.vertices[u]
	if len(x.arcs) <= shortList {
		for i, a := range x.arcs {
			if a.to == v {
				return int32(i)
			}
		}
		return -1
	}
	if x.index == nil {
		x.index = make(map[int32]int32, len(x.arcs))
		for i, a := range x.arcs {
			x.index[a.to] = int32(i)
		}
	}
	if at, ok := x.index[v]; ok {
		return at
	}
	return -1
}

// weight returns the weight between u and v, which is zero if there is no edge.
func (w *workGraph) weight(u, v int32) int64 {
	if at := w.find(u, v); at >= 0 {
		return w.vertices[u].arcs[at].weight
	}
	return 0
}

// add adds weight to the edge between u and v, creating or removing it as needed.
func (w *workGraph) add(u, v int32, weight int64) {
	if weight == 0 {
		return
	}
	if at := w.find(u, v); at >= 0 {
		weight += w.unlink(u, at).weight
	}
	if weight != 0 {
		w.link(u, v, weight)
	}
}

// link joins two vertices that are not neighbours.
func (w *workGraph) link(u, v int32, weight int64) {
	atU, atV := int32(w.degree(u)), int32(w.degree(v))
	w.push(u, arc{to: v, back: atV, weight: weight})
	w.push(v, arc{to: u, back: atU, weight: weight})
}

// unlink removes the edge at a position among the arcs of u, and returns it.
func (w *workGraph) unlink(u, at int32) arc {
	a := w.vertices[u].arcs[at]
	w.drop(u, at)
	w.drop(a.to, a.back)
	return a
}

// pop removes one edge of u and returns it.
func (w *workGraph) pop(u int32) arc { return w.unlink(u, int32(w.degree(u)-1)) }

func (w *workGraph) push(u int32, a arc) {
	x := &w.vertices[u]
	if x.index != nil {
		x.index[a.to] = int32(len(x.arcs))
	}
	x.arcs = append(x.arcs, a)
	x.mass += abs(a.weight)
	x.print += uint64(a.weight) * scatter(a.to)
	if w.changed != nil {
		w.changed(u)
	}
}

func (w *workGraph) drop(u, at int32) {
	x := &w.vertices[u]
	a, last := x.arcs[at], int32(len(x.arcs)-1)
	if at != last {
		moved := x.arcs[last]
		x.arcs[at] = moved
		w.vertices[moved.to].arcs[moved.back].back = at
		if x.index != nil {
			x.index[moved.to] = at
		}
	}
	delete(x.index, a.to)
	x.arcs = x.arcs[:last]
	x.mass -= abs(a.weight)
	x.print -= uint64(a.weight) * scatter(a.to)
	if w.changed != nil {
		w.changed(u)
	}
}

// scatter maps a vertex to a number that looks random.
func scatter(v int32) uint64 {
	x := uint64(v+1) * 0x9e3779b97f4a7c15
	return (x ^ x>>29) * 0xbf58476d1ce4e5b9
}

func abs(x int64) int64 { return max(x, -x) }
