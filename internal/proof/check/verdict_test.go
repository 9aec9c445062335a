package check

import (
	"bytes"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// The first release wrote these certificates, and called all but two of them exact.
func TestStoredProofsOfRoundedWeightsHold(t *testing.T) {
	for _, name := range []string{"repeats.mc", "long.mc", "gaussian.qubo", "thirds.qubo", "close.qubo"} {
		path := filepath.Join("testdata", "rounded", name)
		p, _, err := graphio.ReadFile(path, graphio.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		data, err := os.ReadFile(path + ".proof")
		if err != nil {
			t.Fatal(err)
		}
		v, err := Verify(t.Context(), p, bytes.NewReader(data))
		if err != nil || v.Exact || !v.OptimalWithin(1e-6) || v.Value != p.Value(v.Assignment) {
			t.Fatalf("%s: got %+v, %v", name, v, err)
		}
		if name == "close.qubo" && v.Bound > -1000000000.0000004 {
			t.Errorf("%s: the bound %v does not cover the optimum", name, v.Bound)
		}
	}
}

func triangle(t *testing.T, a, b float64) *graphio.Problem {
	return mustGraph(t, 3, graphio.Edge{U: 0, V: 1, Weight: a}, graphio.Edge{U: 0, V: 2, Weight: b}, graphio.Edge{U: 1, V: 2, Weight: b}).Problem()
}

func TestLargeIntegersMustBeMultiples(t *testing.T) {
	d := newDraft(t, seeded(1), triangle(t, 1, -1), plan{enumerate: true})
	d.problem = triangle(t, 1e16+2, -1e16)
	for _, unit := range []int64{1e16, 1e16 + 1, 1e16 + 2} {
		d.claim.Unit = big.NewRat(unit, 1)
		_, err := d.verify(t)
		wantError(t, err, "not a multiple of its unit")
	}
}

// A proof about the nearest multiples is true, but not of an optimum.
func TestWhatAUnitMissesIsAddedToTheBound(t *testing.T) {
	d := newDraft(t, seeded(1), triangle(t, 1e15, -1e15), plan{enumerate: true})
	d.problem, d.claim.Side = triangle(t, 1e15+0.5, -1e15), make([]bool, 3)
	if v, err := d.verify(t); err != nil || v.Exact || v.Optimal || v.Value != 0 || v.Bound != 0.5 {
		t.Errorf("got %+v, %v; want the value 0 and the bound 0.5", v, err)
	}
}

// The checker must find the solver's integer weights, and a bound that is at least as tight.
func TestVerdictsAgreeWithTheSolver(t *testing.T) {
	roundings := map[evidence.Rounding]int{}
	for seed := range 1500 {
		p := randomProblem(t, seed)
		if rng := seeded(seed); seed%5 == 0 {
			q := graphio.QUBO{Variables: 4, Offset: 1e9}
			for i := range q.Variables {
				for j := range i {
					q.Terms = append(q.Terms, graphio.Term{I: i, J: j, Value: 2e9})
				}
				q.Linear = append(q.Linear, -1e9+float64(rng.IntN(7)-3)*0x1p-23)
			}
			p, _ = q.Problem()
		}
		scaled, err := model.Scale(p, model.OneOptimum)
		if seed%3 == 1 {
			scaled, err = model.ScaleEdges(p)
		}
		if err != nil {
			t.Fatal(err)
		}
		roundings[scaled.Rounding]++
		units, side := bestCut(scaled.Graph, nil)
		in := newInstance(p)
		s, err := newStatement(in, scaled.Claim(nil, p.Assignment(side), []float64{units}))
		if err != nil {
			t.Fatal(err)
		}
		s, err = certificate.ParseStatement(s.Content(), in.vertices(), s.Version)
		if err != nil {
			t.Fatal(err)
		}
		g, err := integerGraph(in, s)
		s.Weight = g.cut(side)
		if err != nil || float64(s.Weight) != units {
			t.Fatalf("seed %d: the best cut weighs %d units, want %v; error %v", seed, s.Weight, units, err)
		}
		v, sign := conclude(in, s, g, s.Weight, false), in.direction()
		if v.Exact != scaled.Exact() || v.Value != p.Value(v.Assignment) || sign*v.Bound < sign*optimum(p) ||
			sign*v.Bound > sign*scaled.Bound(units) || v.Exact && v.Bound != scaled.Bound(units) || math.IsNaN(v.Gap) {
			t.Fatalf("seed %d: got %+v; the solver has the value %v and the bound %v, exact %v",
				seed, v, p.Value(v.Assignment), scaled.Bound(units), scaled.Exact())
		}
		if scaled.Proves(units, v.Assignment, 0) && !v.Optimal {
			t.Fatalf("seed %d: the solver calls %+v optimal", seed, v)
		}
	}
	if len(roundings) != 4 {
		t.Errorf("not every rounding occurs: %v", roundings)
	}
}
