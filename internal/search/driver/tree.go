package driver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/emirpasic/gods/trees/redblacktree"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// A lease gets one in so many of the nodes that a node limit leaves, so that other workers get some too.
const leaseShare = 8

// errUnsound ends a search whose bounds cannot be trusted.
var errUnsound = errors.New("internal error: a cut weighs more than a certified bound allows")

// tree is the state that workers share: every open node of every component. Its
// helpers at the end of the file expect the lock to be held.
//
// One invariant carries the proof. Every cut of a component lies, up to its
// mirror image, under a node that is waiting, in flight or closed, and the bound
// of the component is the largest certified bound of all those nodes. That bound
// does not depend on the best cut, which only decides when a node is closed.
type tree struct {
	termination *termination

	mu        sync.Mutex
	frontiers []*frontier        // by primal.Pool.Index
	ready     *redblacktree.Tree // *rank to *frontier, for those with waiting nodes
	flight    []*entry           // taken by a worker or leased
	waiting   int
	serial    uint64
	memory    memoryBudget

	sums                        // over the components that have no parent
	contractions []*contraction // parents before their children

	nodes    int64 // bounded so far
	reserved int64 // how many more those in flight may bound
	maxNodes int64
	// Both are set before the search starts.
	floor     float64 // the least sum that is wanted
	rootsOnly bool    // no other node is handed out

	records     [][]byte // proofs of the bounds above that the journal lacks
	recordBytes int64

	// idle ends when there may be a node to take again.
	idle context.Context
	wake context.CancelFunc
}

// tally sums up a tree, in units.
type tally struct {
	sums
	nodes, open int64
}

// newTree builds the tree of a state, to be searched for up to nodeLimit more nodes.
func newTree(end *termination, pools []*primal.Pool, contractions []*contraction, state checkpoint.Tree, nodeLimit int64, memory memoryBudget) *tree {
	t := &tree{
		termination: end, ready: redblacktree.NewWith(compareRanks), memory: memory,
		nodes: state.Nodes, maxNodes: math.MaxInt64, floor: math.Inf(-1),
	}
	if nodeLimit > 0 && nodeLimit < math.MaxInt64-state.Nodes {
		t.maxNodes = state.Nodes + nodeLimit
	}
	t.add(pools, state.Components, nil)
	for _, c := range contractions {
		f := t.frontiers[c.Component]
		t.add(c.pools, state.Components[len(t.frontiers):], f)
		f.contraction, t.contractions = c, append(t.contractions, c)
	}
	t.refreshFrom(0)
	t.checkLimits()
	return t
}

// take hands out the most promising node, for itself alone or, if deep, with
// its subtree. When none can be had it returns a context that ends when that
// may have changed.
func (t *tree) take(deep bool) (n *entry, idle context.Context) {
	t.mu.Lock()
	defer t.mu.Unlock()
	room := t.maxNodes - t.nodes - t.reserved
	if !t.hasNext() || room <= 0 || t.termination.ctx.Err() != nil {
		if t.idle == nil {
			t.idle, t.wake = context.WithCancel(t.termination.ctx)
		}
		return nil, t.idle
	}
	f := t.ready.Left().Value.(*frontier)
	n = f.pop()
	n.allowance = 1
	if deep {
		n.allowance = min(max(room/leaseShare, 1), math.MaxInt32)
	}
	if n.Warm == nil {
		n.Warm = f.spare
		t.memory.hold(f.spare)
	}
	t.waiting--
	t.reserved += n.allowance
	t.flight = append(t.flight, n)
	t.propagate(f)
	return n, nil
}

// replace puts the outcome of a node in flight in its place. For a root that may
// include a contraction, with the states of its children.
func (t *tree) replace(n *entry, out node.Outcome, c *contraction, children []checkpoint.Component) {
	t.mu.Lock()
	defer t.mu.Unlock()
	f := t.frontiers[n.Pool.Index]
	if c != nil {
		t.add(c.pools, children, f)
		t.refreshFrom(len(t.frontiers) - len(children))
		f.contraction, t.contractions = c, append(t.contractions, c)
	}
	t.flight = slices.DeleteFunc(t.flight, func(other *entry) bool { return other == n })
	t.reserved -= n.allowance
	t.nodes += out.Nodes
	t.keep(out.Records)
	f.close(out.Closed, out.Count)
	for _, open := range out.Open {
		t.push(open, t.memory.diving())
	}
	t.memory.remove(n)
	t.propagate(f)
	t.memory.shed(t.frontiers)
	t.checkLimits()
	if t.memory.exhausted() {
		t.termination.stop(MemoryLimit)
	}
	if t.idle != nil && t.waiting > 0 {
		t.wake()
		t.idle = nil
	}
}

// tighten lowers the bound of a node in flight. Only its holder may call this.
func (t *tree) tighten(n *entry, bound float64, records [][]byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n.Bound = bound
	t.keep(records)
	t.propagate(t.frontiers[n.Pool.Index])
}

// reconsider takes note that the cutoffs of components have changed.
func (t *tree) reconsider(pools ...*primal.Pool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, p := range pools {
		t.propagate(t.frontiers[p.Index])
	}
	t.checkLimits()
}

// rootInFlight returns the largest component whose root is being bounded, or nil.
func (t *tree) rootInFlight() (largest *primal.Pool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range t.flight {
		if n.IsRoot() && (largest == nil || n.Pool.Size() > largest.Size()) {
			largest = n.Pool
		}
	}
	return largest
}

func (t *tree) tally() tally {
	t.mu.Lock()
	defer t.mu.Unlock()
	return tally{t.sums, t.nodes, int64(t.waiting + len(t.flight))}
}

// boundOf returns the largest bound of a component's nodes.
func (t *tree) boundOf(p *primal.Pool) float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.frontiers[p.Index].bound
}

func (t *tree) numWaiting() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.waiting
}

func (t *tree) numComponents() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.frontiers)
}

// contractionOf returns what has replaced a component, or nil.
func (t *tree) contractionOf(p *primal.Pool) *contraction {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.frontiers[p.Index].contraction
}

// bounds returns the integer bound of each component.
func (t *tree) bounds() []float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	bounds := make([]float64, len(t.frontiers))
	for i, f := range t.frontiers {
		bounds[i] = f.bound
	}
	return bounds
}

// backlog is the size of the records that have gathered.
func (t *tree) backlog() int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.recordBytes
}

// drain hands over the records that have gathered.
func (t *tree) drain() (records [][]byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	records, t.records, t.recordBytes = t.records, nil, 0
	return records
}

// snapshot returns the state and drains the records at the same instant, so
// that a journal which ends with them proves that state and nothing else.
func (t *tree) snapshot() (state checkpoint.Tree, records [][]byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	state = checkpoint.Tree{Components: make([]checkpoint.Component, len(t.frontiers)), Nodes: t.nodes}
	for i, f := range t.frontiers {
		open := make([]node.Subtree, 0, f.waiting())
		for _, n := range slices.Concat(f.queued, f.stack) {
			open = append(open, n.Subtree)
		}
		state.Components[i] = checkpoint.Component{Side: f.pool.Best().Side, Closed: f.closed, Open: open, Count: f.count}
		for _, cut := range f.pool.Listed() {
			state.Components[i].List = append(state.Components[i].List, cut.Side)
		}
	}
	for _, c := range t.contractions {
		state.Contractions = append(state.Contractions, c.Contraction)
	}
	for _, n := range t.flight {
		c := &state.Components[n.Pool.Index]
		c.Open = append(c.Open, n.Subtree)
	}
	records, t.records, t.recordBytes = t.records, nil, 0
	return state, records
}

// hasNext reports whether a node waits that may be handed out.
func (t *tree) hasNext() bool {
	return !t.ready.Empty() && (!t.rootsOnly || t.ready.Left().Key.(*rank).root)
}

func (t *tree) keep(records [][]byte) {
	t.records = append(t.records, records...)
	t.recordBytes += checkpoint.TotalBytes(records)
}

// add gives components their frontiers.
func (t *tree) add(pools []*primal.Pool, states []checkpoint.Component, parent *frontier) {
	for i, p := range pools {
		f := &frontier{pool: p, closed: states[i].Closed, count: states[i].Count, parent: parent}
		t.frontiers = append(t.frontiers, f)
		for _, s := range states[i].Open {
			t.push(node.Node{Subtree: s, Pool: p}, false)
		}
	}
}

// push adds a node to its frontier, or closes it if it is not worth searching.
func (t *tree) push(open node.Node, dive bool) {
	f := t.frontiers[open.Pool.Index]
	if open.Prunable() {
		f.close(open.IntegerBound(), nil)
		return
	}
	if open.Warm != nil && (f.spare == nil || len(open.Path) < f.spareDepth) {
		t.setSpare(f, open.Warm)
		f.spareDepth = len(open.Path)
	}
	t.serial++
	t.waiting++
	n := &entry{Node: open, serial: t.serial}
	t.memory.add(n)
	f.push(n, dive)
}

func (t *tree) setSpare(f *frontier, warm engine.State) {
	t.memory.hold(warm)
	t.memory.release(f.spare)
	f.spare = warm
}

// refreshFrom refreshes the frontiers from an index on, children before their parents.
func (t *tree) refreshFrom(first int) {
	for _, f := range slices.Backward(t.frontiers[first:]) {
		t.refresh(f)
	}
}

// refresh closes the nodes that a better cut has overtaken, and brings the
// component's bound, its share of the sums and its rank up to date.
func (t *tree) refresh(f *frontier) {
	value := f.pool.Best().Weight
	if cutoff := f.pool.Cutoff(); cutoff != f.cutoff {
		f.cutoff = cutoff
		for _, n := range f.prune() {
			f.close(n.IntegerBound(), nil)
			t.waiting--
			t.memory.remove(n)
		}
	}
	if f.rank != nil {
		t.ready.Remove(f.rank)
		f.rank = nil
	}
	bound, finished := f.closed, true
	if top := f.highest(); top != nil {
		bound, finished = max(bound, top.IntegerBound()), false
		f.rank = newRank(f, top)
		t.ready.Put(f.rank, f)
	}
	for _, n := range t.flight {
		if n.Pool == f.pool {
			bound, finished = max(bound, n.IntegerBound()), false
		}
	}
	if c := f.contraction; c != nil {
		value = max(value, c.offset()+f.children.value)
		bound = min(c.Bound, max(bound, c.offset()+f.children.bound))
	}
	if bound < value {
		t.termination.fail(fmt.Errorf("%w (%.0f against %.0f)", errUnsound, value, bound))
	}
	total := &t.sums
	if f.parent != nil {
		total = &f.parent.children
	}
	total.value += value - f.value
	total.bound += bound - f.bound
	f.sums = sums{value, bound}
	if finished {
		t.setSpare(f, nil)
	}
}

// propagate refreshes a frontier and the contracted components above it.
func (t *tree) propagate(f *frontier) {
	for ; f != nil; f = f.parent {
		f.pool.SetFloor(t.floorOf(f))
		t.refresh(f)
	}
}

// checkLimits ends the search if the tree is finished or has had its nodes. The
// bound that a root reached before its contraction may finish it early.
func (t *tree) checkLimits() {
	switch {
	case t.waiting+len(t.flight) == 0, len(t.contractions) > 0 && t.value == t.bound && t.frontiers[0].pool.Wanted().Cuts == 0:
		t.termination.stop(Optimal)
	case t.nodes >= t.maxNodes, len(t.flight) == 0 && !t.hasNext():
		t.termination.stop(NodeLimit)
	}
}
