package heuristics

import (
	"math"
	"runtime"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

func TestIsolatedVerticesCostNextToNothing(t *testing.T) {
	const n = 19_000_000
	g, err := graphio.NewGraph(n, []graphio.Edge{{U: 5, V: n - 1, Weight: 1.5}})
	if err != nil {
		t.Fatal(err)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s := New(g, 1)
	side, _ := s.Tabu(t.Context(), nil, 0)
	side, _ = s.Anneal(t.Context(), side, 0)
	weight := s.Improve(side)
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; weight != 1.5 || side[5] == side[n-1] || bytes > 2*n+1<<20 {
		t.Errorf("a cut of %v after %d bytes, of which two cuts take %d", weight, bytes, 2*n)
	}
}

func TestContractionLooksAtTheContext(t *testing.T) {
	s := New(generate(t, options{Family: "torus2d", Vertices: 40_000}), 1)
	w, c, ctx := s.walk, &contraction{}, polltest.After(math.MaxInt)
	w.scatter(s.rng)
	// Sorting the bonds takes over ten comparisons for each.
	c.group(ctx, w, nil, s.rng)
	if ctx.Looks < (len(w.To)+10*len(c.bonds))/poll.Interval {
		t.Errorf("%d looks while grouping", ctx.Looks)
	}
	if c.contract(polltest.After(1), w) {
		t.Error("the contraction did not stop")
	}
	for looks := range ctx.Looks {
		if c.group(polltest.After(looks), w, nil, s.rng) != len(w.spin) && looks < ctx.Looks-1 {
			t.Errorf("the grouping did not stop after %d looks", looks)
		}
	}
}

func TestRoundingMakesOneTryAfterTheEnd(t *testing.T) {
	g, ctx := generate(t, options{Family: "random", Vertices: 50}), polltest.After(0)
	if side, weight := New(g, 1).RoundContext(ctx, randomVectors(50, 5), math.MaxInt); weight != g.CutWeight(side) || ctx.Looks != 1 {
		t.Errorf("weight %v for a cut of %v, after %d looks", weight, g.CutWeight(side), ctx.Looks)
	}
}
