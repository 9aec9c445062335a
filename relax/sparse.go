package relax

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
)

// The constants of the sparse form were chosen on Chimera and Pegasus graphs and
// on three-dimensional tori, some generated and some published.
var sparseTuning = tuning{
	penalty: 0.18, barrier: 0.008, violated: 0.02, firstRank: 48, steps: 15, added: 5, tries: 12, sweeps: 16, horizon: 10,
	spare: 0, provingSpare: 0, caution: 0, // its rules measure the lag, and add rank by that
}

const (
	reviewRounds = 3   // from one review to the next
	batchSweeps  = 8   // of polishing, between two looks at its value
	maxSweeps    = 160 // for the least careful bound, after many rounds
	maxBatches   = 12
	leastPenalty = 0.004

	prospectRounds  = 40 // the estimate is expected to fall by the gain of so many more
	maxSparseRounds = 600
	maxSparseRank   = 192
)

// sparseRules steer the sparse form. Its rank is far below that of the optimal
// face, so the multipliers swing and the provable bound lags behind the estimate.
// A lower penalty calms them, but slows the estimate's fall. Every few rounds a
// review measures the lag and weighs it against that fall.
type sparseRules struct {
	*tightening
	// lag is the polished bound minus the estimate, at the last review and the one before.
	lag, lastLag float64
}

// isSparse reports whether the node is for the sparse form.
func (w *workspace) isSparse() bool {
	if form := w.oracle.settings.Form; form != FormAuto && w.node.order <= maxDenseOrder {
		return form == FormSparse
	}
	edges := len(w.node.edges)
	if w.node.anchored {
		edges -= w.node.order - 1 // those of index 0 are all listed, and most are zero
	}
	return factored.PrefersSparse(w.node.order, edges)
}

// startSparse inherits a point, and gives the sparse form the node's weights over scale.
func (t *tightening) startSparse(scale float64) rules {
	prover := &t.prover
	t.tuning, t.form = sparseTuning, &t.sparse
	if warm := t.query.Warm; warm != nil && warm.penalty > 0 {
		// The multipliers are nearly right, and the first values would shake them loose.
		t.penalty = min(max(4*warm.penalty, leastPenalty), t.penalty)
		t.barrier = min(max(2*warm.barrier, leastBarrier), t.barrier)
	}
	t.point.penalty, t.point.barrier = t.penalty, t.barrier
	t.load, t.guessFromCut = prover.loadSparse, prover.guessSparseFromCut
	prover.sparse.order, prover.sparse.tooLarge = nil, false
	prover.cost = max(prover.cost, 1e5*float64(t.node.order)) // until a test has told
	t.inherit(min(t.firstRank, t.node.order), 16)
	t.sparse.Reset(t.node.sparse(), scale, t.point.rank)
	return &sparseRules{t, math.Inf(1), math.Inf(1)}
}

func (s *sparseRules) isReview() bool { return len(s.estimates)%reviewRounds == 0 }

// provesCutoff measures the lag, and polishes on while a certificate looks near.
func (s *sparseRules) provesCutoff(ctx context.Context) bool {
	if !s.isReview() || ctx.Err() != nil {
		return false
	}
	cutoff, estimate := s.cutoff(), s.asCut(s.outcome.Lagrangian)
	if estimate < cutoff && s.provesIncumbent(ctx, cutoff) {
		return true
	}
	polished := func(sweeps int) (sum float64) {
		s.prover.guess = setScaled(s.prover.guess, -s.quarter, s.form.Polish(ctx, sweeps, sweeps == 0))
		for _, y := range s.prover.guess {
			sum += y
		}
		return sum
	}
	base, loaded := estimate-polished(0), false // before any sweep, the value is the Lagrangian
	s.lastLag = s.lag
	// The value rises with each batch, towards the best bound that the multipliers allow.
	for batch, value := 1, base+polished(batchSweeps); batch < maxBatches && ctx.Err() == nil; batch++ {
		rise := base + polished(batchSweeps) - value
		value += rise
		room := cutoff - value
		s.lag = value + 2*rise - estimate
		if !(room > 2*rise) {
			break
		}
		if room <= 6*rise {
			continue
		}
		if !loaded {
			s.load(s.point.inequalities)
			loaded = true
		}
		if s.prover.meet(ctx, cutoff) {
			return true
		}
	}
	return false
}

func (s *sparseRules) isSpent(round int) bool {
	if round >= maxSparseRounds || s.prover.sparse.tooLarge {
		return true
	}
	if !s.isReview() || s.cold && round < leastCold {
		return false
	}
	gain, gap := s.gain(min(round, 2*reviewRounds)), s.estimate()-s.cutoff()
	switch allowance := s.allowance(s.estimate()); {
	case 10*gain < allowance && s.lag < allowance:
		return true
	case math.IsInf(gap, 1):
		return false
	case s.node.anchored:
		return gap > s.horizon*gain
	}
	// A root goes on until its bound is near its estimate, as the search may never improve it.
	return gap > 2*float64(round)*gain && s.lag < gap/25
}

func (s *sparseRules) adapt() {
	if !s.isReview() {
		return
	}
	room, cost, prospect := s.cutoff()-s.estimate(), s.barrierCost(), prospectRounds*s.gain(reviewRounds)
	swinging := s.lag > 1.5*cost // the barrier does not explain the lag
	switch {
	case !swinging && (room > 0 && cost > 0.7*room || room <= 0 && cost > prospect):
		s.barrier = max(0.6*s.barrier, leastBarrier)
	case swinging && cost < 0.5*room:
		s.barrier *= 1.4
	}
	first, widen := sparseTuning.penalty, false
	if swinging && (room > 0 || s.lag > prospect) {
		widen = s.penalty < 0.3*first && s.lag > 0.7*s.lastLag && s.form.Rank() < maxSparseRank
		s.penalty = max(0.55*s.penalty, leastPenalty)
	} else {
		s.penalty = min(1.3*s.penalty, first)
	}
	s.form.SetBarrier(s.barrier)
	s.form.SetPenalty(s.penalty)
	s.point.penalty, s.point.barrier = s.penalty, s.barrier
	s.sweeps = min(max(sparseTuning.sweeps, 2*len(s.estimates)), maxSweeps)
	s.move(widen)
}
