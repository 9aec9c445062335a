package heuristics

import (
	"context"
	"math"
	"slices"
)

const (
	defaultSweeps = 1000
	// Temperatures, as shares of the typical gain √(Σᵤ wᵤᵥ²) of a vertex in a
	// random cut. A dense spin glass freezes at 0.5, and a sparse one below that.
	hotShare  = 0.36
	coldShare = 0.06
	// thresholdBits is the precision of the random numbers that decide a move.
	thresholdBits = 12
)

// thermal holds what annealing needs to know about a graph.
type thermal struct {
	hot, cold float64
	// thresholds are the quantiles of log U for a uniform U. A move is taken if
	// its gain is above the temperature times a random one of them.
	thresholds [1 << thresholdBits]float32
}

func newThermal(w *walk) *thermal {
	t := &thermal{hot: 1, cold: 1}
	for i := range t.thresholds {
		t.thresholds[i] = float32(math.Log((float64(i) + 0.5) / float64(len(t.thresholds))))
	}
	var typical []float64
	for v := range w.spin {
		squares := 0.0
		_, value := w.neighbours(v)
		for _, weight := range value {
			squares += weight * weight
		}
		if squares > 0 {
			typical = append(typical, math.Sqrt(squares))
		}
	}
	if n := len(typical); n > 0 {
		// The range covers strongly and weakly bound vertices, but not outliers.
		slices.Sort(typical)
		t.hot, t.cold = hotShare*typical[n-1-n/10], coldShare*typical[n/10]
	}
	return t
}

// Anneal runs simulated annealing for so many sweeps over the vertices, or for
// 1,000 if sweeps is not positive. A sweep takes time linear in the size of the
// graph, which makes this the method for large ones. It starts hot from a random
// cut if start is nil, and otherwise half cooled from a copy of start. It returns
// the best cut it has seen, also when ctx ends early. It panics if start has the
// wrong length.
func (s *Searcher) Anneal(ctx context.Context, start []bool, sweeps int) (side []bool, weight float64) {
	s.begin(start)
	if s.thermal == nil {
		s.thermal = newThermal(s.walk)
	}
	if sweeps <= 0 {
		sweeps = defaultSweeps
	}
	hot, cold := s.thermal.hot, s.thermal.cold
	if start != nil {
		hot = math.Sqrt(hot * cold)
	}
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		s.sweep(ctx, hot*math.Pow(cold/hot, (float64(i)+0.5)/float64(sweeps)))
		s.walk.keepIfBetter()
	}
	s.walk.descend(ctx)
	s.walk.keepIfBetter()
	return s.finish(ctx)
}

// sweep offers every vertex a Metropolis move.
func (s *Searcher) sweep(ctx context.Context, temperature float64) {
	w, thresholds := s.walk, &s.thermal.thresholds
	for from := 0; from < len(w.spin) && ctx.Err() == nil; from += checkEvery {
		spin := w.spin[from:min(from+checkEvery, len(w.spin))]
		field := w.field[from:][:len(spin)]
		// The top bits of a linear congruential generator are good enough here,
		// and it stays in a register.
		random := s.rng.Uint64()
		for i := range spin {
			random = random*6364136223846793005 + 1442695040888963407
			if spin[i]*field[i] > temperature*float64(thresholds[random>>(64-thresholdBits)]) {
				w.flip(from + i)
			}
		}
	}
}
