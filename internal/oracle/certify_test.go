package oracle

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
)

// With negative weights the maximum cut is 0 and the optimal Z is singular.
// Rounding lets some slightly indefinite Z pass the factorisation, and only the
// margin keeps their bounds valid.
func TestMarginCoversRoundingErrors(t *testing.T) {
	passed := 0
	for seed := range uint64(1000) {
		r := rand.New(rand.NewPCG(seed, 1))
		n := 2 + r.IntN(4)
		var edges []graphio.Edge
		for u := range n {
			for v := range u {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: -float64(1 + r.IntN(1000))})
			}
		}
		g, err := graphio.NewGraph(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		w := New(g, Rows{}, Settings{}).NewWorkspace()
		if err := w.begin(Query{}); err != nil {
			t.Fatal(err)
		}
		p := &w.prover
		p.loadDense(nil)
		p.guessFromCut(slices.Repeat([]int8{1}, n))
		for k := range 8 {
			p.best.bound = 1e9
			if !p.try(t.Context(), float64(k-4)*0x1p-55) {
				continue
			}
			passed++
			if p.best.bound < 0 {
				t.Fatalf("seed %d: bound %v under the best cut 0", seed, p.best.bound)
			}
		}
	}
	if passed < 100 {
		t.Errorf("only %d matrices passed", passed)
	}
}
