package driver

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/search/remote"
)

func (m *program) row(relation graphio.Relation, bound float64, terms ...graphio.Term) {
	m.rows = append(m.rows, graphio.Constraint{Terms: terms, Relation: relation, Bound: bound})
}

// choices has n groups of d values, of which some pairs have tables, single terms or conflicts.
func choices(r *rand.Rand, n, d int) *program {
	m := &program{names: r.Perm(n * d)}
	for x := range n {
		m.oneOf(x*d, 1, d)
		for a := x * d; a < (x+1)*d; a++ {
			m.cost(a, a, small(r))
		}
		for y := range x {
			for range []int{0, 1, d, d * d}[r.IntN(4)] {
				m.cost(x*d+r.IntN(d), y*d+r.IntN(d), small(r))
			}
			if a, b := x*d+r.IntN(d), y*d+r.IntN(d); r.IntN(4) == 0 {
				m.row(graphio.AtMost, 1, m.term(a, a, 1), m.term(b, b, 1))
			}
		}
	}
	return m
}

// jobs has a group of starts for each job, and a row for each instant.
func jobs(r *rand.Rand, n, starts int) *program {
	m, busy := &program{names: r.Perm(n * starts)}, make([][]graphio.Term, starts+2)
	for j := range n {
		m.oneOf(j*starts, 1, starts)
		length, weight := 1+r.IntN(3), 1+r.IntN(4)
		for t := range starts {
			v := j*starts + t
			m.cost(v, v, float64(weight*t+r.IntN(3)))
			for k := range length {
				busy[t+k] = append(busy[t+k], m.term(v, v, float64(2+j%2)))
			}
		}
	}
	for _, terms := range busy {
		if len(terms) > 0 {
			m.row(graphio.AtMost, 5, terms...)
		}
	}
	return m
}

// products has gates on n bits, and terms of up to the fourth order.
func products(r *rand.Rand, n, gates int) *program {
	m := &program{names: r.Perm(n + gates)}
	for y := n; y < n+gates; y++ {
		bits := r.Perm(n)
		m.rows = append(m.rows, andGate(m.names[y], m.names[bits[0]], m.names[bits[1]]))
		m.cost(y, bits[2], small(r))
		m.cost(y, r.IntN(y), small(r))
		m.cost(bits[3], r.IntN(n), small(r))
	}
	return m
}

// cliques has dense conflicts, some of them between a 1 and a 0, and a few products.
func cliques(r *rand.Rand, n int, mixed bool) *program {
	m := &program{names: r.Perm(n)}
	for v := range n {
		m.cost(v, v, float64(-1-r.IntN(4)))
		for u := range v {
			switch k := r.IntN(40); {
			case k == 0 && mixed && u < 3:
				m.row(graphio.AtMost, 0, m.term(u, u, 1), m.term(v, v, -1))
			case k < 4 && mixed:
				m.cost(u, v, small(r))
			case k >= 10:
				m.row(graphio.AtMost, 1, m.term(u, u, 1), m.term(v, v, 1))
			}
		}
	}
	return m
}

func diving(o Options) Setup {
	o.Engine, o.Workers = auto.Consistency, max(o.Workers, 1)
	return Setup{Options: o, noHeuristics: true}
}

func TestConsistencyAgreesWithEnumeration(t *testing.T) {
	for seed := range trials(42) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := seeded(seed)
			p := []func() *graphio.Problem{
				func() *graphio.Problem { return factorCase(seed / 7) },
				func() *graphio.Problem { return choices(r, 7, 2).stated() },
				func() *graphio.Problem { return choices(r, 4, 3+seed%2).stated() },
				func() *graphio.Problem { return jobs(r, 4, 3+seed%2).stated() },
				func() *graphio.Problem { return products(r, 8, 7).stated() },
				func() *graphio.Problem { return cliques(r, 15, seed%2 == 0).stated() },
				func() *graphio.Problem {
					return must(randomModel(r, 14, integerWeights).WithConstraints(randomConstraints(r, 14)...))
				},
			}[seed%7]()
			found, _ := proved(t, p, diving(Options{Workers: 1 + seed%2}))
			wantConstrainedOptimum(t, p, found, bestFeasible(p))
			values := allValues(p)
			if len(values) == 0 {
				return
			}
			optima := len(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x != values[0] }))
			wantList(t, p, solve(t, p, diving(Options{Best: 20})), values[:min(len(values), 20)], true)
			wantList(t, p, solve(t, p, diving(Options{AllOptima: true, MaxSolutions: 3})), values[:min(optima, 3)], optima <= 3)
			wantLevels(t, must(Solve(t.Context(), p, diving(Options{Levels: 3}))), values, 3)
			if found := solve(t, p, diving(Options{Count: true})); found.Count.Cmp(big.NewInt(int64(optima))) != 0 {
				t.Fatalf("counted %v of %d", found.Count, optima)
			}
		})
	}
}

// These models take several dives, so open parts, their proofs and checkpoints come into play. Bucket elimination has the answers.
func TestDivesAreProvedAtEveryLimit(t *testing.T) {
	resumed := 0
	for seed := range trials(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r := seeded(seed)
			p := []func() *graphio.Problem{
				func() *graphio.Problem { return choices(r, 11, 4).stated() },
				func() *graphio.Problem { return choices(r, 4, 20).stated() },
				func() *graphio.Problem { return jobs(r, 7, 8).stated() },
				func() *graphio.Problem { return products(r, 20, 60).stated() },
				func() *graphio.Problem { return cliques(r, 22, seed%2 == 0).stated() },
				func() *graphio.Problem { return randomGraph(r, 20, 1, 0.6, unitWeights).Problem() },
			}[seed%6]()
			want := solve(t, p, Setup{Options: Options{Engine: auto.Elimination, Workers: 1, Count: true, NoPresolve: true}})
			o := withFiles(t, diving(Options{NodeLimit: int64(1 + seed%4)}))
			for {
				found := solve(t, p, o)
				wantProof(t, p, o.Certificate, found)
				if (found.Bound-want.Value)*(found.Value-want.Value) > 0 {
					t.Fatalf("[%v, %v] misses %v", found.Value, found.Bound, want.Value)
				}
				if found.Status != NodeLimit {
					break
				}
				o.Resume, o.NodeLimit = o.Checkpoint, 4*o.NodeLimit
				resumed++
			}
			for _, o := range []Setup{diving(Options{Count: true, Workers: 2}), {Options: Options{Count: true, Workers: 1}, noHeuristics: true}} {
				if found := solve(t, p, o); found.Value != want.Value || found.Count.Cmp(want.Count) != 0 {
					t.Errorf("engine %d counted %v at %v, and not %v at %v", o.Engine, found.Count, found.Value, want.Count, want.Value)
				}
			}
		})
	}
	if resumed == 0 {
		t.Error("no search took more than its first dives")
	}
}

// The trial of the default engine has a queue of its own, whose parts and proofs enter the tree together.
func TestTrialsAgreeWithTheForcedEngine(t *testing.T) {
	tried := 0
	for seed := range trials(6) {
		r := seeded(seed)
		p := []*program{choices(r, 12, 9), products(r, 44, 70), jobs(r, 16, 36)}[seed%3].stated()
		want := solve(t, p, diving(Options{Best: 5}))
		found, _ := proved(t, p, Setup{Options: Options{Workers: 1, Statistics: true}, noHeuristics: true})
		wantOptimum(t, found, want.Value)
		if found.Statistics["consistency.trials"] > 0 && found.Statistics["consistency.branchings"] > 0 {
			tried++
		}
		for k, s := range solve(t, p, Setup{Options: Options{Workers: 1, Best: 5}, noHeuristics: true}).Solutions {
			if s.Value != want.Solutions[k].Value {
				t.Errorf("seed %d: solution %d has the value %v, and not %v", seed, k, s.Value, want.Solutions[k].Value)
			}
		}
	}
	if tried == 0 {
		t.Error("no model had a trial")
	}
}

// A linear objective has a better cheap bound than the semidefinite one, so the tree goes on from what the trial left open.
func TestATrialThatWinsIsKept(t *testing.T) {
	kept := 0
	for seed := range 2 {
		p := jobs(seeded(seed), 11, 13).stated()
		found, _ := proved(t, p, Setup{Options: Options{Workers: 1, Statistics: true}, noHeuristics: true})
		wantOptimum(t, found, solve(t, p, diving(Options{})).Value)
		if found.Statistics["constrained.nodes"] == 1 && found.Statistics["consistency.nodes"] > 0 {
			kept++
		}
	}
	if kept == 0 {
		t.Error("no trial was kept")
	}
}

// Floats as Python prints them fill the integers' range, and leave rows that the network only approximates.
func TestDivesTakeRoundedNumbers(t *testing.T) {
	for seed := range trials(30) {
		r := seeded(seed)
		m := []*program{choices(r, 4, 3), products(r, 7, 6), cliques(r, 13, true)}[seed%3]
		row := graphio.Constraint{Relation: graphio.AtMost}
		for v := range m.names {
			m.cost(v, r.IntN(v+1), r.NormFloat64())
			row.Terms = append(row.Terms, m.term(v, v, r.Float64()*math.Pow(10, float64(-r.IntN(9)))))
			row.Bound += row.Terms[v].Value / 3
		}
		m.rows = append(m.rows, row)
		p := must(m.stated().WithFeasibilityTolerance(0))
		found, _ := proved(t, p, diving(Options{}))
		if values := allValues(p); len(values) == 0 != (found.Status == Infeasible) || len(values) > 0 && math.Abs(found.Value-values[0]) > 1e-7 {
			t.Errorf("seed %d: %s at %v, among %v", seed, found.Status, found.Value, values[:min(len(values), 3)])
		}
	}
}

// Releases before this engine made penalties of all conflicts, so their checkpoints are about another graph.
func TestDenseConflictsResumeAsTheyWereWritten(t *testing.T) {
	p := stableSet(randomGraph(seeded(1), 60, 1, 0.25, unitWeights))
	want := solve(t, p, Setup{Options: Options{Workers: 1, Statistics: true}})
	if want.Statistics["consistency.nodes"] == 0 {
		t.Fatalf("the conflicts did not stay rows: %v", want.Statistics)
	}
	for _, penalised := range []bool{false, true} {
		o := withFiles(t, Setup{Options: Options{Workers: 1, NodeLimit: 1}, noHeuristics: true, penalisesAll: penalised})
		solve(t, p, o)
		o.Resume, o.NodeLimit, o.penalisesAll = o.Checkpoint, 0, false
		o.Warn = func(err error) { t.Error(err) }
		found := solve(t, p, o)
		wantOptimum(t, found, want.Value)
		wantProof(t, p, o.Certificate, found)
		if unit := readSnapshot(o.Checkpoint).Unit; strings.HasSuffix(unit, "conflicts as rows") == penalised {
			t.Errorf("penalised %v, it went on in the unit %q", penalised, unit)
		}
	}
}

// The dense relaxation of so many bits would take gigabytes.
func TestManyChoicesGetASolutionAndABoundInLittleMemory(t *testing.T) {
	const n, d = 2000, 5
	r := seeded(1)
	m := &program{names: r.Perm(n * d)}
	for x := range n {
		m.oneOf(x*d, 1, d)
		for a := range 4 * d {
			m.cost(x*d+a%d, r.IntN(n)*d+a%d, float64(1+r.IntN(9)))
		}
	}
	found := solve(t, m.stated(), Setup{Options: Options{Workers: 1, NodeLimit: 1, MemoryLimit: 300 * mebibyte}, noHeuristics: true})
	if found.Assignment == nil || found.Bound < 0 {
		t.Errorf("%s, with [%v, %v]", found.Status, found.Bound, found.Value)
	}
}

func TestRemoteDivesFitTheirProofsInAMessage(t *testing.T) {
	const messageBytes = 100 << 10
	p := choices(seeded(1), 22, 9).stated()
	want, proof := proved(t, p, diving(Options{}))
	if len(proof) < 4*messageBytes {
		t.Fatalf("the whole proof has only %d bytes", len(proof))
	}
	serve := func(ctx context.Context, c *remote.Coordinator) error {
		for worker := must(remote.NewWorker(c.Job())); ; {
			id, task, err := c.Lease(ctx, time.Hour)
			if err == nil {
				err = c.Complete(id, must(worker.Run(ctx, task, nil, messageBytes)))
			}
			if err != nil {
				return err
			}
		}
	}
	o := withFiles(t, diving(Options{}))
	found := must(solveRemotely(t.Context(), p, o, true, serve))
	wantOptimum(t, found, want.Value)
	wantProof(t, p, o.Certificate, found)
}

// The small coefficients vanish when the row is rounded, so the dives reach assignments that only the exact row forbids.
func TestDivesLeaveRoundedRowsToTheTree(t *testing.T) {
	for seed := range trials(10) {
		m := choices(seeded(seed), 4, 3)
		m.cost(0, 0, -100)
		m.row(graphio.AtMost, 0x1p70, m.term(0, 0, 0x1p70), m.term(3, 3, 1), m.term(4, 4, 1), m.term(7, 7, 3), m.term(9, 9, 1))
		p := must(m.stated().WithFeasibilityTolerance(0))
		found, _ := proved(t, p, diving(Options{}))
		wantConstrainedOptimum(t, p, found, bestFeasible(p))
		wantLevels(t, must(Solve(t.Context(), p, diving(Options{Levels: 4}))), allValues(p), 4)
	}
}

// A dive hands back only its first levels, and what it has counted below them must not be counted twice.
func TestDeepDivesCountEachSolutionOnce(t *testing.T) {
	const n, d = 600, 3
	r := seeded(1)
	m := &program{names: r.Perm(n * d)}
	for v := range n * d {
		if v%d == 0 {
			m.oneOf(v, 1, d)
		}
		m.cost(v, (v/d+1)%n*d+r.IntN(d), float64(1+r.IntN(20)))
		m.cost(v, v, float64(r.IntN(60)))
	}
	p := m.stated()
	want := solve(t, p, Setup{Options: Options{Engine: auto.Elimination, Workers: 1, Count: true}})
	if found := solve(t, p, diving(Options{Count: true})); found.Value != want.Value || found.Count.Cmp(want.Count) != 0 || want.Count.BitLen() < 4 {
		t.Errorf("counted %v at %v, and not %v at %v", found.Count, found.Value, want.Count, want.Value)
	}
}
