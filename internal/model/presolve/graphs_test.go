package presolve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/internal/support/compact"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func mustGraph(t testing.TB, n int, edges []graphio.Edge) *graphio.Graph {
	t.Helper()
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func generate(t testing.TB, o graphio.GenerateOptions) *graphio.Graph {
	t.Helper()
	g, err := graphio.Generate(o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// smallGraph draws up to 11 vertices in a shape that gives some rule a chance: random, two
// clusters that are apart or share a vertex, or with a vertex that copies another.
func smallGraph(t testing.TB, rng *rand.Rand) *graphio.Graph {
	n, density := rng.IntN(12), 0.2+rng.Float64()
	size := []int{1, 2, 3, 10, 1e12}[rng.IntN(5)]
	low := []int{-size, -size, 0, 1}[rng.IntN(4)]
	shape, apart := rng.IntN(3), rng.IntN(4) == 0
	if shape == 1 {
		n = 11
	}
	var edges []graphio.Edge
	for v := range n {
		for u := range v {
			switch {
			case shape == 1 && u < 5 && (v > 5 || v == 5 && apart), shape == 2 && v == n-1 && u > 0:
			case rng.Float64() < density:
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: float64(low + rng.IntN(size-low+1))})
			}
		}
	}
	if factor := float64(rng.IntN(5) - 2); shape == 2 {
		for _, e := range edges {
			if e.U == 0 {
				edges = append(edges, graphio.Edge{U: e.V, V: n - 1, Weight: factor * e.Weight})
			}
		}
	}
	number := rng.Perm(n)
	for i, e := range edges {
		edges[i].U, edges[i].V = number[e.U], number[e.V]
	}
	return mustGraph(t, n, edges)
}

// inStages returns a work graph for g, and a function that ends its reduction.
func inStages(t *testing.T, g *graphio.Graph) (*workGraph, func() *Reduction) {
	w, err := newWorkGraph(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return w, func() *Reduction {
		r, _ := w.separate(compact.New(g))
		return r
	}
}

func randomSide(rng *rand.Rand, g *graphio.Graph) []bool {
	side := make([]bool, g.NumVertices())
	for v := range side {
		side[v] = rng.IntN(2) == 0
	}
	return side
}

// total is the offset plus the weights of the components' cuts.
func total(r *Reduction, sides [][]bool) float64 {
	sum := r.Offset
	for i, component := range r.Components {
		sum += component.CutWeight(sides[i])
	}
	return sum
}

// checkCuts holds Lift and Project to their promises on random cuts.
func checkCuts(t *testing.T, rng *rand.Rand, g *graphio.Graph, r *Reduction) {
	t.Helper()
	sides := make([][]bool, len(r.Components))
	if got := g.CutWeight(r.Lift(sides)); got != r.Offset {
		t.Fatalf("empty cuts lift to weight %v, want the offset %v", got, r.Offset)
	}
	for i, component := range r.Components {
		sides[i] = randomSide(rng, component)
		if w := component.CutWeight(sides[i]); w != float64(int64(w)) {
			t.Fatalf("a cut of component %d weighs %v", i, w)
		}
	}
	if got, want := g.CutWeight(r.Lift(sides)), total(r, sides); got != want {
		t.Fatalf("cuts worth %v lift to weight %v", want, got)
	}
	side := randomSide(rng, g)
	if got, want := total(r, r.Project(t.Context(), side)), g.CutWeight(side); got < want {
		t.Fatalf("a cut of weight %v projects to %v", want, got)
	}
}

// checkOptimum holds a reduction of a small graph against enumeration.
func checkOptimum(t *testing.T, g *graphio.Graph, r *Reduction) {
	t.Helper()
	best, want := bruteforce.Max(g, nil)
	sides := make([][]bool, len(r.Components))
	for i, component := range r.Components {
		sides[i], _ = bruteforce.Max(component, nil)
	}
	if total(r, sides) != want || g.CutWeight(r.Lift(sides)) != want || total(r, r.Project(t.Context(), best)) != want {
		t.Fatalf("steps %v on edges %v: maximum %v, lifted %v, projected %v; want %v", r.Steps, slices.Collect(g.Edges()),
			total(r, sides), g.CutWeight(r.Lift(sides)), total(r, r.Project(t.Context(), best)), want)
	}
}
