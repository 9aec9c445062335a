package presolve

import (
	"context"

	"github.com/maxcut/maxcut/graphio"
)

const (
	// Scans of long lists and of the whole graph may visit this many times the graph's size,
	// plus the floor, before presolve settles for what it has.
	budgetFactor = 64
	budgetFloor  = 1 << 22
	// pollEvery is the number of edges visited between looks at the context.
	pollEvery = 1 << 12
)

// Reduce applies the rules to g, one at a time, until none applies. It is deterministic and
// takes near-linear time. If ctx ends, it returns the steps taken so far.
//
// A graph whose weights are not whole with Σ|w| ≤ 2^51 is returned unreduced.
func Reduce(ctx context.Context, g *graphio.Graph) *Reduction {
	r, _ := reduce(ctx, g)
	return r
}

// reduce also returns the number of edges that it scanned or moved.
func reduce(ctx context.Context, g *graphio.Graph) (*Reduction, int) {
	if ctx.Err() != nil {
		r := Identity(g)
		r.Interrupted = true
		return r, 0
	}
	w, ok := newWorkGraph(g)
	if !ok {
		return Identity(g), 0
	}
	d := &reducer{workGraph: w, budget: budgetFloor + budgetFactor*(g.NumVertices()+2*g.NumEdges())}
	d.run(ctx)
	r := w.separate(g)
	r.Interrupted = d.interrupted
	return r, d.work
}

// reducer chooses steps. A vertex whose edges change is examined again: soon if its list is
// short or has changed much, and otherwise only when nothing else is left, so that a hub is not
// scanned once for each of its neighbours.
type reducer struct {
	*workGraph
	soon, later []int32
	marks       []mark
	work        int
	nextPoll    int
	budget      int
	interrupted bool
}

type mark struct {
	changes     int32 // since the vertex was last examined
	soon, later bool  // which queues hold it
}

func (d *reducer) run(ctx context.Context) {
	d.marks = make([]mark, len(d.vertices))
	d.changed = d.note
	for v := range d.marks {
		d.marks[v].soon = true
		d.soon = append(d.soon, int32(v))
	}
	for d.drain(ctx) && d.work < d.budget {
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

// drain examines vertices until none is due soon. It reports false if ctx ended first.
func (d *reducer) drain(ctx context.Context) bool {
	for len(d.soon) > 0 {
		if d.work >= d.nextPoll {
			d.nextPoll = d.work + pollEvery
			if d.interrupted = ctx.Err() != nil; d.interrupted {
				return false
			}
		}
		v := d.soon[0]
		d.soon = d.soon[1:]
		d.marks[v].soon, d.marks[v].changes = false, 0
		d.work += 1 + d.degree(v)
		if s, ok := d.examine(v); ok {
			d.work += d.degree(s.Vertex)
			d.apply(s)
		}
	}
	return true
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
