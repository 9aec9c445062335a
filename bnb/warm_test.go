package bnb_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/bnb"
	"github.com/maxcut/maxcut/graphio"
)

// drifting returns dense QUBOs whose linear terms each move by about 2% a step.
func drifting(tb testing.TB, variables, steps int) (sequence []*graphio.Problem) {
	r := rand.New(rand.NewPCG(1, 2))
	q := graphio.QUBO{Variables: variables}
	for i := range variables {
		q.Linear = append(q.Linear, float64(r.IntN(201)-100))
		for j := range i {
			q.Terms = append(q.Terms, graphio.Term{I: j, J: i, Value: float64(r.IntN(201) - 100)})
		}
	}
	for range steps {
		q.Linear = slices.Clone(q.Linear)
		for i := range q.Linear {
			q.Linear[i] *= 1 + 0.02*r.NormFloat64()
		}
		p, err := q.Problem()
		if err != nil {
			tb.Fatal(err)
		}
		sequence = append(sequence, p)
	}
	return sequence
}

// coldAndWarm solves each problem both ways, and returns the geometric mean of the ratio of some cost.
func coldAndWarm(tb testing.TB, sequence []*graphio.Problem, cost func(bnb.Result) float64) (ratio float64) {
	var solver bnb.Solver
	for _, p := range sequence {
		var both [2]bnb.Result
		for i := range both {
			r, err := solver.SolveProblem(context.Background(), p, bnb.Options{Workers: 1, Warm: i == 1, Statistics: true})
			both[i] = r
			if err != nil || r.Status != bnb.Optimal || math.Abs(r.Value-both[0].Value) > 1e-9*math.Abs(r.Value) {
				tb.Fatalf("%v at %v, %v; from cold %v", r.Status, r.Value, err, both[0].Value)
			}
		}
		ratio += math.Log(cost(both[0]) / cost(both[1]))
	}
	return math.Exp(ratio / float64(len(sequence)))
}

func steps(r bnb.Result) float64 { return float64(1 + r.Statistics["sdp.steps"]) }

func TestWarmSolvesTakeFewerSteps(t *testing.T) {
	if ratio := coldAndWarm(t, drifting(t, 60, 12), steps); ratio < 2 {
		t.Errorf("cold solves take only %.2f times the steps", ratio)
	}
}

func TestWarmSolvesTakeAnyProblem(t *testing.T) {
	a, b := drifting(t, 40, 2), drifting(t, 41, 1)
	balanced, err := a[0].WithConstraints(graphio.Constraint{Terms: []graphio.Term{{I: 0, J: 0, Value: 1}, {I: 1, J: 1, Value: 2}, {I: 2, J: 2, Value: 1}}, Bound: 2})
	if err != nil {
		t.Fatal(err)
	}
	coldAndWarm(t, []*graphio.Problem{a[0], b[0], a[1], balanced, a[0].WithSense(graphio.Maximize), balanced}, steps)
}

func BenchmarkWarm(b *testing.B) {
	sequence := drifting(b, 80, 50)
	for b.Loop() {
		b.ReportMetric(coldAndWarm(b, sequence, func(r bnb.Result) float64 { return r.Elapsed.Seconds() }), "cold/warm")
	}
}
