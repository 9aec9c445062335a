package relax_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

// graphOf has an edge wherever weight is not 0.
func graphOf(n int, weight func(u, v int) float64) *graphio.Graph {
	var edges []graphio.Edge
	for u := range n {
		for v := range u {
			if w := weight(u, v); w != 0 {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: w})
			}
		}
	}
	return must(graphio.NewGraph(n, edges))
}

func hasLong(d relax.Dual) bool {
	return slices.ContainsFunc(d.Inequalities, func(q relax.Inequality) bool { return len(q.Terms) > 7 })
}

// Each row and each column of a rook's graph of odd side k gives (k² − 1)/4, as a clique does alone.
func TestOddCliquesAreBoundedExactly(t *testing.T) {
	for seed := range uint64(12) {
		for _, k := range []int{3, 5, 7, 9, 11} {
			clique := graphOf(k, func(int, int) float64 { return 1 })
			rook := graphOf(k*k, func(u, v int) float64 {
				if u/k == v/k || u%k == v%k {
					return 1
				}
				return 0
			})
			for g, want := range map[*graphio.Graph]float64{clique: float64(k * k / 4), rook: float64(2 * k * (k * k / 4))} {
				a := must(must(relax.New(g, relax.Settings{Seed: seed})).Bound(t.Context(), relax.Query{}))
				if a.Bound < want || a.Bound > want+0.2 {
					t.Errorf("seed %d, %d vertices: bound %v for a maximum cut of %v", seed, g.NumVertices(), a.Bound, want)
				}
				checkDual(t, g, make([]int8, g.NumVertices()), a.Bound, a.Dual())
			}
		}
	}
}

// No clique holds the odd direction of a dense graph with many missing edges, but the null space of X does.
func TestLongInequalityFromAnEigenvector(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	g := graphOf(31, func(u, v int) float64 { return float64(min(1, (u-v)%15) * (99 + r.IntN(3))) })
	a := must(must(relax.New(g, relax.Settings{})).Bound(t.Context(), relax.Query{}))
	if !slices.ContainsFunc(a.Dual().Inequalities, func(q relax.Inequality) bool { return len(q.Terms) == 31 }) {
		t.Error("no inequality holds all vertices")
	}
}

// Chains of queries on heavy signed cliques, each warm from the last one's marshalled start.
func TestLongInequalitiesHoldAgainstEnumeration(t *testing.T) {
	long := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 2))
		n, heavy := 9+r.IntN(8), []int{3, 100, 100000}[seed%3]
		b := make([]int, n)
		for v := range b {
			b[v] = []int{1, 1, 1, 1, -1, -1, -1, 0}[r.IntN(8)]
		}
		g := graphOf(n, func(u, v int) float64 { return float64(heavy*b[u]*b[v] + r.IntN(3) - 1) })
		oracle, q := must(relax.New(g, relax.Settings{Seed: seed})), relax.Query{Signs: make([]int8, n)}
		for range 5 {
			side, best := bruteforce.Max(g, q.Signs)
			q.Cutoff, q.Incumbent = nil, nil
			if r.IntN(2) == 0 {
				q.Cutoff, q.Incumbent = &best, side
			}
			a := must(oracle.Bound(t.Context(), q))
			if !(a.Bound >= best) {
				t.Fatalf("seed %d: bound %v under the best cut %v", seed, a.Bound, best)
			}
			checkDual(t, g, q.Signs, a.Bound, a.Dual())
			if hasLong(a.Dual()) {
				long++
			}
			data, _ := a.Warm.MarshalBinary()
			q.Warm = new(relax.WarmStart)
			if q.Warm.UnmarshalBinary(data[:len(data)-1]) == nil || q.Warm.UnmarshalBinary(data) != nil {
				t.Fatalf("seed %d: the warm start does not open, or opens when cut short", seed)
			}
			if again, _ := q.Warm.MarshalBinary(); !slices.Equal(again, data) {
				t.Fatalf("seed %d: the warm start lost something", seed)
			}
			q.Signs[r.IntN(n)] = int8(r.IntN(3) - 1)
		}
	}
	if long < 40 {
		t.Errorf("only %d bounds had a long inequality", long)
	}
}
