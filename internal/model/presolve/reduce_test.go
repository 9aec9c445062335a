package presolve

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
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
			for _, component := range r.Components {
				largest = max(largest, component.NumVertices())
			}
			t.Logf("%d steps, %d components of up to %d vertices, %.1f visits for each vertex and arc", len(r.Steps), len(r.Components), largest, float64(work)/float64(size))
			if work > 20*size || largest > 50 {
				t.Error("too much work, or too large a component")
			}
			checkCuts(t, seeded(1), g, r)
		})
	}
}

// A strip comes apart from its ends, one vertex at a time, and each step changes the hub.
func TestHubIsNotScannedAfterEveryChange(t *testing.T) {
	const n = 3000
	rng := seeded(1)
	name, edges := rng.Perm(n), []graphio.Edge{}
	for v := 2; v < n; v++ {
		for _, u := range []int{name[v-1], name[v-2], n} {
			edges = append(edges, graphio.Edge{U: u, V: name[v], Weight: float64(10 + rng.IntN(10))})
		}
	}
	if r, work := reduce(t.Context(), mustGraph(t, n+1, edges)); len(r.Components) > 0 || work > 40*len(edges) {
		t.Errorf("%d components after %d visits to %d edges", len(r.Components), work, len(edges))
	}
}

// The edge from the hub to vertex 0 of a clique dominates only once the leaf is gone.
func TestPostponedHubIsExaminedInTheEnd(t *testing.T) {
	const hub, leaf = 30, 31
	edges := []graphio.Edge{{U: hub, V: leaf, Weight: 20}, {U: hub, V: 0, Weight: 39}}
	for v := range hub {
		edges = append(edges, graphio.Edge{U: hub, V: v, Weight: 1})
		for u := range v {
			edges = append(edges, graphio.Edge{U: u, V: v, Weight: 50})
		}
	}
	r := Reduce(t.Context(), mustGraph(t, leaf+1, edges))
	if len(r.Steps) != 3 || r.Steps[1].Rule != Dominated {
		t.Errorf("got the steps %+v, want an elimination and a merge", r.Steps)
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
		if len(r.Steps) > 0 || len(r.Components) != 1 || r.Components[0] != g || work > 3*(g.NumVertices()+2*g.NumEdges()) {
			t.Errorf("%s: %d steps, %d components, %d visits", o.Family, len(r.Steps), len(r.Components), work)
		}
	}
}

func TestUnsuitableWeightsAreLeftAlone(t *testing.T) {
	for _, w := range []float64{0.25, 0.5, 1<<51 + 1, -1e300} {
		g := mustGraph(t, 2, []graphio.Edge{{U: 0, V: 1, Weight: w}})
		if r := Reduce(t.Context(), g); !sameReduction(r, Identity(g)) || r.Interrupted {
			t.Errorf("weight %v: got %+v", w, r)
		}
		if _, err := Replay(t.Context(), g, []Step{{}}); err == nil {
			t.Errorf("weight %v: replayed", w)
		}
	}
}

// Graphs with halves, such as presolve returns, are reduced like any other.
func TestHalvesWithIntegerCuts(t *testing.T) {
	halves := 0
	for seed := range 1500 {
		rng := seeded(seed)
		w, separate := inStages(t, smallGraph(t, rng))
		if v := slices.IndexFunc(w.vertices, func(x vertex) bool { return len(x.arcs) == maxStar }); v >= 0 {
			w.apply(Step{Rule: Eliminate, Vertex: int32(v)})
		}
		if first := separate(); hasHalves(first) && len(first.Components) == 1 {
			g := first.Components[0]
			r := Reduce(t.Context(), g)
			checkOptimum(t, g, r)
			checkCuts(t, rng, g, r)
			checkReplay(t, g, r)
			if len(r.Steps) > 0 {
				halves++
			}
		}
	}
	if halves < 100 {
		t.Errorf("only %d graphs with halves were reduced", halves)
	}
}

func checkReplay(t *testing.T, g *graphio.Graph, r *Reduction) {
	t.Helper()
	if again, err := Replay(t.Context(), g, r.Steps); err != nil || !sameReduction(r, again) {
		t.Fatalf("replay gives %+v, %v; want %+v", again, err, r)
	}
}

// spread multiplies the numbers of the vertices, and leaves isolated ones between.
func spread(t *testing.T, g *graphio.Graph, factor int) *graphio.Graph {
	edges := slices.Collect(g.Edges())
	for i, e := range edges {
		edges[i].U, edges[i].V = (e.U+1)*factor, (e.V+1)*factor
	}
	return mustGraph(t, (g.NumVertices()+1)*factor, edges)
}

func TestIsolatedVerticesChangeNoStep(t *testing.T) {
	for seed := range 200 {
		rng := seeded(seed)
		g := spread(t, smallGraph(t, rng), 1300)
		r := Reduce(t.Context(), g)
		w, _ := inStages(t, g) // with all its vertices
		(&reducer{workGraph: w, budget: math.MaxInt}).run()
		if !reflect.DeepEqual(r.Steps, append(w.steps, Step{})) {
			t.Fatalf("seed %d: got the steps %v, want %v", seed, r.Steps, w.steps)
		}
		checkCuts(t, rng, g, r)
		checkReplay(t, g, r)
	}
}

func TestIsolatedVerticesCostNextToNothing(t *testing.T) {
	const n = 19_000_000
	g := mustGraph(t, n, []graphio.Edge{{U: 5, V: n - 1, Weight: 1}})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	r, work := reduce(t.Context(), g)
	checkReplay(t, g, r)
	side := r.Lift(r.Project(t.Context(), r.Lift(nil)))
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; g.CutWeight(side) != 1 || work > 100 || bytes > 2*n+1<<20 {
		t.Errorf("a cut of %v after %d visits and %d bytes, of which two cuts take %d", g.CutWeight(side), work, bytes, 2*n)
	}
}

func TestEveryPhaseLooksAtTheContext(t *testing.T) {
	for name, g := range map[string]*graphio.Graph{
		"tree":  generate(t, graphio.GenerateOptions{Family: graphio.FamilyTree, Vertices: 20_000}),
		"dense": generate(t, graphio.GenerateOptions{Family: graphio.FamilyComplete, Vertices: 400, Weights: graphio.WeightsPlusMinus}),
		"split": largeGraphs(t, 10_000)["chain of cliques"],
	} {
		ctx := polltest.After(math.MaxInt)
		_, work := reduce(ctx, g)
		// Beside the work that is counted, it copies the graph and finds the components.
		if want := (work + 6*g.NumEdges()) / poll.Interval; ctx.Looks <= want {
			t.Errorf("%s: %d looks, want more than %d", name, ctx.Looks, want)
		}
		for looks := range ctx.Looks {
			ctx := polltest.After(looks)
			if r := Reduce(ctx, g); !r.Interrupted || !sameReduction(r, Identity(g)) || ctx.Looks > looks+1 {
				t.Errorf("%s, after %d looks: interrupted %v, with %d steps", name, looks, r.Interrupted, len(r.Steps))
			}
		}
		if r := Components(polltest.After(0), g); !r.Interrupted || !sameReduction(r, Identity(g)) {
			t.Errorf("%s: the separation of components went on after the context ended", name)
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
