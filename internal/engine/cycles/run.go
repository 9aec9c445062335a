package cycles

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

// A run is the work on one node.
type run struct {
	*relaxation // of the quotient
	node        engine.Node
	host        engine.Host
	original    *model.Component
	quotient    *model.Quotient

	// best is the best packing so far, and trial the space for the next.
	best, trial *packing
	progress    progress
	annealed    bool
}

func newRun(c *model.Component, node engine.Node, host engine.Host, rng *rand.Rand) *run {
	r := &run{node: node, host: host, original: c, quotient: c.Restrict(node.Path)}
	r.relaxation = newRelaxation(r.quotient.Component, rng)
	r.best, r.trial = newPacking(r.g), newPacking(r.g)
	r.progress = progress{root: r.root(), cutoff: math.Inf(-1), meanWeight: math.Ldexp(float64(r.g.meanCost), -r.g.shift)}
	if s, ok := node.Warm.(*state); ok {
		r.restore(s)
	}
	return r
}

func (r *run) root() bool { return len(r.node.Path) == 0 }

func (r *run) bound() float64 { return r.best.bound(r.quotient.Offset, r.best.least) }

func (r *run) evidence() evidence.Record { return r.best.record() }

func (r *run) outcome() engine.Outcome { return engine.Outcome{Bound: r.bound(), Evidence: r.evidence} }

func (r *run) closed() bool { return r.bound() < r.progress.cutoff || len(r.g.edges) == 0 }

// solve makes rounds until the node is closed, can be contracted, or is tailing off.
func (r *run) solve(ctx context.Context) engine.Outcome {
	if ctx.Err() == nil {
		r.round()
		r.exchange()
	}
	for !r.closed() {
		r.advance(ctx)
		if r.closed() {
			break
		}
		out := r.outcome()
		if ctx.Err() != nil {
			out.Next, out.Warm = engine.Interrupted{}, r.save(true)
			return out
		}
		if r.root() {
			merges, excluded := r.best.contract(r.progress.cutoff, r.host.Incumbent(), r.rounder.groups)
			if left := 1 - float64(len(merges))/float64(r.g.order()); left <= contractEarly || r.progress.slow() && left <= contractLate {
				out.Next = engine.Contract{Merges: merges, Excluded: excluded, Evidence: r.evidence}
				return out
			}
		}
		if r.progress.tailingOff() {
			out.Warm = r.save(r.progress.promising())
			out.Next = r.advise()
			return out
		}
	}
	return r.outcome()
}

// implied is engine.Branch.Implied: the vertices that edges of high reduced cost tie to the fixed ones.
func (r *run) implied(cutoff float64) (fixings []model.Fix) {
	groups, place := r.rounder.groups, make([]int32, r.g.order())
	r.best.contract(cutoff-r.quotient.Offset, nil, groups)
	for v, name := range r.g.name {
		place[name] = int32(v)
	}
	anchor, anchorSide := groups.Find(place[0])
	for v, i := range r.quotient.Index {
		if root, side := groups.Find(place[i]); i > 0 && root == anchor {
			fixings = append(fixings, model.Fix{Vertex: int32(v), Sign: 1 - 2*int8(bit(side != anchorSide))})
		}
	}
	return fixings
}

// advance makes a round, and tells the host of the bound and the cut that it gives.
func (r *run) advance(ctx context.Context) {
	before, separated := r.work(), r.separator.added
	r.step(ctx, r.host.Idle())
	r.host.Count("cycles.rounds", 1)
	r.host.Count("cycles.separated", r.separator.added-separated)
	r.host.Count("cycles.work", r.work()-before)
	if ctx.Err() != nil {
		return
	}
	r.trial.take(r.lagrangian)
	if r.trial.least > r.best.least {
		r.best, r.trial = r.trial, r.best
		if r.root() {
			r.host.Improve(r.bound(), r.evidence)
		}
	}
	load := r.best.load()
	r.progress.record(r.bound(), math.Ldexp(float64(r.best.least), -r.best.shift), (r.separator.lengthPenalty-leastLengthPenalty)*load)
	r.exchange()
	if r.root() && !r.closed() && ctx.Err() == nil {
		r.searchCuts(ctx)
	}
	share := hurriedShare
	if r.progress.slow() {
		share = slowShare
	}
	r.host.Tick(share * float64(r.work()-before))
	r.exchange()
	if load > 0 {
		r.separator.floor = easedShare * r.progress.gap() / load
	}
}

// searchCuts spends a share of a root's work on better cuts than rounding gives.
func (r *run) searchCuts(ctx context.Context) {
	// The share shrinks as the last better cut recedes, unless only the cut seems to be missing.
	share := diveShare
	if !r.progress.narrow() || r.progress.grain < fineGrain*r.progress.meanWeight {
		share *= float64(r.progress.found+2) / float64(r.rounds+2)
	}
	if r.rounds >= firstDive && float64(r.spentOnCuts) < share*float64(r.work()) {
		r.host.Count("cycles.dives", 1)
		r.dive(ctx)
		r.exchange()
	}
	// Where z stays fractional it rounds badly, and a poor cut looks like a weak bound.
	if !r.annealed && r.progress.tailingOff() && !r.progress.narrow() && ctx.Err() == nil {
		r.annealed = true
		r.host.Count("cycles.annealings", 1)
		r.anneal(ctx)
		r.exchange()
	}
}

// exchange brings the incumbent and the best cut of the node up to each other.
func (r *run) exchange() {
	if r.host.Cutoff() != r.progress.cutoff {
		r.adopt(r.quotient.Project(r.host.Incumbent()))
		r.improved = true
	}
	if r.improved {
		r.improved = false
		r.host.Offer(r.quotient.Lift(r.cut()))
	}
	if cutoff := r.host.Cutoff(); cutoff != r.progress.cutoff {
		r.progress.raise(cutoff, r.original.Weigh(r.host.Incumbent()))
	}
}
