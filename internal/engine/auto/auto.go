// Package auto is the engine that hands each node to the engine that suits it.
// docs/search.md gives the rules.
package auto

import (
	"cmp"
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/consistency"
	"github.com/maxcut/maxcut/internal/engine/constrained"
	"github.com/maxcut/maxcut/internal/engine/cycles"
	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/engine/flow"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/memory"
	"github.com/maxcut/maxcut/relax"
)

// A Choice names the engine that bounds the nodes.
type Choice int

// The choices, which bnb.Engine makes public in this order.
const (
	Auto Choice = iota
	Dense
	Sparse
	Cycles
	Elimination
	Consistency
	Choices // their number

	// withRows is nobody's choice: a component's rows or penalties call for it.
	withRows = Choices
)

// nodeCounts names the statistic of the nodes that each choice is given.
var nodeCounts = [...]string{
	Auto: "sdp.nodes", Dense: "sdp.nodes", Sparse: "sdp.nodes",
	Cycles: "cycles.nodes", Elimination: "elimination.nodes", Consistency: "consistency.nodes", withRows: "constrained.nodes",
}

// Work is counted as elimination counts it, where a unit takes about a nanosecond.
const (
	// smallOrder is the size up to which a node below the root is tried for elimination.
	smallOrder = 26
	// cyclesWork is what the cycle engine spends on a root, for each vertex and edge.
	cyclesWork = 4e3
	// lastResortWork is the most that is spent to avoid branching on a root.
	lastResortWork = 6e10
	// A semidefinite bound costs so much for each entry of its matrix, at a root and from a
	// warm start. A large root takes the sparse form, and so much for each vertex.
	rootEntryWork, warmEntryWork, sparseVertexWork = 2e3, 400, 1e6
	// leastTree is the work of a tree under a root that has hardly any gap, in roots.
	leastTree = 4
)

// sdpWork is about what a semidefinite bound of a node costs.
func sdpWork(order int, root bool) float64 {
	n := float64(order)
	if !root {
		return warmEntryWork * n * n
	}
	return min(rootEntryWork*n*n, sparseVertexWork*n)
}

// An Engine is described by its fields alone, so a remote worker can build the same one.
type Engine struct {
	Choice Choice
	Method relax.Method
	// MaxBytes is the memory of one worker. Engines that need more are passed
	// over. Zero stands for a quarter of what the system has left.
	MaxBytes int64
}

func (e Engine) sdp() sdp.Engine {
	forms := [Choices]relax.Form{Dense: relax.FormDense, Sparse: relax.FormSparse}
	return sdp.Engine{Method: e.Method, Form: forms[e.Choice]}
}

// automatic reports whether the caller has left the choice open.
func (e Engine) automatic() bool { return e.Choice == Auto && e.Method == relax.Factored }

// flows reports whether a maximum flow solves c, and elimination would not do so at once.
func (e Engine) flows(c *model.Component) bool {
	return e.automatic() && c.Order() > smallOrder && flow.Suits(c)
}

// usesRows reports whether c is for the constrained engine. No other can serve stated rows.
func (e Engine) usesRows(c *model.Component) bool {
	return len(c.Rows) > 0 || e.automatic() && constrained.Suits(c)
}

// Bytes is the need of the engine that would be tried first.
func (e Engine) Bytes(c *model.Component) int64 {
	switch {
	case e.Choice == Consistency:
		return consistency.Engine{}.Bytes(c)
	case e.usesRows(c):
		return constrained.Engine{Form: e.sdp().Form}.Bytes(c)
	case e.Choice == Elimination:
		return elimination.Engine{MaxBytes: 1 << 20}.Bytes(c)
	case e.Choice == Cycles, e.automatic() && cycles.Suits(c):
		return cycles.Engine{}.Bytes(c)
	}
	return e.sdp().Bytes(c)
}

// NewWorker implements engine.Engine.
func (e Engine) NewWorker(seed uint64) engine.Worker {
	if e.MaxBytes == 0 {
		available, _ := memory.Available()
		e.MaxBytes = available/4 + 1
	}
	return &worker{Engine: e, seed: seed}
}

// engineOf returns the engine of a choice. Auto and the two forms share one.
func (e Engine) engineOf(choice Choice) engine.Engine {
	switch choice {
	case withRows:
		return constrained.Engine{Form: e.sdp().Form}
	case Consistency:
		return consistency.Engine{}
	case Cycles:
		return cycles.Engine{}
	case Elimination:
		return elimination.Engine{MaxBytes: e.MaxBytes}
	}
	return e.sdp()
}

type worker struct {
	Engine
	seed    uint64
	workers [withRows + 1]engine.Worker // made on first use
	// spent is about the work of the nodes that other engines have bounded in spentOn, the last component with rows.
	spentOn   *model.Component
	spent     float64
	favourite Choice // for its nodes that have no warm start, or Auto before any trial
}

// Process keeps a node with the engine that its parent's state names, and otherwise chooses.
func (w *worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	j := job{w, ctx, c, n, host}
	last, inherited := n.Warm.(*state)
	j.node.Warm, j.node.MaxBytes = nil, int(min(w.MaxBytes, int64(cmp.Or(n.MaxBytes, math.MaxInt32))))
	if inherited {
		j.node.Warm = last.State
	}
	order := c.Order() - max(len(n.Path), 1) + 1
	if len(n.Path) == 0 && w.flows(c) && flow.Bytes(c) <= w.MaxBytes {
		host.Count("flow.nodes", 1)
		out, err := flow.Solve(ctx, c, host)
		if err != nil || out.Interrupted() || out.Bound < host.Cutoff() { // a list takes another engine
			return out, err
		}
	}
	switch {
	case w.Choice == Consistency:
		return j.run(Consistency)
	case len(c.Rows) > 0:
		return j.chooseUnderRows(order, last)
	case elimination.Small(c, n):
		return j.run(Elimination)
	case !w.automatic():
		return j.run(w.Choice)
	case w.usesRows(c) && (!inherited || len(n.Path) == 0):
		if j.eliminates(sdpWork(order, len(n.Path) == 0)) {
			return j.run(Elimination)
		}
		return j.run(withRows)
	case (!inherited || len(n.Path) == 0) && n.OneOptimum && c.HasDensePenalties():
		return j.run(Consistency)
	case !inherited || len(n.Path) == 0:
		return j.choose(order)
	case order <= smallOrder && last.by != Consistency && j.eliminates(sdpWork(order, false)):
		return j.run(Elimination)
	}
	return j.run(last.by)
}

// job is one call of Process.
type job struct {
	*worker
	ctx       context.Context
	component *model.Component
	node      engine.Node
	host      engine.Host
}

func (w *worker) workerOf(choice Choice) engine.Worker {
	if w.workers[choice] == nil {
		w.workers[choice] = w.engineOf(choice).NewWorker(w.seed)
	}
	return w.workers[choice]
}

func (j *job) run(choice Choice) (engine.Outcome, error) {
	j.host.Count(nodeCounts[choice], 1)
	out, err := j.workerOf(choice).Process(j.ctx, j.component, j.node, j.host)
	if out.Warm != nil {
		out.Warm = &state{out.Warm, choice}
	}
	return out, err
}

// eliminates reports whether elimination takes less work than a rival, and if so readies the node for it.
func (j *job) eliminates(rival float64) bool {
	cost := elimination.Engine{MaxBytes: j.MaxBytes}.Estimate(j.ctx, j.component, j.node, rival)
	if cost.Work <= rival {
		j.node.Warm = cost.Warm
	}
	return cost.Work <= rival
}

// choose tries the engines in order of their cost. Each hands over when it
// tails off, and elimination takes over as soon as it is cheaper than the next.
func (j *job) choose(order int) (out engine.Outcome, err error) {
	c, root := j.component, len(j.node.Path) == 0
	ended := func() bool {
		_, contracts := out.Next.(engine.Contract)
		if err != nil || out.Interrupted() || out.Bound < j.host.Cutoff() || contracts {
			return true
		}
		if out.Bound < j.node.Bound {
			j.host.Improve(out.Bound, out.Evidence)
			j.node.Bound = out.Bound
		}
		return false
	}
	semidefinite := true
	if cycles.Suits(c) {
		if j.eliminates(cyclesWork * float64(c.Size())) {
			return j.run(Elimination)
		}
		out, err = j.run(Cycles)
		if ended() {
			return out, err
		}
		semidefinite = !cycles.Promising(unwrap(out.Warm)) && j.sdp().Bytes(c) <= j.MaxBytes
	}
	if j.eliminates(sdpWork(order, root)) {
		return j.run(Elimination)
	}
	if semidefinite {
		out, err = j.run(Auto)
		if ended() {
			return out, err
		}
	}
	// The tree that would follow is taken to grow with the gap.
	if root && j.eliminates(min(lastResortWork, branchingWork(c, j.node.Bound-j.host.Cutoff()))) {
		return j.run(Elimination)
	}
	return out, nil
}

// branchingWork guesses the work of the tree under a root, which doubles with each mean weight in its gap.
func branchingWork(c *model.Component, gap float64) float64 {
	return leastTree * sdpWork(c.Order(), true) * math.Exp2(gap*float64(c.Graph.NumEdges())/c.Mass())
}
