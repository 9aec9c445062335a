package rowanneal

import (
	"math/rand/v2"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/support/poll"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

// planted returns a 3-colouring of a torus, with variable 3·site + colour, in which some colouring pleases every edge.
func planted(t *testing.T, seed uint64, size int, more ...graphio.Edge) (c *model.Component, best []bool) {
	r, n := rand.New(rand.NewPCG(seed, 0)), size*size
	c, best = new(model.Component), make([]bool, 3*n+1)
	colours := make([]int, n)
	for a := range n {
		colours[a] = r.IntN(3)
		best[3*a+colours[a]] = true
	}
	for a := range n {
		row := model.Row{Low: 1, High: 1}
		for v := int32(3 * a); v < int32(3*a+3); v++ {
			row.Terms = append(row.Terms, model.Term{U: v, V: v, Coefficient: 1})
		}
		c.Rows = append(c.Rows, row)
		for _, b := range []int{a/size*size + (a+1)%size, (a + size) % n} {
			w := float64(1 + r.IntN(9))
			if colours[a] == colours[b] {
				w = -w
			}
			for k := range 3 {
				more = append(more, graphio.Edge{U: 3*a + k, V: 3*b + k, Weight: w})
			}
		}
	}
	var err error
	c.Graph, err = graphio.NewGraph(3*n+1, more)
	if err != nil {
		t.Fatal(err)
	}
	return c, best
}

func TestAnnealingKeepsRowsAndFindsAPlantedOptimum(t *testing.T) {
	const runs = 12
	hits := 0
	for seed := range uint64(runs) {
		c, best := planted(t, seed, 7)
		side := New(t.Context(), c, seed).Anneal(t.Context(), 512)
		if side == nil || !c.Feasible(side) {
			t.Fatalf("seed %d: no feasible cut", seed)
		}
		if c.Weigh(side) == c.Weigh(best) {
			hits++
		}
	}
	if hits < runs/3 {
		t.Errorf("%d of %d runs found the optimum", hits, runs)
	}
}

func TestAnnealingReturnsNoCutThatBreaksARow(t *testing.T) {
	c, _ := planted(t, 1, 3)
	c.Rows = append(c.Rows, model.Row{Terms: c.Rows[0].Terms, Low: 2, High: 3})
	if side := New(t.Context(), c, 1).Anneal(t.Context(), 16); side != nil {
		t.Errorf("got %v for rows that contradict each other", side)
	}
}

// counted returns a component whose n variables are worth 1 each and have a sum from low to high.
func counted(t *testing.T, n int, low, high int64) *model.Component {
	row, edges := model.Row{Low: low, High: high}, make([]graphio.Edge, n)
	for v := range edges {
		edges[v] = graphio.Edge{U: v, V: n, Weight: 1}
		row.Terms = append(row.Terms, model.Term{U: int32(v), V: int32(v), Coefficient: 1})
	}
	g, err := graphio.NewGraph(n+1, edges)
	if err != nil {
		t.Fatal(err)
	}
	return &model.Component{Graph: g, Rows: []model.Row{row}}
}

func TestALongRowIsAnnealedInLinearWork(t *testing.T) {
	const n = 30_000
	for _, sides := range [][2]int64{{0, 5}, {10, 10}, {n / 2, n / 2}, {n - 3, n - 3}} {
		c, ctx := counted(t, n, sides[0], sides[1]), polltest.After(4*longRow*n/poll.Interval)
		a := New(ctx, c, 1)
		side := a.Anneal(ctx, 1)
		if ctx.Ended() || side == nil || !c.Feasible(side) || c.Weigh(side) != float64(sides[1]) {
			t.Fatalf("%v: no optimum after %d looks", sides, ctx.Looks)
		}
		for i, e := range a.rows[0].members {
			if (i < a.rows[0].raising) == a.x[e.variable] || int(a.entries[e.variable][0].position) != i {
				t.Fatalf("%v: member %d is in the wrong place", sides, i)
			}
		}
	}
}
