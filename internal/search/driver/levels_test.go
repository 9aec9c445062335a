package driver

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/relax"
)

// wantLevels compares a result with the first k levels of some sorted values.
func wantLevels(t *testing.T, r Result, values []float64, k int) {
	t.Helper()
	var want []Level
	for i, value := range values {
		if i == 0 || value != values[i-1] {
			want = append(want, Level{value, new(big.Int)})
		}
		count := want[len(want)-1].Count
		count.Add(count, big.NewInt(1))
	}
	want = want[:min(k, len(want))]
	same := func(a, b Level) bool { return math.Abs(a.Value-b.Value) < 1e-9 && a.Count.Cmp(b.Count) == 0 }
	if !slices.EqualFunc(r.Levels, want, same) || !r.Complete {
		t.Fatalf("got %v, complete %v; want %v", r.Levels, r.Complete, want)
	}
}

func TestLevelsAgreeWithEnumeration(t *testing.T) {
	work := map[string]int64{}
	for seed := range trials(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p, r := tiedProblem(seed), seeded(seed)
			if seed%6 == 5 {
				p = randomModel(r, 13, realWeights)
			}
			values, k := allValues(p), 1+r.IntN(5)
			o := Setup{Options: Options{Levels: k, Workers: 1 + seed%2, NoPresolve: seed%7 == 0, Statistics: true}, noHeuristics: true}
			o.Engine = auto.Choice(seed / 10 % int(auto.Choices))
			if seed%4 == 1 && p.NumConstraints() == 0 {
				o.engine = using(relax.Basic)
			}
			result := must(Solve(t.Context(), p, o))
			wantLevels(t, result, values, k)
			for name, n := range result.Statistics {
				work[name] += n
			}
			if len(values) > 5 && result.Exact {
				o.Cutoff = &values[5]
				wantLevels(t, must(Solve(t.Context(), p, o)), values[:slices.Index(values, values[5])], k)
			}
		})
	}
	if !testing.Short() && min(work["buckets.nodes"], work["elimination.nodes"], work["sdp.nodes"], work["cycles.nodes"]) == 0 {
		t.Errorf("some engine had no work: %v", work)
	}
}

// Rows and cubic terms along a chain give bucket elimination many clusters.
func TestLevelsOfModels(t *testing.T) {
	for seed := range trials(12) {
		const n = 12
		r, m := seeded(seed), graphio.Model{Variables: make([]graphio.Variable, n), Sense: graphio.Sense(1 + seed%2)}
		for i := 2; i < n; i++ {
			parent := r.IntN(i - 1)
			m.Objective = append(m.Objective, graphio.Monomial{Value: float64(r.IntN(5) - 2), Variables: []int{parent, parent + 1, i}},
				graphio.Monomial{Value: float64(r.IntN(3) - 1), Variables: []int{i}})
			if i%5 == 0 {
				sum := []graphio.Monomial{{Value: 1, Variables: []int{parent}}, {Value: 1, Variables: []int{parent + 1}}, {Value: 1, Variables: []int{i}}}
				m.Constraints = append(m.Constraints, graphio.ModelConstraint{Terms: sum, Relation: graphio.AtMost, Bound: 2})
			}
		}
		p := must(m.Problem())
		result := must(Solve(t.Context(), p, Setup{Options: Options{Levels: 1 + seed%5, Engine: auto.Elimination, NoPresolve: true, Statistics: true}, noHeuristics: true}))
		wantLevels(t, result, allValues(p), 1+seed%5)
		if result.Statistics["buckets.nodes"] != 1 {
			t.Errorf("seed %d: %v", seed, result.Statistics)
		}
	}
}

func TestLevelsSurviveContraction(t *testing.T) {
	merges := int64(0)
	for seed := range trials(6) {
		r := seeded(seed)
		p := graphOf(8*16, func(u, v int) float64 {
			return oneIf(v-u == 8 || v-u == 1 && v%8 > 0) * float64(r.IntN(41)-20)
		}).Problem()
		o := Setup{Options: Options{Levels: 3, Engine: auto.Elimination, Statistics: true, Workers: 1}}
		want := solve(t, p, o)
		o.Engine = auto.Cycles
		got := solve(t, p, o)
		merges += got.Statistics["tree.merges"]
		if fmt.Sprint(got.Levels) != fmt.Sprint(want.Levels) {
			t.Errorf("seed %d: %v, and by elimination %v", seed, got.Levels, want.Levels)
		}
	}
	if merges == 0 && !testing.Short() {
		t.Error("nothing was contracted")
	}
}

func TestACappedListOfTheBestWarns(t *testing.T) {
	var warnings []error
	solve(t, triangles(3), Setup{Options: Options{Best: 5, MaxSolutions: 4, Warn: func(err error) { warnings = append(warnings, err) }}})
	if len(warnings) != 1 || !strings.Contains(warnings[0].Error(), "4 of the 5") {
		t.Error(warnings)
	}
}
