package driver

import (
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
)

// fieldMagnet is a random ferromagnet in a random field, with some of its spins turned over.
func fieldMagnet(seed, spins int) *graphio.Problem {
	r := seeded(seed)
	m, gauge := graphio.Ising{Spins: spins}, make([]float64, spins)
	for v := range gauge {
		gauge[v] = float64(1 - 2*r.IntN(2))
		m.Fields = append(m.Fields, float64(r.IntN(61)-30))
		for range min(v, 3) {
			u := r.IntN(v)
			m.Couplings = append(m.Couplings, graphio.Term{I: u, J: v, Value: -gauge[u] * gauge[v] * float64(r.IntN(12))})
		}
	}
	return must(m.Problem())
}

func TestFieldMagnetsAreSolvedByFlow(t *testing.T) {
	for seed := range 40 {
		p := fieldMagnet(seed, 40+10*seed)
		r, _ := proved(t, p, Setup{Options: Options{Workers: 1, NoPresolve: seed%2 == 0, Statistics: true}, noHeuristics: true})
		if seed%2 == 0 && (r.Statistics["flow.pushes"] == 0 || r.Nodes != 1) {
			t.Errorf("seed %d: %d nodes, and %v", seed, r.Nodes, r.Statistics)
		}
		wantOptimum(t, r, solve(t, p, Setup{Options: Options{Workers: 1, Engine: auto.Cycles}}).Value)
	}
}
