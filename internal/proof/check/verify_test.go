package check

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// optimum tries every assignment of the problem as it was stated.
func optimum(p *graphio.Problem) float64 {
	x := make([]bool, p.NumVariables())
	best := p.Value(x)
	for code := range 1 << len(x) {
		for i := range x {
			x[i] = code>>i&1 == 1
		}
		if v := p.Value(x); (v > best) == (p.Sense() == graphio.Maximize) {
			best = v
		}
	}
	return best
}

// randomProblem draws a graph, a QUBO or an Ising model, of either sense and many kinds of weight.
func randomProblem(t testing.TB, seed int) *graphio.Problem {
	rng := seeded(seed)
	small := upTo(rng, 5)
	weights := []func() float64{
		small,
		upTo(rng, 1),
		upTo(rng, 1e12),
		func() float64 { return small() / 100 },
		func() float64 { return small() * (1.0 / 3) },
		func() float64 { return small() * 1e-12 },
		func() float64 { return small() * 1e300 },
		func() float64 { return small() * 5e-324 },
		rng.NormFloat64,
		func() float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(200)-100) },
	}
	weight := weights[seed%len(weights)]
	g := randomGraph(t, rng, rng.IntN(9), rng.Float64(), weight)
	var terms []graphio.Term
	for e := range g.Edges() {
		terms = append(terms, graphio.Term{I: e.U, J: e.V, Value: e.Weight})
	}
	linear := make([]float64, g.NumVertices())
	for i := range linear {
		linear[i] = weight()
	}
	p, err := g.Problem(), error(nil)
	switch rng.IntN(4) {
	case 0:
		p, err = graphio.QUBO{Variables: len(linear), Linear: linear, Terms: terms, Offset: weight()}.Problem()
	case 1:
		p, err = graphio.Ising{Spins: len(linear), Fields: linear, Couplings: terms, Offset: weight()}.Problem()
	}
	if err != nil {
		t.Fatal(err)
	}
	return p.WithSense([]graphio.Sense{graphio.Minimize, graphio.Maximize}[rng.IntN(2)])
}

func TestTrueProofsHoldAndFalseBoundsDoNot(t *testing.T) {
	optimal, inexact, refused := 0, 0, 0
	for seed := range 1500 {
		rng, p := seeded(-seed), randomProblem(t, seed)
		how := plan{presolve: rng.IntN(2) == 0, depth: rng.IntN(4), inequalities: 3 * rng.IntN(3), enumerate: rng.IntN(3) == 0}
		if seed%7 == 0 {
			how.cycles = 10
		}
		d := newDraft(t, rng, p, how)
		v, err := d.verify(t)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		best, sign := optimum(p), 1.0
		if p.Sense() == graphio.Minimize {
			sign = -1
		}
		switch {
		case v.Value != p.Value(v.Assignment), sign*v.Bound < sign*best, v.Leaves != int64(len(d.leaves())):
			t.Fatalf("seed %d: %+v, but the optimum is %v", seed, v, best)
		case v.Exact && (v.Value != best || v.Optimal && v.Bound != best || how.enumerate && !v.Optimal):
			t.Fatalf("seed %d: %+v, but the optimum is %v", seed, v, best)
		case !v.Exact:
			inexact++
		case v.Optimal:
			optimal++
		}
		if !how.presolve && d.weight > 0 {
			d.claim.Bounds[0] = float64(d.weight - 1)
			if v, err := d.verify(t); err == nil {
				t.Fatalf("seed %d: accepted a bound below the optimum %v: %+v", seed, best, v)
			}
			refused++
		}
	}
	if min(optimal, inexact, refused) < 100 {
		t.Errorf("too few cases of a kind: %d optimal, %d inexact, %d refused", optimal, inexact, refused)
	}
}

func TestWeakerCutIsNotOptimal(t *testing.T) {
	g := mustGraph(t, 3, graphio.Edge{U: 0, V: 1, Weight: 1e12}, graphio.Edge{U: 1, V: 2, Weight: 1})
	d := newDraft(t, seeded(1), g.Problem(), plan{enumerate: true})
	d.claim.Side, d.weight = []bool{true, false, false}, 1e12
	if v, err := d.verify(t); err != nil || v.Optimal || !v.Exact || v.Value != 1e12 || v.Bound != 1e12+1 {
		t.Errorf("got %+v, %v; want a gap of one unit", v, err)
	}
}

func TestTrivialLeaf(t *testing.T) {
	g := mustGraph(t, 3, graphio.Edge{U: 0, V: 1, Weight: 2}, graphio.Edge{U: 1, V: 2, Weight: 3}, graphio.Edge{U: 0, V: 2, Weight: -1})
	d := newDraft(t, seeded(1), g.Problem(), plan{enumerate: true})
	d.nodes = []draftNode{{tag: certificate.TagAnchor}, {tag: certificate.TagBranch, vertex: 2}, {tag: byte(evidence.Trivial)}, {tag: byte(evidence.Trivial)}}
	if v, err := d.verify(t); err != nil || !v.Optimal || v.Value != 5 {
		t.Errorf("got %+v, %v; want 5, optimal", v, err)
	}
	d.claim.Bounds[0] = 4
	_, err := d.verify(t)
	wantError(t, err, "the trivial bound is 5")
	d.nodes[1].vertex = 1 // the edge of weight 2 now counts only where it is cut
	_, err = d.verify(t)
	wantError(t, err, "node +0 -1: the trivial bound is 5")
}

func TestReorderedInputIsTheSameProblem(t *testing.T) {
	rng := seeded(1)
	g := randomGraph(t, rng, 9, 0.7, upTo(rng, 9))
	var problems []*graphio.Problem
	for range 2 {
		number, names := rng.Perm(9), make([]string, 9)
		for v := range names {
			names[number[v]] = "v" + g.Name(v)
		}
		edges := slices.Collect(g.Edges())
		for i, e := range edges {
			edges[i].U, edges[i].V = number[e.U], number[e.V]
		}
		named, err := graphio.NewNamedGraph(names, edges)
		if err != nil {
			t.Fatal(err)
		}
		problems = append(problems, named.Problem())
	}
	d := newDraft(t, rng, problems[0], plan{presolve: true, depth: 2, enumerate: true})
	v, err := Verify(t.Context(), problems[1], bytes.NewReader(assemble(t, d.claim, d.leaves())))
	if err != nil || !v.Optimal || problems[1].Value(v.Assignment) != optimum(g.Problem()) {
		t.Errorf("got %+v, %v; want the optimum in the second numbering", v, err)
	}
}

func TestFailuresOfTheCallerAreNotVerdicts(t *testing.T) {
	d := honestDraft(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Verify(ctx, d.problem, bytes.NewReader(d.bytes())); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
	broken := errors.New("broken disk")
	r := io.MultiReader(bytes.NewReader(d.bytes()[:200]), iotest.ErrReader(broken))
	if _, err := Verify(t.Context(), d.problem, r); !errors.Is(err, broken) {
		t.Errorf("after a failed read: %v", err)
	}
}
