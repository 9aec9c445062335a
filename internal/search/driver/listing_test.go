package driver

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

// allValues returns the objective of every solution, the best first.
func allValues(p *graphio.Problem) (values []float64) {
	x := make([]bool, p.NumVariables())
	free := len(x)
	if p.Kind() == graphio.KindCut && p.NumConstraints() == 0 {
		free = max(free-1, 0)
	}
	for code := range 1 << free {
		for i := range free {
			x[i] = code>>i&1 == 1
		}
		if p.Feasible(x) {
			values = append(values, p.Value(x))
		}
	}
	slices.Sort(values)
	if p.Sense() == graphio.Maximize {
		slices.Reverse(values)
	}
	return values
}

// tiedProblem has many ties, and often isolated vertices and several components.
func tiedProblem(seed int) *graphio.Problem {
	r := seeded(seed)
	n := []int{r.IntN(10), 14 + r.IntN(2)}[seed/5%2]
	g := randomGraph(r, n, 1+r.IntN(4)/3*r.IntN(4), 0.1+0.5*r.Float64(), weightings[[]int{0, 1, 3, 4}[r.IntN(4)]])
	var terms, row []graphio.Term
	for e := range g.Edges() {
		terms = append(terms, graphio.Term{I: e.U, J: e.V, Value: e.Weight})
	}
	linear := make([]float64, n)
	for i := range linear {
		linear[i], row = float64(r.IntN(3)-2), append(row, graphio.Term{I: i, J: i, Value: float64(1 + r.IntN(2))})
	}
	switch qubo := must(graphio.QUBO{Variables: n, Linear: linear, Terms: terms}.Problem()); seed % 5 {
	case 0:
		return qubo
	case 1:
		return must(graphio.Ising{Spins: n, Couplings: terms}.Problem())
	case 2:
		return must(qubo.WithConstraints(graphio.Constraint{Terms: row, Relation: []graphio.Relation{graphio.Equal, graphio.AtMost}[r.IntN(2)], Bound: float64(n / 2)}))
	}
	return g.Problem()
}

func wantList(t *testing.T, p *graphio.Problem, r Result, values []float64, complete bool) {
	t.Helper()
	var got []float64
	seen := map[string]bool{}
	for _, s := range r.Solutions {
		key := slices.Clone(s.Assignment)
		for i := range key {
			key[i] = key[i] != (p.Kind() == graphio.KindCut && p.NumConstraints() == 0 && s.Assignment[0])
		}
		got = append(got, s.Value)
		if seen[fmt.Sprint(key)] || s.Value != p.Value(s.Assignment) || !p.Feasible(s.Assignment) {
			t.Fatalf("%+v is repeated or false", s)
		}
		seen[fmt.Sprint(key)] = true
	}
	if !slices.Equal(got, values) || r.Complete != complete {
		t.Fatalf("got %v, complete %v; want %v, complete %v", got, r.Complete, values, complete)
	}
}

func TestListsAgreeWithEnumeration(t *testing.T) {
	for seed := range trials(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := tiedProblem(seed)
			values := allValues(p)
			optima := 0
			for optima < len(values) && values[optima] == values[0] {
				optima++
			}
			// run resumes after every few nodes.
			run := func(o Setup) (r Result) {
				o.Engine, o.Workers, o.NoPresolve = auto.Choice(seed/10%int(auto.Choices)), 1+seed%2, seed%7 == 0
				if seed%3 == 0 {
					o.Checkpoint, o.NodeLimit = withFiles(t, o).Checkpoint, 2
				}
				for r.Status = NodeLimit; r.Status == NodeLimit; o.Resume, o.NodeLimit = o.Checkpoint, 2*o.NodeLimit {
					r = must(Solve(t.Context(), p, o))
					if r.Status == NodeLimit && r.Complete {
						t.Fatal("a search that was stopped is complete")
					}
				}
				return r
			}
			wantList(t, p, run(Setup{Options: Options{AllOptima: true, MaxSolutions: 6}}), values[:min(optima, 6)], optima <= 6)
			wantList(t, p, run(Setup{Options: Options{Best: 20}}), values[:min(len(values), 20)], true)
			if r := run(Setup{Options: Options{Count: true}}); !r.Complete || r.Count.Cmp(big.NewInt(int64(optima))) != 0 || r.Solutions != nil {
				t.Fatalf("counted %v of %d", r.Count, optima)
			}
		})
	}
}

// Each triangle has three best cuts, and each further component or isolated vertex can be mirrored.
func TestCountsPassWhatCanBeListed(t *testing.T) {
	g := graphOf(3*50+10, func(u, v int) float64 { return oneIf(u/3 == v/3 && v < 150) })
	r := solve(t, g.Problem(), Setup{Options: Options{AllOptima: true, Count: true, MaxSolutions: 100}})
	want := new(big.Int).Exp(big.NewInt(3), big.NewInt(50), nil)
	wantList(t, g.Problem(), r, slices.Repeat([]float64{100}, 100), false)
	if r.Count.Cmp(want.Lsh(want, 59)) != 0 {
		t.Errorf("counted %v of %v", r.Count, want)
	}
}

func TestListsSurviveContraction(t *testing.T) {
	contractions := 0
	for seed := range trials(4) {
		r := seeded(seed)
		p := torus(8, func() float64 { return float64(r.IntN(9) - 4) }).Problem()
		for _, o := range []Setup{{Options: Options{AllOptima: true, Count: true}}, {Options: Options{Best: 5}}} {
			o.Engine = auto.Elimination
			want := solve(t, p, o)
			o.Engine, o.Checkpoint = auto.Cycles, withFiles(t, o).Checkpoint
			got, values := solve(t, p, o), []float64(nil)
			for _, s := range want.Solutions {
				values = append(values, s.Value)
			}
			wantList(t, p, got, values, true)
			if fmt.Sprint(got.Count) != fmt.Sprint(want.Count) {
				t.Errorf("seed %d: counted %v of %v", seed, got.Count, want.Count)
			}
			contractions += len(readSnapshot(o.Checkpoint).Tree.Contractions)
		}
	}
	if contractions == 0 && !testing.Short() {
		t.Error("nothing was contracted")
	}
}

func TestListsRefuseWhatCannotCoverThem(t *testing.T) {
	p, stopped, _ := stoppedRun(t)
	wantRefusal(t, p, Setup{Options: Options{Count: true, Resume: stopped.Checkpoint}}, "another list or count")
	wantRefusal(t, p, Setup{Options: Options{AllOptima: true, Certificate: stopped.Certificate}}, "certificate")
	wantRefusal(t, p, Setup{Options: Options{Best: 2, Count: true}}, "together")
	if _, err := solveRemotely(t.Context(), p, Setup{Options: Options{Best: 2}}, true, nil); err == nil {
		t.Error("a cluster is asked for a list")
	}
}

// A node that holds an optimum must not cost a level of the tree for each vertex.
func TestListingTakesFewNodes(t *testing.T) {
	p := randomGraph(seeded(1), 70, 1, 0.5, unitWeights).Problem()
	if r := solve(t, p, Setup{Options: Options{Workers: 1, AllOptima: true}}); !r.Complete || r.Nodes > 30 {
		t.Errorf("%d optima took %d nodes", len(r.Solutions), r.Nodes)
	}
}

// Cycles fix the vertices that no optimum moves, and the semidefinite bound knows the count without them.
func TestCountingByCyclesTakesFewNodes(t *testing.T) {
	for seed := range trials(6) {
		r := seeded(seed)
		p := graphOf(50, func(int, int) float64 { return oneIf(r.IntN(5) == 0) * float64(r.IntN(7)-3) }).Problem()
		want := solve(t, p, Setup{Options: Options{Count: true, Engine: auto.Dense}})
		got := solve(t, p, Setup{Options: Options{Count: true, Engine: auto.Cycles, Workers: 1}})
		if got.Count.Cmp(want.Count) != 0 || got.Nodes > 40+want.Count.Int64() {
			t.Errorf("seed %d: counted %v of %v in %d nodes", seed, got.Count, want.Count, got.Nodes)
		}
	}
}

func triangles(count int) *graphio.Problem {
	var edges []graphio.Edge
	for v := range 3 * count {
		edges = append(edges, graphio.Edge{U: v, V: v/3*3 + (v+1)%3, Weight: 1})
	}
	return must(graphio.NewGraph(3*count, edges)).Problem()
}

func TestListsObeyTheLimits(t *testing.T) {
	p := triangles(3000)
	run := func(o Setup, why string, interrupt bool) Result {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var warnings []error
		o.AllOptima, o.MaxSolutions, o.Warn = true, 1<<30, func(err error) { warnings = append(warnings, err) }
		o.Progress = func(now Progress) {
			if interrupt && now.Open == 0 {
				cancel()
			}
		}
		r := must(Solve(ctx, p, o))
		if r.Status != Optimal || r.Complete || len(r.Solutions) == 0 || !strings.Contains(fmt.Sprint(warnings), why) {
			t.Fatalf("%s with %d solutions, complete %v, and the warnings %v", r.Status, len(r.Solutions), r.Complete, warnings)
		}
		if r.Elapsed <= r.Trace[len(r.Trace)-1].Elapsed {
			t.Error("the time leaves out the list")
		}
		return r
	}
	const limit = 50 * mebibyte
	if bytes := len(run(Setup{Options: Options{MemoryLimit: limit}}, "memory", false).Solutions) * p.NumVariables(); bytes > limit/2 || bytes < limit/10 {
		t.Errorf("the list takes %d bytes of %d", bytes, limit)
	}
	run(Setup{}, "interrupt", true)
	wantRefusal(t, p, Setup{Options: Options{Best: 10_000, MemoryLimit: limit}}, "a list of 10000 solutions")
}

// Each component has a list of its own, and together they are far longer than the one that is returned.
func TestListsOfComponentsObeyTheMemoryLimit(t *testing.T) {
	p := graphOf(12*40, func(u, v int) float64 { return oneIf(u/12 == v/12) }).Problem()
	if r := must(Solve(t.Context(), p, Setup{Options: Options{Best: 2000, MemoryLimit: 40 * mebibyte}})); r.Status != MemoryLimit || r.Complete {
		t.Errorf("the search ends %s, complete %v", r.Status, r.Complete)
	}
}
