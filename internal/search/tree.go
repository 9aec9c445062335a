package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/emirpasic/gods/trees/redblacktree"
)

// errUnsound ends a search whose bounds cannot be trusted.
var errUnsound = errors.New("internal error: a cut weighs more than a certified bound allows")

// tree is the state that workers share: every open node of every part. Its
// unexported helpers at the end of the file expect the lock to be held.
type tree struct {
	ending *ending

	mu        sync.Mutex
	frontiers []frontier
	ready     *redblacktree.Tree // *rank to *frontier, for those with waiting nodes
	flight    []*node            // taken by a worker or leased
	waiting   int
	serial    uint64
	memory    ledger

	value, bound float64 // sums over the parts

	nodes    int64 // bounded so far
	reserved int64 // how many more those in flight may bound
	maxNodes int64

	records     [][]byte // proofs of the bounds above that the journal lacks
	recordBytes int64

	// idle ends when there may be a node to take again.
	idle context.Context
	wake context.CancelFunc
}

// partState is all that must be kept of a part to go on with it later.
type partState struct {
	side   []bool
	closed float64
	open   []subtree
}

// treeState is a tree at one instant.
type treeState struct {
	parts []partState
	nodes int64
}

// tally sums up a tree, in whole numbers.
type tally struct {
	value, bound float64
	nodes, open  int64
}

// newTree builds the tree of a state, to be searched for up to nodeLimit more nodes.
func newTree(e *ending, parts []*part, state treeState, nodeLimit int64, memory ledger) *tree {
	t := &tree{
		ending:    e,
		frontiers: make([]frontier, len(parts)),
		ready:     redblacktree.NewWith(compareRanks),
		memory:    memory,
		nodes:     state.nodes,
		maxNodes:  math.MaxInt64,
	}
	if nodeLimit > 0 && nodeLimit < math.MaxInt64-state.nodes {
		t.maxNodes = state.nodes + nodeLimit
	}
	for i, p := range parts {
		f := &t.frontiers[i]
		f.part, f.closed = p, state.parts[i].closed
		p.offer(state.parts[i].side)
		for _, s := range state.parts[i].open {
			t.push(&node{subtree: s, part: p}, false)
		}
		t.refresh(f)
	}
	t.checkLimits()
	return t
}

// ticket entitles its holder to bound a node and, in all, so many under it.
type ticket struct {
	node      *node
	allowance int64
}

// take hands out the most promising node, for itself alone or, if deep, with
// its subtree. When none can be had it returns a context that ends when that
// may have changed.
func (t *tree) take(deep bool) (k ticket, idle context.Context) {
	t.mu.Lock()
	defer t.mu.Unlock()
	room := t.maxNodes - t.nodes - t.reserved
	if t.ready.Empty() || room <= 0 || t.ending.ctx.Err() != nil {
		if t.idle == nil {
			t.idle, t.wake = context.WithCancel(t.ending.ctx)
		}
		return ticket{}, t.idle
	}
	f := t.ready.Left().Value.(*frontier)
	k = ticket{f.pop(), 1}
	if deep {
		k.allowance = min(max(room/8, 1), math.MaxInt32)
	}
	if k.node.warm == nil {
		k.node.warm = f.spare
		t.memory.hold(f.spare)
	}
	t.waiting--
	t.reserved += k.allowance
	t.flight = append(t.flight, k.node)
	t.refresh(f)
	return k, nil
}

// settle replaces a node in flight by its outcome.
func (t *tree) settle(k ticket, out outcome) {
	t.mu.Lock()
	defer t.mu.Unlock()
	f := &t.frontiers[k.node.part.index]
	t.flight = slices.DeleteFunc(t.flight, func(n *node) bool { return n == k.node })
	t.reserved -= k.allowance
	t.nodes += out.nodes
	t.keep(out.records)
	f.closed = max(f.closed, out.closed)
	for _, n := range out.open {
		t.push(n, t.memory.diving())
	}
	t.memory.remove(k.node)
	t.refresh(f)
	t.memory.shed(t.frontiers)
	t.checkLimits()
	if t.memory.exhausted() {
		t.ending.stop(MemoryLimit)
	}
	if t.idle != nil && t.waiting > 0 {
		t.wake()
		t.idle = nil
	}
}

// giveBack returns a node in flight to the queue as it is.
func (t *tree) giveBack(k ticket) {
	n := k.node
	t.settle(k, outcome{open: []*node{{subtree: n.subtree, part: n.part, warm: n.warm}}})
}

// tighten lowers the bound of a node in flight. Only its holder may call this.
func (t *tree) tighten(n *node, bound float64, records [][]byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n.bound = bound
	t.keep(records)
	t.refresh(&t.frontiers[n.part.index])
}

// reconsider takes note that the levels of parts have changed.
func (t *tree) reconsider(parts ...*part) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, p := range parts {
		t.refresh(&t.frontiers[p.index])
	}
	t.checkLimits()
}

// rootInFlight returns the largest part whose root is being bounded, or nil.
func (t *tree) rootInFlight() (largest *part) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range t.flight {
		if n.isRoot() && (largest == nil || n.part.size() > largest.size()) {
			largest = n.part
		}
	}
	return largest
}

func (t *tree) tally() tally {
	t.mu.Lock()
	defer t.mu.Unlock()
	return tally{t.value, t.bound, t.nodes, int64(t.waiting + len(t.flight))}
}

func (t *tree) numWaiting() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.waiting
}

// bounds returns the whole bound of each part.
func (t *tree) bounds() []float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	bounds := make([]float64, len(t.frontiers))
	for i := range t.frontiers {
		bounds[i] = t.frontiers[i].bound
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
func (t *tree) snapshot() (state treeState, records [][]byte) {
	t.mu.Lock()
	defer t.mu.Unlock()
	state = treeState{make([]partState, len(t.frontiers)), t.nodes}
	for i := range t.frontiers {
		f := &t.frontiers[i]
		open := make([]subtree, 0, f.waiting())
		for _, nodes := range [][]*node{f.queued, f.stack} {
			for _, n := range nodes {
				open = append(open, n.subtree)
			}
		}
		state.parts[i] = partState{f.part.best.Load().side, f.closed, open}
	}
	for _, n := range t.flight {
		s := &state.parts[n.part.index]
		s.open = append(s.open, n.subtree)
	}
	records, t.records, t.recordBytes = t.records, nil, 0
	return state, records
}

func (t *tree) keep(records [][]byte) {
	t.records = append(t.records, records...)
	t.recordBytes += totalBytes(records)
}

// push adds a node to its frontier, or closes it if it is not worth searching.
func (t *tree) push(n *node, dive bool) {
	f := &t.frontiers[n.part.index]
	if n.prunable() {
		f.closed = max(f.closed, n.wholeBound())
		return
	}
	if n.warm != nil && (f.spare == nil || len(n.path) < f.spareDepth) {
		t.setSpare(f, n.warm)
		f.spareDepth = len(n.path)
	}
	t.serial++
	n.serial = t.serial
	t.waiting++
	t.memory.add(n)
	f.push(n, dive)
}

func (t *tree) setSpare(f *frontier, w *warmStart) {
	t.memory.hold(w)
	t.memory.release(f.spare)
	f.spare = w
}

// refresh closes the nodes that a better cut has overtaken, and brings the
// part's bound, its share of the sums and its rank up to date.
func (t *tree) refresh(f *frontier) {
	value := f.part.best.Load().weight
	if level := f.part.level(); level != f.level {
		f.level = level
		for _, n := range f.removeBelow(level) {
			f.closed = max(f.closed, n.wholeBound())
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
		bound, finished = max(bound, top.wholeBound()), false
		f.rank = newRank(f, top)
		t.ready.Put(f.rank, f)
	}
	for _, n := range t.flight {
		if n.part == f.part {
			bound, finished = max(bound, n.wholeBound()), false
		}
	}
	if bound < value {
		t.ending.fail(fmt.Errorf("%w (%.0f against %.0f)", errUnsound, value, bound))
	}
	t.value += value - f.value
	t.bound += bound - f.bound
	f.value, f.bound = value, bound
	if finished {
		t.setSpare(f, nil)
	}
}

// checkLimits ends the search if the tree is finished or has had its nodes.
func (t *tree) checkLimits() {
	switch {
	case t.waiting+len(t.flight) == 0:
		t.ending.stop(Optimal)
	case t.nodes >= t.maxNodes:
		t.ending.stop(NodeLimit)
	}
}
