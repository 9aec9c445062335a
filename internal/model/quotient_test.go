package model

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

func randomComponent(t *testing.T, r *rand.Rand, n int) *Component {
	var edges []graphio.Edge
	for range 2 * n {
		edges = append(edges, graphio.Edge{U: r.IntN(n), V: r.IntN(n), Weight: float64(r.IntN(9) - 4)})
	}
	g, err := graphio.NewGraph(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return NewComponent(g)
}

func TestQuotientsKeepTheCutsThatObey(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 2 + r.IntN(9)
		c, hidden := randomComponent(t, r, n), make([]bool, n)
		var path []Fix
		var merges, fixed []Merge
		for v := range hidden {
			hidden[v] = r.IntN(2) == 0
		}
		for _, v := range r.Perm(n)[:r.IntN(n)] {
			u := r.IntN(n)
			merges = append(merges, Merge{U: int32(u), V: int32(v), Opposite: hidden[u] != hidden[v]})
			path = append(path, Fix{Vertex: int32(v), Sign: map[bool]int8{true: 1, false: -1}[hidden[v]]})
			fixed = append(fixed, Merge{U: path[0].Vertex, V: int32(v), Opposite: hidden[path[0].Vertex] != hidden[v]})
		}
		for q, rules := range map[*Quotient][]Merge{c.Contract(merges): merges, c.Restrict(path): fixed} {
			obeying := 0
			for side, weight := range bruteforce.Cuts(c.Graph, nil) {
				if slices.ContainsFunc(rules, func(m Merge) bool { return (side[m.U] != side[m.V]) != m.Opposite }) {
					continue
				}
				obeying++
				if small := q.Project(side); q.Offset+q.Weigh(small) != weight || !slices.Equal(q.Lift(small), side) {
					t.Fatalf("the cut %v of weight %v does not survive %v", side, weight, rules)
				}
			}
			if obeying != 1<<q.Order() {
				t.Fatalf("%d cuts obey %v, but the quotient has %d vertices", obeying, rules, q.Order())
			}
		}
	}
}
