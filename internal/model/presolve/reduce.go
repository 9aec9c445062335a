package presolve

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/compact"
)

const (
	// Scans of long lists and of the whole graph may visit this many times the graph's size,
	// plus the floor, before presolve settles for what it has.
	budgetFactor = 64
	budgetFloor  = 1 << 22
)

// Bytes estimates the memory that Reduce, Components or Replay needs beside g. It is at its
// highest, about this, where most vertices are removed and the steps are many.
func Bytes(g *graphio.Graph) int64 {
	edges := int64(g.NumEdges())
	vertices := min(int64(g.NumVertices()), 4*edges) // compact.New drops more isolated ones than that
	return 256*vertices + 64*edges
}

// Reduce applies the rules to g, one at a time, until none applies. It is deterministic and
// takes near-linear time. If ctx ends first, it returns g unreduced and Interrupted.
//
// A graph is also returned unreduced unless all its cuts weigh integers and Σ|w| ≤ 2^51.
func Reduce(ctx context.Context, g *graphio.Graph) *Reduction {
	r, _ := reduce(ctx, g)
	return r
}

// reduce also returns the number of edges that it scanned or moved.
func reduce(ctx context.Context, g *graphio.Graph) (r *Reduction, work int) {
	err := ctx.Err()
	if err == nil {
		source := compact.New(g)
		d := &reducer{budget: budgetFloor + budgetFactor*(g.NumVertices()+2*g.NumEdges())}
		d.workGraph, err = newWorkGraph(ctx, source.Graph)
		if err == nil {
			d.run()
			r, err = d.separate(source)
			work = d.work
		}
	}
	if err != nil {
		r = unreduced(g, err)
	}
	return r, work
}

// reducer chooses steps. A vertex whose edges change is examined again: soon if its list is
// short or has changed much, and otherwise only when nothing else is left, so that a hub is not
// scanned once for each of its neighbours.
type reducer struct {
	*workGraph
	soon, later []int32
	marks       []mark
	work        int
	budget      int
}

type mark struct {
	changes     int32 // since the vertex was last examined
	soon, later bool  // which queues hold it
}

func (d *reducer) run() {
	d.marks = make([]mark, len(d.vertices))
	d.changed = d.note
	for v := range d.marks {
		d.marks[v].soon = true
		d.soon = append(d.soon, int32(v))
	}
	for d.drain() && d.work < d.budget {
		if !d.promote() && !d.splitBlocks() && !d.mergeTwins() {
			return
		}
	}
}

// note queues a vertex one of whose edges has changed.
func (d *reducer) note(v int32) {
	if int(v) == len(d.marks) {
		d.marks = append(d.marks, mark{})
	}
	m := &d.marks[v]
	m.changes++
	switch {
	case m.soon:
	case d.degree(v) <= shortList*int(m.changes):
		m.soon = true
		d.soon = append(d.soon, v)
	case !m.later:
		m.later = true
		d.later = append(d.later, v)
	}
}

// drain examines vertices until none is due soon. It reports false if the context ended first.
func (d *reducer) drain() bool {
	for len(d.soon) > 0 {
		v := d.soon[0]
		d.soon = d.soon[1:]
		d.marks[v].soon, d.marks[v].changes = false, 0
		if !d.scan(v) {
			return false
		}
		if s, ok := d.examine(v); ok {
			d.work += d.degree(s.Vertex)
			d.apply(s)
		}
	}
	return d.Err() == nil
}

// scan counts a visit to the edges of v, and reports false if the context has ended.
func (d *reducer) scan(v int32) bool {
	d.work += 1 + d.degree(v)
	return !d.Ended(d.degree(v))
}

// promote makes the postponed vertices due, and reports whether there were any.
func (d *reducer) promote() bool {
	for _, v := range d.later {
		m := &d.marks[v]
		m.later = false
		if m.changes > 0 {
			m.soon = true
			d.soon = append(d.soon, v)
		}
	}
	d.later = d.later[:0]
	return len(d.soon) > 0
}

// examine looks for a step at u, in time linear in its degree.
func (d *reducer) examine(u int32) (Step, bool) {
	x := &d.vertices[u]
	if len(x.arcs) <= maxStar {
		return Step{Rule: Eliminate, Vertex: u}, len(x.arcs) > 0
	}
	for _, a := range x.arcs {
		y, size := &d.vertices[a.to], abs(a.weight)
		if 2*size >= min(x.mass, y.mass) {
			return d.contraction(Dominated, u, a), true
		}
		if len(x.arcs) == len(y.arcs) && d.printsMatch(u, a) {
			if s := d.contraction(Twin, u, a); d.allows(s) {
				return s, true
			}
		}
		if 4*size >= x.mass {
			if s, ok := d.findTriangle(u, a); ok {
				return s, true
			}
		}
	}
	return Step{}, false
}

// findTriangle tries the triangles on an edge that holds a quarter of the weight at u. Every
// triangle to which the rule applies has such an edge, and a vertex has at most four.
func (d *reducer) findTriangle(u int32, heavy arc) (Step, bool) {
	x := &d.vertices[u]
	for _, a := range x.arcs {
		if a.to == heavy.to || 2*(abs(heavy.weight)+abs(a.weight)) < x.mass {
			continue
		}
		for _, pair := range [2][2]arc{{heavy, a}, {a, heavy}} {
			s := d.contraction(Triangle, u, pair[0])
			s.Third = pair[1].to
			if d.triangleHolds(s) {
				return s, true
			}
		}
	}
	return Step{}, false
}

// contraction returns the merge that an edge of u asks for. The shorter list is the one to move.
func (d *reducer) contraction(rule Rule, u int32, a arc) Step {
	s := Step{Rule: rule, Vertex: u, Into: a.to, Opposite: a.weight > 0}
	if d.degree(u) > d.degree(a.to) {
		s.Vertex, s.Into = s.Into, s.Vertex
	}
	return s
}
