package model

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/problem/network"
)

// gated returns a random component of 11 bits: a one-of group, three free bits, four gates and one more bit.
func gated(t *testing.T, rng *rand.Rand) *Component {
	term := func(value float64, i, j int) graphio.Term { return graphio.Term{I: i, J: j, Value: value} }
	linear := func(value float64, i int) graphio.Term { return term(value, i, i) }
	rows := []graphio.Constraint{{Terms: []graphio.Term{linear(1, 0), linear(1, 1), linear(1, 2)}, Bound: 1}}
	for y := 6; y < 10; y++ {
		inputs := rng.Perm(y)
		a, b := inputs[0], inputs[1]
		switch rng.IntN(3) {
		case 0:
			rows = append(rows, graphio.Constraint{Terms: []graphio.Term{term(1, a, b), linear(-1, y)}})
		case 1:
			rows = append(rows, graphio.Constraint{Terms: []graphio.Term{linear(1, a), linear(1, b), term(-2, a, b), linear(-1, y)}})
		default:
			rows = append(rows,
				graphio.Constraint{Terms: []graphio.Term{linear(1, a), linear(-1, y)}, Relation: graphio.AtLeast},
				graphio.Constraint{Terms: []graphio.Term{linear(1, b), linear(-1, y)}, Relation: graphio.AtLeast},
				graphio.Constraint{Terms: []graphio.Term{linear(1, a), linear(1, b), linear(-1, y)}, Relation: graphio.AtMost, Bound: 1})
		}
	}
	q, long := graphio.QUBO{Variables: 11}, graphio.Constraint{Relation: graphio.AtMost, Bound: 9}
	for i := range q.Variables {
		long.Terms = append(long.Terms, term(float64(1+rng.IntN(5)), i, rng.IntN(11)))
		for j := range i + 1 {
			q.Terms = append(q.Terms, term(float64(rng.IntN(19)-9), i, j))
		}
	}
	p, _ := q.Problem()
	p, err := p.WithConstraints(append(rows, long)...)
	if err != nil {
		t.Fatal(err)
	}
	return &Component{Graph: p.Graph(), Rows: problem.Of(p).Rows}
}

func TestNetworksHaveTheFeasibleCutsOfTheirNodes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		c := gated(t, rng)
		signs := make([]int8, c.Order())
		for range trial % 4 {
			signs[rng.IntN(11)] = int8(1 - 2*rng.IntN(2))
		}
		signs[11] = 1
		n, recipe, err := c.Network(t.Context(), signs)
		if err != nil || len(recipe.Groups) != 1 || len(recipe.Gates) != 4 || trial%4 == 0 && len(n.Vertices) != 5 {
			t.Fatalf("trial %d: %+v, %v", trial, recipe, err)
		}
		for bits := range 1 << 11 {
			side, inNode := make([]bool, 12), true
			for v := range side {
				side[v] = bits>>v&1 == 1
				inNode = inNode && (signs[v] == 0 || side[v] == (signs[v] < 0))
			}
			values := n.Values(side)
			has := slices.Equal(n.Side(values), side)
			if has && float64(n.Constant+network.Sum(n.Terms, values)) != c.Weigh(side) {
				t.Fatalf("trial %d: %v has the wrong weight", trial, side)
			}
			obeys := has && !slices.ContainsFunc(n.Rows, func(r network.Row) bool { return !r.Holds(values) })
			if obeys != (inNode && c.Feasible(side)) {
				t.Fatalf("trial %d: the network says %v of %v", trial, obeys, side)
			}
		}
	}
}

func TestFalseRecipesAreRefused(t *testing.T) {
	bit := func(v int32, c int64) Term { return Term{U: v, V: v, Coefficient: c} }
	rows := []Row{
		{Terms: []Term{bit(0, 1), bit(1, 1)}, Low: 1, High: 1},
		{Terms: []Term{bit(1, 1), bit(2, 1)}, Low: 1, High: 1},
		{Terms: []Term{bit(2, 1), bit(3, 1)}, High: 1},
	}
	gate := func(output, row int32) network.Gate { return network.Gate{Output: output, Rows: []int32{row}} }
	for name, recipe := range map[string]network.Recipe{
		"groups that overlap": {Groups: []int32{0, 1}},
		"at most one":         {Groups: []int32{2}},
		"no such row":         {Groups: []int32{3}},
		"a free output":       {Gates: []network.Gate{gate(3, 2)}},
		"a foreign output":    {Gates: []network.Gate{gate(3, 0)}},
		"a cycle":             {Gates: []network.Gate{gate(0, 0), gate(1, 0)}},
		"a grouped output":    {Groups: []int32{0}, Gates: []network.Gate{gate(1, 1)}},
	} {
		if _, err := network.Build(t.Context(), slices.Values([]network.Edge{}), rows, []int8{0, 0, 0, 0, 1}, recipe); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
