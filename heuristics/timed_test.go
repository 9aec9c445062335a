package heuristics

import (
	"context"
	"testing"
	"time"
)

// A run ends by its count of sweeps long before the hour is up, so this does not depend on the time.
func TestPopulationsMatchTabuSearch(t *testing.T) {
	for _, g := range assortedGraphs(t) {
		s := New(g, 1)
		s.begin(nil)
		s.thermal = newThermal(s.walk)
		if len(s.walk.To) == 0 || g.NumVertices() > 100 {
			continue
		}
		p := newPopulation(s.walk, s.thermal.norms, s.rng)
		p.extract(s.evolve(t.Context(), p, time.Now().Add(time.Hour))[0])
		_, got := s.finish(t.Context())
		if _, want := New(g, 2).Tabu(t.Context(), nil, 0); got < want {
			t.Errorf("%d vertices: %v, where tabu search finds %v", g.NumVertices(), got, want)
		}
	}
}

func TestSearchReturnsACutWithItsWeightWheneverItEnds(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, g := range assortedGraphs(t) {
		for _, ctx := range []context.Context{t.Context(), ended} {
			for _, limit := range []time.Duration{-1, 0, 5 * time.Millisecond} {
				if side, weight := Search(ctx, g, limit, 2, 1); weight != g.CutWeight(side) {
					t.Errorf("%d vertices: %v for a cut of %v", g.NumVertices(), weight, g.CutWeight(side))
				}
			}
		}
	}
}
