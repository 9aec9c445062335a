package presolve

import (
	"context"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// largeGraphs have about n vertices, in shapes on which a careless presolve is quadratic.
func largeGraphs(t testing.TB, n int) map[string]*graphio.Graph {
	rng := seeded(1)
	graphs := map[string]*graphio.Graph{"tree": generate(t, graphio.GenerateOptions{Family: graphio.FamilyTree, Vertices: n, Seed: 1})}
	weight := func() float64 { return float64((10 + rng.IntN(10)) * (1 - 2*rng.IntN(2))) }
	for name, join := range map[string]func(v int, add func(u int, w float64)){
		"star": func(_ int, add func(int, float64)) { add(0, weight()) },
		"fan":  func(v int, add func(int, float64)) { add(0, weight()); add(v-1, weight()) },
		"three hubs": func(_ int, add func(int, float64)) {
			for hub := range 3 {
				add(hub, weight())
			}
		},
		"five hubs, twins": func(_ int, add func(int, float64)) {
			for hub := range 5 {
				add(hub, 1)
			}
		},
		"five hubs, one dominating": func(v int, add func(int, float64)) {
			for hub := range 5 {
				add(hub, weight())
			}
			add(v%5, 200)
		},
		"heavy path with hubs": func(v int, add func(int, float64)) {
			add(v-1, -float64(1000*v))
			for range 4 {
				add(rng.IntN(v), 1)
			}
		},
		"cliques on a hub": func(v int, add func(int, float64)) {
			add(0, 1)
			for u := v - v%5; u < v; u++ {
				add(u, 1)
			}
		},
		"chain of cliques": func(v int, add func(int, float64)) {
			for u := (v - 1) / 5 * 5; u < v; u++ {
				add(u, 1)
			}
		},
	} {
		var edges []graphio.Edge
		for v := 5; v < n; v++ {
			join(v, func(u int, w float64) { edges = append(edges, graphio.Edge{U: u, V: v, Weight: w}) })
		}
		graphs[name] = mustGraph(t, n, edges)
	}
	return graphs
}

func TestLargeGraphsTakeLinearWork(t *testing.T) {
	n := 20_000
	if testing.Short() {
		n = 5000
	}
	for name, g := range largeGraphs(t, n) {
		t.Run(name, func(t *testing.T) {
			r, work := reduce(t.Context(), g)
			size, largest := g.NumVertices()+2*g.NumEdges(), 0
			for _, part := range r.Parts {
				largest = max(largest, part.NumVertices())
			}
			t.Logf("%d steps, %d parts of up to %d vertices, %.1f visits for each vertex and arc", len(r.Steps), len(r.Parts), largest, float64(work)/float64(size))
			if work > 20*size || largest > 50 {
				t.Error("too much work, or too large a part")
			}
			checkCuts(t, seeded(1), g, r)
		})
	}
}

func TestIrreducibleGraphsAreKeptAfterThreeScans(t *testing.T) {
	for _, o := range []graphio.GenerateOptions{
		{Family: graphio.FamilyRandom, Vertices: 100},
		{Family: graphio.FamilyComplete, Vertices: 100},
		{Family: graphio.FamilyTorus2D, Vertices: 400, Weights: graphio.WeightsPlusMinus},
	} {
		g := generate(t, o)
		r, work := reduce(t.Context(), g)
		if len(r.Steps) > 0 || len(r.Parts) != 1 || r.Parts[0] != g || work > 3*(g.NumVertices()+2*g.NumEdges()) {
			t.Errorf("%s: %d steps, %d parts, %d visits", o.Family, len(r.Steps), len(r.Parts), work)
		}
	}
}

func TestUnsuitableWeightsAreLeftAlone(t *testing.T) {
	for _, w := range []float64{0.5, 1<<51 + 1, -1e300} {
		g := mustGraph(t, 2, []graphio.Edge{{U: 0, V: 1, Weight: w}})
		if r := Reduce(t.Context(), g); !sameReduction(r, Identity(g)) {
			t.Errorf("weight %v: got %+v", w, r)
		}
		if _, err := Replay(g, []Step{{}}); err == nil {
			t.Errorf("weight %v: replayed", w)
		}
	}
}

// countdown is a context that ends after it has been asked some number of times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestInterruptedReductionIsValid(t *testing.T) {
	g := generate(t, graphio.GenerateOptions{Family: graphio.FamilyTree, Vertices: 10_000})
	all := len(Reduce(t.Context(), g).Steps)
	for polls := range 4 {
		r := Reduce(&countdown{t.Context(), polls}, g)
		if !r.Interrupted || len(r.Steps) >= all {
			t.Errorf("after %d polls: interrupted %v, %d of %d steps", polls, r.Interrupted, len(r.Steps), all)
		}
		checkCuts(t, seeded(polls), g, r)
		if again, err := Replay(g, r.Steps); err != nil || !sameReduction(r, again) {
			t.Errorf("after %d polls: replay differs, error %v", polls, err)
		}
	}
}

func BenchmarkReduce(b *testing.B) {
	graphs := largeGraphs(b, 100_000)
	graphs["random100"] = generate(b, graphio.GenerateOptions{Family: graphio.FamilyRandom, Vertices: 100})
	graphs["complete100"] = generate(b, graphio.GenerateOptions{Family: graphio.FamilyComplete, Vertices: 100})
	for name, g := range graphs {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Reduce(b.Context(), g)
			}
		})
	}
}
