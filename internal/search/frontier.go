package search

import (
	"cmp"
	"slices"

	"github.com/emirpasic/gods/queues/priorityqueue"
)

// frontier holds the waiting nodes of one part. The tree's lock guards it.
type frontier struct {
	part *part
	// queue and queued hold the same nodes: gods takes quadratic time to list a heap.
	queue  *priorityqueue.Queue
	queued []*node
	stack  []*node // nodes of a depth-first dive, which go before the queue

	closed float64 // the largest whole bound of a closed node, or 0: the empty cut

	// spare is the warm start nearest the root, for nodes that have none.
	spare      *warmStart
	spareDepth int

	// What the tree last saw of the part.
	value, bound, level float64
	rank                *rank // its key in tree.ready, or nil
}

func (f *frontier) waiting() int { return len(f.queued) + len(f.stack) }

func (f *frontier) push(n *node, dive bool) {
	if dive {
		f.stack = append(f.stack, n)
		return
	}
	if f.queue == nil {
		f.queue = priorityqueue.NewWith(func(a, b any) int { return sooner(a.(*node), b.(*node)) })
	}
	n.slot = len(f.queued)
	f.queued = append(f.queued, n)
	f.queue.Enqueue(n)
}

// pop removes the node to search next. One must be waiting.
func (f *frontier) pop() *node {
	if last := len(f.stack) - 1; last >= 0 {
		n := f.stack[last]
		f.stack = slices.Delete(f.stack, last, last+1)
		return n
	}
	top, _ := f.queue.Dequeue()
	n, last := top.(*node), len(f.queued)-1
	f.queued[n.slot] = f.queued[last]
	f.queued[n.slot].slot = n.slot
	f.queued = slices.Delete(f.queued, last, last+1)
	return n
}

// highest returns the waiting node with the highest bound, or nil.
func (f *frontier) highest() *node {
	var top *node
	if len(f.queued) > 0 {
		first, _ := f.queue.Peek()
		top = first.(*node)
	}
	for _, n := range f.stack {
		if top == nil || n.bound > top.bound {
			top = n
		}
	}
	return top
}

// removeBelow takes out the nodes whose bounds are under a level, and returns them.
func (f *frontier) removeBelow(level float64) (removed []*node) {
	below := func(n *node) bool {
		if n.bound < level {
			removed = append(removed, n)
		}
		return n.bound < level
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

// rank orders the parts: roots first, smallest first, then the widest gap.
type rank struct {
	root  bool
	merit float64
	index int
}

func newRank(f *frontier, top *node) *rank {
	if top.isRoot() {
		return &rank{true, -float64(f.part.size()), f.part.index}
	}
	return &rank{false, top.bound - f.level, f.part.index}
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
