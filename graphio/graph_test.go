package graphio

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/internal/format"
)

func TestNewGraphSortsAndSumsEdges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n, divisor := 1+rng.IntN(1<<rng.IntN(11)), []float64{1, 100, 3}[rng.IntN(3)]
		edges, sums := make([]Edge, rng.IntN(60)), map[[2]int]float64{}
		for i := range edges {
			u, v, k := rng.IntN(n), rng.IntN(n), float64(rng.IntN(21)-10)
			edges[i] = (Edge{u, v, k / divisor})
			if u != v {
				sums[[2]int{min(u, v), max(u, v)}] += k
			}
		}
		given := slices.Clone(edges)
		g, err := NewGraph(n, given)
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Collect(g.Edges())
		if !slices.Equal(given, edges) || len(got) != len(sums) || !slices.IsSortedFunc(got, format.CompareByEnds) || divisor != 3 && !g.Problem().Exact() {
			t.Fatalf("%v became %v, exact %v", edges, got, g.Problem().Exact())
		}
		for _, e := range got {
			k, ok := sums[[2]int{e.U, e.V}]
			if miss := math.Abs(e.Weight - k/divisor); !ok || miss > 1e-14 || miss > 0 && divisor != 3 {
				t.Fatalf("%v: edge %v, want weight %v", edges, e, k/divisor)
			}
		}
	}
}

func TestCutWeightRoundsOnce(t *testing.T) {
	for want, weights := range map[float64][]float64{
		0.3:       {0.1, 0.2},
		2:         {1.0 / 3, 1.0 / 3, 4.0 / 3},
		1e-12:     {1e12, 1e-12, -1e12},
		1<<53 + 2: {1 << 53, 1, 1},
	} {
		var star []Edge
		for i, w := range weights {
			star = append(star, Edge{0, i + 1, w})
		}
		g, err := NewGraph(len(star)+1, star)
		if err != nil {
			t.Fatal(err)
		}
		side := make([]bool, g.NumVertices())
		side[0] = true
		if got := g.CutWeight(side); got != want {
			t.Errorf("%v add up to %v, want %v", weights, got, want)
		}
	}
}

func TestBadGraphsAreRefused(t *testing.T) {
	for want, c := range map[string]struct {
		vertices int
		edges    []Edge
	}{
		"negative":       {-1, nil},
		"limit":          {format.MaxVertices + 1, nil},
		"joins 0 and 2":  {2, []Edge{{0, 2, 1}}},
		"joins -1 and 0": {2, []Edge{{-1, 0, 1}}},
		"weight NaN":     {2, []Edge{{1, 1, math.NaN()}}},
		"weight -Inf":    {2, []Edge{{0, 1, math.Inf(-1)}}},
		"too large":      {3, []Edge{{0, 1, 1e308}, {1, 2, -1e308}}},
	} {
		if _, err := NewGraph(c.vertices, c.edges); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: error %v, want %q", c, err, want)
		}
	}
	if _, err := NewNamedGraph([]string{"a", "b", "a"}, nil); err == nil || !strings.Contains(err.Error(), `"a" is used twice`) {
		t.Errorf("repeated name: error %v", err)
	}
}
