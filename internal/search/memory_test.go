package search

import (
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/relax"
)

// Bounds that fall with depth make best-first as wide as can be.
func TestDivingKeepsTheTreeNarrow(t *testing.T) {
	const depth, budget = 10, 20 << 10
	for _, c := range []struct {
		budget, leastOpen, mostOpen int64
		status                      Status
	}{
		{1 << 30, 1 << (depth - 1), 1 << depth, Optimal},
		{budget, 1, budget / 192, Optimal},
		{budget / 10, 1, depth + 1, MemoryLimit},
	} {
		e, release := newEnding(t.Context(), 0)
		parts := []*part{newPart(0, must(graphio.NewGraph(depth+1, nil)))}
		state := treeState{parts: []partState{{side: make([]bool, depth+1), open: []subtree{{bound: 100}}}}}
		tree, widest := newTree(e, parts, state, 0, ledger{budget: c.budget}), int64(0)
		for k, idle := tree.take(false); idle == nil; k, idle = tree.take(false) {
			out := outcome{nodes: 1}
			if n := k.node; len(n.path) < depth {
				out.open = branch(&node{subtree: subtree{n.path, n.bound - 1}, part: n.part}, new(relax.Answer))
			}
			tree.settle(k, out)
			widest = max(widest, tree.tally().open)
		}
		if e.status() != c.status || widest < c.leastOpen || widest > c.mostOpen {
			t.Errorf("within %d bytes the search ends %s, with %d nodes open at once", c.budget, e.status(), widest)
		}
		release()
	}
}

func TestWarmStartsAreDropped(t *testing.T) {
	p, o := bushy(1)
	// peak solves within a budget, and returns the most that the tree held.
	peak := func(budget int64) (bytes int64, r Result) {
		e, release := newEnding(t.Context(), 0)
		defer release()
		s := &search{options: must(o.checked(p)), ending: e}
		s.options.probes.treeBytes = budget
		s.options.probes.bounded = func(*graphio.Graph, []int8, float64) {
			bytes = max(bytes, s.tree.memory.nodes+s.tree.memory.warm)
		}
		if err := s.prepare(p, time.Now()); err != nil {
			t.Fatal(err)
		}
		s.run()
		if l := s.tree.memory; l.nodes != 0 || l.warm != 0 {
			t.Errorf("a finished tree still counts %+v", l)
		}
		return bytes, must(s.conclude())
	}
	free, want := peak(0)
	held, got := peak(free / 2)
	if wantOptimum(t, got, want.Value); held > free/2 {
		t.Errorf("the tree held %d bytes under a budget of %d", held, free/2)
	}
}

func TestMemoryLimit(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	o.probes.treeBytes = 500
	wantBracket(t, solve(t, p, o), MemoryLimit, optimum)

	var warnings []error
	r := solve(t, p, Options{MemoryLimit: 1, Warn: func(err error) { warnings = append(warnings, err) }})
	wantBracket(t, r, MemoryLimit, optimum)
	if len(warnings) != 1 || r.Value < 0.9*optimum {
		t.Errorf("with no room for a node: a cut of %v of %v, and the warnings %v", r.Value, optimum, warnings)
	}
	wantOptimum(t, solve(t, p, Options{Workers: 64, MemoryLimit: 40 * mebibyte}), optimum)
}

func TestMemoryPlanFits(t *testing.T) {
	for limit := int64(1); limit < 1<<40; limit *= 3 {
		const graphs, workspace = 3 * mebibyte, 9 * mebibyte
		workers, l := planMemory(limit, graphs, workspace, 8)
		if used := graphs + int64(workers)*workspace + l.budget; workers > 0 && 2*used+processBytes > limit {
			t.Errorf("under %d bytes, %d workers and the tree use %d", limit, workers, used)
		}
		if limit > 1<<30 && workers != 8 {
			t.Errorf("under %d bytes there are %d workers", limit, workers)
		}
	}
}
