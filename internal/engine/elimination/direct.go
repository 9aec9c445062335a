package elimination

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/buffer"
)

// Direct solves one whole graph after another, outside any tree, and allocates
// only for a graph that is larger than those before. The zero value is ready to use.
type Direct struct {
	solver
	graph model.Adjacency
	side  []bool
}

// Search looks for an order of g, which is worth no more than the work of a rival, and plans a sweep along it.
// It returns the work of that sweep, which is +∞ if the order is wider than maxWidth, and its own.
func (d *Direct) Search(ctx context.Context, g *model.Adjacency, rival float64, maxWidth int) (sweep, spent float64) {
	d.orderer.search(ctx, g, nil, rival)
	sweep = math.Inf(1)
	if d.orderer.best.width <= maxWidth {
		sweep = d.Plan(g, d.orderer.best.order)
	}
	return sweep, float64(d.orderer.tries) * tryWork(g)
}

// Plan plans a sweep of g along an order, and returns its work.
func (d *Direct) Plan(g *model.Adjacency, order []int32) (work float64) {
	d.plan.build(g, order)
	return d.plan.work()
}

// Trace changes a cut of the graph that was planned into a heaviest one, and follows it where
// there is a choice. It reports false if the context has ended.
func (d *Direct) Trace(ctx context.Context, side []bool) bool {
	return d.start(ctx, alone{}).trace(side, keptBytes/2)
}

// Solve returns a heaviest cut of g, whose weights are as in a [model.Component].
// The cut is valid until the next call. There is none if it would take more than
// maxWork, in the unit of [Cost], or if the context has ended.
func (d *Direct) Solve(ctx context.Context, g *graphio.Graph, maxWork float64) (side []bool, ok bool) {
	d.graph.Load(g)
	if sweep, _ := d.Search(ctx, &d.graph, maxWork, maxFrontier); sweep > maxWork {
		return nil, false
	}
	defer d.release()
	d.side = buffer.Zeros(d.side, g.NumVertices())
	return d.side, d.start(ctx, alone{}).trace(d.side, d.plan.checkpointBytes(greatestBytes))
}

// Order searches for an order of a graph with a narrow frontier, and ignores its weights. Rival is
// as for [Engine.Estimate]. The result is empty if all that were tried are far too wide.
func Order(ctx context.Context, g *model.Adjacency, rival float64) []int32 {
	var o orderer
	o.search(ctx, g, nil, rival)
	return o.best.order
}
