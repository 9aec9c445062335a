package check

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// Whatever the cutset and the clusters are, the leaf proves the optimum and nothing less.
func TestAnyClustersGiveTheOptimum(t *testing.T) {
	infeasible := 0
	for seed := range 200 {
		rng, n := seeded(seed), 8
		if seed%25 == 0 {
			n = 18 // more than a block
		}
		p := constrainedProblem(t, rng, n)
		term := func(i, j int, a float64) graphio.Term { return graphio.Term{I: i, J: j, Value: a} }
		p, err := p.WithConstraints(append(p.Constraints(),
			graphio.Constraint{Terms: []graphio.Term{term(0, 0, 1), term(1, 1, 1), term(2, 2, 1)}, Bound: 1},
			graphio.Constraint{Terms: []graphio.Term{term(3, 3, -1), term(2, 4, 1)}})...)
		must(t, err)
		rows, path := newInstance(p).rows, []evidence.Fix{{Vertex: int32(n), Sign: 1}, {Vertex: int32(seed % n), Sign: int8(1 - seed/8%2*2)}}
		r := evidence.Record{Kind: evidence.Decomposed, Path: path[:1+seed%2]}
		for k, row := range rows {
			gate := network.Gate{Output: 3, Rows: []int32{int32(k)}}
			if _, defined := gate.Inputs(rows); defined && r.Recipe.Gates == nil {
				r.Recipe.Gates = []network.Gate{gate}
			} else if network.IsOneOf(row) && len(row.Terms) == 3 && row.Terms[2].U == 2 {
				r.Recipe.Groups = []int32{int32(k)}
			}
		}
		best := bestSolution(p, r.Path)
		leafOf := func(r evidence.Record, bound float64) (*leafChecker, leaf) {
			c, l := newLeaf(p.Graph(), r, bound, 3)
			l.rows = rows
			return c, l
		}
		c, l := leafOf(r, 0)
		if feasible, _ := c.enter(t.Context(), l.component, l.path); !feasible {
			continue
		}
		net, err := network.Build(t.Context(), slices.Values([]network.Edge{}), rows, c.propagator.signs, r.Recipe)
		must(t, err)
		var variables []int32
		for _, v := range rng.Perm(len(net.Vertices)) {
			variables = append(variables, int32(v))
		}
		r.Cutset = variables[:min(len(variables), seed%3)]
		r.Clusters = slices.Collect(slices.Chunk(variables[len(r.Cutset):], 1+rng.IntN(n)))
		c, l = leafOf(r, max(best, -1000))
		must(t, c.check(t.Context(), l))
		if math.IsInf(best, -1) {
			infeasible++
			continue
		}
		l.bound--
		wantError(t, c.check(t.Context(), l), "above the claimed")
		if len(r.Clusters) == 0 {
			continue
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		if err := c.check(ended, l); !errors.Is(err, context.Canceled) {
			t.Fatalf("seed %d: an ended context gives %v", seed, err)
		}
		for _, clusters := range [][][]int32{r.Clusters[1:], append(r.Clusters, variables[:1]), append(r.Clusters[1:], []int32{99})} {
			r.Clusters = clusters
			c, l = leafOf(r, best)
			wantError(t, c.check(t.Context(), l), "each variable once")
		}
	}
	if infeasible == 0 || infeasible > 100 {
		t.Errorf("%d nodes had no solution, though propagation left them open", infeasible)
	}
}
