package elimination

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
)

func complete(n int) *model.Component {
	var edges []graphio.Edge
	for u := range n {
		for v := range u {
			edges = append(edges, graphio.Edge{U: u, V: v, Weight: float64(1 + (u*u+7*v)%9)})
		}
	}
	return component(n, edges)
}

func TestOrdersOfShuffledLatticesAreNarrow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for _, test := range []struct {
		rows, columns   int
		cylinder, field bool
		bits            int
	}{
		{24, 24, false, false, 23},
		{24, 24, false, true, 24},
		{22, 70, false, false, 21},
		{60, 25, true, false, 24},
		{60, 25, true, true, 25},
		{11, 60, true, false, 22}, // a ring is cut twice
	} {
		var w worker
		c := lattice(rng, test.rows, test.columns, test.cylinder, test.field)
		if !w.prepare(t.Context(), c.Restrict(nil), nil, math.Inf(1)) || w.plan.bits > test.bits || w.plan.entryBytes() != 2 {
			t.Errorf("%+v: %d bits, and entries of %d bytes", test, w.plan.bits, w.plan.entryBytes())
		}
	}
}

func TestOrderingKeepsToTheStake(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for name, test := range map[string]struct {
		c     *model.Component
		rival float64
		tries int
	}{
		"dense":        {complete(60), math.Inf(1), 0},
		"wide":         {lattice(rng, 100, 100, true, false), math.Inf(1), 3},
		"small":        {complete(12), math.Inf(1), 1},
		"narrow":       {lattice(rng, 500, 8, false, false), math.Inf(1), 1},
		"a fast rival": {lattice(rng, 60, 25, true, false), 3e6, 4},
	} {
		var o orderer
		o.search(t.Context(), test.c.Adjacency(), nil, test.rival)
		if o.tries != test.tries {
			t.Errorf("%s: %d tries, want %d", name, o.tries, test.tries)
		}
	}
}

func TestAnEstimateHandsOnItsOrder(t *testing.T) {
	c := lattice(rand.New(rand.NewPCG(3, 3)), 30, 22, true, true)
	n := engine.Node{Path: []model.Fix{{Vertex: 5, Sign: 1}, {Vertex: 9, Sign: -1}}}
	cost := Engine{}.Estimate(t.Context(), c, n, math.Inf(1))
	var w worker
	if !w.prepare(t.Context(), c.Restrict(n.Path), cost.Warm, math.Inf(1)) || w.orderer.tries != 1 || w.plan.work() != cost.Work {
		t.Errorf("work %g after %d tries, but the estimate was %g", w.plan.work(), w.orderer.tries, cost.Work)
	}
	if small := (Engine{cost.Bytes / 10}).Estimate(t.Context(), c, n, math.Inf(1)); !math.IsInf(small.Work, 1) {
		t.Errorf("%+v within a tenth of %d bytes", small, cost.Bytes)
	}
}

func TestASmallGraphAllocatesLittle(t *testing.T) {
	for _, n := range []int{12, 20} {
		c, w := complete(n), Engine{}.NewWorker(0)
		h := newHost(c)
		if got := testing.AllocsPerRun(5, func() { _, _ = w.Process(t.Context(), c, engine.Node{}, h) }); got > 8 {
			t.Errorf("%v allocations for %d vertices", got, n)
		}
	}
}

func TestOrderingStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := lattice(rand.New(rand.NewPCG(4, 3)), 4000, 8, false, false).Adjacency()
	o := orderer{clock: poll.New(ctx)}
	o.rankByLayers(g, true)
	if len(o.ranking) >= g.Order() {
		t.Error("the ranking went on")
	}
	hint := make([]int32, g.Order())
	o.search(t.Context(), g, nil, 0)
	copy(hint, o.best.order)
	o.search(ctx, g, hint, 0)
	if len(o.grower.order) == g.Order() || !math.IsInf(o.best.entries, 1) {
		t.Error("the order went on")
	}
}
