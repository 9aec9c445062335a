package driver

import (
	"context"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/elimination"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem"
	"github.com/maxcut/maxcut/internal/proof/check"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/relax"
)

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}

// trials is the number of cases of a property test.
func trials(n int) int {
	if testing.Short() {
		return max(n/10, 1)
	}
	return n
}

// weighting is a way to draw weights.
type weighting struct {
	name  string
	exact bool // whether the result must be
	draw  func(*rand.Rand) float64
}

func small(r *rand.Rand) float64 { return float64(r.IntN(21) - 10) }

var (
	unitWeights    = weighting{"unit", true, func(*rand.Rand) float64 { return 1 }}
	integerWeights = weighting{"integer", true, small}
	realWeights    = weighting{"real", false, (*rand.Rand).NormFloat64}
	weightings     = []weighting{
		unitWeights, integerWeights, realWeights,
		{"negative", true, func(r *rand.Rand) float64 { return -1 - float64(r.IntN(5)) }},
		{"mostly zero", true, func(r *rand.Rand) float64 { return float64(r.IntN(5)/2*r.IntN(3) - r.IntN(4)/3) }},
		{"hundredths", true, func(r *rand.Rand) float64 { return float64(r.IntN(601)-200) / 100 }},
		{"tiny", true, func(r *rand.Rand) float64 { return small(r) * 1e-12 }},
		{"huge", true, func(r *rand.Rand) float64 { return small(r) * 1e12 }},
		{"near ties", true, func(r *rand.Rand) float64 { return 1e12 + small(r) }},
		{"tiny and huge", false, func(r *rand.Rand) float64 { return []float64{1e-12, 1, 1e12}[r.IntN(3)] * r.Float64() }},
	}
)

// randomGraph has edges only between vertices that are equal modulo components.
func randomGraph(r *rand.Rand, n, components int, density float64, w weighting) *graphio.Graph {
	var edges []graphio.Edge
	for u := range n {
		for v := u + components; v < n; v += components {
			if r.Float64() < density {
				edges = append(edges, graphio.Edge{U: u, V: v, Weight: w.draw(r)})
			}
		}
	}
	return must(graphio.NewGraph(n, edges))
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

// bushy returns a problem and options that give a tree of some dozens of cheap nodes.
func bushy(seed int) (*graphio.Problem, Setup) {
	g := randomGraph(seeded(seed), 36, 1, 0.6, integerWeights)
	return g.Problem(), Setup{Options: Options{Workers: 1}, engine: using(relax.Basic)}
}

// bestCut is the weight of the best cut that agrees with signs, which may be nil.
func bestCut(g *graphio.Graph, signs []int8) float64 {
	_, weight := bruteforce.Max(g, signs)
	return weight
}

// probe is an engine that can do without enumeration or inequalities, and shows its bounds.
type probe struct {
	sdp.Engine // the basic relaxation makes small graphs branch
	enumerate  bool
	bounded    func(component *graphio.Graph, signs []int8, bound float64) // may be nil
}

func (p *probe) NewWorker(seed uint64) engine.Worker { return probeWorker{p, p.Engine.NewWorker(seed)} }

type probeWorker struct {
	*probe
	sdp engine.Worker
}

func (w probeWorker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	if w.enumerate && elimination.Small(c, n) {
		return elimination.Engine{}.NewWorker(0).Process(ctx, c, n, host)
	}
	watched := watchedHost{host, func(bound float64) {
		if w.bounded != nil {
			w.bounded(c.Graph, model.Signs(c.Order(), n.Path), bound)
		}
	}}
	out, err := w.sdp.Process(ctx, c, n, watched)
	watched.show(out.Bound)
	return out, err
}

type watchedHost struct {
	engine.Host
	show func(bound float64)
}

func (h watchedHost) Improve(bound float64, why engine.Evidence) {
	h.show(bound)
	h.Host.Improve(bound, why)
}

func using(relaxation relax.Relaxation) *probe {
	return &probe{Engine: sdp.Engine{Relaxation: relaxation}, enumerate: true}
}

// watch has a copy of the options' probe show its bounds.
func watch(o *Setup, bounded func(component *graphio.Graph, signs []int8, bound float64)) {
	p := *o.engine.(*probe)
	p.bounded, o.engine = bounded, &p
}

// solve runs a search and checks what holds for every result.
func solve(t *testing.T, p *graphio.Problem, o Setup) Result {
	t.Helper()
	r, err := Solve(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	checkResult(t, p, r)
	return r
}

func checkResult(t *testing.T, p *graphio.Problem, r Result) {
	t.Helper()
	sign := 1.0
	if p.Sense() == graphio.Minimize {
		sign = -1
	}
	value := math.Inf(-int(sign))
	if r.Assignment != nil || p.NumConstraints() == 0 {
		value = p.Value(r.Assignment)
	}
	if value != r.Value {
		t.Fatalf("the value is given as %v and is %v", r.Value, value)
	}
	if sign*r.Bound < sign*r.Value || r.Gap != model.RelativeGap(r.Value, r.Bound) {
		t.Fatalf("value %v, bound %v, gap %v", r.Value, r.Bound, r.Gap)
	}
	if r.Status == Optimal && (r.Exact && r.Gap != 0 || r.Gap > defaultTolerance && math.Abs(r.Bound-r.Value) > defaultTolerance*meanMagnitude(p)+roundingOf(p)) {
		t.Fatalf("optimal with a gap of %v", r.Gap)
	}
	last := r.Trace[0]
	for _, now := range r.Trace[1:] {
		// A bound may follow the value across by its last digit.
		rose := sign*(now.Bound-last.Bound) > 1e-15*math.Abs(last.Bound)
		if rose || sign*now.Value < sign*last.Value || now.Nodes < last.Nodes || now.Elapsed < last.Elapsed {
			t.Fatalf("the trace goes from %+v to %+v", last, now)
		}
		last = now
	}
	if last.Value != r.Value || last.Bound != r.Bound || last.Nodes != r.Nodes {
		t.Fatalf("the trace ends at %+v, not at the result", last)
	}
}

func wantOptimum(t *testing.T, r Result, want float64) {
	t.Helper()
	if r.Status != Optimal || r.Value != want {
		t.Fatalf("got %s at %v, want optimal at %v", r.Status, r.Value, want)
	}
}

// wantBracket checks a result of a maximisation that was stopped.
func wantBracket(t *testing.T, r Result, status Status, optimum float64) {
	t.Helper()
	if r.Status != status || r.Value > optimum || r.Bound < optimum {
		t.Fatalf("got %s in [%v, %v], want %s around %v", r.Status, r.Value, r.Bound, status, optimum)
	}
}

// wantProof checks that a certificate proves exactly what the result says.
func wantProof(t *testing.T, p *graphio.Problem, path string, r Result) {
	t.Helper()
	file := must(os.Open(path))
	defer file.Close()
	v, err := check.Verify(t.Context(), p, file)
	if err != nil {
		t.Fatalf("the certificate of a search that ended %s: %v", r.Status, err)
	}
	near := func(a, b float64) bool {
		return a == b || model.RelativeGap(a, b) <= 1e-14 || !r.Exact && math.Abs(a-b) <= roundingOf(p)
	}
	if !near(v.Value, r.Value) || !near(v.Bound, r.Bound) || v.Exact != r.Exact || r.Status == Optimal && !v.Optimal ||
		v.Infeasible != (r.Status == Infeasible) {
		t.Fatalf("the certificate proves %+v, and the result is %s in [%v, %v]", v, r.Status, r.Value, r.Bound)
	}
}

const defaultTolerance = problem.DefaultTolerance

func meanMagnitude(p *graphio.Problem) (mean float64) {
	for e := range p.Graph().Edges() {
		mean += math.Abs(e.Weight) / float64(p.Graph().NumEdges())
	}
	return mean
}

// roundingOf is more than rounding to 47 bits in all can add to a gap.
func roundingOf(p *graphio.Problem) float64 {
	edges := float64(p.Graph().NumEdges())
	return 0x1p-46 * edges * edges * meanMagnitude(p)
}
