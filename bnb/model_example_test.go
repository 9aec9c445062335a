package bnb_test

import (
	"context"
	"fmt"
	"log"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

func ExampleSolveProblem_model() {
	p, err := graphio.Model{
		Variables: []graphio.Variable{
			{Name: "lots", Domain: graphio.DomainInteger, High: 7},
			{Name: "colour", Domain: graphio.DomainChoice, High: 2},
			{Name: "s", Domain: graphio.DomainSpin},
		},
		Objective: []graphio.Monomial{
			{Value: 1, Variables: []int{0, 0}},
			{Value: 5, Variables: []int{0, 2}},
			{Value: -1, Variables: []int{0}, When: []graphio.Literal{{Variable: 1, Value: 2}}},
		},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	r, err := bnb.SolveProblem(context.Background(), p, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Value, r.Values)
	// Output: optimal -9 [3 2 -1]
}
