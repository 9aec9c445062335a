package heuristics

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
	"github.com/maxcut/maxcut/internal/support/poll/polltest"
)

type options = graphio.GenerateOptions

func generate(t testing.TB, o options) *graphio.Graph {
	t.Helper()
	g, err := graphio.Generate(o)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func reweigh(t testing.TB, g *graphio.Graph, weight func(graphio.Edge) float64) *graphio.Graph {
	t.Helper()
	edges := slices.Collect(g.Edges())
	for i, e := range edges {
		edges[i].Weight = weight(e)
	}
	g, err := graphio.NewGraph(g.NumVertices(), edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func randomSide(rng *rand.Rand, n int) []bool {
	side := make([]bool, n)
	for v := range side {
		side[v] = rng.IntN(2) == 0
	}
	return side
}

func randomVectors(n, columns int) *mat.Dense {
	if n == 0 {
		return nil
	}
	rng := rand.New(rand.NewPCG(1, 2))
	vectors := mat.NewDense(n, columns, nil)
	vectors.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, vectors)
	return vectors
}

// methods runs each heuristic with a small budget, from a start where it takes one.
var methods = map[string]func(ctx context.Context, s *Searcher, start []bool) ([]bool, float64){
	"Improve": func(_ context.Context, s *Searcher, start []bool) ([]bool, float64) {
		side := slices.Clone(start)
		return side, s.Improve(side)
	},
	"Round": func(_ context.Context, s *Searcher, start []bool) ([]bool, float64) {
		return s.Round(randomVectors(len(start), 5), 11)
	},
	"Tabu": func(ctx context.Context, s *Searcher, start []bool) ([]bool, float64) {
		return s.Tabu(ctx, start, 30*len(start))
	},
	"Anneal": func(ctx context.Context, s *Searcher, start []bool) ([]bool, float64) {
		return s.Anneal(ctx, start, 700)
	},
}

func assortedGraphs(t *testing.T) []*graphio.Graph {
	empty, err := graphio.NewGraph(0, nil)
	if err != nil {
		t.Fatal(err)
	}
	graphs := []*graphio.Graph{empty}
	for _, o := range []options{
		{Family: "complete", Vertices: 1}, {Family: "complete", Vertices: 2}, {Family: "complete", Vertices: 9},
		{Family: "weighted", Vertices: 20, Density: 1e-9}, {Family: "weighted", Vertices: 61, Density: 0.02},
		{Family: "pm1", Vertices: 47}, {Family: "chain", Vertices: 40}, {Family: "tree", Vertices: 300},
		{Family: "torus2d", Vertices: 400},
	} {
		graphs = append(graphs, generate(t, o))
	}
	return append(graphs, generate(t, options{Family: "weighted", Vertices: 1500, Density: 5e-5})) // mostly isolated vertices
}

func TestResultsAreLocalOptimaWithTheirTrueWeight(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	weightings := map[string]func(graphio.Edge) float64{
		"integer":  func(e graphio.Edge) float64 { return e.Weight },
		"halves":   func(e graphio.Edge) float64 { return e.Weight / 2 },
		"thirds":   func(e graphio.Edge) float64 { return e.Weight / 3 },
		"negative": func(e graphio.Edge) float64 { return -math.Abs(e.Weight) },
		"zero":     func(graphio.Edge) float64 { return 0 },
		"real":     func(graphio.Edge) float64 { return rng.NormFloat64() },
		"wide":     func(graphio.Edge) float64 { return rng.NormFloat64() * math.Pow10(rng.IntN(25)-12) },
		"huge":     func(e graphio.Edge) float64 { return e.Weight * 1e290 },
	}
	for i, shape := range assortedGraphs(t) {
		for weighting, weight := range weightings {
			rng = rand.New(rand.NewPCG(3, uint64(i)))
			g := reweigh(t, shape, weight)
			start := randomSide(rng, g.NumVertices())
			for name, method := range methods {
				label := fmt.Sprintf("%s on graph %d with %s weights", name, i, weighting)
				given := slices.Clone(start)
				side, got := method(t.Context(), New(g, 1), given)
				if want := g.CutWeight(side); got != want {
					t.Errorf("%s: weight %v, want %v", label, got, want)
				}
				if !slices.Equal(given, start) {
					t.Errorf("%s: changed its start", label)
				}
				gain, total := bestGain(g, side)
				if gain > 1e-13*total {
					t.Errorf("%s: a move still gains %v", label, gain)
				}
				if name != "Round" && got < g.CutWeight(start)-1e-12*total {
					t.Errorf("%s: %v is worse than the start", label, got)
				}
			}
		}
	}
}

// bestGain returns the most that one move gains, and Σ|w|.
func bestGain(g *graphio.Graph, side []bool) (gain, total float64) {
	gains := make([]float64, len(side)+1)
	for e := range g.Edges() {
		w := e.Weight * sign(side[e.U] == side[e.V])
		gains[e.U] += w
		gains[e.V] += w
		total += math.Abs(w)
	}
	return slices.Max(gains), total
}

func TestCourseDependsOnTheSeedAndNotOnTheScale(t *testing.T) {
	g := generate(t, options{Family: "weighted", Vertices: 300, Density: 0.01})
	start := make([]bool, g.NumVertices())
	for name, method := range methods {
		want, _ := method(t.Context(), New(g, 7), start)
		for _, scale := range []float64{1, 1e-12, 1e-9, 1.0 / 3, 1e11, 1e12} {
			scaled := reweigh(t, g, func(e graphio.Edge) float64 { return e.Weight * scale })
			if got, _ := method(t.Context(), New(scaled, 7), start); !slices.Equal(got, want) {
				t.Errorf("%s: another cut at scale %v", name, scale)
			}
		}
		if got, _ := method(t.Context(), New(g, 8), start); name != "Improve" && slices.Equal(got, want) {
			t.Errorf("%s: the same cut from another seed", name)
		}
	}
}

func TestSmallOptimaAreFound(t *testing.T) {
	for seed := range uint64(60) {
		family := []graphio.Family{"weighted", "pm1", "chain"}[seed%3]
		g := generate(t, options{Family: family, Vertices: 2 + int(seed)%13, Seed: seed})
		_, want := bruteforce.Max(g, nil)
		s := New(g, seed)
		_, tabu := s.Tabu(t.Context(), nil, 0)
		_, annealed := s.Anneal(t.Context(), nil, 0)
		if tabu != want || annealed != want {
			t.Errorf("seed %d: Tabu %v and Anneal %v, want %v", seed, tabu, annealed, want)
		}
	}
}

// plant signs the weights so that a random cut satisfies every edge.
func plant(t *testing.T, o options) (g *graphio.Graph, optimum []bool) {
	optimum = randomSide(rand.New(rand.NewPCG(o.Seed, 5)), o.Vertices)
	return reweigh(t, generate(t, o), func(e graphio.Edge) float64 {
		return math.Abs(e.Weight) * sign(optimum[e.U] != optimum[e.V])
	}), optimum
}

// Walls between domains settle on weak edges, where no single move shifts them.
func TestClusterMovesRemoveDomainWalls(t *testing.T) {
	for _, o := range []options{
		{Family: "chain", Vertices: 200, Sigma: 3}, {Family: "torus2d", Vertices: 1600}, {Family: "tree", Vertices: 1000},
	} {
		g, optimum := plant(t, o)
		_, tabu := New(g, 1).Tabu(t.Context(), nil, 20*o.Vertices)
		_, annealed := New(g, 1).Anneal(t.Context(), nil, 0)
		if want := g.CutWeight(optimum); tabu != want || annealed != want {
			t.Errorf("%s: Tabu %v and Anneal %v, want %v", o.Family, tabu, annealed, want)
		}
	}
}

func TestAnnealingBeatsLocalSearch(t *testing.T) {
	g := generate(t, options{Family: "torus2d", Vertices: 2500, Weights: "pm1"})
	s := New(g, 1)
	local := s.Improve(make([]bool, g.NumVertices()))
	// This is too few sweeps for any crossing. The optimum is near 0.70 a vertex
	// above half the total weight, and local search reaches about 0.54.
	if _, annealed := s.Anneal(t.Context(), nil, 200); annealed < local+0.12*2500 {
		t.Errorf("annealing reaches %v and local search %v", annealed, local)
	}
}

func TestRoundReadsTheVectors(t *testing.T) {
	g, optimum := plant(t, options{Family: "torus2d", Vertices: 400})
	// The vectors are a view, between columns of noise.
	wide := randomVectors(400, 9)
	vectors := wide.Slice(0, 400, 2, 7).(*mat.Dense)
	vectors.Apply(func(v, j int, _ float64) float64 { return sign(optimum[v]) * float64(j+1) }, vectors)
	for _, tries := range []int{0, 1, planes + 1} {
		if _, got := New(g, 1).Round(vectors, tries); got != g.CutWeight(optimum) {
			t.Errorf("%d tries: %v, want %v", tries, got, g.CutWeight(optimum))
		}
	}
}

func TestRoundAllocatesOnlyItsResult(t *testing.T) {
	s, vectors := New(generate(t, options{Family: "random", Vertices: 100}), 1), randomVectors(100, 48)
	if got := testing.AllocsPerRun(5, func() { s.Round(vectors, 20) }); got > 1 {
		t.Errorf("%v allocations", got)
	}
}

func TestAnEndedContextStopsTheSearchAndLosesNothing(t *testing.T) {
	for _, o := range []options{{Family: "pm1", Vertices: 60}, {Family: "torus2d", Vertices: 1089}} {
		g := generate(t, o)
		s := New(g, 1)
		start, floor := s.Tabu(t.Context(), nil, 20*o.Vertices)
		for looks := 0; looks < 3000; looks += 1 + looks/3 {
			for name, search := range map[string]func(context.Context, []bool, int) ([]bool, float64){"Tabu": s.Tabu, "Anneal": s.Anneal} {
				for _, budget := range []int{1000, math.MaxInt} {
					side, weight := search(polltest.After(looks), start, budget)
					if weight < floor || weight != g.CutWeight(side) {
						t.Errorf("%s ended after %d looks: weight %v for a cut of %v, from %v", name, looks, weight, g.CutWeight(side), floor)
					}
				}
			}
		}
	}
}

func TestWrongSizesPanic(t *testing.T) {
	s := New(generate(t, options{Family: "random", Vertices: 5}), 1)
	for name, method := range methods {
		for _, n := range []int{0, 4, 6} {
			func() {
				defer func() {
					if got, want := recover(), fmt.Sprintf("heuristics: %d vertices given for a graph of 5", n); got != want {
						t.Errorf("%s: panic %v, want %q", name, got, want)
					}
				}()
				method(t.Context(), s, make([]bool, n))
			}()
		}
	}
}

func TestQueueChoosesTheBestAllowedMove(t *testing.T) {
	const tenures = 20
	s := New(generate(t, options{Family: "weighted", Vertices: 101, Density: 0.04}), 1)
	w := s.walk
	s.begin(nil)
	w.freeAt = make([]int, len(w.spin))
	w.queue.reset(w, s.rng, tenures+2)
	for move := range 3000 {
		v, want := w.queue.choose(w, s.rng, move), w.choose(move, 0, math.Inf(1))
		if w.freeAt[v] > move || w.spin[v]*w.field[v] != w.spin[want]*w.field[want] {
			t.Fatalf("move %d: chose vertex %d, and a scan %d", move, v, want)
		}
		w.flip(v)
		w.freeAt[v] = move + 2 + s.rng.IntN(tenures)
		w.queue.moved(w, s.rng, v, move)
	}
}

func TestContractionWeighsTheMovesOfClusters(t *testing.T) {
	var c contraction // reused, as it is in a search
	for i, g := range assortedGraphs(t) {
		s := New(g, 1)
		w := s.walk
		w.scatter(s.rng)
		rival := slices.Clone(w.spin)
		w.scatter(s.rng)
		c.group(t.Context(), w, rival, s.rng)
		c.contract(t.Context(), w)
		c.walk.scatter(s.rng)
		want, agreement := w.weight+c.walk.weight, map[int32]float64{}
		for v, k := range c.cluster {
			if agreement[k] == -rival[v]*w.spin[v] {
				t.Errorf("graph %d: the two cuts agree on only a part of cluster %d", i, k)
			}
			agreement[k] = rival[v] * w.spin[v]
			w.spin[v] *= c.walk.spin[k]
		}
		w.recount()
		if w.weight != want {
			t.Errorf("graph %d: the moves lead to %v, want %v", i, w.weight, want)
		}
	}
}

func BenchmarkRound(b *testing.B) {
	for _, density := range []float64{0.1, 0.5} {
		b.Run(fmt.Sprint("density=", density), func(b *testing.B) {
			s, vectors := New(generate(b, options{Family: "random", Vertices: 100, Density: density}), 1), randomVectors(100, 48)
			for b.Loop() {
				s.Round(vectors, 6)
			}
		})
	}
}

func BenchmarkTabu(b *testing.B) {
	for _, o := range []options{{Family: "random", Vertices: 100}, {Family: "chain", Vertices: 300}, {Family: "torus2d", Vertices: 400}} {
		b.Run(string(o.Family), func(b *testing.B) {
			s := New(generate(b, o), 1)
			for b.Loop() {
				s.Tabu(b.Context(), nil, 100*o.Vertices)
			}
		})
	}
}

func BenchmarkAnneal(b *testing.B) {
	s := New(generate(b, options{Family: "torus2d", Vertices: 2025, Weights: "pm1"}), 1)
	for b.Loop() {
		s.Anneal(b.Context(), nil, 4096)
	}
}
