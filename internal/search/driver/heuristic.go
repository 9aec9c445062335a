package driver

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/primal"
)

const (
	// A proof is out of reach if the relative gap is at least wideGap, and has kept stallShare of its size
	// since the last look. The gap of a tree that ends within the limit falls by much more between two.
	wideGap, stallShare = 0.01, 0.75
	// From hopelessGap on, a large graph is out of reach at the last look even if its first bound has just come.
	hopelessGap = 0.02
	// From vastGap on, a bound under rows says too little to be worth waiting for.
	vastGap = 0.5
	// nominalLimit stands in for the time limit of a heuristic search that has none.
	nominalLimit = 10 * time.Second
	// firstRun is the length of the first timed run towards a target. Each next one is twice as long.
	firstRun = 100 * time.Millisecond
)

// The shares of the time limit at which the gap is looked at. A heuristic search stops bounding at its last.
var (
	ordinaryLooks  = []float64{0.25, 0.5}
	heuristicLooks = []float64{0.02, 0.06, 0.15, 0.4}
)

// mayShift reports whether the workers may turn from the bound to the solution.
func (o *Setup) mayShift() bool {
	return o.Heuristic || o.TimeLimit > 0 && !o.lists() && !o.rootsOnly && !o.noHeuristics && o.Gap == 0 && o.Cutoff == nil &&
		o.Checkpoint == "" // a search that is saved has more time to come
}

// watchGap calls shift once a proof is out of reach.
func (s *search) watchGap(shift func()) {
	looks, before := ordinaryLooks, tally{}
	if s.options.Heuristic {
		looks = heuristicLooks
	}
	for k, share := range looks {
		select {
		case <-s.termination.ctx.Done():
			return
		case <-time.After(time.Until(s.termination.start.Add(time.Duration(share * float64(cmp.Or(s.options.TimeLimit, nominalLimit)))))):
		}
		now := s.tree.tally()
		if k > 0 && s.outOfReach(before.sums, now.sums) || s.options.Heuristic && k == len(looks)-1 {
			shift()
			return
		}
		before = now
	}
}

// outOfReach compares two looks. Under rows a bound may stand still until the proof is done, so
// an ordinary search goes on while its solution stands still too.
func (s *search) outOfReach(before, now sums) bool {
	offset := s.problem.offset()
	gap := model.RelativeGap(offset+now.value, offset+now.bound)
	stalls := gap >= wideGap && now.bound-now.value >= stallShare*(before.bound-before.value)
	if s.options.Heuristic {
		return stalls
	}
	return slices.ContainsFunc(s.tree.unfinished(), func(p *primal.Pool) bool {
		if len(p.Rows)+len(p.Penalties) > 0 {
			return stalls && (now.value > before.value || p.Best().Side == nil || gap >= vastGap)
		}
		return improve.MayGain(p) && (stalls || gap >= hopelessGap)
	})
}

// improveUntilTheEnd shares the time that is left among the unfinished components, by their sizes.
func (w *worker) improveUntilTheEnd(ctx context.Context, improver *improve.Improver) {
	run := time.Duration(math.MaxInt64)
	if w.options.StopAt != nil {
		run = firstRun
	}
	for ctx.Err() == nil {
		if deadline, ok := ctx.Deadline(); ok && run > time.Until(deadline)/3 { // or the next would be cut short
			run = time.Until(deadline)
		}
		pools, total := w.tree.unfinished(), 0.0
		for _, p := range pools {
			total += float64(p.Size())
		}
		for _, p := range pools {
			improver.Spend(ctx, p, time.Duration(float64(run)*float64(p.Size())/total))
		}
		run *= 2
	}
}

// unfinished returns the components that may hold a better cut, without those that were contracted.
func (t *tree) unfinished() (pools []*primal.Pool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, f := range t.frontiers {
		if f.contraction == nil && !f.pool.Prunes(f.bound) {
			pools = append(pools, f.pool)
		}
	}
	return pools
}
