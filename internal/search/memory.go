package search

import (
	"cmp"
	"math"
	"runtime/debug"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/relax"
)

// Estimates of memory, in bytes.
const (
	mebibyte     = 1 << 20
	processBytes = 14 * mebibyte // the program and the runtime, outside the heap
	// defaultWarmBytes caps the warm starts when there is no limit.
	defaultWarmBytes = 1024 * mebibyte
	// maxTightVertices is the size up to which the oracle keeps dense matrices.
	maxTightVertices = 3000
	// maxDenseBlock is the order of the largest dense block that it factors beyond that size.
	maxDenseBlock = 6000
	// newtonInequalities is the most that the Newton form has in its Schur complement.
	newtonInequalities = 2300
)

func graphBytes(g *graphio.Graph) int64 {
	return 256 + 24*int64(g.NumEdges()) + 8*int64(g.NumVertices())
}

// nodeBytes includes the node's place in the queue and in a checkpoint being written.
func nodeBytes(n *node) int64 { return 192 + 12*int64(len(n.path)) }

// workspaceBytes is what one worker needs to bound a part and to run heuristics on it.
func workspaceBytes(g *graphio.Graph, method relax.Method) int64 {
	n, m := int64(g.NumVertices()), int64(g.NumEdges())
	lists := 4*mebibyte + 64*n + 64*m
	switch {
	case n > maxTightVertices:
		block := min(n, m/4, maxDenseBlock) // what fills in of a sparse Cholesky factor
		return lists + 4096*n + 8*block*block
	case method == relax.Newton:
		return lists + 200*n*n + 16*(n+newtonInequalities)*(n+newtonInequalities)
	}
	return lists + 60*n*n
}

// liveBytes is how much may be in use for the process to stay under a limit.
// The collector lets the heap grow to twice that, unless it has been given a
// limit of its own.
func liveBytes(limit int64) int64 {
	share := 0.45
	if debug.SetMemoryLimit(-1) <= limit { // a negative argument only reads
		share = 0.7
	}
	return int64(share * float64(limit-processBytes))
}

// planMemory divides a limit between the graphs, as many of the workers as fit
// (perhaps none), and the tree.
func planMemory(limit, graphs, workspace int64, wanted int) (workers int, l ledger) {
	if limit == 0 {
		return wanted, ledger{budget: math.MaxInt64}
	}
	room := liveBytes(limit) - graphs
	if room < workspace {
		return 0, ledger{budget: max(room, 0)}
	}
	// Workers after the first leave a quarter of the room to the tree.
	workers = int(min(int64(wanted), max(1, room*3/4/max(workspace, 1))))
	return workers, ledger{budget: room - int64(workers)*workspace}
}

// ledger counts the memory of the open nodes against a budget. The tree's lock guards it.
type ledger struct {
	budget      int64 // math.MaxInt64: none
	nodes, warm int64
	kept        int64 // of warm, what the last shedding could not drop
}

func (l *ledger) add(n *node) {
	l.nodes += nodeBytes(n)
	l.hold(n.warm)
}

func (l *ledger) remove(n *node) {
	l.nodes -= nodeBytes(n)
	l.release(n.warm)
}

func (l *ledger) hold(w *warmStart) {
	if w == nil {
		return
	}
	if w.users++; w.users == 1 {
		l.warm += int64(w.start.Size())
	}
}

func (l *ledger) release(w *warmStart) {
	if w == nil {
		return
	}
	if w.users--; w.users == 0 {
		l.warm -= int64(w.start.Size())
	}
}

// diving reports whether new nodes are to be searched depth-first, which keeps the tree from growing.
func (l *ledger) diving() bool { return l.nodes > l.budget/2 }

// exhausted reports whether the nodes no longer fit even without warm starts.
func (l *ledger) exhausted() bool { return l.nodes > l.budget }

// shed makes the warm starts fit again, with room to spare, by dropping those
// of the nodes furthest from being searched.
func (l *ledger) shed(frontiers []frontier) {
	room := l.budget - l.nodes
	if l.budget == math.MaxInt64 {
		room = defaultWarmBytes
	}
	l.kept = min(l.kept, l.warm)
	if l.warm <= max(room, l.kept) {
		return
	}
	var queued, stacked []*node
	for i := range frontiers {
		for _, n := range frontiers[i].queued {
			if n.warm != nil {
				queued = append(queued, n)
			}
		}
		stacked = append(stacked, frontiers[i].stack...)
	}
	gap := func(n *node) float64 { return n.bound - frontiers[n.part.index].level }
	slices.SortFunc(queued, func(a, b *node) int { return cmp.Or(cmp.Compare(gap(a), gap(b)), sooner(b, a)) })
	for _, n := range append(queued, stacked...) {
		if l.warm <= room/4*3 {
			break
		}
		l.release(n.warm)
		n.warm = nil
	}
	l.kept = l.warm
}
