package presolve

import (
	"fmt"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/compact"
)

// splitBlocks gives each biconnected component its own copy of the articulation vertex that it
// hangs from, and reports whether there were any.
func (d *reducer) splitBlocks() bool {
	b := blockSearch{workGraph: d.workGraph, visits: make([]visit, len(d.vertices))}
	for v := range int32(len(d.vertices)) {
		if !d.scan(v) {
			return false
		}
		if b.visits[v].order == 0 && d.degree(v) > 0 {
			b.explore(v)
		}
	}
	for _, s := range b.splits {
		if d.Err() != nil {
			return false
		}
		d.apply(s)
	}
	return len(b.splits) > 0
}

// blockSearch is Hopcroft and Tarjan's depth-first search, with its own stack.
type blockSearch struct {
	*workGraph
	visits  []visit
	clock   int32
	path    []int32
	pending []int32 // visited vertices whose block is not yet complete
	splits  []Step
}

type visit struct {
	order int32 // from 1, in order of discovery
	low   int32 // the least order that the subtree has an edge to
	next  int32 // the arc to follow next
}

func (b *blockSearch) explore(root int32) {
	b.enter(root)
	for {
		if b.Ended(0) {
			return
		}
		v := b.path[len(b.path)-1]
		at := &b.visits[v]
		if arcs := b.vertices[v].arcs; int(at.next) < len(arcs) {
			to := arcs[at.next].to
			at.next++
			if order := b.visits[to].order; order == 0 {
				b.enter(to)
			} else {
				at.low = min(at.low, order)
			}
			continue
		}
		b.path = b.path[:len(b.path)-1]
		if v == root {
			break
		}
		parent := b.path[len(b.path)-1]
		above := &b.visits[parent]
		above.low = min(above.low, at.low)
		if at.low >= above.order {
			b.closeBlock(parent, v)
		}
	}
	b.splits = b.splits[:len(b.splits)-1] // the root's last block keeps the root
}

func (b *blockSearch) enter(v int32) {
	b.clock++
	b.visits[v] = visit{order: b.clock, low: b.clock}
	b.path = append(b.path, v)
	b.pending = append(b.pending, v)
}

// closeBlock records the split of the block that hangs from head and was entered at first.
func (b *blockSearch) closeBlock(head, first int32) {
	s := Step{Rule: Split, Vertex: head}
	for v := int32(-1); v != first; {
		last := len(b.pending) - 1
		v, b.pending = b.pending[last], b.pending[:last]
		if b.Ended(b.degree(v)) {
			return
		}
		for _, a := range b.vertices[v].arcs {
			if a.to == head {
				s.Moved = append(s.Moved, v)
				break
			}
		}
	}
	b.splits = append(b.splits, s)
}

// separate ends the reduction of source: the connected pieces that have edges become its components, in
// order of their least vertex, with their vertices in increasing order.
// It fails only if the context has ended.
func (w *workGraph) separate(source compact.Graph) (*Reduction, error) {
	members := w.components()
	if w.Err() != nil {
		return nil, w.Err()
	}
	if len(w.steps) == 0 && len(members) == 1 && len(members[0]) == len(w.vertices) {
		return Identity(source.Graph), nil
	}
	w.steps = append(w.steps, Step{Rule: Separate})
	r := &Reduction{
		Offset: float64(w.offset) / 2, Steps: renumber(w.steps, source, source.Outer),
		source: source, steps: w.steps, members: members, stars: w.stars, total: len(w.vertices),
	}
	local := make([]int, len(w.vertices))
	var edges []graphio.Edge
	for _, component := range members {
		arcs := 0
		for _, v := range component {
			arcs += w.degree(v)
		}
		edges = slices.Grow(edges[:0], arcs/2)
		for i, v := range component {
			local[v] = i
			if w.Ended(4 * w.degree(v)) {
				return nil, w.Err()
			}
			for _, a := range w.vertices[v].arcs {
				if a.to < v {
					edges = append(edges, graphio.Edge{U: local[a.to], V: i, Weight: float64(a.weight) / 2})
				}
			}
		}
		g, err := graphio.NewGraph(len(component), edges)
		if err != nil {
			// No step makes a component larger or heavier than the graph that it came from.
			panic(fmt.Sprintf("presolve: invalid component: %v", err))
		}
		r.Components = append(r.Components, g)
	}
	return r, nil
}

func (w *workGraph) components() [][]int32 {
	var members [][]int32
	var stack []int32
	label := make([]int32, len(w.vertices)) // from 1
	for v := range int32(len(w.vertices)) {
		if w.degree(v) == 0 {
			continue
		}
		if label[v] == 0 {
			members = append(members, nil)
			label[v] = int32(len(members))
			stack = append(stack, v)
		}
		for len(stack) > 0 {
			u := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if w.Ended(w.degree(u)) {
				return nil
			}
			for _, a := range w.vertices[u].arcs {
				if label[a.to] == 0 {
					label[a.to] = label[v]
					stack = append(stack, a.to)
				}
			}
		}
		members[label[v]-1] = append(members[label[v]-1], v)
	}
	return members
}
