package format

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortByEndsIsStable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	for _, n := range []int{1, 2, 64, 1000, 2 * MaxVertices} {
		for _, m := range []int{fewEdges - 1, fewEdges, 5000, 40_000} {
			edges := make([]Entry, m)
			for i := range edges {
				edges[i] = Entry{rng.IntN(n), rng.IntN(n), float64(i)}
			}
			want := slices.SortedStableFunc(slices.Values(edges), CompareByEnds[Entry])
			SortByEnds(n, edges)
			if !slices.Equal(edges, want) {
				t.Errorf("%d edges on %d vertices are out of order", m, n)
			}
		}
	}
}
