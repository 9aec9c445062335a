// Package elimination solves narrow graphs exactly, by dynamic programming along
// an order of their vertices. docs/elimination.md describes the method.
package elimination

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

const (
	// greatestBytes allows tables of 256 MiB, which the checker can hold at twice the size.
	greatestBytes = (1 + minCheckpoints) << 28
	// smallFree is the number of free vertices up to which no other engine is worth asking.
	smallFree = 12
	// bytesPerElement covers the orders and the plan, for each vertex and edge.
	bytesPerElement = 200
)

// Engine finds the heaviest cut of a node, and branches if the node is too wide.
// The zero value is ready to use.
type Engine struct {
	// MaxBytes limits the tables of one worker; 0, or more than 768 MiB, stands for that. A node
	// of at most evidence.MaxEnumerated free vertices is solved whatever the limit.
	MaxBytes int64
}

func (e Engine) maxBytes() int64 {
	if e.MaxBytes == 0 {
		return greatestBytes
	}
	return min(e.MaxBytes, greatestBytes)
}

// Small reports whether a node is so small that it needs no estimate.
func Small(c *model.Component, n engine.Node) bool { return c.Order()-max(len(n.Path), 1) <= smallFree }

// A Cost is what it takes to solve a node without branching.
type Cost struct {
	// Work counts visits to a vertex or an edge. It is +∞ if the node is too wide.
	Work float64
	// Bytes is the most memory that the tables take, or 0 if the node is too wide.
	Bytes int64
	// Warm holds the order, and spares Process the search for one. It may be nil.
	Warm engine.State
}

// Estimate searches for an order of a node. Rival is the work in which the node
// could be solved otherwise, or +∞. The search takes a sixteenth of the lesser
// work, but at least a few passes over the graph, and no more if it is far too wide.
func (e Engine) Estimate(ctx context.Context, c *model.Component, n engine.Node, rival float64) Cost {
	if len(n.Path) == 0 && c.Graph.NumEdges() > maxFrontier*c.Order() {
		return Cost{Work: math.Inf(1)}
	}
	w := worker{Engine: e}
	q := c.Restrict(n.Path)
	if !w.prepare(ctx, q, n.Warm, rival) {
		return Cost{Work: math.Inf(1)}
	}
	return Cost{w.plan.work(), w.plan.tableBytes() + w.plan.checkpointBytes(e.maxBytes()), newState(q, w.plan.order)}
}

// Bytes estimates the memory that one worker needs for a component.
func (e Engine) Bytes(c *model.Component) int64 {
	tables := e.maxBytes()
	if c.Order() <= evidence.MaxEnumerated+1 {
		tables = 16 << c.Order()
	} else if cost := e.Estimate(context.Background(), c, engine.Node{}, math.Inf(1)); cost.Bytes > 0 {
		tables = cost.Bytes
	}
	return tables + bytesPerElement*int64(c.Size())
}

// NewWorker returns a worker. Its course does not depend on the seed.
func (e Engine) NewWorker(uint64) engine.Worker { return &worker{Engine: e} }

type worker struct {
	Engine
	solver
	side []bool
}

// prepare orders a node, and reports whether there is a plan that fits.
func (w *worker) prepare(ctx context.Context, q *model.Quotient, warm engine.State, rival float64) bool {
	var hint []int32
	if s, ok := warm.(*state); ok {
		hint = s.orderOf(q)
		if hint != nil && s.indices == q.Order() {
			rival = 0 // the order was made for this node
		}
	}
	w.orderer.search(ctx, q.Adjacency(), hint, rival)
	if w.orderer.best.width > maxFrontier {
		return false
	}
	w.plan.build(q.Adjacency(), w.orderer.best.order)
	return enumerable(q) || (1+minCheckpoints)*w.plan.tableBytes() <= w.maxBytes()
}

func enumerable(q *model.Quotient) bool { return q.Order() <= evidence.MaxEnumerated+1 }

// Process solves a node, and offers its heaviest cut if that beats the incumbent.
func (w *worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	q := c.Restrict(n.Path)
	fits := w.prepare(ctx, q, n.Warm, math.Inf(1))
	out := engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}
	if ctx.Err() != nil {
		return out, nil
	}
	if !fits {
		return w.branch(q, len(n.Path) == 0, host.Incumbent()), nil
	}
	defer w.release()
	host.Count("elimination.entries", int64(w.plan.entries))

	// If there is room for every checkpoint, the cut costs hardly more than its value.
	if w.plan.savedEntries(w.plan.segment())*w.plan.entryBytes() > min(keptBytes/4, w.maxBytes()) {
		value := w.start(ctx, host).value()
		if ctx.Err() != nil {
			return out, nil
		}
		out.Bound, out.Evidence = q.Offset+value, w.evidence
		if out.Bound <= c.Weigh(host.Incumbent()) {
			out.Next = w.solved(ctx, q, out.Bound, host)
			return out, nil
		}
		if len(n.Path) == 0 {
			host.Improve(out.Bound, out.Evidence)
		}
	}
	w.side = buffer.Zeros(w.side, q.Order())
	if !w.start(ctx, host).trace(w.side, w.plan.checkpointBytes(w.maxBytes())) {
		return out, nil
	}
	weight := q.Offset + q.Weigh(w.side)
	if out.Evidence != nil && weight != out.Bound {
		return engine.Outcome{}, fmt.Errorf("elimination found the value %v, but a cut that weighs %v", out.Bound, weight)
	}
	host.Offer(q.Lift(w.side))
	return engine.Outcome{Bound: weight, Evidence: w.evidence, Next: w.solved(ctx, q, weight, host)}, nil
}

// solved returns the way to list the node just solved.
func (w *worker) solved(ctx context.Context, q *model.Quotient, optimum float64, host engine.Host) engine.Solved {
	list := func(k int) bool {
		cuts, err := w.Best(ctx, q.Component, newState(q.Restrict(nil), w.plan.order), k, optimum-host.Cutoff())
		for _, cut := range cuts {
			host.Offer(q.Lift(cut.Side))
		}
		return err == nil
	}
	return engine.Solved{List: list, Count: func(k int) (model.Spectrum, bool) {
		levels, err := w.Levels(ctx, q.Component, newState(q.Restrict(nil), w.plan.order), k, max(optimum-host.Cutoff(), 0))
		return levels.Times(k, model.OneCut(optimum)), err == nil
	}}
}

func (w *worker) evidence() evidence.Record {
	if len(w.plan.order) <= evidence.MaxEnumerated+1 {
		return evidence.Record{Kind: evidence.Enumerated}
	}
	return evidence.Record{Kind: evidence.Eliminated, Order: slices.Clone(w.plan.order)}
}

// branch advises fixing the vertices that are in the frontier for the most work,
// or, for want of an order, those of greatest degree.
func (w *worker) branch(q *model.Quotient, root bool, incumbent []bool) engine.Outcome {
	out := engine.Outcome{Bound: math.Inf(1)}
	g, best := q.Adjacency(), w.orderer.best
	burden := make([]float64, q.Order())
	for v := range burden {
		burden[v] = float64(len(g.Around(int32(v))))
	}
	if !math.IsInf(best.entries, 1) {
		out.Warm = newState(q, best.order)
		w.plan.build(g, best.order)
		for _, s := range w.plan.steps {
			for _, v := range w.plan.holders[s.holders.from:s.holders.to] {
				burden[v] += float64(uint64(1) << s.bits)
			}
			if s.pin != none {
				burden[s.pin] += float64(uint64(1) << s.bits)
			}
		}
	}
	anchor := 0
	if root {
		anchor = slices.Index(burden, slices.Max(burden))
	}
	burden[anchor] = -1
	advice := engine.Branch{Anchor: anchor, Vertex: slices.Index(q.Index, int32(slices.Index(burden, slices.Max(burden)))), Prefer: 1}
	if side := q.Project(incumbent); side[q.Index[advice.Vertex]] != side[anchor] {
		advice.Prefer = -1
	}
	out.Next = advice
	return out
}
