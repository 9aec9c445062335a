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
	hotShare  = 0.33
	coldShare = 0.07
	// One vertex in so many, at either end of the typical gains, counts as an outlier.
	outliers = 10
	// Half the budget goes to one long run. The rest buys short runs, which are
	// crossed with each other and with the long one. The crossing makes a short
	// run cost about shortRunCost sweeps.
	shortRunSweeps = 64
	shortRunCost   = 160
	// thresholdBits is the precision of the random numbers that decide a move.
	thresholdBits = 12
)

// thermal holds what annealing needs to know about a graph.
type thermal struct {
	hot, cold float64
	norms     []float64 // the typical gain of each vertex
	// thresholds are the quantiles of log U for a uniform U. A move is taken if
	// its gain is above the temperature times a random one of them.
	thresholds [1 << thresholdBits]float32
}

func newThermal(w *walk) *thermal {
	t := &thermal{hot: 1, cold: 1, norms: make([]float64, len(w.spin))}
	for i := range t.thresholds {
		t.thresholds[i] = float32(math.Log((float64(i) + 0.5) / float64(len(t.thresholds))))
	}
	var typical []float64
	for v := range w.spin {
		squares := 0.0
		_, value := w.Neighbours(v)
		for _, weight := range value {
			squares += weight * weight
		}
		t.norms[v] = math.Sqrt(squares)
		if squares > 0 {
			typical = append(typical, t.norms[v])
		}
	}
	if n := len(typical); n > 0 {
		// The range covers strongly and weakly bound vertices, but not outliers.
		slices.Sort(typical)
		t.hot, t.cold = hotShare*typical[n-1-n/outliers], coldShare*typical[n/outliers]
	}
	return t
}

// Anneal runs simulated annealing for the price of about so many sweeps over the
// vertices, or of 1,000 if sweeps is not positive. A sweep takes time linear in
// the size of the graph, which makes this the method for large ones. It starts hot
// from a random cut if start is nil, and otherwise half cooled from a copy of
// start. It returns a cut no lighter than start, also when ctx ends early. It
// panics if start has the wrong length.
func (s *Searcher) Anneal(ctx context.Context, start []bool, sweeps int) (side []bool, weight float64) {
	s.begin(start)
	if ctx.Err() != nil {
		return s.finish(ctx)
	}
	if s.thermal == nil {
		s.thermal = newThermal(s.walk)
	}
	if sweeps <= 0 {
		sweeps = defaultSweeps
	}
	w, hot := s.walk, s.thermal.hot
	if start != nil {
		hot = math.Sqrt(hot * s.thermal.cold)
	}
	shortRuns := sweeps / 2 / shortRunCost
	s.cool(ctx, hot, sweeps-shortRuns*shortRunCost)
	if shortRuns > 0 && ctx.Err() == nil {
		r := run{ctx: ctx, rng: s.rng, moves: math.MaxInt, polish: 1}
		r.tournament(w, func() bool {
			shortRuns--
			if shortRuns < 0 {
				return false
			}
			w.scatter(s.rng)
			s.cool(ctx, s.thermal.hot, shortRunSweeps)
			return true
		})
		r.cycle(w, nil) // for the faults that all the runs share
	}
	return s.finish(ctx)
}

// cool lowers the temperature geometrically, and leaves the walk at the best cut
// that it had between sweeps.
func (s *Searcher) cool(ctx context.Context, hot float64, sweeps int) {
	w := s.walk
	w.keep()
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		s.sweep(ctx, hot*math.Pow(s.thermal.cold/hot, (float64(i)+0.5)/float64(sweeps)))
		w.keepIfBetter()
	}
	w.descend(ctx)
	if w.weight < w.bestWeight {
		w.load(w.best)
	}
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
