package driver

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// randomModel returns a QUBO, or sometimes a graph, of either sense.
func randomModel(r *rand.Rand, n int, w weighting) *graphio.Problem {
	sense := []graphio.Sense{graphio.Minimize, graphio.Maximize}[r.IntN(2)]
	g := randomGraph(r, n, 1, r.Float64(), w)
	if r.IntN(4) == 0 {
		return g.Problem().WithSense(sense)
	}
	q := graphio.QUBO{Variables: n, Sense: sense}
	for e := range g.Edges() {
		q.Terms = append(q.Terms, graphio.Term{I: e.U, J: e.V, Value: e.Weight})
	}
	for v := range n {
		q.Terms = append(q.Terms, graphio.Term{I: v, J: v, Value: w.draw(r)})
	}
	return must(q.Problem())
}

// randomConstraints returns rows of all kinds. Most hold at one hidden assignment.
func randomConstraints(r *rand.Rand, n int) (list []graphio.Constraint) {
	hidden := r.Uint64()
	for range 1 + r.IntN(4) {
		c, kind := graphio.Constraint{Relation: graphio.Relation(r.IntN(3) - 1)}, r.IntN(4)
		for _, v := range r.Perm(n)[:1+r.IntN(n)] {
			term := graphio.Term{I: v, J: v, Value: []float64{1, float64(1 + r.IntN(9)), small(r), small(r)}[kind]}
			if kind == 3 {
				term.J = r.IntN(n)
			}
			c.Terms, c.Bound = append(c.Terms, term), c.Bound+term.Value*float64(hidden>>term.I&(hidden>>term.J)&1)
		}
		if r.IntN(4) == 0 {
			c.Bound += small(r)
		}
		list = append(list, c)
	}
	return list
}

// randomConflicts returns rows such as x + y ≤ 1, on variables of which some are complemented.
func randomConflicts(r *rand.Rand, n int) (list []graphio.Constraint) {
	complemented := r.Uint64() * r.Uint64N(2)
	for range 1 + r.IntN(2*n) {
		c := graphio.Constraint{Relation: graphio.AtMost, Bound: 1}
		for _, v := range r.Perm(n)[:2+r.IntN(2)] {
			bit := float64(complemented >> v & 1)
			c.Terms, c.Bound = append(c.Terms, graphio.Term{I: v, J: v, Value: 1 - 2*bit}), c.Bound-bit
		}
		list = append(list, c)
	}
	return list
}

// bestFeasible returns the optimum of a problem with constraints in small integers, which is infinite if there is none.
func bestFeasible(p *graphio.Problem) float64 {
	constraints, signs := p.Constraints(), make([]int8, p.NumVariables()+1)
	signs[p.NumVariables()] = -1
	obeys := func(x []bool) bool {
		for _, c := range constraints {
			excess := -c.Bound
			for _, t := range c.Terms {
				if x[t.I] && x[t.J] {
					excess += t.Value
				}
			}
			if excess != 0 && excess*float64(c.Relation) <= 0 {
				return false
			}
		}
		return true
	}
	best, value := math.Inf(-1), must(model.Scale(p, model.OneOptimum)).Worst()
	for side, weight := range bruteforce.Cuts(p.Graph(), signs) {
		if weight > best && obeys(side) {
			best, value = weight, p.Value(p.Assignment(side))
		}
	}
	return value
}

func wantConstrainedOptimum(t *testing.T, p *graphio.Problem, r Result, want float64) {
	t.Helper()
	switch {
	case math.IsInf(want, 0):
		if r.Status != Infeasible || r.Assignment != nil || r.Value != want || r.Bound != want {
			t.Fatalf("got %s in [%v, %v], want infeasible", r.Status, r.Value, r.Bound)
		}
	case r.Status != Optimal && (r.Exact || r.Status != GapLimit) || math.Abs(r.Value-want) > 1e-8 || !p.Feasible(r.Assignment):
		t.Fatalf("got %s at %v, want optimal at %v", r.Status, r.Value, want)
	}
}

// constrainedCase returns a problem and its optimum. A quarter have only conflicts.
func constrainedCase(seed, n int) (*graphio.Problem, float64) {
	r := seeded(seed)
	draw := []func(*rand.Rand, int) []graphio.Constraint{randomConflicts, randomConstraints}[min(seed%4, 1)]
	p := randomModel(r, n, []weighting{integerWeights, unitWeights, realWeights}[seed%3])
	p = must(p.WithConstraints(draw(r, n)...))
	return p, bestFeasible(p)
}

// branchingCase is too large to be enumerated at the root. It adds to a random row
// two equalities with large coefficients, which a relaxation meets and few cuts do.
func branchingCase(seed int) (*graphio.Problem, float64) {
	const n = 19
	r := seeded(seed)
	p := randomModel(r, n, []weighting{integerWeights, unitWeights, realWeights}[seed%3])
	list := randomConstraints(r, n)[:seed%2]
	for range 2 {
		var c graphio.Constraint
		for v := range n {
			a := float64(1 + r.IntN(100))
			c.Terms, c.Bound = append(c.Terms, graphio.Term{I: v, J: v, Value: a}), c.Bound+a/2
		}
		c.Bound = math.Floor(c.Bound)
		list = append(list, c)
	}
	p = must(p.WithConstraints(list...))
	return p, bestFeasible(p)
}

func TestConstraintsAgreeWithEnumeration(t *testing.T) {
	infeasible, branched := 0, 0
	for seed := range trials(120) {
		p, want := constrainedCase(seed, 3+seed%13)
		if seed%4 == 3 {
			p, want = branchingCase(seed)
		}
		r := solve(t, p, Setup{Options: Options{Workers: 1 + seed/4%2, Engine: auto.Dense}, noHeuristics: seed%5 < 2})
		wantConstrainedOptimum(t, p, r, want)
		if r.Status == Infeasible {
			infeasible++
		}
		if r.Nodes > 1 {
			branched++
		}
	}
	if infeasible < trials(120)/20 || branched < trials(120)/6 {
		t.Errorf("only %d models were infeasible, and %d needed a branch", infeasible, branched)
	}
}

func TestConstraintsResumeAndGoRemote(t *testing.T) {
	stopped, unsolved := 0, 0
	for seed := range trials(24) {
		p, want := branchingCase(seed)
		o := withFiles(t, Setup{Options: Options{Workers: 1, NodeLimit: 1, Engine: auto.Dense}, noHeuristics: seed%4 < 2})
		o.Certificate = ""
		first := solve(t, p, o)
		if first.Status != NodeLimit {
			continue
		}
		stopped++
		if first.Assignment == nil {
			unsolved++
		}
		o.Resume, o.Checkpoint, o.NodeLimit = o.Checkpoint, "", 0
		remotely := must(solveRemotely(t.Context(), p, o, true, unreliable(t, nil, 0)))
		checkResult(t, p, remotely)
		for _, r := range []Result{remotely, solve(t, p, o)} {
			wantConstrainedOptimum(t, p, r, want)
			if r.Nodes <= first.Nodes {
				t.Errorf("seed %d: the resumed run bounded no node", seed)
			}
		}
	}
	if stopped < trials(24)/2 || unsolved == 0 {
		t.Errorf("only %d runs stopped with open nodes, and %d without a solution", stopped, unsolved)
	}
}

func TestCheckpointBelongsToItsConstraints(t *testing.T) {
	p := randomGraph(seeded(1), 8, 1, 0.5, integerWeights).Problem()
	o := withFiles(t, Setup{})
	o.Certificate = ""
	solve(t, must(p.WithSideSize(3)), o)
	if _, err := Solve(t.Context(), must(p.WithSideSize(2)), Setup{Options: Options{Resume: o.Checkpoint}}); !errors.Is(err, ErrInput) {
		t.Errorf("resuming with another constraint gives %v", err)
	}
}

func TestInitialSolutionMustBeFeasible(t *testing.T) {
	p := must(randomGraph(seeded(1), 4, 1, 1, integerWeights).Problem().WithSideSize(2))
	for _, initial := range [][]bool{{true, true, false, false}, {false, false, true, true}} {
		solve(t, p, Setup{Options: Options{Initial: initial}})
	}
	if _, err := Solve(t.Context(), p, Setup{Options: Options{Initial: []bool{true, false, false, false}}}); !errors.Is(err, ErrInput) {
		t.Errorf("an infeasible start gives %v", err)
	}
}

func TestConflictsArePresolved(t *testing.T) {
	const n = 2001
	q := graphio.QUBO{Variables: n, Sense: graphio.Maximize}
	var path []graphio.Constraint
	for v := range n {
		q.Terms = append(q.Terms, graphio.Term{I: v, J: v, Value: 1})
		if v > 0 {
			path = append(path, graphio.Constraint{Terms: q.Terms[v-1 : v+1], Relation: graphio.AtMost, Bound: 1})
		}
	}
	wantOptimum(t, solve(t, must(must(q.Problem()).WithConstraints(path...)), Setup{Options: Options{NodeLimit: 1}}), (n+1)/2)
}

// The margin for rounding must not charge the penalties once for each inequality.
func TestHugePenaltiesEndNearTheRoot(t *testing.T) {
	const size, penalty = 9, 1e6
	r := seeded(1)
	q := graphio.QUBO{Variables: size * size, Linear: make([]float64, size*size)}
	for v := range q.Linear {
		q.Linear[v] = r.Float64() - 2*penalty
		for u := range v {
			if u/size == v/size || u%size == v%size {
				q.Terms = append(q.Terms, graphio.Term{I: u, J: v, Value: 2 * penalty})
			}
		}
	}
	if got := solve(t, must(q.Problem()), Setup{Options: Options{Workers: 1, Tolerance: 4e-10, NodeLimit: 20}}); got.Status != Optimal {
		t.Errorf("%s with a gap of %v", got.Status, got.Gap)
	}
}
