package driver

import (
	"context"
	"math"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/relax"
)

func TestBoundFindsTheCutWithAnyNumberOfWorkers(t *testing.T) {
	p := randomGraph(seeded(1), 50, 1, 0.5, integerWeights).Problem()
	want := solve(t, p, Setup{Options: Options{Workers: 1}}).Value
	for _, workers := range []int{1, 3, 100} {
		r := must(Bound(t.Context(), p, BoundOptions{Workers: workers}))
		if r.Status != Bounded || r.Value != want || p.Value(r.Assignment) != want || r.Bound < want {
			t.Errorf("%d workers: %v at %v with the bound %v, want %v", workers, r.Status, r.Value, r.Bound, want)
		}
	}
}

func TestBoundTakesRows(t *testing.T) {
	for seed := range trials(30) {
		p, optimum := constrainedCase(seed, 16)
		for _, relaxation := range []relax.Relaxation{relax.Tight, relax.Basic} {
			r := must(Bound(t.Context(), p, BoundOptions{Relaxation: relaxation, Vectors: true}))
			if beats(p, optimum, *beyond(p, r.Bound, 1e-9)) || beats(p, r.Value, *beyond(p, optimum, 1e-9)) || r.Vectors != nil ||
				r.Assignment != nil && !p.Feasible(r.Assignment) || r.Status != Bounded && (r.Status != Infeasible || !math.IsInf(optimum, 0)) {
				t.Errorf("seed %d, %v: %v in [%v, %v], and the optimum is %v", seed, relaxation, r.Status, r.Value, r.Bound, optimum)
			}
		}
	}
}

func TestBoundGivesALatticeToTheCycles(t *testing.T) {
	p := must(graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyTorus2D, Vertices: 900, Seed: 1})).Problem()
	optimum := solve(t, p, Setup{}).Value
	r, basic := must(Bound(t.Context(), p, BoundOptions{Vectors: true})), must(Bound(t.Context(), p, BoundOptions{Relaxation: relax.Basic, Tolerance: 1e-3}))
	if r.Status != Bounded || r.Bound < optimum || r.Bound > optimum+2 || basic.Bound <= r.Bound || r.Vectors == nil {
		t.Errorf("%v at %v, and %v with the basic relaxation; the optimum is %v", r.Status, r.Bound, basic.Bound, optimum)
	}
}

func TestAnInterruptedBoundHasALocallyOptimalCut(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	g := randomGraph(seeded(1), 2000, 1, 0.003, unitWeights)
	for _, relaxation := range []relax.Relaxation{relax.Tight, relax.Basic} {
		r := must(Bound(ended, g.Problem(), BoundOptions{Relaxation: relaxation}))
		if polished := heuristics.New(g, 1).Improve(r.Assignment); r.Status != Interrupted || polished != r.Value {
			t.Errorf("%v: %v at %v, which single moves raise to %v", relaxation, r.Status, r.Value, polished)
		}
	}
}
