package auto

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/buckets"
	"github.com/maxcut/maxcut/internal/engine/constrained"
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

// Foresee returns the memory that one worker needs for a component, and whether its root will be solved at once.
func (e Engine) Foresee(ctx context.Context, c *model.Component) (bytes int64, quick bool) {
	if len(c.Rows) > 0 && (e.automatic() || e.Choice == Elimination) {
		rival := e.rowsRival(ctx, c, c.Order())
		if p := (buckets.Engine{}).Plan(ctx, c, engine.Node{}, rival); p != nil && p.Work <= rival {
			return buckets.Bytes(c), p.Work <= quickWork
		}
	}
	return e.Bytes(c), false
}

// chooseUnderRows gives a node to bucket elimination if that is cheap, and otherwise to the semidefinite bound.
func (j *job) chooseUnderRows(order int, inherited bool) (engine.Outcome, error) {
	c := j.component
	if !j.automatic() && j.Choice != Elimination {
		return j.run(withRows)
	}
	if j.spentOn != c {
		j.spentOn, j.spent = c, 0
	}
	// The shares of the open nodes add up to at most 1.
	rival := math.Ldexp(takeoverFactor*j.spent, -len(j.node.Path))
	switch {
	case (constrained.Engine{}).Bytes(c) > j.MaxBytes:
		rival = math.Inf(1)
	case !inherited || j.Choice == Elimination:
		rival = max(rival, j.rowsRival(j.ctx, c, order))
	case math.Ldexp(assignmentWork, order-1) > rival:
		rival = 0
	}
	if rival > 0 {
		if p := (buckets.Engine{MaxBytes: j.MaxBytes}).Plan(j.ctx, c, j.node, rival); p == nil || p.Work <= rival {
			j.host.Count("buckets.nodes", 1)
			return p.Solve(j.ctx, j.host)
		}
	}
	j.spent += sdpWork(order, len(j.node.Path) == 0)
	return j.run(withRows)
}
