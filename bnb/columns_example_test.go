package bnb_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

// Column generation for clustering. A cluster costs 20 and the distances between its points,
// and the master problem covers each point once with a mixture of clusters.
func ExampleSolver_columnGeneration() {
	const opening = 20
	points := []float64{0, 1, 3, 20, 22, 23, 27, 50, 51}
	n := len(points)
	qubo := graphio.QUBO{Variables: n, Offset: opening, Sense: graphio.Minimize}
	for i := range n {
		for j := range i {
			qubo.Terms = append(qubo.Terms, graphio.Term{I: j, J: i, Value: math.Abs(points[i] - points[j])})
		}
	}

	// The master problem is solved in its dual form, in which each cluster limits the prices of its points.
	var members, costs, gains []float64
	for i := range n {
		alone := make([]float64, n)
		alone[i] = 1
		members, costs, gains = append(members, alone...), append(costs, opening), append(gains, -1)
	}
	var pricer bnb.Solver
	for {
		c, a, b := lp.Convert(gains, mat.NewDense(len(costs), n, members), costs, nil, nil)
		total, x, err := lp.Simplex(c, a, b, 1e-9, nil)
		if err != nil {
			log.Fatal(err)
		}
		qubo.Linear = make([]float64, n)
		for i := range n {
			qubo.Linear[i] = x[n+i] - x[i] // less the price, which has two parts in the standard form
		}
		p, err := qubo.Problem()
		if err != nil {
			log.Fatal(err)
		}
		r, err := pricer.SolveProblem(context.Background(), p, bnb.Options{Warm: true, Cutoff: new(-1e-6)})
		if err != nil {
			log.Fatal(err)
		}
		if r.Status == bnb.Cutoff {
			fmt.Printf("no clustering costs less than %.2f\n", -total)
			return
		}
		cost := r.Value
		for i, inside := range r.Assignment {
			members = append(members, 0)
			if inside {
				members[len(members)-1], cost = 1, cost-qubo.Linear[i]
			}
		}
		costs = append(costs, cost)
	}
	// Output: no clustering costs less than 88.33
}
