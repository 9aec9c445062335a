package auto

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/buckets"
	"github.com/maxcut/maxcut/internal/engine/consistency"
	"github.com/maxcut/maxcut/internal/engine/flow"
	"github.com/maxcut/maxcut/internal/model"
)

const (
	// gateWork stands for the tree that the semidefinite bound needs with as many gates as other bits.
	// It is taken to grow with the square of that ratio, since the bound hardly sees what gates mean.
	gateWork = 1e9
	// assignmentWork is about what bucket elimination takes for one assignment of a small node.
	assignmentWork = 0.5
	// Elimination may take over a tree for so many times the work that has gone into it, which
	// sdpWork underrates severalfold on the small nodes that elimination can take.
	takeoverFactor = 16
	// Opening heuristics would be a large part of a solve of less than quickWork.
	quickWork = 1e10
	// No other engine is tried before an elimination of less than this work.
	atOnceWork = 1e8
	// A local model that has this many edges for each bit of its own, through its gates, is beyond a trial of local consistency.
	maxTrialDensity = 100
	// With this much memory the tables of elimination need no planning, which would delay a local model.
	ampleBytes = 1 << 30
	// A linear model is often solved sooner than a large elimination is planned, so it is first tried as if against this work.
	leastLinearOrder, linearRival = 500, 1e9
)

// rowsRival is the work up to which bucket elimination gets a node with rows that no other engine has begun.
func (e Engine) rowsRival(ctx context.Context, c *model.Component, order int) float64 {
	if e.Choice == Elimination {
		return math.Inf(1)
	}
	recipe, _ := c.Recipe(ctx) // whatever comes next notices that ctx has ended
	ratio := float64(len(recipe.Gates)) / float64(c.Order()-len(recipe.Gates))
	return max(sdpWork(order, true), gateWork*ratio*ratio)
}

// Foresee returns the memory that one worker needs for a component, and whether its root will soon find cuts by itself.
// MaxBytes is here the most that a worker could be given.
func (e Engine) Foresee(ctx context.Context, c *model.Component) (bytes int64, quick bool) {
	if e.Choice == Consistency {
		return e.Bytes(c), true
	}
	if e.flows(c) {
		return flow.Bytes(c), true
	}
	if len(c.Rows) == 0 || !e.automatic() && e.Choice != Elimination || ctx.Err() != nil {
		return e.Bytes(c), false
	}
	local := e.automatic() && c.IsLocal(ctx)
	if rival := e.rowsRival(ctx, c, c.Order()); !local || e.MaxBytes < ampleBytes {
		if p := (buckets.Engine{}).Plan(ctx, c, engine.Node{}, rival); p != nil && p.Work <= rival {
			return p.Bytes(c), p.Work <= quickWork || local
		}
	}
	cheap := max(consistency.Engine{}.Bytes(c), buckets.Bytes(c))
	if ctx.Err() != nil || e.automatic() && e.onlyDives(ctx, c) {
		return cheap, true
	}
	return max(e.Bytes(c), cheap), local
}

// chooseUnderRows gives a node to bucket elimination if that is cheap. Otherwise it stays with the engine
// of its parent, or trials choose between local consistency and the semidefinite bound.
func (j *job) chooseUnderRows(order int, parent *state) (engine.Outcome, error) {
	c := j.component
	if !j.automatic() && j.Choice != Elimination {
		return j.run(withRows)
	}
	if j.spentOn != c {
		j.spentOn, j.spent, j.favourite = c, 0, Auto
	}
	if parent != nil && len(j.node.Path) > 0 {
		j.favourite = parent.by
	}
	dives := j.favourite == Consistency
	if dives && math.Ldexp(assignmentWork, c.Order()-1) > lastResortWork { // too large to be taken over
		return j.run(Consistency)
	}
	// The shares of the open nodes add up to at most 1.
	rival := sdpWork(order, false) + math.Ldexp(takeoverFactor*j.spent, -len(j.node.Path))
	untried := j.automatic() && j.favourite == Auto
	switch {
	case parent == nil || len(j.node.Path) == 0 || j.Choice == Elimination: // a warm root has a parent in another problem
		rival = max(rival, j.rowsRival(j.ctx, c, order))
	case math.Ldexp(assignmentWork, order-1) > rival:
		rival = 0
	}
	if untried && c.Products() == 0 && c.Order() > leastLinearOrder {
		if out, _, settled := j.try(linearRival); settled {
			return out, nil
		}
	}
	if rival > 0 {
		if p := (buckets.Engine{MaxBytes: j.MaxBytes}).Plan(j.ctx, c, j.node, rival); p == nil || p.Work <= rival {
			if p != nil && p.Work > atOnceWork && untried && !j.hasDenseProducts() {
				if out, _, settled := j.try(p.Work); settled {
					return out, nil
				}
			}
			j.host.Count("buckets.nodes", 1)
			return p.Solve(j.ctx, j.host)
		}
	}
	if untried && j.onlyDives(j.ctx, c) {
		j.favourite = Consistency
		return j.run(Consistency)
	}
	j.spent += sdpWork(order, len(j.node.Path) == 0)
	if dives {
		return j.run(Consistency)
	}
	if untried {
		return j.race(order)
	}
	return j.run(withRows)
}

func (j *job) hasDenseProducts() bool {
	recipe, _ := j.component.Recipe(j.ctx)
	return len(recipe.Gates) > 0 && j.component.Size() > maxTrialDensity*(j.component.Order()-len(recipe.Gates))
}
