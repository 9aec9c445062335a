package heuristics_test

import (
	"context"
	"fmt"
	"log"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/heuristics"
)

// A grid of even side that wraps around is bipartite, so a cut can hold every edge.
func Example() {
	g, err := graphio.Generate(graphio.GenerateOptions{
		Family: graphio.FamilyTorus2D, Vertices: 100, Weights: graphio.WeightsUnit,
	})
	if err != nil {
		log.Fatal(err)
	}
	side, weight := heuristics.New(g, 1).Tabu(context.Background(), nil, 0)
	fmt.Println(weight, "of", g.NumEdges(), "edges")
	fmt.Println("first two vertices apart:", side[0] != side[1])
	// Output:
	// 200 of 200 edges
	// first two vertices apart: true
}
