package relax_test

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

// Chains of unrelated queries, each warm from the last, with cutoffs that tempt
// the oracle to claim too much.
func TestBoundsHoldAgainstEnumeration(t *testing.T) {
	graphs := 600
	if testing.Short() {
		graphs = 30
	}
	for seed := range uint64(graphs) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := 1 + r.IntN(12)
		g := awkwardGraph(r, n)
		oracle := must(relax.New(g, relax.Settings{Method: relax.Method(seed % 4 / 3), Form: relax.Form(seed % 3), Seed: seed}))
		var warm *relax.WarmStart
		for range 4 {
			q := relax.Query{Signs: randomSigns(r, n), Relaxation: relax.Relaxation(r.IntN(3) / 2), Warm: warm}
			side, best := bruteforce.Max(g, q.Signs)
			if r.IntN(3) > 0 {
				cutoff := best + math.Abs(best)*[]float64{0, -1e-9, 1e-6, 0.05}[r.IntN(4)]
				q.Cutoff, q.Incumbent = &cutoff, side
			}
			a := must(oracle.Bound(t.Context(), q))
			if !(a.Bound >= best) {
				t.Fatalf("seed %d: bound %v under the best cut %v", seed, a.Bound, best)
			}
			checkDual(t, g, q.Signs, a.Bound, a.Dual())
			checkAdvice(t, q.Signs, a, best)
			warm = a.Warm
		}
	}
}

func checkAdvice(t *testing.T, signs []int8, a *relax.Answer, best float64) {
	t.Helper()
	anchored := slices.ContainsFunc(signs, func(s int8) bool { return s != 0 })
	switch {
	case a.Branch < 0 && a.Bound-best > 1e-9*math.Abs(best) && best != 0:
		t.Fatalf("nothing to branch on, but the bound is %v and the best cut %v", a.Bound, best)
	case a.Branch >= 0 && (signs[a.Branch] != 0 || a.Branch == a.Anchor || anchored != (a.Anchor < 0) || a.Prefer*a.Prefer != 1):
		t.Fatalf("bad advice %d, %d, %d for signs %v", a.Anchor, a.Branch, a.Prefer, signs)
	}
	vectors := a.Vectors()
	for v := range signs {
		if norm := floats.Norm(vectors.RawRowView(v), 2); !(math.Abs(norm-1) < 1e-3) {
			t.Fatalf("row %d has length %v", v, norm)
		}
	}
}

func cycle(n int) *graphio.Graph {
	edges := make([]graphio.Edge, n)
	for v := range edges {
		edges[v] = graphio.Edge{U: v, V: (v + 1) % n, Weight: 1}
	}
	return must(graphio.NewGraph(n, edges))
}

// An odd cycle has the basic value n(1 + cos(π/n))/2, and triangles bring that to n − 1.
func TestOddCycles(t *testing.T) {
	for _, method := range []relax.Method{relax.Factored, relax.Newton} {
		for _, n := range []int{3, 5, 11} {
			oracle := must(relax.New(cycle(n), relax.Settings{Method: method}))
			want := float64(n) * (1 + math.Cos(math.Pi/float64(n))) / 2
			if a := must(oracle.Bound(t.Context(), relax.Query{Relaxation: relax.Basic})); a.Bound < want || a.Bound > want*(1+1e-6) {
				t.Errorf("method %d, n = %d: basic bound %v, want %v", method, n, a.Bound, want)
			}
			want = float64(n - 1)
			if a := must(oracle.Bound(t.Context(), relax.Query{})); a.Bound < want || a.Bound > want*1.002 {
				t.Errorf("method %d, n = %d: tight bound %v, want %v", method, n, a.Bound, want)
			}
		}
	}
}

func TestMethodsAgreeOnTheBasicRelaxation(t *testing.T) {
	for _, g := range []*graphio.Graph{
		generate(graphio.FamilyPlusMinus, 60, 1), generate(graphio.FamilyTorus2D, 144, 2), generate(graphio.FamilyTree, 150, 3),
	} {
		var bounds [2]float64
		for _, method := range []relax.Method{relax.Factored, relax.Newton} {
			a := must(must(relax.New(g, relax.Settings{Method: method})).Bound(t.Context(), relax.Query{Relaxation: relax.Basic}))
			checkDual(t, g, make([]int8, g.NumVertices()), a.Bound, a.Dual())
			bounds[method] = a.Bound
		}
		if math.Abs(bounds[0]-bounds[1]) > 1e-6*bounds[0] {
			t.Errorf("%d vertices: bounds %v", g.NumVertices(), bounds)
		}
	}
}

// Disjoint triangles have the basic value 9/4 each.
func TestLargeGraphsStaySparse(t *testing.T) {
	const n = 33000
	edges := make([]graphio.Edge, n)
	for v := range edges {
		edges[v] = graphio.Edge{U: v, V: v/3*3 + (v+1)%3, Weight: 1}
	}
	oracle := must(relax.New(must(graphio.NewGraph(n, edges)), relax.Settings{}))
	want := 0.75 * n
	if a := must(oracle.Bound(t.Context(), relax.Query{Tolerance: 1e-4})); a.Bound < want || a.Bound > want*(1+1e-4) {
		t.Errorf("bound %v, want %v", a.Bound, want)
	}
}

func TestInterruptedBoundsAreCertified(t *testing.T) {
	g := generate(graphio.FamilyWeighted, 40, 1)
	signs := make([]int8, 40)
	for _, method := range []relax.Method{relax.Factored, relax.Newton} {
		oracle := must(relax.New(g, relax.Settings{Method: method}))
		var bounds []float64
		for _, last := range []int{-1, 2} {
			ctx, cancel := context.WithCancel(t.Context())
			if last < 0 {
				cancel()
			}
			a := must(oracle.Bound(ctx, relax.Query{Observe: func(r *relax.Round) {
				bound, dual := r.Certify()
				checkDual(t, g, signs, bound, dual)
				if r.Index == last {
					cancel()
				}
			}}))
			cancel()
			if !a.Interrupted {
				t.Errorf("method %d: not interrupted after round %d", method, last)
			}
			checkDual(t, g, signs, a.Bound, a.Dual())
			bounds = append(bounds, a.Bound)
		}
		if bounds[1] > 0.8*bounds[0] {
			t.Errorf("method %d: three rounds took the bound only from %v to %v", method, bounds[0], bounds[1])
		}
	}
}

func TestAnswersDoNotDependOnOtherCalls(t *testing.T) {
	g := generate(graphio.FamilyRandom, 35, 1)
	r := rand.New(rand.NewPCG(1, 2))
	shared := must(relax.New(g, relax.Settings{}))
	warm := must(shared.Bound(t.Context(), relax.Query{Tolerance: 0.01})).Warm
	var group sync.WaitGroup
	for i := range 8 {
		q := relax.Query{Signs: randomSigns(r, 35), Warm: warm, Tolerance: 0.01, Relaxation: relax.Relaxation(i % 3 / 2)}
		want := must(must(relax.New(g, relax.Settings{})).Bound(t.Context(), q))
		group.Go(func() {
			if got := must(shared.Bound(t.Context(), q)); got.Bound != want.Bound || !reflect.DeepEqual(got.Dual(), want.Dual()) {
				t.Errorf("query %d: bound %v on a shared oracle, %v on a new one", i, got.Bound, want.Bound)
			}
		})
	}
	group.Wait()
}

func TestInvalidQueries(t *testing.T) {
	oracle := must(relax.New(cycle(3), relax.Settings{}))
	foreign := must(must(relax.New(cycle(5), relax.Settings{})).Bound(t.Context(), relax.Query{})).Warm
	nan := math.NaN()
	for cause, q := range map[string]relax.Query{
		"2 signs":       {Signs: []int8{1, 0}},
		"vertex 1 is 2": {Signs: []int8{1, 2, 0}},
		"incumbent":     {Incumbent: []bool{true}},
		"5 vertices":    {Warm: foreign},
		"relaxation 7":  {Relaxation: 7},
		"tolerance":     {Tolerance: nan},
		"cutoff":        {Cutoff: &nan},
	} {
		if _, err := oracle.Bound(t.Context(), q); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want an error about %q", err, cause)
		}
	}
}
