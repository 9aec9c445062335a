package driver

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/emirpasic/gods/queues/priorityqueue"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
)

// entry is a node in the tree.
type entry struct {
	node.Node
	serial    uint64 // breaks ties between bounds
	slot      int    // position in frontier.queued
	allowance int64  // how many nodes its holder may bound, while it is in flight
}

// sooner orders nodes as they are searched: highest bound first, then the newest.
func sooner(a, b *entry) int {
	return cmp.Or(cmp.Compare(b.Bound, a.Bound), cmp.Compare(b.serial, a.serial))
}

// frontier holds the waiting nodes of one component. The tree's lock guards it.
type frontier struct {
	pool *primal.Pool
	// queue and queued hold the same nodes: gods takes quadratic time to list a heap.
	queue  *priorityqueue.Queue
	queued []*entry
	stack  []*entry // nodes of a depth-first dive, which go before the queue

	closed float64  // the largest integer bound of a closed node, or the pool's LeastBound
	count  *big.Int // of the closed cuts that weigh that much; nil if none was counted

	// spare is the warm start nearest the root, for nodes that have none.
	spare      engine.State
	spareDepth int

	// A contracted component has no nodes, and closed covers the cuts that disobey its merges.
	contraction *contraction
	children    sums
	parent      *frontier // the contracted component that this one comes from, if any

	// What the tree last saw of the component.
	sums
	cutoff float64
	rank   *rank // its key in tree.ready, or nil
}

// sums are the best cut and the bound of a component, or of several together.
type sums struct{ value, bound float64 }

// close takes note of a closed node, and perhaps of the number of its cuts that meet its bound.
func (f *frontier) close(bound float64, count *big.Int) {
	switch {
	case bound > f.closed || bound == f.closed && f.count == nil:
		f.closed, f.count = bound, count
	case bound == f.closed && count != nil:
		f.count = new(big.Int).Add(f.count, count)
	}
}

func (f *frontier) waiting() int { return len(f.queued) + len(f.stack) }

func (f *frontier) push(n *entry, dive bool) {
	if dive {
		f.stack = append(f.stack, n)
		return
	}
	if f.queue == nil {
		f.queue = priorityqueue.NewWith(func(a, b any) int { return sooner(a.(*entry), b.(*entry)) })
	}
	n.slot = len(f.queued)
	f.queued = append(f.queued, n)
	f.queue.Enqueue(n)
}

// pop removes the node to search next. One must be waiting.
func (f *frontier) pop() *entry {
	if last := len(f.stack) - 1; last >= 0 {
		n := f.stack[last]
		f.stack = slices.Delete(f.stack, last, last+1)
		return n
	}
	top, _ := f.queue.Dequeue()
	n, last := top.(*entry), len(f.queued)-1
	f.queued[n.slot] = f.queued[last]
	f.queued[n.slot].slot = n.slot
	f.queued = slices.Delete(f.queued, last, last+1)
	return n
}

// highest returns the waiting node with the highest bound, or nil.
func (f *frontier) highest() *entry {
	var top *entry
	if len(f.queued) > 0 {
		first, _ := f.queue.Peek()
		top = first.(*entry)
	}
	for _, n := range f.stack {
		if top == nil || n.Bound > top.Bound {
			top = n
		}
	}
	return top
}

// prune takes out the nodes that are no longer worth searching, and returns them.
func (f *frontier) prune() (removed []*entry) {
	below := func(n *entry) bool {
		prunable := n.Prunable()
		if prunable {
			removed = append(removed, n)
		}
		return prunable
	}
	f.stack = slices.DeleteFunc(f.stack, below)
	if kept := slices.DeleteFunc(f.queued, below); len(kept) < len(f.queued) {
		f.queue, f.queued = nil, nil
		for _, n := range kept {
			f.push(n, false)
		}
	}
	return removed
}

// rank orders the components: roots first, smallest first, then the widest gap.
type rank struct {
	root  bool
	merit float64
	index int
}

func newRank(f *frontier, top *entry) *rank {
	if top.IsRoot() {
		return &rank{true, -float64(f.pool.Size()), f.pool.Index}
	}
	return &rank{false, top.Bound - f.cutoff, f.pool.Index}
}

func compareRanks(x, y any) int {
	a, b := x.(*rank), y.(*rank)
	switch {
	case a.root && !b.root:
		return -1
	case b.root && !a.root:
		return 1
	}
	return cmp.Or(cmp.Compare(b.merit, a.merit), cmp.Compare(a.index, b.index))
}
