package driver

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof/check"
)

// blockModel has three blocks of four bits with few terms between them, and rows that fix bits, tie them or stay.
func blockModel(r *rand.Rand) graphio.Model {
	m := graphio.Model{Variables: make([]graphio.Variable, 12), Sense: graphio.Sense(1 + r.IntN(2))}
	term := func(value float64, variables ...int) graphio.Monomial {
		return graphio.Monomial{Value: value, Variables: variables}
	}
	for range 24 {
		block := 4 * r.IntN(3)
		m.Objective = append(m.Objective, term(small(r), block+r.IntN(4), block+r.IntN(4)))
	}
	m.Objective = append(m.Objective, term(small(r), r.IntN(12), r.IntN(12)))
	for k := range 2 + r.IntN(5) {
		block, relation := 4*(k%3), graphio.Relation(r.IntN(3)-1)
		u, v := block+r.IntN(4), r.IntN(12)
		m.Constraints = append(m.Constraints, []graphio.ModelConstraint{
			{Terms: []graphio.Monomial{term(1, u)}, Bound: float64(r.IntN(2))},
			{Terms: []graphio.Monomial{term(1, u), term(-1, v)}},
			{Terms: []graphio.Monomial{term(1, u), term(1, v)}, Bound: 1},
			{Terms: []graphio.Monomial{term(2, u, v), term(-1, v), term(1, block)}, Relation: relation, Bound: 1},
			{Terms: []graphio.Monomial{term(1, block), term(2, block+1), term(2, block+2), term(3, block+3)}, Relation: relation, Bound: float64(r.IntN(8))},
		}[min(r.IntN(8), 4)])
	}
	return m
}

func TestSubstitutionAgreesWithEnumeration(t *testing.T) {
	infeasible, split := 0, 0
	for seed := range 100 {
		m := blockModel(seeded(seed))
		p := must(m.Problem())
		best, optima := optimaOf(m)
		one, _ := proved(t, p, Setup{Options: Options{Workers: 1, Statistics: true}, noHeuristics: true})
		all := solve(t, p, Setup{Options: Options{Workers: 1, AllOptima: true, Count: true}, noHeuristics: true})
		if one.Statistics["presolve.components"] > 1 {
			split++
		}
		if best == nil {
			infeasible++
			if one.Status != Infeasible || all.Status != Infeasible {
				t.Errorf("seed %d: no solution, but %v and %v", seed, one.Status, all.Status)
			}
		} else if want, _ := best.Float64(); one.Status != Optimal || one.Value != want {
			t.Errorf("seed %d: %v at %v, want %v", seed, one.Status, one.Value, want)
		}
		if all.Count.Int64() != int64(len(optima)) || len(all.Solutions) != len(optima) || !all.Complete {
			t.Errorf("seed %d: %v optima, %d listed, complete %v; want %d", seed, all.Count, len(all.Solutions), all.Complete, len(optima))
		}
	}
	if infeasible < 5 || split < 10 {
		t.Errorf("only %d models are infeasible, and %d split", infeasible, split)
	}
}

// pinnedAndBlocks is a torus with two fixed vertices beside two dense graphs, each of which must be bisected.
func pinnedAndBlocks() *graphio.Problem {
	const torus, block = 400, 40
	g := must(graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyTorus2D, Vertices: torus, Seed: 1}))
	edges := slices.Collect(g.Edges())
	var halves []graphio.Constraint
	for first := torus; first < torus+2*block; first += block {
		for e := range randomGraph(seeded(first), block, 1, 1, integerWeights).Edges() {
			edges = append(edges, graphio.Edge{U: first + e.U, V: first + e.V, Weight: e.Weight})
		}
		half := graphio.Constraint{Bound: block / 2}
		for v := first; v < first+block; v++ {
			half.Terms = append(half.Terms, graphio.Term{I: v, J: v, Value: 1})
		}
		halves = append(halves, half)
	}
	p := must(must(graphio.NewGraph(torus+2*block, edges)).Problem().WithConstraints(halves...))
	return must(p.WithFixed(map[int]int64{3: 1, 250: 0}))
}

func TestWhatIsFreeOfRowsGoesToTheGraphEngines(t *testing.T) {
	p := pinnedAndBlocks()
	whole, _ := proved(t, p, Setup{Options: Options{Workers: 1, Statistics: true}})
	if whole.Status != Optimal || whole.Statistics["cycles.nodes"] == 0 || whole.Statistics["presolve.components"] < 3 {
		t.Fatalf("%v with %v", whole.Status, whole.Statistics)
	}
	dir := t.TempDir()
	o := Options{Workers: 1, NodeLimit: 1, Checkpoint: filepath.Join(dir, "checkpoint"), Certificate: filepath.Join(dir, "proof")}
	if r := solve(t, p, Setup{Options: o}); r.Status != NodeLimit {
		t.Fatal(r.Status)
	}
	o.NodeLimit, o.Resume = 0, o.Checkpoint
	resumed := solve(t, p, Setup{Options: o})
	wantOptimum(t, resumed, whole.Value)
	wantProof(t, p, o.Certificate, resumed)
}

func TestVersion3SamplesOpen(t *testing.T) {
	const checkpointSample, certificateSample = "../../../testdata/checkpoint-v3", "../../../testdata/certificate-v3.proof"
	p := must2(graphio.ReadFile("../../../testdata/model.lp", graphio.ReadOptions{}))
	if *writeSample {
		must(Solve(t.Context(), p, Setup{Options: Options{Workers: 1, NodeLimit: 1, Checkpoint: checkpointSample, Certificate: certificateSample}}))
		must(Solve(t.Context(), p, Setup{Options: Options{Workers: 1, Resume: checkpointSample, Certificate: certificateSample}}))
	}
	if formatVersion(checkpointSample, "maxcut checkpoint\n") != 3 || formatVersion(certificateSample, "maxcut proof\n") != 3 || readSnapshot(checkpointSample).Tree.Finished() {
		t.Error("the samples are not of version 3, or leave nothing to resume")
	}
	resumed := filepath.Join(t.TempDir(), "proof")
	r := must(Solve(t.Context(), p, Setup{Options: Options{Resume: checkpointSample, Certificate: resumed}}))
	for _, path := range []string{resumed, certificateSample} {
		verdict, err := check.Verify(t.Context(), p, bytes.NewReader(must(os.ReadFile(path))))
		if err != nil || !verdict.Optimal || r.Status != Optimal || verdict.Value != r.Value {
			t.Errorf("%s: %+v and %v, for %v at %v", path, verdict, err, r.Status, r.Value)
		}
	}
}
