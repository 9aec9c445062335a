package oracle

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/numeric/factored"
	"github.com/maxcut/maxcut/internal/numeric/inequality"
)

// The constants of the sparse form were chosen on Chimera and Pegasus graphs and
// on three-dimensional tori, some generated and some published.
var sparseTuning = tuning{
	penalty: 0.18, barrier: 0.008, violated: 0.02, firstRank: 48, steps: 15, added: 5, tries: 12, sweeps: 16, horizon: 10,
	spare: 0, provingSpare: 0, caution: 0, // its rules add rank by the certification gap
}

const (
	checkRounds = 3   // from one periodic check to the next
	batchSweeps = 8   // of polishing, between two looks at its value
	maxSweeps   = 160 // for the least careful bound, after many rounds
	maxBatches  = 12
	// Polishing is taken to rise by the first multiple of its last rise in all. A factorisation
	// is likely to fail until the cutoff is the second multiple away.
	risesToCome, safeRises = 2, 6

	// A child starts with these multiples of its parent's penalty and barrier. Its
	// multipliers are nearly right, and the first values would shake them loose.
	childPenalty, childBarrier = 4, 2
	// A low penalty closes the certification gap at far less cost than a higher rank, but slows the estimate.
	penaltyFall, penaltyRise, leastPenalty = 0.55, 1.3, 0.004
	// So the rank grows only if, below that share of the first penalty, a check leaves that share of the gap.
	lowPenalty, stalledGap = 0.3, 0.7
	// The barrier keeps Z off the boundary. It is held at a cost between these shares of the room under the cutoff.
	leastCost, mostCost      = 0.5, 0.7
	barrierFall, barrierRise = 0.6, 1.4
	// A certification gap of more than this many costs of the barrier comes from oscillating multipliers.
	oscillation = 1.5

	prospectRounds  = 40 // the estimate is expected to fall by the gain of so many more
	toleranceRounds = 10 // whose gain must be within the tolerance
	rootAccuracy    = 25 // a root's distance to the cutoff, in certification gaps
	maxSparseRounds = 600
	maxSparseRank   = 192
	firstTestCost   = 1e5 // for each index, until a factorisation has told
)

// sparseRules steer the sparse form. Its rank is far below that of the optimal face, so the
// multipliers oscillate and the provable bound stays above the estimate. A periodic check
// measures that certification gap, and weighs it against the fall of the estimate.
type sparseRules struct {
	*tightening
	gap, lastGap float64 // at the last check and the one before
}

// isSparse reports whether the node is for the sparse form.
func (w *Workspace) isSparse() bool {
	edges := len(w.node.edges) + w.oracle.rowPairs
	if w.node.anchored {
		edges -= w.node.order - 1 // those of index 0 are all listed, and most are zero
	}
	return w.oracle.settings.IsSparse(w.node.order, edges)
}

// startSparse inherits a point, and gives the sparse form the node's weights over scale.
func (t *tightening) startSparse() rules {
	prover, scale := &t.prover, t.node.scale()
	t.tuning, t.form, t.quarter, t.separators = sparseTuning, &t.sparse, scale/4, []separator{t.separateShort}
	if warm := t.query.Warm; warm != nil && warm.penalty > 0 {
		t.penalty = min(max(childPenalty*warm.penalty, leastPenalty), t.penalty)
		t.barrier = min(max(childBarrier*warm.barrier, leastBarrier), t.barrier)
	}
	t.point.penalty, t.point.barrier = t.penalty, t.barrier
	t.loadShort = func(list []inequality.Inequality) { prover.loadSparse(list, nil) }
	t.guessFromCut = prover.guessSparseFromCut
	prover.sparse.order, prover.sparse.tooLarge = nil, false
	prover.cost = max(prover.cost, firstTestCost*float64(t.node.order))
	t.inherit(min(t.firstRank, t.node.order), 16)
	var sides []factored.Side
	if t.hasRows {
		sides = t.rows.Sides(t.oracle.exponent, scale, t.parentMultipliers())
		t.loadShort = func(list []inequality.Inequality) { prover.loadSparse(list, t.rows.SideTerms) }
	}
	t.sparse.Reset(t.node.sparse(), scale, t.point.rank, sides)
	return &sparseRules{t, math.Inf(1), math.Inf(1)}
}

func (s *sparseRules) isCheck() bool { return len(s.estimates)%checkRounds == 0 }

// provesCutoff measures the certification gap, and polishes on while a certificate looks near.
func (s *sparseRules) provesCutoff(ctx context.Context) bool {
	if !s.isCheck() || ctx.Err() != nil {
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
	s.loadPoint()
	base := estimate - polished(0) // before any sweep, the value is the Lagrangian
	s.lastGap = s.gap
	// The value rises with each batch, towards the best bound that the multipliers allow.
	for batch, value := 1, base+polished(batchSweeps); batch < maxBatches && ctx.Err() == nil; batch++ {
		rise := base + polished(batchSweeps) - value
		value += rise
		room := cutoff - value
		s.gap = value + risesToCome*rise - estimate
		if !(room > risesToCome*rise) {
			break
		}
		if room <= safeRises*rise {
			continue
		}
		s.formDual()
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
	if !s.isCheck() || s.cold && round < leastCold {
		return false
	}
	gain, over := s.gain(min(round, 2*checkRounds)), s.estimate()-s.cutoff()
	switch allowance := s.allowance(s.estimate()); {
	case toleranceRounds*gain < allowance && s.gap < allowance:
		return true
	case math.IsInf(over, 1):
		return false
	case !s.isRoot():
		return over > s.horizon*gain
	}
	// A root goes on until its bound is near its estimate, as the search may never improve it.
	return over > 2*float64(round)*gain && s.gap < over/rootAccuracy
}

func (s *sparseRules) adapt() {
	if !s.isCheck() {
		return
	}
	room, cost, prospect := s.cutoff()-s.estimate(), s.barrierCost(), prospectRounds*s.gain(checkRounds)
	oscillates := s.gap > oscillation*cost
	switch {
	case !oscillates && (room > 0 && cost > mostCost*room || room <= 0 && cost > prospect):
		s.barrier = max(barrierFall*s.barrier, leastBarrier)
	case oscillates && cost < leastCost*room:
		s.barrier *= barrierRise
	}
	first, widen := sparseTuning.penalty, false
	if oscillates && (room > 0 || s.gap > prospect) {
		widen = s.penalty < lowPenalty*first && s.gap > stalledGap*s.lastGap && s.form.Rank() < maxSparseRank
		s.penalty = max(penaltyFall*s.penalty, leastPenalty)
	} else {
		s.penalty = min(penaltyRise*s.penalty, first)
	}
	s.form.SetBarrier(s.barrier)
	s.form.SetPenalty(s.penalty)
	s.point.penalty, s.point.barrier = s.penalty, s.barrier
	s.sweeps = min(max(sparseTuning.sweeps, 2*len(s.estimates)), maxSweeps)
	s.move(widen)
}
