package graphio

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/maxcut/maxcut/internal/format"
)

func generatedEdges(t *testing.T, o GenerateOptions) []Edge {
	t.Helper()
	g, err := Generate(o)
	if err != nil || g.NumVertices() != o.Vertices {
		t.Fatalf("%+v: graph %v, error %v", o, g, err)
	}
	return slices.Collect(g.Edges())
}

func TestGeneratedFamilies(t *testing.T) {
	const gaussian = 6 * gaussianDeviation
	for _, c := range []struct {
		options        GenerateOptions
		fewest, most   int // edges
		least, highest float64
	}{
		{GenerateOptions{Family: FamilyRandom}, 1008, 1008, 1, 1},
		{GenerateOptions{Family: FamilyRandom, Density: 0.0625}, 126, 126, 1, 1},
		{GenerateOptions{Family: FamilyPlusMinus, Density: 1}, 2016, 2016, -1, 1},
		{GenerateOptions{Family: FamilyWeighted}, 1008, 1008, -10, 10},
		{GenerateOptions{Family: FamilyRandom, MaxWeight: 3}, 1008, 1008, 1, 3},
		{GenerateOptions{Family: FamilyComplete}, 2016, 2016, 1, 10},
		{GenerateOptions{Family: FamilyTorus2D}, 128, 128, -gaussian, gaussian},
		{GenerateOptions{Family: FamilyTorus3D, Weights: WeightsPlusMinus}, 192, 192, -1, 1},
		{GenerateOptions{Family: FamilyChain}, 1900, 2016, -gaussian, gaussian},
		{GenerateOptions{Family: FamilyChain, Sigma: 50}, 64, 64, -gaussian, gaussian},
		{GenerateOptions{Family: FamilyTree}, 63, 130, -10, 10},
	} {
		o := c.options
		o.Vertices = 64
		edges := generatedEdges(t, o)
		if len(edges) < c.fewest || len(edges) > c.most {
			t.Errorf("%+v: %d edges", o, len(edges))
		}
		weights := weightsOfEdges(edges)
		least, highest := slices.Min(weights), slices.Max(weights)
		if least < c.least || highest > c.highest || c.highest != gaussian && (least != c.least || highest != c.highest) ||
			slices.Contains(weights, 0) || !hasSmallWholeWeights(edges) {
			t.Errorf("%+v: weights %v", o, weights)
		}
		if !slices.Equal(edges, generatedEdges(t, o)) {
			t.Errorf("%+v: another graph from the same seed", o)
		}
		o.Seed++
		if slices.Equal(edges, generatedEdges(t, o)) {
			t.Errorf("%+v: the same graph from another seed", o)
		}
	}
}

func TestGeneratedToriAreRegular(t *testing.T) {
	for family, dimensions := range map[Family]int{FamilyTorus2D: 2, FamilyTorus3D: 3} {
		for side := 3; side < 8; side++ {
			degrees := make([]int, int(math.Pow(float64(side), float64(dimensions))))
			for _, e := range generatedEdges(t, GenerateOptions{Family: family, Vertices: len(degrees)}) {
				degrees[e.U]++
				degrees[e.V]++
			}
			if slices.Min(degrees) != 2*dimensions || slices.Max(degrees) != 2*dimensions {
				t.Errorf("%s of side %d: degrees %v", family, side, degrees)
			}
		}
	}
}

func TestGeneratedPairsAreUniform(t *testing.T) {
	const trials = 2000
	for _, density := range []float64{3.0 / 36, 0.5} { // one for each way to draw them
		counts := map[Edge]float64{}
		for seed := range uint64(trials) {
			for _, e := range generatedEdges(t, GenerateOptions{Family: FamilyRandom, Vertices: 9, Density: density, Seed: seed}) {
				counts[e]++
			}
		}
		for e, count := range counts {
			if mean := trials * density; len(counts) != 36 || math.Abs(count-mean) > 4*math.Sqrt(mean) {
				t.Errorf("density %v: %v drawn %v times, of %d pairs", density, e, count, len(counts))
			}
		}
	}
}

func TestGeneratedTinyGraphs(t *testing.T) {
	for _, family := range []Family{FamilyComplete, FamilyChain, FamilyTree} {
		for n := 1; n <= 2; n++ {
			if edges := generatedEdges(t, GenerateOptions{Family: family, Vertices: n}); len(edges) != n-1 {
				t.Errorf("%s of %d: edges %v", family, n, edges)
			}
		}
	}
}

func TestBadGenerateOptionsAreRefused(t *testing.T) {
	for want, o := range map[string]GenerateOptions{
		"unknown family":     {Vertices: 5},
		"at least 1":         {Family: FamilyRandom},
		"vertices are more":  {Family: FamilyTree, Vertices: format.MaxVertices + 1},
		"edges are more":     {Family: FamilyComplete, Vertices: 1e6},
		"between 0 and 1":    {Family: FamilyRandom, Vertices: 5, Density: math.NaN()},
		"has no density":     {Family: FamilyComplete, Vertices: 5, Density: 0.5},
		"has no sigma":       {Family: FamilyRandom, Vertices: 5, Sigma: 2},
		"sigma must be":      {Family: FamilyChain, Vertices: 5, Sigma: -1},
		"are 9 and 16":       {Family: FamilyTorus2D, Vertices: 10},
		"are 27 and 64":      {Family: FamilyTorus3D, Vertices: 8},
		"unknown weights":    {Family: FamilyRandom, Vertices: 5, Weights: "heavy"},
		"have no range":      {Family: FamilyRandom, Vertices: 5, Weights: WeightsUnit, MaxWeight: 2},
		"above the greatest": {Family: FamilyRandom, Vertices: 5, MinWeight: 2, MaxWeight: 1},
		"must lie within":    {Family: FamilyRandom, Vertices: 5, MinWeight: math.MinInt},
	} {
		if _, err := Generate(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: error %v, want %q", o, err, want)
		}
	}
}
