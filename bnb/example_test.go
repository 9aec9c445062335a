package bnb_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

func ExampleSolve() {
	g, err := graphio.NewGraph(4, []graphio.Edge{
		{U: 0, V: 1, Weight: 3}, {U: 1, V: 2, Weight: 2}, {U: 0, V: 2, Weight: 1}, {U: 2, V: 3, Weight: -0.5},
	})
	if err != nil {
		log.Fatal(err)
	}
	r, err := bnb.Solve(context.Background(), g, bnb.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Value)
	for e := range g.Edges() {
		if r.Assignment[e.U] != r.Assignment[e.V] {
			fmt.Println("cuts", e.U, e.V)
		}
	}
	// Output:
	// optimal 5
	// cuts 0 1
	// cuts 1 2
}

func ExampleSolveProblem() {
	// Minimise 10 − 3x₀ − 2x₁ − 2x₂ + 4x₀x₁ + x₁x₂.
	p, err := graphio.QUBO{
		Variables: 3,
		Offset:    10,
		Linear:    []float64{-3, -2, -2},
		Terms:     []graphio.Term{{I: 0, J: 1, Value: 4}, {I: 1, J: 2, Value: 1}},
	}.Problem()
	if err != nil {
		log.Fatal(err)
	}
	r, err := bnb.SolveProblem(context.Background(), p, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status, r.Value, r.Assignment)
	// Output: optimal 5 [true false true]
}

// A search is stopped by its own rule, resumed, and its proof checked.
func Example_resumeAndVerify() {
	g, err := graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyRandom, Vertices: 40, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	opts := bnb.Options{Workers: 1, Checkpoint: filepath.Join(dir, "run.ckpt"), Certificate: filepath.Join(dir, "run.proof")}

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	opts.Progress = func(p bnb.Progress) {
		if p.Value >= 200 {
			stop()
		}
	}
	r, err := bnb.Solve(ctx, g, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status)

	opts.Resume, opts.Progress = opts.Checkpoint, nil
	r, err = bnb.Solve(context.Background(), g, opts)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Status)

	certificate, err := os.Open(opts.Certificate)
	if err != nil {
		log.Fatal(err)
	}
	defer certificate.Close()
	verdict, err := bnb.Verify(context.Background(), g.Problem(), certificate)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Optimal, verdict.Value == r.Value)
	// Output:
	// interrupted
	// optimal
	// true true
}
