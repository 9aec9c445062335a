package model

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func TestTheLatticeIsTheCoarsestThatHoldsAllCuts(t *testing.T) {
	r, coarse := rand.New(rand.NewPCG(2, 2)), 0
	for range 2000 {
		n := 3 + r.IntN(5)
		edges := slices.Collect(randomComponent(t, r, n).Graph.Edges())
		if corners := r.Perm(n); r.IntN(4) == 0 { // halves, as presolve leaves them
			for i := range 3 {
				edges = append(edges, graphio.Edge{U: corners[i], V: corners[(i+1)%3], Weight: 0.5})
			}
		}
		g, err := graphio.NewGraph(n, edges)
		if err != nil {
			t.Fatal(err)
		}
		var path []Fix
		for _, v := range r.Perm(n)[:r.IntN(n)] {
			path = append(path, Fix{Vertex: int32(v), Sign: int8(2*r.IntN(2) - 1)})
		}
		l, divisor := NewComponent(g).Lattice(path), new(big.Int)
		_, best := bruteforce.Max(g, Signs(n, path))
		for _, weight := range bruteforce.Cuts(g, Signs(n, path)) {
			step := float64(l.Step)
			if l.Floor(weight+step-0.5) != weight || l.Ceil(weight-step+1) != weight {
				t.Fatalf("a cut of %v is not on %+v", weight, l)
			}
			divisor.GCD(nil, nil, divisor, big.NewInt(int64(best-weight)))
		}
		if max(divisor.Int64(), 1) != l.Step {
			t.Fatalf("the cuts differ by multiples of %v, and the lattice is %+v", divisor, l)
		}
		coarse += min(int(l.Step)-1, 1)
	}
	if coarse < 100 {
		t.Errorf("only %d lattices had a step over 1", coarse)
	}
}
