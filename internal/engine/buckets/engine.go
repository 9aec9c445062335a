// Package buckets solves a component with rows exactly, by bucket elimination on its
// cost function network. docs/elimination.md describes how.
package buckets

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	// greatestBytes is as much as the elimination of a graph takes.
	greatestBytes = 768 << 20
	// A node that takes more than maxNodeWork is split on its cutset, so that checkpoints and other machines get a share.
	maxNodeWork = 6e10
	// bytesPerElement covers the network and the plan, for each vertex and edge.
	bytesPerElement = 400
	// Heuristics get this share of the work. They cannot shorten it, and only leave a cut if it is interrupted.
	tickShare = 1.0 / 64
	// Among so many runs it costs little to trace the first, which leaves a good cut early.
	manyRuns = 32
)

// Engine finds the heaviest cut of a node that obeys the rows, and branches if the node is too wide.
type Engine struct {
	// MaxBytes limits the tables of one worker; 0, or more than 768 MiB, stands for that.
	MaxBytes int64
}

// Plan searches for a way to solve a node. Rival is the work in which it could be solved
// otherwise, or +∞, and limits the search. The plan is nil if ctx has ended.
func (e Engine) Plan(ctx context.Context, c *model.Component, n engine.Node, rival float64) *Plan {
	signs := model.Signs(c.Order(), n.Path)
	signs[c.Reference()] = 1
	feasible, err := rows.Propagate(ctx, c, signs)
	if err != nil {
		return nil
	}
	if !feasible {
		return &Plan{}
	}
	net, recipe, err := c.Network(ctx, signs)
	if err != nil {
		return nil
	}
	p := newPlan(ctx, net, min(cmp.Or(e.MaxBytes, greatestBytes), greatestBytes), rival)
	if ctx.Err() != nil {
		return nil
	}
	p.component, p.recipe = c, recipe
	return p
}

// Bytes is the least memory in which a worker solves the node of a plan that has finite work.
func (p *Plan) Bytes(c *model.Component) int64 {
	if p.tree == nil {
		return Bytes(c)
	}
	return Bytes(c) + int64(p.leastHeld*p.entryBytes)*4/3
}

// Bytes is the least memory that one worker needs for a component. It makes do with what it is given beyond that.
func Bytes(c *model.Component) int64 {
	const leastTables = 1 << 20
	return leastTables + bytesPerElement*int64(c.Size())
}

var interrupted = engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}

// Solve does the work of [engine.Worker] for the node of a plan, which may be nil.
func (p *Plan) Solve(ctx context.Context, host engine.Host) (engine.Outcome, error) {
	switch {
	case p == nil:
		return interrupted, nil
	case p.network == nil:
		return engine.Outcome{Bound: math.Inf(-1), Evidence: func() evidence.Record { return evidence.Record{Kind: evidence.Trivial} }}, nil
	case p.tree == nil, p.Work > maxNodeWork && len(p.cutset) > 0:
		return engine.Outcome{Bound: math.Inf(1), Next: p.advice(host.Incumbent())}, nil
	case p.entryBytes == 4:
		return solve[float32](ctx, p, host)
	}
	return solve[float64](ctx, p, host)
}

// advice is to fix a bit of the plan's busiest variable.
func (p *Plan) advice(incumbent []bool) engine.Next {
	if p.branch < 0 || int(p.branch) >= len(p.network.Vertices) {
		return nil
	}
	reference := p.component.Reference()
	advice := engine.Branch{Anchor: reference, Vertex: int(slices.Max(p.network.Vertices[p.branch])), Prefer: 1}
	if incumbent != nil && incumbent[advice.Vertex] != incumbent[reference] {
		advice.Prefer = -1
	}
	return advice
}

func (p *Plan) evidence() evidence.Record {
	r := evidence.Record{Kind: evidence.Decomposed, Recipe: p.recipe, Cutset: p.cutset}
	for _, c := range p.clusters[:len(p.clusters)-1] {
		r.Clusters = append(r.Clusters, c.eliminated)
	}
	return r
}

// weight turns a sum of the plan's terms into the weight of a cut.
func (p *Plan) weight(sum float64) float64 {
	if math.IsInf(sum, -1) {
		return sum
	}
	return float64(p.network.Constant + p.unit*int64(sum))
}

// A job solves one node.
type job[T kernel.Float] struct {
	*sweeper[T]
	ctx    context.Context
	host   engine.Host
	optima []float64 // of each run
}

func solve[T kernel.Float](ctx context.Context, p *Plan, host engine.Host) (engine.Outcome, error) {
	j := job[T]{ctx: ctx, host: host, optima: make([]float64, int(p.size(p.cutset)))}
	j.sweeper = newSweeper[T](p, func(entries int) bool {
		host.Count("buckets.entries", int64(entries))
		host.Tick(tickShare * float64(entries) * p.passWork())
		return ctx.Err() != nil
	})
	j.sweepAll()
	if j.stopped || ctx.Err() != nil {
		return interrupted, nil
	}
	optimum := slices.Max(j.optima)
	out := engine.Outcome{Bound: p.weight(optimum), Evidence: p.evidence}
	if out.Bound < host.Cutoff() || math.IsInf(optimum, -1) {
		return out, nil
	}
	side := j.trace(slices.Index(j.optima, optimum))
	if side == nil {
		out.Next = engine.Interrupted{}
		return out, nil
	}
	if weight := p.component.Weigh(side); weight != out.Bound || !p.network.Relaxed && !p.component.Feasible(side) {
		return engine.Outcome{}, fmt.Errorf("bucket elimination found the value %v, but a cut that weighs %v or breaks a row", out.Bound, weight)
	}
	host.Offer(side)
	out.Next = engine.Solved{List: j.list, Count: j.levels}
	if p.network.Relaxed {
		out.Next = p.advice(side) // only branching excludes a cut that breaks the exact row behind a rounded one
	}
	return out, nil
}

// trace returns a best cut of a run that has one, or nil if the sweeper has stopped.
func (j *job[T]) trace(run int) []bool {
	if len(j.optima) > 1 {
		j.forward(run, true)
	}
	best, ok := j.best(1, 1)
	if !ok {
		return nil
	}
	return j.network.Side(best[0].values)
}

// sweepAll finds the optimum of each run, with the help of idle workers. If there is only one, it keeps the tables.
func (j *job[T]) sweepAll() {
	var helpers []*sweeper[T]
	for run, runs := 0, int(j.runs(j.tree)); run < runs && !j.stopped; {
		var group sync.WaitGroup
		sweep := func(s *sweeper[T], run int) {
			j.optima[run] = s.forward(run, len(j.optima) == 1)
			if j.symmetric {
				j.optima[len(j.optima)-1-run] = j.optima[run]
			}
		}
		idle, first := min(j.host.Idle(), runs-run-1), run
		for len(helpers) < idle {
			helpers = append(helpers, newSweeper[T](j.Plan, func(int) bool { return j.ctx.Err() != nil }))
		}
		helpers = slices.Delete(helpers, idle, len(helpers))
		for k, helper := range helpers {
			group.Go(func() { sweep(helper, first+1+k) })
		}
		sweep(j.sweeper, first)
		if first == 0 && runs >= manyRuns && !math.IsInf(j.optima[0], -1) {
			if side := j.trace(0); side != nil {
				j.host.Offer(side)
			}
		}
		group.Wait()
		run += 1 + idle
	}
}

// reaching yields, from the best down, each run that reaches a floor, with the
// units by which it does. The sweeper then has the tables of that run.
func (j *job[T]) reaching(floor func() float64) iter.Seq2[int, float64] {
	runs := make([]int, len(j.optima))
	for run := range runs {
		runs[run] = run
	}
	slices.SortStableFunc(runs, func(a, b int) int { return cmp.Compare(j.optima[b], j.optima[a]) })
	return func(yield func(int, float64) bool) {
		for _, run := range runs {
			slack := j.weight(j.optima[run]) - floor()
			if !(slack >= 0) {
				return
			}
			j.forward(run, true)
			if !yield(run, math.Floor(slack/float64(j.unit))) {
				return
			}
		}
	}
}

// list and levels implement [engine.Solved].
func (j *job[T]) list(k int) bool {
	for _, slack := range j.reaching(j.host.Cutoff) {
		best, ok := j.best(k, slack+1)
		for _, p := range best {
			if !ok || j.ctx.Err() != nil {
				break
			}
			j.host.Offer(j.network.Side(p.values))
		}
		if !ok || j.ctx.Err() != nil {
			return false
		}
	}
	return true
}

func (j *job[T]) levels(k int) (levels model.Spectrum, ok bool) {
	for run, slack := range j.reaching(func() float64 { return max(j.host.Cutoff(), levels.Floor(k)) }) {
		ways := j.count(k, slack)
		if ways == nil {
			return nil, false
		}
		for _, l := range ways {
			levels.Add(k, j.weight(j.optima[run]+l.Weight), l.Count)
		}
	}
	return levels, true
}
