package consistency

import (
	"cmp"
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	// tickWork is the work between two visits to the host, about a millisecond.
	tickWork = 1 << 20
	// Dives find solutions too, so heuristics start with nothing. Their share grows with each heuristicDelay of work, as a long search hangs on its incumbent.
	// Where multipliers matter they get little, as their moves are slow there and the shares guide better.
	heuristicDelay, mostShare, pricedShare = 1 << 26, 4 * nanoseconds, 0.1
	// The multipliers are revised at the nodes if they have brought this share of the root's gain.
	leastPricedShare = 0.1
	// An outcome takes at most this room. A dive's proof, the ways to its parts and the earlier dives of a trial each get a share.
	maxOutcomeBytes, outcomeShares = 256 << 20, 4
)

// A searcher dives into the nodes of one component.
type searcher struct {
	propagator
	component *model.Component
	lp        relaxation
	cover     cover
	before    []int64 // scratch for the ascent

	// The state at root is kept between dives, with its part of the log, for cutoffs from rootCutoff on.
	start, root mark
	rootLog     int
	rootLast    int32
	rootCutoff  float64
	rootGain    int64 // what the root's bound has over that at the start
	hurried     bool  // the root's bound could be better
	priced      bool  // the multipliers of rows are worth revising at each node

	budget           int64   // the work of a dive
	entering, diving float64 // the recent work of each
	lastConflict     int32   // the variable to branch on next if it is free, or −1

	dive
}

// A dive is a depth-first search below one node of the tree.
type dive struct {
	host            engine.Host
	signs           []int8 // of the node, with the reference vertex at +1
	mirror          int8   // the sign that the node gives that vertex
	depth           int    // the length of its path
	room, handed    int    // the bytes of a share, and of the ways to its parts
	levels          []level
	cutoff          float64
	closed          float64   // no closed cut weighs more
	met             []float64 // the weights of the closed cuts that it has met
	agrees          bool      // the last decision left the shares as they were
	branchings      int64
	hurry, leftRoot int64 // in terms of work
}

// A level is a branching: first a value is taken, and then it is refuted.
type level struct {
	value   int32
	refuted bool
	mark    mark
	closed  float64 // as it was before
	met     int     // likewise, how many
	// In the log, the Branch lies between start and child, and the refuted side begins at sibling.
	start, child, sibling int
}

func newSearcher(ctx context.Context, c *model.Component, n engine.Node) (*searcher, error) {
	l, err := newLayout(ctx, c, n.OneOptimum && c.HasDensePenalties())
	if err != nil {
		return nil, err
	}
	s := &searcher{propagator: newPropagator(l), component: c, lp: newRelaxation(l), cover: newCover(l), rootCutoff: math.Inf(1), lastConflict: -1, budget: leastBudget}
	s.proving, s.start = n.Prove, s.mark()
	return s, nil
}

// listen takes the cutoff from the host.
func (s *searcher) listen() {
	beyond := math.Ldexp(network.MaxCost, -s.plan.Shift) // any weight
	s.cutoff = max(s.cutoff, min(s.host.Cutoff(), beyond), -beyond)
	s.limit, s.closed = -int64(s.cutoff)<<s.plan.Shift, max(s.closed, s.cutoff-1)
}

// weight turns a bound on the cost into one on the weight.
func (s *searcher) weight(cost int64) float64 {
	whole := -cost >> s.plan.Shift
	fraction := math.Ldexp(float64(-cost-whole<<s.plan.Shift), -s.plan.Shift)
	return min(float64(whole)+fraction, math.Nextafter(float64(whole+1), math.Inf(-1)))
}

// enter moves to a node of the tree by way of the root, and returns what tighten does. When the work
// reaches hurry, the bound is taken as it is.
func (s *searcher) enter(ctx context.Context, n engine.Node, host engine.Host, hurry int64) (value int32, open bool) {
	signs := model.Signs(s.component.Order(), n.Path)
	if len(n.Path) == 0 {
		signs[len(signs)-1] = 1
	}
	s.dive = dive{host: host, signs: signs, depth: len(n.Path), mirror: signs[len(signs)-1], levels: s.levels[:0], cutoff: math.Inf(-1), closed: math.Inf(-1), hurry: hurry}
	s.room = min(cmp.Or(n.MaxBytes, maxOutcomeBytes), maxOutcomeBytes) / outcomeShares
	s.stopped, s.pauseAt = false, s.work+tickWork
	s.pause = func() {
		share := min(float64(s.work)/heuristicDelay, mostShare)
		if s.priced {
			share = min(share, pricedShare)
		}
		host.Tick(float64(s.work-s.pauseAt+tickWork) * share)
		s.listen()
		s.stopped, s.pauseAt = ctx.Err() != nil, s.work+tickWork
	}
	s.listen()
	s.forget()
	if s.cutoff >= s.rootCutoff {
		s.undo(s.root)
		s.log, s.lastMessage = s.log[:s.rootLog], s.rootLast
	} else if !s.prepareRoot() {
		return 0, false
	}
	s.leftRoot = s.work
	for v, sign := range signs {
		if value := s.valueOf[v]; sign != 0 && value != network.None {
			s.note(evidence.Assume, assumption(value, sign != s.mirror))
			if !s.decide(value, sign != s.mirror) {
				return 0, false
			}
		}
	}
	s.work += int64(len(signs))
	if !s.propagate() {
		return 0, false
	}
	value, open = s.tighten()
	if open && len(n.Path) == 0 {
		host.Improve(s.bounded(s.log))
	}
	s.hurry = math.MaxInt64
	return value, open
}

// hasTime reports whether a bound may be improved further.
func (s *searcher) hasTime() bool { return s.goesOn() && s.work < s.hurry }

func assumption(value int32, taken bool) int32 {
	if taken {
		return 2 * value
	}
	return 2*value + 1
}

// prepareRoot does the work that all dives share.
func (s *searcher) prepareRoot() bool {
	s.undo(s.start)
	s.log, s.lastMessage, s.rootCutoff, s.rootGain, s.priced = s.log[:0], 0, math.Inf(1), 0, false
	for x := range s.variables() {
		s.shrunk.push(x)
		s.raised.push(x)
	}
	for r := range s.Sums {
		s.woken.push(int32(r))
	}
	if !s.propagate() {
		return false
	}
	if s.host.Incumbent() == nil {
		s.plunge()
	}
	if !s.propagate() || !s.ascend() {
		return false
	}
	s.stiffen()
	unpriced := s.bound
	s.priced = len(s.lp.linear) > 0 // until the gain tells
	if !s.price(rootWindow, rootPatience) {
		return false
	}
	s.rootGain, s.hurried = s.bound-s.start.bound, s.work >= s.hurry
	s.priced = float64(s.bound-unpriced) > leastPricedShare*float64(s.rootGain)
	if !s.stopped {
		s.root, s.rootLog, s.rootLast, s.rootCutoff = s.mark(), len(s.log), s.lastMessage, s.cutoff
	}
	return true
}

// plunge looks for a first solution without backtracking, and leaves no trace. The root of a large model may take long.
func (s *searcher) plunge() {
	from, proving := s.mark(), s.proving
	s.proving, s.hasty = false, true
	for ok := true; ok && s.hasTime(); {
		value := s.choose(plungeCandidates)
		if value < 0 {
			s.takeLeaf()
			break
		}
		ok = s.decide(value, true) && s.propagate()
	}
	s.forget()
	s.undo(from)
	s.proving, s.hasty, s.closed, s.met = proving, false, s.cutoff-1, nil
}

// tighten does what is too dear for propagate, and returns the value to branch on, or −1 at a leaf.
func (s *searcher) tighten() (value int32, ok bool) {
	if s.stopped {
		return 0, true
	}
	if s.priced && s.numActive > 0 && !s.agrees && !s.price(nodeWindow, nodePatience) {
		return 0, false
	}
	gain, last := s.coverGain(false)
	if gain > s.slack() {
		if s.proving {
			s.coverGain(true)
		}
		return 0, false
	}
	if last >= 0 {
		return last, true
	}
	return s.choose(diveCandidates), true
}

// search goes on from a node that is open and tightened, until all below it is closed or the work reaches an end.
func (s *searcher) search(value int32, end int64) (finished bool) {
	for ok := true; ; {
		switch {
		case ok && s.stopped:
			return false
		case ok && value < 0:
			if !s.takeLeaf() {
				return false
			}
			ok = false
			continue
		case ok:
			if len(s.levels) > 0 && (s.work >= end || len(s.log)-s.levels[0].start > s.room || s.trail() > maxTrail(s.volume)) {
				return false
			}
			ok = s.descend(value)
		default:
			s.close()
			if len(s.levels) == 0 {
				return true
			}
			ok = s.refute()
		}
		s.branchings++
		ok = ok && s.propagate()
		if ok {
			value, ok = s.tighten()
		}
		if top := s.levels[len(s.levels)-1]; !top.refuted {
			s.learn(s.Owner[top.value], ok)
		}
	}
}

// maxTrail is how much a dive may have to undo: all costs many times over in a small model, and once in a large one.
func maxTrail(volume int64) int64 {
	const passes, spare = 128, 1 << 21
	return volume + min(passes*volume, spare)
}

// trail is the number of changes since the dive's first branching.
func (s *searcher) trail() int64 {
	return int64(len(s.shifts) - s.levels[0].mark.shifts + len(s.cells) - s.levels[0].mark.cells)
}

func (s *searcher) descend(value int32) bool {
	l := level{value: value, mark: s.mark(), closed: s.closed, met: len(s.met), start: len(s.log)}
	s.note(evidence.Branch, value)
	l.child = len(s.log)
	s.agrees = s.lp.shares[value] >= 1-leastShare
	s.levels = append(s.levels, l)
	return s.decide(value, true)
}

// close ends the present node, and with it the levels that have no side left.
func (s *searcher) close() {
	s.note(evidence.Close, 0)
	s.forget()
	s.weights[s.culprit]++
	s.culprit = int32(len(s.weights) - 1)
	for len(s.levels) > 0 && s.levels[len(s.levels)-1].refuted {
		s.levels = s.levels[:len(s.levels)-1]
	}
}

func (s *searcher) refute() bool {
	l := &s.levels[len(s.levels)-1]
	s.undo(l.mark)
	s.agrees = false
	l.refuted, l.sibling = true, len(s.log)
	return s.decide(l.value, false)
}

// takeLeaf offers the one assignment that is left. It fails if that breaks a row which the network only approximates.
func (s *searcher) takeLeaf() bool {
	for _, r := range s.lp.linear {
		s.multiply(r, 0)
	}
	if s.bound > s.limit {
		return true
	}
	values := make([]int32, s.variables())
	for x := range values {
		values[x] = s.domain(int32(x))[0]
	}
	side := s.network.Side(values)
	if s.network.Relaxed && !s.component.Feasible(side) {
		return false
	}
	s.host.Offer(side)
	s.work += int64(s.component.Size())
	weight := s.weight(s.bound)
	s.closed = max(s.closed, weight)
	inNode := true // the network ignores what the path says of gates
	for v, sign := range s.signs {
		inNode = inNode && (sign == 0 || side[v] == (sign != s.mirror))
	}
	if inNode {
		s.met = append(s.met, weight)
	}
	s.listen()
	return true
}
