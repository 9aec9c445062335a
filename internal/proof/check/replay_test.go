package check

import (
	"cmp"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model/presolve"
)

func doubled(g *graphio.Graph) graph {
	out := graph{vertices: g.NumVertices()}
	for e := range g.Edges() {
		if e.Weight != 0 {
			out.edges = append(out.edges, edge{int32(e.U), int32(e.V), int64(2 * e.Weight)})
		}
	}
	return out
}

func TestReplayAgreesWithPresolve(t *testing.T) {
	used := map[presolve.Rule]int{}
	for seed := range 2500 {
		rng := seeded(seed)
		// Dense clusters that share a vertex, with a few edges between them.
		weight, n := upTo(rng, []int64{1, 2, 10, 1e12}[seed%4]), 1
		var edges []graphio.Edge
		for range 1 + rng.IntN(4) {
			cluster := randomGraph(t, rng, 2+rng.IntN(9), 0.4+0.6*rng.Float64(), weight)
			for e := range cluster.Edges() {
				edges = append(edges, graphio.Edge{U: n - 1 + e.U, V: n - 1 + e.V, Weight: e.Weight})
			}
			n += cluster.NumVertices() - 1
		}
		for range rng.IntN(3) {
			edges = append(edges, graphio.Edge{U: rng.IntN(n), V: rng.IntN(n), Weight: weight()})
		}
		if original, factor := rng.IntN(n), upTo(rng, 2)(); seed%3 == 0 { // a twin
			for _, e := range edges {
				if e.U == original || e.V == original {
					edges = append(edges, graphio.Edge{U: e.U + e.V - original, V: n, Weight: factor * e.Weight})
				}
			}
			n++
		}
		g := mustGraph(t, n, edges...)
		r := presolve.Reduce(t.Context(), g)
		components, offset, err := replay(t.Context(), doubled(g), presolve.EncodeSteps(r.Steps))
		if err != nil || float64(offset) != r.Offset || len(components) != len(r.Components) {
			t.Fatalf("seed %d: %d components, offset %d, error %v; want %d and %v", seed, len(components), offset, err, len(r.Components), r.Offset)
		}
		for i, got := range components {
			slices.SortFunc(got.edges, func(a, b edge) int { return cmp.Or(cmp.Compare(a.u, b.u), cmp.Compare(a.v, b.v)) })
			if want := doubled(r.Components[i]); got.vertices != want.vertices || !slices.Equal(got.edges, want.edges) {
				t.Fatalf("seed %d: component %d is %v, want %v", seed, i, got, want)
			}
		}
		for _, s := range r.Steps {
			used[s.Rule]++
		}
	}
	for rule := range presolve.Split + 1 {
		if used[rule] < 50 {
			t.Errorf("rule %d was used only %d times", rule, used[rule])
		}
	}
}

// Whatever steps a forger picks, those that the checker takes never lower the maximum.
func TestAcceptedStepsKeepTheBound(t *testing.T) {
	accepted := map[presolve.Rule]int{}
	for seed := range 1500 {
		rng := seeded(seed)
		g := randomGraph(t, rng, 3+rng.IntN(5), 0.5+rng.Float64(), upTo(rng, int64(1+seed%3)))
		want, _ := bestCut(g, nil)
		var steps []presolve.Step
		splits := 0
		for range 30 {
			vertex := func() int32 { return int32(rng.IntN(g.NumVertices() + splits)) }
			s := presolve.Step{Rule: presolve.Rule(1 + rng.IntN(5)), Vertex: vertex(), Into: vertex(), Third: vertex()}
			s.Opposite = rng.IntN(2) == 0
			s.Moved = []int32{vertex(), vertex()}[:1+rng.IntN(2)]
			components, got, err := replay(t.Context(), doubled(g), presolve.EncodeSteps(append(steps, s, presolve.Step{})))
			if err != nil {
				continue
			}
			steps = append(steps, s)
			accepted[s.Rule]++
			if s.Rule == presolve.Split {
				splits++
			}
			for _, component := range components {
				var edges []graphio.Edge
				sums := make([]int64, component.vertices)
				for _, e := range component.edges {
					edges = append(edges, graphio.Edge{U: int(e.u), V: int(e.v), Weight: float64(e.doubled) / 2})
					sums[e.u] += e.doubled
					sums[e.v] += e.doubled
				}
				if slices.ContainsFunc(sums, func(sum int64) bool { return sum%2 != 0 }) {
					t.Fatalf("seed %d: steps %v leave a cut that is not an integer", seed, steps)
				}
				best, _ := bestCut(mustGraph(t, component.vertices, edges...), nil)
				got += int64(best)
			}
			if float64(got) < want || splits == 0 && float64(got) != want {
				t.Fatalf("seed %d: steps %v turn a maximum of %v into %d", seed, steps, want, got)
			}
		}
	}
	for rule := presolve.Eliminate; rule <= presolve.Split; rule++ {
		if accepted[rule] < 100 {
			t.Errorf("rule %d was accepted only %d times", rule, accepted[rule])
		}
	}
}
