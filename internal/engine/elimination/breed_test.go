package elimination

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func randomCut(rng *rand.Rand, c *model.Component) Cut {
	side := make([]bool, c.Order())
	for v := range side {
		side[v] = rng.IntN(2) == 0
	}
	return Cut{side, c.Weigh(side)}
}

func newBreeder(c *model.Component, seed uint64) *Breeder {
	return NewBreeder(c, heuristics.New(c.Graph, seed), seed)
}

// chimera returns a grid of complete bipartite graphs on eight vertices, with weights ±1, ±2 and ±4.
func chimera(rng *rand.Rand, rows, columns int) *model.Component {
	var edges []graphio.Edge
	join := func(u, v int) {
		edges = append(edges, graphio.Edge{U: u, V: v, Weight: math.Ldexp(sign(rng.IntN(2) == 0), rng.IntN(3))})
	}
	for cell := range rows * columns {
		for v := 8 * cell; v < 8*cell+4; v++ {
			for k := range 4 {
				join(v, 8*cell+4+k)
			}
			if cell >= columns {
				join(v, v-8*columns)
			}
			if cell%columns > 0 {
				join(v+4, v-4)
			}
		}
	}
	return component(8*rows*columns, edges)
}

func TestAWindowIsSolvedExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 100 {
		c := randomComponent(rng, 1+rng.IntN(18))
		b, side := newBreeder(c, uint64(trial)), randomCut(rng, c).Side
		b.graph, b.marks, b.due = c.Adjacency(), make([]mark, c.Order()), make([]bool, c.Order())
		b.growWindow(0)
		signs := make([]int8, c.Order())
		for v := range signs {
			if !slices.Contains(b.members, int32(v)) {
				signs[v] = int8(sign(side[v]))
			}
		}
		_, want := bruteforce.Max(c.Graph, signs)
		b.solveWindow(t.Context(), side)
		if c.Weigh(side) != want || b.plan.bits > windowWidth {
			t.Fatalf("trial %d: %v with %d bits, want %v", trial, c.Weigh(side), b.plan.bits, want)
		}
	}
}

func TestAChildIsTheBestThatItsParentsAllow(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 100 {
		c := randomComponent(rng, 1+rng.IntN(11))
		parents := []Cut{randomCut(rng, c), randomCut(rng, c), randomCut(rng, c)}
		want := math.Inf(-1)
		for side, weight := range bruteforce.Cuts(c.Graph, nil) {
			allowed := true
			for e := range c.Graph.Edges() {
				allowed = allowed && slices.ContainsFunc(parents, func(p Cut) bool { return (p.Side[e.U] == p.Side[e.V]) == (side[e.U] == side[e.V]) })
			}
			if allowed {
				want = max(want, weight)
			}
		}
		b := newBreeder(c, uint64(trial))
		if child, _ := b.child(t.Context(), parents, 1e9); child.Weight != want || c.Weigh(child.Side) != want {
			t.Fatalf("trial %d: the child weighs %v, want %v", trial, child.Weight, want)
		}
		if child, _ := b.child(t.Context(), parents, 1); child.Weight < slices.MaxFunc(parents, byWeight).Weight {
			t.Fatalf("trial %d: a child of little work is lighter than a parent", trial)
		}
	}
}

func TestBreedingFindsWhatAnnealingMisses(t *testing.T) {
	const sweeps = 8192
	c := chimera(rand.New(rand.NewPCG(3, 2)), 24, 4)
	out, err := Engine{}.NewWorker(0).Process(t.Context(), c, engine.Node{}, newHost(c))
	if err != nil {
		t.Fatal(err)
	}
	b, best := newBreeder(c, 1), 0.0
	_, annealed := b.searcher.Anneal(t.Context(), nil, sweeps)
	b.Run(t.Context(), sweeps, make([]bool, c.Order()), func(side []bool, weight float64) {
		best = max(best, weight)
		if weight != c.Weigh(side) {
			t.Errorf("a cut of weight %v was offered as %v", c.Weigh(side), weight)
		}
	})
	if best != out.Bound || annealed >= best || b.work > 2*sweeps*float64(c.Size()) {
		t.Errorf("bred %v with work %g and annealed %v; the optimum is %v", best, b.work, annealed, out.Bound)
	}
}

func TestBreedingStopsWithTheContext(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(4, 2)), 20, 20, true, true)
	for last := 1; last <= 7; last++ {
		ctx, cancel := context.WithCancel(t.Context())
		offers := 0
		newBreeder(c, 1).Run(ctx, 900, nil, func([]bool, float64) {
			offers++
			if offers == last {
				cancel()
			}
		})
		cancel()
		if offers != last {
			t.Errorf("%d offers after an end at %d", offers, last)
		}
	}
}
