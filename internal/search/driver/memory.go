package driver

import (
	"cmp"
	"fmt"
	"math"
	"runtime/debug"
	"slices"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model/presolve"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/support/memory"
)

// Estimates of memory, in bytes.
const (
	mebibyte     = 1 << 20
	processBytes = 14 * mebibyte // the program and the runtime, outside the heap
	// defaultWarmBytes caps the warm starts when the caller sets no limit.
	defaultWarmBytes = 1024 * mebibyte
	// treeBytes is the tree's own, however much the engines could use.
	treeBytes = 32 * mebibyte
	// smallBytes is a need that is never refused for the caller's limit alone.
	smallBytes = 64 * mebibyte
	// poolBytes is what a small component takes with a short list, and the garbage of making both.
	poolBytes = 3 << 10
	// A constraint takes rowBytes, and termBytes for each term, in the forms that a worker makes of it.
	rowBytes, termBytes = 256, 96
	// leastListBytes is what a list of solutions may take under any limit.
	leastListBytes = 4 * mebibyte
)

// The shares of a limit that may be in use. The collector lets the heap grow to
// twice that, unless it has been given a limit of its own.
const liveShare, limitedLiveShare = 0.45, 0.7

func graphBytes(g *graphio.Graph) int64 {
	return 256 + 24*int64(g.NumEdges()) + 8*int64(g.NumVertices())
}

// nodeBytes includes the node's place in the queue and in a checkpoint being written.
func nodeBytes(n *entry) int64 { return 192 + 12*int64(len(n.Path)) }

// solutionBytes includes the allocator's rounding, and the solution's place in the list and in the queue that makes it.
func solutionBytes(p *graphio.Problem) int64 {
	bytes := 256 + int64(p.NumVariables())*9/8
	if encoding := problem.Of(p).Encoding; encoding != nil {
		bytes += 10 * int64(len(encoding.Program.Variables)) // its values
	}
	return bytes
}

// listBytes is what presolve or one worker's heuristics need for a graph.
func listBytes(vertices, edges int) int64 { return 4*mebibyte + 64*int64(vertices) + 64*int64(edges) }

// fitPresolve switches presolve off if there is no room for it, and returns a warning that says so.
func (o *Options) fitPresolve(p *graphio.Problem) error {
	if o.NoPresolve || p.NumConstraints() > 0 {
		return nil
	}
	g := p.Graph()
	need := graphBytes(g) + presolve.Bytes(g)*3/2 // its lists grow by copying
	if o.lists() {
		// A list mirrors isolated vertices too, and any edge may be a component with a list of its own.
		need += listBytes(g.NumVertices(), 0) + poolBytes*int64(min(g.NumVertices()/2, g.NumEdges()))
	}
	if err := checkNeed("it", need, o.MemoryLimit); err != nil {
		o.NoPresolve = true
		return fmt.Errorf("presolve is left out: %w", err)
	}
	return nil
}

// checkRoom refuses a graph that cannot even be given a cut.
func checkRoom(g *graphio.Graph, presolved bool, limit int64) error {
	vertices := g.NumVertices()
	if presolved {
		vertices = min(vertices, 2*g.NumEdges()) // isolated ones are dropped
	}
	need := processBytes + graphBytes(g) + listBytes(vertices, g.NumEdges()) + 8*int64(g.NumVertices())
	return checkNeed(fmt.Sprintf("a graph of %d vertices and %d edges", g.NumVertices(), g.NumEdges()), need, limit)
}

// checkRows refuses constraints that even one worker cannot hold.
func checkRows(p *graphio.Problem, limit int64) error {
	if p.NumConstraints() == 0 {
		return nil
	}
	need := processBytes + graphBytes(p.Graph()) + listBytes(p.NumVariables(), p.NumTerms())
	for _, c := range problem.Of(p).Constraints {
		need += rowBytes + termBytes*int64(len(c.Terms))
	}
	return checkNeed("the problem with its constraints", need, limit)
}

// checkNeed refuses what does not fit under the system's limits or, unless it is small, under the caller's.
func checkNeed(what string, need, limit int64) error {
	if need <= smallBytes {
		limit = 0
	}
	return memory.Check(what, need, limit)
}

// liveBytes is how much may be in use for the process to stay under a limit.
func liveBytes(limit int64) int64 {
	share := liveShare
	if debug.SetMemoryLimit(-1) <= limit { // a negative argument only reads
		share = limitedLiveShare
	}
	return int64(share * float64(limit-processBytes))
}

// roomBytes is how much more may be in use: under the system's limits, and
// beside what is held under the caller's, if there is one.
func roomBytes(limit, held int64) int64 {
	available, _ := memory.Available()
	if limit > 0 {
		return min(liveBytes(available), liveBytes(limit)-held)
	}
	return liveBytes(available)
}

// planMemory divides a limit, or else what the system allows, between the
// graphs, as many of the workers as fit (perhaps none), and the tree.
func planMemory(limit, graphs, workspace int64, wanted int) (workers int, b memoryBudget) {
	b = memoryBudget{warmLimit: math.MaxInt64, users: map[engine.State]int{}}
	room := roomBytes(limit, graphs)
	if limit == 0 {
		b.warmLimit = defaultWarmBytes
	}
	if room >= workspace {
		// Workers after the first leave a quarter of the room to the tree.
		workers = int(min(int64(wanted), max(1, room/4*3/max(workspace, 1))))
	}
	b.limit = max(room-int64(workers)*workspace, 0)
	return workers, b
}

// memoryBudget counts the memory of the open nodes against a limit. The tree's lock guards it.
type memoryBudget struct {
	limit, warmLimit int64
	nodes, warm      int64
	kept             int64                // of warm, what the last shedding could not drop
	users            map[engine.State]int // siblings share a warm start, which counts once
}

func (b *memoryBudget) add(n *entry) {
	b.nodes += nodeBytes(n)
	b.hold(n.Warm)
}

func (b *memoryBudget) remove(n *entry) {
	b.nodes -= nodeBytes(n)
	b.release(n.Warm)
}

func (b *memoryBudget) hold(warm engine.State) {
	if warm == nil {
		return
	}
	b.users[warm]++
	if b.users[warm] == 1 {
		b.warm += int64(warm.Size())
	}
}

func (b *memoryBudget) release(warm engine.State) {
	if warm == nil {
		return
	}
	b.users[warm]--
	if b.users[warm] == 0 {
		delete(b.users, warm)
		b.warm -= int64(warm.Size())
	}
}

// diving reports whether new nodes are to be searched depth-first, which keeps the tree from growing.
func (b *memoryBudget) diving() bool { return b.nodes > b.limit/2 }

// exhausted reports whether the nodes no longer fit even without warm starts.
func (b *memoryBudget) exhausted() bool { return b.nodes > b.limit }

// shed makes the warm starts fit again, with room to spare, by dropping those
// of the nodes furthest from being searched.
func (b *memoryBudget) shed(frontiers []*frontier) {
	room := min(b.limit-b.nodes, b.warmLimit)
	b.kept = min(b.kept, b.warm)
	if b.warm <= max(room, b.kept) {
		return
	}
	var queued, stacked []*entry
	for _, f := range frontiers {
		for _, n := range f.queued {
			if n.Warm != nil {
				queued = append(queued, n)
			}
		}
		stacked = append(stacked, f.stack...)
	}
	gap := func(n *entry) float64 { return n.Bound - frontiers[n.Pool.Index].cutoff }
	slices.SortFunc(queued, func(x, y *entry) int { return cmp.Or(cmp.Compare(gap(x), gap(y)), sooner(y, x)) })
	for _, n := range append(queued, stacked...) {
		if b.warm <= room/4*3 {
			break
		}
		b.release(n.Warm)
		n.Warm = nil
	}
	b.kept = b.warm
}
