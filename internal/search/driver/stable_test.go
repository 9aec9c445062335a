package driver

import (
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

func TestDensePenaltiesAreSearchedAsConflicts(t *testing.T) {
	for seed := range trials(12) {
		r := seeded(seed)
		q := graphio.QUBO{Variables: 40}
		for v := range q.Variables {
			q.Linear = append(q.Linear, -float64(1+r.IntN(1+seed%3*4)))
			for u := range v {
				if r.IntN(3) == 0 { // just enough, so that some optima pay it
					q.Terms = append(q.Terms, graphio.Term{I: u, J: v, Value: -max(q.Linear[u], q.Linear[v])})
				}
			}
		}
		tooWeak := seed%4 == 3
		if tooWeak {
			q.Terms[0].Value /= 2
		}
		p := must(q.Problem())
		got, _ := proved(t, p, Setup{Options: Options{Workers: 1, NoPresolve: true, Statistics: true}, noHeuristics: true})
		want := solve(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Dense, Count: true}})
		wantOptimum(t, got, want.Value)
		if searched := got.Statistics["consistency.nodes"] > 0; searched == tooWeak {
			t.Errorf("seed %d: %v", seed, got.Statistics)
		}
		if count := solve(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Consistency, Count: true}}).Count; count.Cmp(want.Count) != 0 {
			t.Errorf("seed %d: %v optima, want %v", seed, count, want.Count)
		}
	}
}
