package search

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/proof"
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
func bushy(seed int) (*graphio.Problem, Options) {
	g := randomGraph(seeded(seed), 36, 1, 0.6, integerWeights)
	return g.Problem(), Options{Workers: 1, probes: probes{relaxation: relax.Basic}}
}

// bestCut tries every cut that agrees with signs, which may be nil. It shares no code with enumerate.
func bestCut(g *graphio.Graph, signs []int8) float64 {
	n := g.NumVertices()
	side, near := make([]bool, n), make([][]graphio.Edge, n)
	for e := range g.Edges() {
		near[e.U], near[e.V] = append(near[e.U], e), append(near[e.V], e)
	}
	var free []int
	for v := range n {
		if signs == nil || signs[v] == 0 {
			free = append(free, v)
		} else {
			side[v] = signs[v] > 0
		}
	}
	if len(free) == n && n > 0 {
		free = free[1:]
	}
	weight := g.CutWeight(side)
	best, bestSide := weight, append([]bool{}, side...)
	for step := uint(1); step < 1<<len(free); step++ {
		v := free[bits.TrailingZeros(step)]
		side[v] = !side[v]
		for _, e := range near[v] {
			if side[e.U] != side[e.V] {
				weight += e.Weight
			} else {
				weight -= e.Weight
			}
		}
		if weight > best {
			best = weight
			copy(bestSide, side)
		}
	}
	return g.CutWeight(bestSide)
}

// solve runs a search and checks what holds for every result.
func solve(t *testing.T, p *graphio.Problem, o Options) Result {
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
	if value := p.Value(r.Assignment); value != r.Value {
		t.Fatalf("the value is given as %v and is %v", r.Value, value)
	}
	if sign*r.Bound < sign*r.Value || r.Gap != RelativeGap(r.Value, r.Bound) {
		t.Fatalf("value %v, bound %v, gap %v", r.Value, r.Bound, r.Gap)
	}
	if r.Status == Optimal && (r.Exact && r.Gap != 0 || r.Gap > inexactGap) {
		t.Fatalf("optimal with a gap of %v", r.Gap)
	}
	last := r.Trace[0]
	for _, now := range r.Trace[1:] {
		// A bound may follow the value across by its last digit.
		rose := sign*(now.Bound-last.Bound) > 1e-15*math.Abs(last.Bound)
		if rose || sign*now.Value < sign*last.Value || now.Nodes < last.Nodes || now.Elapsed < last.Elapsed {
			t.Fatalf("the series goes from %+v to %+v", last, now)
		}
		last = now
	}
	if last.Value != r.Value || last.Bound != r.Bound || last.Nodes != r.Nodes {
		t.Fatalf("the series ends at %+v, not at the result", last)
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
	v, err := proof.Verify(t.Context(), p, file)
	if err != nil {
		t.Fatalf("the certificate of a search that ended %s: %v", r.Status, err)
	}
	near := func(a, b float64) bool { return RelativeGap(a, b) <= 1e-14 }
	if !near(v.Value, r.Value) || !near(v.Bound, r.Bound) || v.Exact != r.Exact || r.Status == Optimal && !v.Optimal {
		t.Fatalf("the certificate proves %+v, and the result is %s in [%v, %v]", v, r.Status, r.Value, r.Bound)
	}
}
