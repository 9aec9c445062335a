package driver

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

func linear(v int, a float64) graphio.Term { return graphio.Term{I: v, J: v, Value: a} }

func oneOf(variables ...int) graphio.Constraint {
	c := graphio.Constraint{Bound: 1}
	for _, v := range variables {
		c.Terms = append(c.Terms, linear(v, 1))
	}
	return c
}

// andGate says that y = ab.
func andGate(y, a, b int) graphio.Constraint {
	return graphio.Constraint{Terms: []graphio.Term{linear(y, -1), {I: a, J: b, Value: 1}}}
}

// factorCase has a one-of group, two gates and often other rows, under a shuffled numbering.
func factorCase(seed int) *graphio.Problem {
	r := seeded(seed)
	v := r.Perm(9 + seed%4)
	list := []graphio.Constraint{oneOf(v[:3]...), andGate(v[3], v[0], v[5]), andGate(v[4], v[3], v[6])}
	if seed%3 > 0 {
		list = append(list, randomConstraints(r, len(v))...)
	}
	return must(randomModel(r, len(v), []weighting{integerWeights, unitWeights}[seed%2]).WithConstraints(list...))
}

func TestBucketsAgreeWithEnumeration(t *testing.T) {
	infeasible := 0
	for seed := range trials(100) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := factorCase(seed)
			with := func(o Options) Setup {
				o.Engine, o.Workers = auto.Elimination, 1+seed%2
				return Setup{Options: o, noHeuristics: true}
			}
			r, _ := proved(t, p, with(Options{}))
			wantConstrainedOptimum(t, p, r, bestFeasible(p))
			values := allValues(p)
			if len(values) == 0 {
				infeasible++
				return
			}
			optima := len(slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x != values[0] }))
			wantList(t, p, solve(t, p, with(Options{Best: 20})), values[:min(len(values), 20)], true)
			wantList(t, p, solve(t, p, with(Options{AllOptima: true, MaxSolutions: 3})), values[:min(optima, 3)], optima <= 3)
			if r := solve(t, p, with(Options{Count: true})); r.Count.Cmp(big.NewInt(int64(optima))) != 0 || r.Nodes > 1 {
				t.Fatalf("counted %v of %d in %d nodes", r.Count, optima, r.Nodes)
			}
		})
	}
	if infeasible == 0 && !testing.Short() {
		t.Error("no model was infeasible")
	}
}

// The dense relaxation of so many bits would take gigabytes.
func TestLongChainsOfChoicesAreCountedInLittleMemory(t *testing.T) {
	const n = 4000
	q := graphio.QUBO{Variables: 3 * n}
	var groups []graphio.Constraint
	for v := range 3 * n {
		if v%3 == 0 {
			groups = append(groups, oneOf(v, v+1, v+2))
		}
		if v >= 3 {
			q.Terms = append(q.Terms, graphio.Term{I: v - 3, J: v, Value: 1})
		}
	}
	p := must(must(q.Problem()).WithConstraints(groups...))
	r := solve(t, p, Setup{Options: Options{Workers: 1, Count: true, MemoryLimit: 400 * mebibyte, Statistics: true}})
	if colourings := new(big.Int).Lsh(big.NewInt(3), n-1); r.Value != 0 || r.Count == nil || r.Count.Cmp(colourings) != 0 {
		t.Errorf("%s at %v, with a count of %v", r.Status, r.Value, r.Count)
	}
	if r.Statistics["buckets.nodes"] != 1 || r.Statistics["annealing_under_rows.sweeps"] > 0 {
		t.Errorf("it took %v", r.Statistics)
	}
}

// The sidelobe energy has terms of order 4 and is symmetric. Its optima are published.
func TestLowAutocorrelationIsProved(t *testing.T) {
	const n, energy = 22, 39
	var (
		q     graphio.QUBO
		gates []graphio.Constraint
	)
	q.Variables = n
	for k := 1; k < n; k++ { // (m − 2Σd)², where d says that two bits at a distance of k differ
		first, m := q.Variables, float64(n-k)
		for i := range n - k {
			d := first + i
			gates = append(gates, graphio.Constraint{Terms: []graphio.Term{linear(d, -1), linear(i, 1), linear(i+k, 1), {I: i, J: i + k, Value: -2}}})
			q.Terms = append(q.Terms, linear(d, 4-4*m))
			for e := first; e < d; e++ {
				q.Terms = append(q.Terms, graphio.Term{I: e, J: d, Value: 8})
			}
		}
		q.Variables, q.Offset = first+n-k, q.Offset+m*m
	}
	r, _ := proved(t, must(must(q.Problem()).WithConstraints(gates...)), Setup{Options: Options{Workers: 2}, noHeuristics: true})
	wantOptimum(t, r, energy)
	if r.Nodes != 1 {
		t.Errorf("it took %d nodes", r.Nodes)
	}
}
