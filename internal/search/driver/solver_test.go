package driver

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

func TestSolverAgreesWithTheSearch(t *testing.T) {
	var s Solver
	for seed := range trials(240) {
		r, w := seeded(seed), weightings[seed%len(weightings)]
		g := randomGraph(r, r.IntN(15), 1+r.IntN(3), r.Float64(), w)
		var terms []graphio.Term
		for e := range g.Edges() {
			terms = append(terms, graphio.Term{I: e.U, J: e.V, Value: e.Weight})
		}
		n, linear := g.NumVertices(), make([]float64, g.NumVertices())
		for i := range linear {
			linear[i] = w.draw(r)
		}
		p := []*graphio.Problem{
			g.Problem(),
			must(graphio.QUBO{Variables: n, Linear: linear, Terms: terms, Offset: 0.1}.Problem()),
			must(graphio.Ising{Spins: n, Fields: linear, Couplings: terms}.Problem()),
		}[r.IntN(3)].WithSense(graphio.Sense(1 + r.IntN(2)))

		var shown []Progress
		got := must(s.Solve(t.Context(), p, Options{Progress: func(p Progress) { shown = append(shown, p) }}))
		checkResult(t, p, got)
		want, slack := solve(t, p, Setup{Options: Options{Workers: 1}}), 0.0
		if !want.Exact {
			slack = defaultTolerance * math.Abs(want.Value)
		}
		if got.Status != want.Status || got.Exact != want.Exact || math.Abs(got.Value-want.Value) > slack || !slices.Equal(shown, got.Trace) {
			t.Fatalf("seed %d, %s: got %+v, want %+v", seed, w.name, got, want)
		}
	}
}

func TestSolverSearchesWhereItMust(t *testing.T) {
	var s Solver
	tiny, wide := randomGraph(seeded(1), 12, 1, 0.5, integerWeights), randomGraph(seeded(1), 40, 1, 0.9, integerWeights)
	wantOptimum(t, must(s.Solve(t.Context(), wide.Problem(), Options{Workers: 1})), solve(t, wide.Problem(), Setup{Options: Options{Workers: 1}}).Value)

	path := filepath.Join(t.TempDir(), "proof")
	wantProof(t, tiny.Problem(), path, must(s.Solve(t.Context(), tiny.Problem(), Options{Certificate: path})))

	if p := must(tiny.Problem().WithSideSize(1)); !p.Feasible(must(s.Solve(t.Context(), p, Options{})).Assignment) {
		t.Error("a constraint was ignored")
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if r := must(s.Solve(ended, wide.Problem(), Options{})); r.Status != Interrupted {
		t.Errorf("a context that has ended gives %v", r.Status)
	}
	for _, p := range []*graphio.Problem{nil, tiny.Problem()} {
		if _, err := s.Solve(t.Context(), p, Options{Workers: -1}); !errors.Is(err, ErrInput) {
			t.Errorf("bad input gives %v", err)
		}
	}
}

func TestSolverHardlyAllocates(t *testing.T) {
	var s Solver
	for _, g := range []*graphio.Graph{randomGraph(seeded(1), 20, 1, 1, unitWeights), randomGraph(seeded(1), 60, 1, 0.05, integerWeights)} {
		if count := testing.AllocsPerRun(5, func() { must(s.Solve(t.Context(), g.Problem(), Options{})) }); count > 5 {
			t.Errorf("%d vertices take %v allocations", g.NumVertices(), count)
		}
	}
}
