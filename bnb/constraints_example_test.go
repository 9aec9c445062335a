package bnb_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

func ExampleSolveProblem_constraints() {
	p, err := graphio.QUBO{
		Variables: 4,
		Names:     []string{"depot", "port", "rail", "road"},
		Linear:    []float64{5, 4, 3, 6},
		Terms:     []graphio.Term{{I: 0, J: 1, Value: 4}, {I: 2, J: 3, Value: 2}},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	times := func(a float64, i int) graphio.Term { return graphio.Term{I: i, J: i, Value: a} }
	budget := []graphio.Term{times(4, 0), times(5, 1), times(2, 2), times(4, 3)}
	site := []graphio.Term{times(1, 0), times(1, 3)}
	p, err = p.WithSense(graphio.Maximize).WithConstraints(
		graphio.Constraint{Name: "budget", Terms: budget, Relation: graphio.AtMost, Bound: 10},
		graphio.Constraint{Name: "site", Terms: site, Relation: graphio.AtMost, Bound: 1},
	)
	if err != nil {
		log.Fatal(err)
	}
	r, err := bnb.SolveProblem(context.Background(), p, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Value, r.Assignment)
	// Output: optimal 13 [true true false false]
}

func TestTheManualShowsTheExamples(t *testing.T) {
	for page, example := range map[string]string{"constraints.md": "constraints_example_test.go", "models.md": "model_example_test.go"} {
		text, err := os.ReadFile("../docs/" + page)
		if err != nil {
			t.Fatal(err)
		}
		source, err := os.ReadFile(example)
		if err != nil {
			t.Fatal(err)
		}
		_, shown, _ := strings.Cut(string(text), "```go")
		shown, _, _ = strings.Cut(shown, "\n```")
		if !strings.Contains(string(source), "() {"+strings.ReplaceAll(shown, "\n", "\n\t")+"\n}") {
			t.Errorf("%s shows%s", page, shown)
		}
	}
}
