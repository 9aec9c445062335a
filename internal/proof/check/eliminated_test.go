package check

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/semaphore"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/support/bruteforce"
)

// bandOf joins each vertex to some of so many before it, with weights of about one size.
func bandOf(rng *rand.Rand, n, band int, density float64, size int64) graph {
	g, signed := graph{vertices: n}, rng.IntN(3) > 0
	for v := range int32(n) {
		for u := max(v-int32(band), 0); u < v; u++ {
			w := 2 * (size - rng.Int64N(size/4+1))
			if signed && rng.IntN(2) == 0 {
				w = -w
			}
			if rng.Float64() < density {
				g.edges = append(g.edges, edge{u, v, w})
			}
		}
	}
	return g
}

// eliminateNode eliminates the indices of a node in increasing order, or shuffled if there is a source.
func eliminateNode(ctx context.Context, g graph, path []evidence.Fix, rng *rand.Rand) (int64, error) {
	var node nodeGraph
	node.build(g, path)
	order := make([]int32, node.size)
	for i := range order {
		order[i] = int32(i)
	}
	if rng != nil {
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return maxByElimination(ctx, &node, order, semaphore.NewWeighted(maxEntries))
}

func TestEliminationAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 800 {
		n := rng.IntN(15)
		if trial%80 == 0 {
			n = 20
		}
		g := bandOf(rng, n, n, rng.Float64(), []int64{1, 3, 300, 2000, 9000, 1 << 25, 1 << 29, 1 << 43}[rng.IntN(8)])
		var edges []graphio.Edge
		for _, e := range g.edges {
			edges = append(edges, graphio.Edge{U: int(e.u), V: int(e.v), Weight: float64(e.doubled) / 2})
		}
		var path []evidence.Fix
		for _, v := range rng.Perm(n)[:rng.IntN(n/3+1)] {
			path = append(path, evidence.Fix{Vertex: int32(v), Sign: int8(1 - 2*rng.IntN(2))})
		}
		plain, _ := graphio.NewGraph(n, edges)
		_, want := bruteforce.Max(plain, model.Signs(n, path))
		if got, err := eliminateNode(t.Context(), g, path, rng); err != nil || got != int64(want) {
			t.Fatalf("trial %d: %d (%v), want %v", trial, got, err, want)
		}
	}
}

// Bands this wide have many blocks, and their reverse has other stages.
func TestEliminationIsTheSameBackwards(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for _, size := range []int64{1, 200, 1 << 20, 1 << 40} {
		g := bandOf(rng, 90, 21, 0.3, size)
		reversed := graph{vertices: g.vertices, edges: slices.Clone(g.edges)}
		for i, e := range g.edges {
			reversed.edges[i] = edge{89 - e.v, 89 - e.u, e.doubled}
		}
		got, err := eliminateNode(t.Context(), g, nil, nil)
		want, other := eliminateNode(t.Context(), reversed, nil, nil)
		if err != nil || other != nil || got != want {
			t.Errorf("size %d: %d (%v), and backwards %d (%v)", size, got, err, want, other)
		}
	}
}

func TestEliminationHasLimits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for _, g := range []graph{bandOf(rng, 31, 31, 1, 1), bandOf(rng, 200, 60, 0.1, 1)} {
		if _, err := eliminateNode(t.Context(), g, nil, nil); !errors.Is(err, errTooWide) {
			t.Errorf("a wide order gave %v", err)
		}
	}
	if _, err := eliminateNode(t.Context(), bandOf(rng, 99, 29, 1, 1<<30), nil, nil); err == nil || !strings.Contains(err.Error(), "MiB") {
		t.Errorf("large tables gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := eliminateNode(ctx, bandOf(rng, 99, 20, 1, 1), nil, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gave %v", err)
	}
}
