package driver

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/relax"
)

// bare takes away everything but the bounds.
func bare(relaxation relax.Relaxation) Setup {
	return Setup{Options: Options{Workers: 1, NoPresolve: true}, noHeuristics: true, engine: &probe{Engine: sdp.Engine{Relaxation: relaxation}}}
}

func TestAgreesWithEnumeration(t *testing.T) {
	for _, mode := range []struct {
		name             string
		options          Setup
		graphs, vertices int
	}{
		{"default", Setup{Options: Options{Workers: 1}}, 2000, 16},
		{"three workers", Setup{Options: Options{Workers: 3, NoPresolve: true}}, 300, 16},
		{"presolve and bounds", Setup{Options: Options{Workers: 1}, noHeuristics: true, engine: new(probe)}, 500, 12},
		{"bounds alone", bare(relax.Tight), 1000, 11},
		{"basic bounds alone", bare(relax.Basic), 200, 10},
	} {
		t.Run(mode.name, func(t *testing.T) {
			for seed := range trials(mode.graphs) {
				r, w := seeded(seed), weightings[seed%len(weightings)]
				g := randomGraph(r, r.IntN(mode.vertices+1), 1+r.IntN(7)/5*r.IntN(3), min(1.3*r.Float64(), 1), w)
				o := mode.options
				o.Seed = uint64(seed)
				got, want := solve(t, g.Problem(), o), bestCut(g, nil)
				slack := 1e-14 * want // bestCut adds in floating point
				if !got.Exact {
					slack = defaultTolerance * want
				}
				// A few huge weights that conflict may leave the tiny ones no digits.
				swallowed := got.Status == GapLimit && w.name == "tiny and huge"
				if got.Status != Optimal && !swallowed || math.Abs(got.Value-want) > slack || got.Bound < want*(1-1e-14) || w.exact && !got.Exact {
					t.Fatalf("seed %d, %s weights: got %s in [%v, %v], exact %v; want %v",
						seed, w.name, got.Status, got.Value, got.Bound, got.Exact, want)
				}
			}
		})
	}
}

func TestModelsAgreeWithEnumeration(t *testing.T) {
	certificate := filepath.Join(t.TempDir(), "proof")
	for seed := range trials(160) {
		r, w := seeded(seed), []weighting{integerWeights, realWeights}[seed%2]
		n, sense := 1+r.IntN(9), []graphio.Sense{graphio.Minimize, graphio.Maximize}[seed/2%2]
		var terms []graphio.Term
		for range r.IntN(n*n + 1) {
			terms = append(terms, graphio.Term{I: r.IntN(n), J: r.IntN(n), Value: w.draw(r)})
		}
		linear := make([]float64, n)
		for i := range linear {
			linear[i] = w.draw(r)
		}
		p := must(graphio.QUBO{Variables: n, Linear: linear, Terms: terms, Offset: w.draw(r), Sense: sense}.Problem())
		if seed/4%2 == 1 {
			p = must(graphio.Ising{Spins: n, Fields: linear, Couplings: terms, Offset: w.draw(r), Sense: sense}.Problem())
		}
		values, x := make([]float64, 1<<n), make([]bool, n)
		for code := range values {
			for i := range x {
				x[i] = code>>i&1 == 1
			}
			values[code] = p.Value(x)
		}
		want := slices.Max(values)
		if sense == graphio.Minimize {
			want = slices.Min(values)
		}
		o := []Setup{{Options: Options{Workers: 1}}, bare(relax.Tight)}[seed/8%2]
		o.Certificate = certificate
		got := solve(t, p, o)
		if got.Status != Optimal || (got.Value-want)*(got.Bound-want) > 0 {
			t.Fatalf("seed %d: got %s at %v with bound %v, want %v", seed, got.Status, got.Value, got.Bound, want)
		}
		wantProof(t, p, certificate, got)
	}
}

func TestRealWeightsAreNotExact(t *testing.T) {
	g := randomGraph(seeded(1), 30, 1, 0.8, realWeights)
	if r := solve(t, g.Problem(), Setup{}); r.Status != Optimal || r.Exact {
		t.Errorf("got %s, exact %v", r.Status, r.Exact)
	}
}

// A few huge edges, like the penalty terms of a QUBO, must not hide the rest from the bounds.
func TestPenaltyWeights(t *testing.T) {
	for seed := range trials(3) {
		edges := slices.Collect(randomGraph(seeded(seed), 40, 1, 1, integerWeights).Edges())
		for i, e := range edges {
			if e.V < 5 {
				edges[i].Weight = 1e12
			}
		}
		r := solve(t, must(graphio.NewGraph(40, edges)).Problem(), Setup{Options: Options{Workers: 1, NodeLimit: 100}})
		if r.Status != Optimal || !r.Exact {
			t.Errorf("seed %d: %s in [%v, %v]", seed, r.Status, r.Value, r.Bound)
		}
	}
}

// Every bound of every node is held against the best cut under that node.
func TestNoBoundIsBelowItsNode(t *testing.T) {
	audited := 0
	for seed := range trials(200) {
		r := seeded(seed)
		g := randomGraph(r, 8+r.IntN(7), 1, 0.4+0.6*r.Float64(), weightings[seed%len(weightings)])
		o := bare([]relax.Relaxation{relax.Tight, relax.Tight, relax.Basic}[seed%3])
		o.NoPresolve = seed/len(weightings)%2 == 0
		watch(&o, func(component *graphio.Graph, signs []int8, bound float64) {
			audited++
			if best := bestCut(component, signs); bound < best {
				t.Errorf("seed %d: the bound %v at %v is below a cut of %v", seed, bound, signs, best)
			}
		})
		solve(t, g.Problem(), o)
	}
	if audited < trials(200) {
		t.Errorf("only %d bounds were audited", audited)
	}
}

// With the best cut held just under the optimum, the oracle tries its hardest
// to prune the nodes that hold the optimum, and must fail at each.
func TestBoundsKeepTheOptimum(t *testing.T) {
	for seed := range trials(6) {
		g := randomGraph(seeded(seed), 35+5*seed, 1, 0.5, []weighting{unitWeights, integerWeights}[seed%2])
		known := solve(t, g.Problem(), Setup{Options: Options{Workers: 1}})
		o, under := bare(relax.Tight), math.Inf(-1)
		for v := range known.Assignment {
			side := slices.Clone(known.Assignment)
			side[v] = !side[v]
			if w := g.CutWeight(side); w < known.Value && w > under {
				o.Initial, under = side, w
			}
		}
		followed := 0
		watch(&o, func(_ *graphio.Graph, signs []int8, bound float64) {
			var agrees, differs bool
			for v, sign := range signs {
				agrees = agrees || sign != 0 && (sign > 0) == known.Assignment[v]
				differs = differs || sign != 0 && (sign > 0) != known.Assignment[v]
			}
			if agrees && differs {
				return
			}
			followed++
			if bound < known.Value {
				t.Errorf("seed %d: the bound %v at %v is below the optimum %v", seed, bound, signs, known.Value)
			}
		})
		wantOptimum(t, solve(t, g.Problem(), o), known.Value)
		if followed < 2 {
			t.Errorf("seed %d: only %d nodes held the optimum", seed, followed)
		}
	}
}

func TestScaleChangesNothing(t *testing.T) {
	for _, relaxation := range []relax.Relaxation{relax.Tight, relax.Basic} {
		p, o := bushy(1)
		o.engine = using(relaxation)
		want := solve(t, p, o)
		for _, factor := range []float64{1e-9, 1.0 / 3, 1e11} {
			edges := slices.Collect(p.Graph().Edges())
			for i := range edges {
				edges[i].Weight *= factor
			}
			got := solve(t, must(graphio.NewGraph(p.NumVariables(), edges)).Problem(), o)
			if got.Status != Optimal || got.Exact != (factor > 1) || got.Nodes != want.Nodes ||
				!slices.Equal(got.Assignment, want.Assignment) || model.RelativeGap(got.Value, factor*want.Value) > 1e-14 {
				t.Errorf("times %v: %s at %v after %d nodes; unscaled, %v after %d", factor, got.Status, got.Value, got.Nodes, want.Value, want.Nodes)
			}
		}
	}
}

func TestOneWorkerIsDeterministic(t *testing.T) {
	p, o := bushy(2)
	first := solve(t, p, o)
	// Neither a watcher nor the files may change the course.
	dir := t.TempDir()
	o.Progress, o.Checkpoint, o.Certificate = func(Progress) {}, filepath.Join(dir, "c"), filepath.Join(dir, "p")
	if again := solve(t, p, o); again.Nodes != first.Nodes || !slices.Equal(again.Assignment, first.Assignment) || first.Nodes < 10 {
		t.Errorf("%d nodes and then %d, or another cut", first.Nodes, again.Nodes)
	}
}

func TestNewtonAgrees(t *testing.T) {
	certificate := filepath.Join(t.TempDir(), "proof")
	for seed := range trials(6) {
		p := randomGraph(seeded(seed), 15+4*seed, 1, 0.5, weightings[seed%2]).Problem()
		got := solve(t, p, Setup{Options: Options{Workers: 1, Method: relax.Newton, NoPresolve: true, Certificate: certificate}})
		wantOptimum(t, got, solve(t, p, Setup{Options: Options{Workers: 1}}).Value)
		wantProof(t, p, certificate, got)
	}
}

func TestCertificatesVerify(t *testing.T) {
	certificate := filepath.Join(t.TempDir(), "proof")
	for seed := range trials(120) {
		r := seeded(seed)
		p := randomGraph(r, r.IntN(32), 1+r.IntN(2), r.Float64(), weightings[seed%len(weightings)]).Problem()
		o := Setup{Options: Options{Workers: 1 + r.IntN(3), NoPresolve: r.IntN(2) == 0, NodeLimit: r.Int64N(6), Certificate: certificate}}
		o.engine = using([]relax.Relaxation{relax.Tight, relax.Basic}[r.IntN(2)])
		t.Run(fmt.Sprint(seed), func(t *testing.T) { wantProof(t, p, certificate, solve(t, p, o)) })
	}
	if left := must(filepath.Glob(filepath.Join(filepath.Dir(certificate), "*"))); len(left) != 1 {
		t.Errorf("files are left behind: %v", left)
	}
}

// blocks joins copies of one graph in a row, each sharing a vertex with the next.
func blocks(g *graphio.Graph, copies int) *graphio.Graph {
	var edges []graphio.Edge
	step := g.NumVertices() - 1
	for i := range copies {
		for e := range g.Edges() {
			edges = append(edges, graphio.Edge{U: e.U + i*step, V: e.V + i*step, Weight: e.Weight})
		}
	}
	return must(graphio.NewGraph(copies*step+1, edges))
}

func TestManyComponents(t *testing.T) {
	certificate := filepath.Join(t.TempDir(), "proof")
	for _, c := range []struct{ vertices, copies int }{{8, trials(2000)}, {17, trials(100)}} {
		block := randomGraph(seeded(3), c.vertices, 1, 1, integerWeights)
		p := blocks(block, c.copies).Problem()
		r := solve(t, p, Setup{Options: Options{Workers: 2, Certificate: certificate}})
		wantOptimum(t, r, float64(c.copies)*bestCut(block, nil))
		wantProof(t, p, certificate, r)
	}
}

func BenchmarkSolve(b *testing.B) {
	generate := func(family graphio.Family, n int) *graphio.Graph {
		return must(graphio.Generate(graphio.GenerateOptions{Family: family, Vertices: n, Seed: 1}))
	}
	for _, c := range []struct {
		name  string
		graph *graphio.Graph
	}{
		{"random20", generate(graphio.FamilyRandom, 20)},
		{"random60", generate(graphio.FamilyRandom, 60)},
		{"random100", generate(graphio.FamilyRandom, 100)},
		{"tree100000", generate(graphio.FamilyTree, 100_000)},
		{"blocks100000", blocks(generate(graphio.FamilyComplete, 17), 6250)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				b.ReportMetric(float64(must(Solve(b.Context(), c.graph.Problem(), Setup{Options: Options{Workers: 1}})).Nodes), "nodes")
			}
		})
	}
}

func TestTheLastPointIsNotRepeated(t *testing.T) {
	r := solve(t, randomGraph(seeded(1), 40, 1, 1, integerWeights).Problem(), Setup{Options: Options{Workers: 1}})
	if before := r.Trace[len(r.Trace)-2]; before.Open == 0 {
		t.Errorf("the trace goes on after %+v", before)
	}
}
