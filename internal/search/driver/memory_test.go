package driver

import (
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/checkpoint"
	"github.com/maxcut/maxcut/internal/search/node"
	"github.com/maxcut/maxcut/internal/search/primal"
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
		e, release := newTermination(t.Context(), 0)
		pools := []*primal.Pool{primal.NewPool(0, model.NewComponent(must(graphio.NewGraph(depth+1, nil))))}
		state := checkpoint.Tree{Components: []checkpoint.Component{{Open: []node.Subtree{{Bound: 100}}}}}
		tree, widest := newTree(e, pools, nil, state, 0, memoryBudget{limit: c.budget}), int64(0)
		for n, idle := tree.take(false); idle == nil; n, idle = tree.take(false) {
			out, rest := node.Outcome{Nodes: 1}, n.Node
			rest.Bound--
			if len(n.Path) < depth {
				out.Open = node.Branch(t.Context(), rest, engine.Branch{})
			}
			tree.replace(n, out, nil, nil)
			widest = max(widest, tree.tally().open)
		}
		if e.status() != c.status || widest < c.leastOpen || widest > c.mostOpen {
			t.Errorf("within %d bytes the search ends %s, with %d nodes open at once", c.budget, e.status(), widest)
		}
		release()
	}
}

// solveWithin searches with so many bytes for the tree, and returns the most that it held.
func solveWithin(t *testing.T, p *graphio.Problem, o Setup, budget int64) (peak int64, r Result) {
	e, release := newTermination(t.Context(), 0)
	defer release()
	o.Options = must(o.checked(p))
	s := &search{options: o, termination: e}
	watch(&s.options, func(*graphio.Graph, []int8, float64) { peak = max(peak, s.tree.memory.nodes+s.tree.memory.warm) })
	if err := s.prepare(p, time.Now()); err != nil {
		t.Fatal(err)
	}
	s.tree.memory.limit = budget
	s.run()
	r = must(s.conclude())
	if r.Status == Optimal && s.tree.memory.nodes+s.tree.memory.warm != 0 {
		t.Errorf("a finished tree still counts %+v", s.tree.memory)
	}
	return peak, r
}

func TestWarmStartsAreDropped(t *testing.T) {
	p, o := bushy(1)
	free, want := solveWithin(t, p, o, 1<<40)
	held, got := solveWithin(t, p, o, free/2)
	wantOptimum(t, got, want.Value)
	if held > free/2 {
		t.Errorf("the tree held %d bytes under a budget of %d", held, free/2)
	}
}

func TestIsolatedVerticesAreCheap(t *testing.T) {
	p := must(graphio.NewGraph(2_000_000, []graphio.Edge{{U: 0, V: 1_999_999, Weight: 1}})).Problem()
	wantOptimum(t, solve(t, p, Setup{Options: Options{MemoryLimit: 100 * mebibyte}}), 1)
	wantRefusal(t, p, Setup{Options: Options{MemoryLimit: 100 * mebibyte, NoPresolve: true}}, "not enough memory")
}

func TestMemoryLimit(t *testing.T) {
	p, o := bushy(1)
	optimum := solve(t, p, o).Value
	_, cramped := solveWithin(t, p, o, 500)
	wantBracket(t, cramped, MemoryLimit, optimum)

	var warnings []error
	r := solve(t, p, Setup{Options: Options{MemoryLimit: 1, Warn: func(err error) { warnings = append(warnings, err) }}})
	wantBracket(t, r, MemoryLimit, optimum)
	if len(warnings) != 1 || r.Value < 0.9*optimum {
		t.Errorf("with no room for a node: a cut of %v of %v, and the warnings %v", r.Value, optimum, warnings)
	}
	wantOptimum(t, solve(t, p, Setup{Options: Options{Workers: 64, MemoryLimit: 40 * mebibyte}}), optimum)
}

func TestMemoryPlanFits(t *testing.T) {
	for limit := int64(1); limit < 1<<40; limit *= 3 {
		const graphs, workspace = 3 * mebibyte, 9 * mebibyte
		workers, l := planMemory(limit, graphs, workspace, 8)
		if used := graphs + int64(workers)*workspace + l.limit; workers > 0 && 2*used+processBytes > limit {
			t.Errorf("under %d bytes, %d workers and the tree use %d", limit, workers, used)
		}
		if limit > 1<<30 && workers != 8 {
			t.Errorf("under %d bytes there are %d workers", limit, workers)
		}
	}
}
