package graphio_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
)

// Minimise 10 − 3x₀ − 2x₁ − 2x₂ + 4x₀x₁ + 4x₀x₂. Any solver for the graph will do.
func ExampleQUBO() {
	p, err := graphio.QUBO{
		Variables: 3,
		Linear:    []float64{-3, -2, -2},
		Terms:     []graphio.Term{{I: 0, J: 1, Value: 4}, {I: 0, J: 2, Value: 4}},
		Offset:    10,
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	side, weight := heuristics.New(p.Graph(), 1).Tabu(context.Background(), nil, 0)
	fmt.Println(p.Objective(weight), p.Assignment(side))
	// Output: 6 [false true true]
}

// Minimise s₀s₁ − 0.5s₁s₂ + 0.1s₀.
func ExampleIsing() {
	p, err := graphio.Ising{
		Spins:     3,
		Fields:    []float64{0.1, 0, 0},
		Couplings: []graphio.Term{{I: 0, J: 1, Value: 1}, {I: 1, J: 2, Value: -0.5}},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	side, weight := heuristics.New(p.Graph(), 1).Tabu(context.Background(), nil, 0)
	fmt.Println("energy", p.Objective(weight), "up", p.Assignment(side))
	// Output: energy -1.6 up [false true true]
}

func ExampleFromGonum() {
	source := simple.NewWeightedUndirectedGraph(0, 0)
	source.SetWeightedEdge(source.NewWeightedEdge(simple.Node(30), simple.Node(10), 1.5))
	source.SetWeightedEdge(source.NewWeightedEdge(simple.Node(20), simple.Node(30), -2))
	g, err := graphio.FromGonum(source)
	if err != nil {
		log.Fatal(err)
	}
	for e := range g.Edges() {
		fmt.Println(g.Name(e.U), g.Name(e.V), e.Weight)
	}
	// Output:
	// 10 30 1.5
	// 20 30 -2
}
