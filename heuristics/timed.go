package heuristics

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/maxcut/maxcut/graphio"
	"github.com/maxcut/maxcut/internal/numeric/kernel"
)

const (
	// A timed run cools to frozenShare of the typical gain, below which little improves, and
	// spends quenchShare of its time on going down to a third of that.
	frozenShare = 0.11
	quenchShare = 0.02
	// In a spin glass a small loss is a fifth of the typical gain or more. Under penaltyShare of it,
	// the first temperature is penaltyHeat times that loss.
	penaltyShare, penaltyHeat = 0.1, 0.4
	// The temperature changes, and the population is resampled, in so many stages. One
	// has at least stageSweeps sweeps, which is several times what the change costs.
	stages, stageSweeps = 200, 64
	// One run has at most so many sweeps for each vertex. Beyond that, more runs do better.
	sweepsPerVertex = 200
	// annealingShare of the time is for annealing, and the rest for crossing the finalists of the runs.
	annealingShare = 0.92
	finalists      = 8
)

// Search returns the best cut that it finds within a time limit, on so many goroutines or, if
// that is not positive, on every core. It anneals populations of cuts on a schedule that is fitted
// to the limit, and crosses the best, so its result also depends on the speed of the machine.
// If ctx ends first, the cut may be much lighter.
func Search(ctx context.Context, g *graphio.Graph, limit time.Duration, workers int, seed uint64) (side []bool, weight float64) {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	end := time.Now().Add(time.Duration(annealingShare * float64(limit)))
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	sides, weights := make([][]bool, workers), make([]float64, workers)
	var group sync.WaitGroup
	for k := range workers {
		group.Go(func() { sides[k], weights[k] = New(g, seed+uint64(k)).annealUntil(ctx, end) })
	}
	group.Wait()
	best := slices.Index(weights, slices.Max(weights))
	return sides[best], weights[best]
}

// annealUntil makes runs until a time, and then ends their tournament.
func (s *Searcher) annealUntil(ctx context.Context, end time.Time) ([]bool, float64) {
	w := s.walk
	s.begin(nil)
	if len(w.To) == 0 || ctx.Err() != nil {
		return s.finish(ctx)
	}
	s.thermal = newThermal(w)
	s.allowForPenalties(ctx)
	var (
		p       *population
		waiting []int // its finalists
	)
	if kernel.HasReplicas() && slices.Max(s.thermal.norms) > 0 {
		p = newPopulation(w, s.thermal.norms, s.rng)
	}
	enter := func() bool {
		switch {
		case len(waiting) > 0:
		case !time.Now().Before(end):
			return false
		case p == nil:
			w.scatter(s.rng)
			s.schedule(ctx, end, func(temperature, _ float64) { s.sweep(ctx, temperature) })
			w.descend(ctx)
			return true
		default:
			waiting = s.evolve(ctx, p, end)
		}
		p.extract(waiting[0])
		waiting = waiting[1:]
		w.descend(ctx)
		return true
	}
	enter()
	r := run{ctx: ctx, rng: s.rng, moves: math.MaxInt, polish: 1}
	r.tournament(w, enter)
	return s.finish(ctx)
}

// allowForPenalties lowers the temperatures if many moves from a local optimum lose far less than
// their weights suggest. Those weights are then penalties, which a field all but cancels.
func (s *Searcher) allowForPenalties(ctx context.Context) {
	w, t := s.walk, s.thermal
	w.descend(ctx)
	var losses, shares []float64
	for v, spin := range w.spin {
		if loss := -spin * w.field[v]; loss > 0 {
			losses, shares = append(losses, loss), append(shares, loss/t.norms[v])
		}
	}
	slices.Sort(losses)
	slices.Sort(shares)
	if k := len(losses) / outliers; k > 0 && shares[k] < penaltyShare {
		t.hot, t.cold = min(t.hot, penaltyHeat*losses[k]), min(t.cold, penaltyHeat*losses[k]*coldShare/hotShare)
	}
}

// evolve anneals a population from random cuts, and returns its heaviest replicas.
func (s *Searcher) evolve(ctx context.Context, p *population, end time.Time) []int {
	p.scatter()
	s.schedule(ctx, end, func(temperature, before float64) {
		if temperature != before {
			p.resample(1/temperature - 1/before)
			p.setTemperature(temperature)
		}
		p.sweep(ctx)
	})
	weights, replicas := p.weigh(), s.rng.Perm(kernel.Replicas)
	slices.SortStableFunc(replicas, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	return replicas[:finalists]
}

// schedule calls sweep with falling temperatures, each with the one before, until a time or
// until the run is long enough.
func (s *Searcher) schedule(ctx context.Context, end time.Time, sweep func(temperature, before float64)) {
	start, most := time.Now(), float64(sweepsPerVertex*len(s.walk.spin))
	hot, frozen := s.thermal.hot, s.thermal.cold*frozenShare/coldShare
	temperature, changed := math.Inf(1), math.Inf(-1)
	for sweeps, last := 0, -stageSweeps; ctx.Err() == nil; sweeps++ {
		done, before := max(float64(time.Since(start))/float64(max(end.Sub(start), 1)), float64(sweeps)/most), temperature
		switch {
		case done >= 1:
			return
		case done >= 1-quenchShare:
			temperature = frozen / 3
		case done >= changed+1.0/stages && (sweeps >= last+stageSweeps || done >= changed+4*quenchShare):
			temperature, changed, last = hot+(frozen-hot)*done, done, sweeps
		}
		sweep(temperature, before)
	}
}
