package driver

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/auto"
	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/search/remote"
	"github.com/maxcut/maxcut/relax"
)

// beyond returns a value that is better than another by a step, which may be negative.
func beyond(p *graphio.Problem, value, step float64) *float64 {
	if p.Sense() == graphio.Minimize {
		step = -step
	}
	return new(value + step)
}

// thresholdCase returns a problem with its optimum: one with rows, or a graph of up to three components that branch.
func thresholdCase(seed int) (*graphio.Problem, float64, Setup) {
	o := Setup{Options: Options{Workers: 1 + seed%2, Engine: auto.Choice(seed / 3 % int(auto.Choices))}, noHeuristics: true}
	if seed%3 == 0 {
		p, optimum := branchingCase(seed / 3)
		return p, optimum, o
	}
	var edges []graphio.Edge
	const order = 17
	r, parts, optimum := seeded(seed), 1+seed/2%3, 0.0
	for k := range parts {
		g := randomGraph(r, order, 1, 0.7, []weighting{integerWeights, realWeights, unitWeights}[seed/4%3])
		optimum += bestCut(g, nil)
		for e := range g.Edges() {
			edges = append(edges, graphio.Edge{U: k*order + e.U, V: k*order + e.V, Weight: e.Weight})
		}
	}
	if seed%3 == 1 {
		o.engine = using(relax.Basic)
	}
	return must(graphio.NewGraph(parts*order, edges)).Problem(), optimum, o
}

func TestCutoffsAndTargetsAgreeWithEnumeration(t *testing.T) {
	for seed := range trials(24) {
		p, optimum, plain := thresholdCase(seed)
		if math.IsInf(optimum, 0) {
			continue
		}
		for _, step := range []float64{-5, -1e-3, 1e-3, 2, 1e300} {
			o := plain
			o.Cutoff = beyond(p, optimum, step)
			r, _ := proved(t, p, o)
			if step < 0 && (r.Status != Optimal || math.Abs(r.Value-optimum) > 1e-8) ||
				step > 0 && (r.Status != Cutoff || beats(p, r.Bound, *o.Cutoff) || beats(p, *beyond(p, optimum, -1e-8), r.Bound)) {
				t.Fatalf("seed %d, cutoff %v: %v in [%v, %v], and the optimum is %v", seed, *o.Cutoff, r.Status, r.Value, r.Bound, optimum)
			}
			o.Cutoff, o.StopAt = nil, o.Cutoff
			r = solve(t, p, o)
			if step < 0 && (r.Status != Target || beats(p, *o.StopAt, r.Value)) || step > 0 && r.Status != Optimal {
				t.Fatalf("seed %d, stop at %v: %v at %v, and the optimum is %v", seed, *o.StopAt, r.Status, r.Value, optimum)
			}
		}
	}
}

func TestCutoffSavesNodesAndDoesNotOutliveItsRun(t *testing.T) {
	p, o := bushy(1)
	o.noHeuristics = true
	full := solve(t, p, o)
	o = withFiles(t, o)
	o.Cutoff = new(full.Value + 8)
	first := solve(t, p, o)
	if first.Status != Cutoff || 2*first.Nodes > full.Nodes || first.Value == full.Value {
		t.Fatalf("%v at %v after %d of %d nodes", first.Status, first.Value, first.Nodes, full.Nodes)
	}
	o.Resume = o.Checkpoint
	if again := solve(t, p, o); again.Status != Cutoff || again.Nodes != first.Nodes {
		t.Errorf("the same cutoff gives %v after %d nodes, and took %d", again.Status, again.Nodes, first.Nodes)
	}
	o.Cutoff = new(full.Value)
	wantBracket(t, solve(t, p, o), Cutoff, full.Value)
	o.Cutoff = nil
	r := solve(t, p, o)
	wantOptimum(t, r, full.Value)
	wantProof(t, p, o.Certificate, r)
}

func TestCutoffReachesRemoteWorkers(t *testing.T) {
	p, o := bushy(1)
	full := solve(t, p, o)
	o.Cutoff = new(full.Value + 8)
	var worker *remote.Worker // which outlives the first search
	serve := func(ctx context.Context, c *remote.Coordinator) error {
		if worker == nil {
			worker = must(remote.NewWorker(c.Job()))
			worker.Engine = o.engine
		}
		for {
			id, task, err := c.Lease(ctx, time.Hour)
			if err == nil {
				err = c.Complete(id, must(worker.Run(ctx, task, nil, 0)))
			}
			if err != nil {
				return err
			}
		}
	}
	r := must(solveRemotely(t.Context(), p, o, true, serve))
	wantBracket(t, r, Cutoff, full.Value)
	if 2*r.Nodes > full.Nodes {
		t.Errorf("%d of %d nodes", r.Nodes, full.Nodes)
	}
	o.Cutoff = nil
	wantOptimum(t, must(solveRemotely(t.Context(), p, o, true, serve)), full.Value)
}

func TestCutoffsSurviveContraction(t *testing.T) {
	contracted := 0
	for seed := range uint64(trials(4)) {
		g := must(graphio.Generate(graphio.GenerateOptions{Family: graphio.FamilyTorus2D, Vertices: 900, Seed: seed}))
		var edges []graphio.Edge
		r := seeded(int(seed))
		for e := range g.Edges() {
			for _, first := range []int{0, 900} {
				edges = append(edges, graphio.Edge{U: first + e.U, V: first + e.V, Weight: math.Round(1e5 * r.NormFloat64())})
			}
		}
		p, o := must(graphio.NewGraph(1800, edges)).Problem(), Setup{Options: Options{Workers: 1, Statistics: true}, noHeuristics: true}
		optimum := solve(t, p, o).Value
		o.Cutoff = new(optimum - 1)
		below, _ := proved(t, p, o)
		wantOptimum(t, below, optimum)
		o.Cutoff = new(optimum)
		at, _ := proved(t, p, o)
		wantBracket(t, at, Cutoff, optimum)
		contracted += int(below.Statistics["tree.merges"])
	}
	if contracted == 0 && !testing.Short() {
		t.Error("nothing was contracted")
	}
}

func TestListsHoldOnlyWhatBeatsTheCutoff(t *testing.T) {
	for seed := range trials(40) {
		p := tiedProblem(seed)
		values := allValues(p)
		if len(values) < 12 {
			continue
		}
		o := Setup{Options: Options{Best: 20, Cutoff: &values[seed%12], Engine: auto.Choice(seed / 10), Checkpoint: withFiles(t, Setup{}).Checkpoint}, noHeuristics: true}
		wantList(t, p, must(Solve(t.Context(), p, o)), values[:slices.Index(values, *o.Cutoff)], true)
		o.Cutoff, o.Resume = nil, o.Checkpoint
		wantList(t, p, must(Solve(t.Context(), p, o)), values[:min(20, len(values))], true)
		if r := solve(t, p, Setup{Options: Options{Count: true, Cutoff: &values[0]}}); r.Status != Cutoff || r.Count.Sign() != 0 || !r.Complete {
			t.Errorf("seed %d: %v with the count %v", seed, r.Status, r.Count)
		}
	}
}

func TestSolutionsComeAndGoWhileTheSearchRuns(t *testing.T) {
	p, o := bushy(2)
	best := solve(t, p, o)
	offers, taken := make(chan Solution, 2), make(chan struct{})
	offers <- Solution{Assignment: make([]bool, 3)}
	offers <- Solution{Assignment: best.Assignment}
	var values []float64
	var proof bytes.Buffer
	warnings := 0
	o.noHeuristics, o.Offers, o.CertificateWriter, o.Warn = true, offers, &proof, func(error) { warnings++ }
	o.Found = func(s Solution) {
		values = append(values, p.Value(s.Assignment))
		if s.Value == best.Value {
			close(taken)
		}
		clear(s.Assignment)
	}
	watch(&o, func(*graphio.Graph, []int8, float64) { <-taken }) // so only the offer can have brought it
	wantOptimum(t, solve(t, p, o), best.Value)
	if fmt.Sprint(values) != fmt.Sprint([]float64{0, best.Value}) || warnings != 1 {
		t.Errorf("found %v, with %d warnings", values, warnings)
	}
	if v, err := check.Verify(t.Context(), p, &proof); err != nil || !v.Optimal {
		t.Errorf("%+v, %v", v, err)
	}
}

func TestFoundSolutionsAreInAModelsValues(t *testing.T) {
	for seed := range trials(20) {
		p := must(mixedModel(seeded(seed), seeded(seed).NormFloat64).Problem())
		var last Solution
		r := must(Solve(t.Context(), p, Setup{Options: Options{Found: func(s Solution) { last = s }}}))
		if !slices.Equal(last.Values, r.Values) || r.Values != nil && last.Value != r.Value {
			t.Errorf("seed %d: found %+v last, for %v", seed, last, r.Values)
		}
	}
}
