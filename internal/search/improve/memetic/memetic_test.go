package memetic

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func randomCut(rng *rand.Rand, c *model.Component) primal.Cut {
	side := make([]bool, c.Order())
	for v := range side {
		side[v] = rng.IntN(2) == 0
	}
	return primal.Cut{Side: side, Weight: c.Weigh(side)}
}

func sign(positive bool) float64 { return map[bool]float64{true: 1, false: -1}[positive] }

func component(n int, edges []graphio.Edge) *model.Component {
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		panic(err)
	}
	return model.NewComponent(g)
}

// randomComponent has weights that are halves, of a magnitude near the limits of some type of entry.
func randomComponent(rng *rand.Rand, n int) *model.Component {
	size := []int64{1, 3, 300, 2000, 9000, 1 << 27, 1 << 29, 1 << 43}[rng.IntN(8)]
	density, unit, signed := math.Pow(rng.Float64(), 2), float64(1+rng.IntN(2))/2, rng.IntN(3) > 0
	var edges []graphio.Edge
	for u := range n {
		for v := range u {
			if w := size - rng.Int64N(size/4+1); rng.Float64() < density {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: unit * float64(w) * sign(!signed || rng.IntN(2) == 0)})
			}
		}
	}
	return component(n, edges)
}

func newSearch(c *model.Component, seed uint64) *Search {
	return New(c, heuristics.New(c.Graph, seed), seed)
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
		m, side := newSearch(c, uint64(trial)), randomCut(rng, c).Side
		m.graph, m.marks, m.due = c.Adjacency(), make([]mark, c.Order()), make([]bool, c.Order())
		m.growWindow(0)
		signs := make([]int8, c.Order())
		for v := range signs {
			if !slices.Contains(m.members, int32(v)) {
				signs[v] = int8(sign(side[v]))
			}
		}
		_, want := bruteforce.Max(c.Graph, signs)
		m.solveWindow(t.Context(), side)
		if c.Weigh(side) != want {
			t.Fatalf("trial %d: %v, want %v", trial, c.Weigh(side), want)
		}
	}
}

func TestWindowsOfAWideGraphStayNarrow(t *testing.T) {
	c := chimera(rand.New(rand.NewPCG(5, 2)), 12, 12)
	m := newSearch(c, 1)
	m.graph, m.marks = c.Adjacency(), make([]mark, c.Order())
	m.growWindow(int32(c.Order() / 2))
	m.induce(make([]bool, c.Order()))
	if work := m.exact.Plan(&m.window, m.order); len(m.members) < 4*windowWidth || work > float64(len(m.order)<<(windowWidth+1)) {
		t.Errorf("a window of %d vertices takes the work %g", len(m.members), work)
	}
}

func TestAChildIsTheBestThatItsParentsAllow(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 100 {
		c := randomComponent(rng, 1+rng.IntN(11))
		parents := []primal.Cut{randomCut(rng, c), randomCut(rng, c), randomCut(rng, c)}
		want := math.Inf(-1)
		for side, weight := range bruteforce.Cuts(c.Graph, nil) {
			allowed := true
			for e := range c.Graph.Edges() {
				allowed = allowed && slices.ContainsFunc(parents, func(p primal.Cut) bool { return (p.Side[e.U] == p.Side[e.V]) == (side[e.U] == side[e.V]) })
			}
			if allowed {
				want = max(want, weight)
			}
		}
		m := newSearch(c, uint64(trial))
		if child, _ := m.child(t.Context(), parents, 1e9); child.Weight != want || c.Weigh(child.Side) != want {
			t.Fatalf("trial %d: the child weighs %v, want %v", trial, child.Weight, want)
		}
		if child, _ := m.child(t.Context(), parents, 1); child.Weight < slices.MaxFunc(parents, byWeight).Weight {
			t.Fatalf("trial %d: a child of little work is lighter than a parent", trial)
		}
	}
}

func TestRecombinationFindsWhatAnnealingMisses(t *testing.T) {
	const sweeps = 8192
	c := chimera(rand.New(rand.NewPCG(3, 2)), 24, 4)
	optimum, ok := new(elimination.Direct).Solve(t.Context(), c.Graph, 1e12)
	if !ok {
		t.Fatal("the graph is too wide")
	}
	m, best := newSearch(c, 1), 0.0
	_, annealed := m.searcher.Anneal(t.Context(), nil, sweeps)
	m.Run(t.Context(), sweeps, make([]bool, c.Order()), func(side []bool, weight float64) {
		best = max(best, weight)
		if weight != c.Weigh(side) {
			t.Errorf("a cut of weight %v was offered as %v", c.Weigh(side), weight)
		}
	})
	if best != c.Weigh(optimum) || annealed >= best || m.work > 2*sweeps*float64(c.Size()) {
		t.Errorf("found %v with work %g and annealed %v; the optimum is %v", best, m.work, annealed, c.Weigh(optimum))
	}
}

func TestRecombinationStopsWithTheContext(t *testing.T) {
	c := chimera(rand.New(rand.NewPCG(4, 2)), 7, 7)
	for last := 1; last <= 7; last++ {
		ctx, cancel := context.WithCancel(t.Context())
		offers := 0
		newSearch(c, 1).Run(ctx, 900, nil, func([]bool, float64) {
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
