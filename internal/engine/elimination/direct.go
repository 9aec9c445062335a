package elimination

import (
	"context"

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

// Solve returns a heaviest cut of g, whose weights are as in a [model.Component].
// The cut is valid until the next call. There is none if it would take more than
// maxWork, in the unit of [Cost], or if the context has ended.
func (d *Direct) Solve(ctx context.Context, g *graphio.Graph, maxWork float64) (side []bool, ok bool) {
	d.graph.Load(g)
	d.orderer.search(ctx, &d.graph, nil, maxWork)
	if d.orderer.best.width > maxFrontier {
		return nil, false
	}
	d.plan.build(&d.graph, d.orderer.best.order)
	if d.plan.work() > maxWork {
		return nil, false
	}
	defer d.release()
	d.side = buffer.Zeros(d.side, g.NumVertices())
	return d.side, d.start(ctx, alone{}).trace(d.side, d.plan.checkpointBytes(greatestBytes))
}
