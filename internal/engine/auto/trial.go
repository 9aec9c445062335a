package auto

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/consistency"
	"github.com/maxcut/maxcut/internal/engine/constrained"
	"github.com/maxcut/maxcut/internal/model"
)

const (
	// A semidefinite root with rows takes about so much work for the cube of its order.
	rootCubeWork = 60
	// Local consistency is tried for these shares of its rival's work, if the model is local and if not.
	localShare, otherShare = 0.1, 0.01
	// Up to this order a semidefinite root is quick, and often closes a model that is not local before a trial is set up.
	maxRootFirstOrder = 256
	// Above this order a local model goes to local consistency without a trial, as its rival would need minutes.
	maxTrialOrder = 1000
	// A local model keeps the semidefinite bound if that closes this share of the cheap bound's gap.
	leastClosedShare = 0.25
	// Its root is given up after so much work, in the units of Tick, unless it has passed the cheap bound.
	maxBehindWork = 4e8
)

// onlyDives reports whether the semidefinite bound is out of the question for a component with rows.
func (e Engine) onlyDives(ctx context.Context, c *model.Component) bool {
	return e.MaxBytes > 0 && (constrained.Engine{}).Bytes(c) > e.MaxBytes || c.HasDenseConflicts() ||
		c.Order() > maxTrialOrder && c.IsLocal(ctx)
}

// try gives local consistency a share of a rival's work. Unless that settles the node, it keeps the node's bound, and
// returns the highest bound that the trial has reached below it.
func (j *job) try(rival float64) (out engine.Outcome, highest float64, settled bool) {
	share := otherShare
	if j.component.IsLocal(j.ctx) {
		share = localShare
	}
	j.host.Count("consistency.trials", 1)
	out, highest = j.workerOf(Consistency).(*consistency.Worker).Try(j.ctx, j.component, j.node, j.host, share*rival)
	out.Warm = &state{out.Warm, Consistency}
	if below, searched := out.Next.(engine.Searched); searched && len(below.Parts) == 0 || highest < j.host.Cutoff() {
		return out, highest, true
	}
	if out.Bound < j.node.Bound {
		j.host.Improve(out.Bound, out.Evidence)
		j.node.Bound = out.Bound
	}
	if j.ctx.Err() != nil {
		return engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}, highest, true
	}
	return out, highest, false
}

// race chooses between local consistency and the semidefinite bound, by trying both on a node.
func (j *job) race(order int) (out engine.Outcome, err error) {
	rootFirst := order <= maxRootFirstOrder && !j.component.IsLocal(j.ctx)
	if rootFirst {
		out, err = j.run(withRows)
		if err != nil || out.Interrupted() || out.Bound < j.host.Cutoff() {
			return out, err
		}
		j.host.Improve(out.Bound, out.Evidence)
	}
	cheap, needed, settled := j.try(rootCubeWork * math.Pow(float64(order), 3))
	if settled {
		return cheap, nil
	}
	_, searched := cheap.Next.(engine.Searched)
	local, rival := searched && j.component.IsLocal(j.ctx), *j
	if local {
		ctx, cancel := context.WithCancel(j.ctx)
		defer cancel()
		rival.ctx, rival.host = ctx, &racing{Host: j.host, cheap: cheap.Bound, giveUp: cancel}
	}
	if !rootFirst {
		out, err = rival.run(withRows)
	}
	if !local {
		needed = cheap.Bound
	} else if j.host.Incumbent() != nil {
		needed -= leastClosedShare * (needed - j.host.Cutoff())
	}
	if err != nil || j.ctx.Err() != nil || !searched || out.Bound < max(needed, j.host.Cutoff()) {
		j.favourite = withRows
		return out, err
	}
	j.favourite = Consistency
	j.host.Improve(out.Bound, out.Evidence)
	return cheap, nil
}

// racing is the host of a semidefinite root that must catch up with the cheap bound.
type racing struct {
	engine.Host
	cheap, work float64
	ahead       bool
	giveUp      func()
}

func (r *racing) Improve(bound float64, why engine.Evidence) {
	r.ahead = r.ahead || bound < r.cheap
	r.Host.Improve(bound, why)
}

func (r *racing) Tick(work float64) {
	r.work += work
	if !r.ahead && r.work > maxBehindWork {
		r.giveUp()
	}
	r.Host.Tick(work)
}
