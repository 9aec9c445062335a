// Package consistency is the engine that bounds a node by moving costs between the factors of its model, and
// searches below it depth-first. docs/consistency.md describes the method.
package consistency

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/problem/network"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

const (
	// The work of a dive is doubled while entering nodes takes more than the first share of the work of diving, and halved
	// below the second, as in Allouche and others, "Anytime hybrid best-first search" (2015).
	mostEntryShare, leastEntryShare = 0.1, 0.05
	// It stays between these, which are some microseconds and about a second.
	leastBudget, mostBudget = 1 << 12, 1 << 29
	// The tree spends about so much on a node, for each vertex, edge and row.
	treeWork = 16
	// A dive hands back at most so many levels, and forgets what it did below them.
	maxLevels = 256
	// fixBytes is about what one step of a path takes in a message.
	fixBytes = 4
	// A worker forgets its components when their tables and rows have more entries than this.
	maxKeptVolume = 1 << 20
)

// An Engine serves any component, and suits those with one-of groups, sparse rows, dense conflicts or gates.
type Engine struct{}

// Bytes implements engine.Engine.
func (Engine) Bytes(c *model.Component) int64 {
	const (
		elementBytes = 256 // of a vertex, a row or a term, in the network and the costs
		entryBytes   = 24  // of a table, with its transpose and its messages
		changeBytes  = 16
	)
	elements, group := c.Size()+len(c.Rows), make([]int, c.Order())
	sizes := []int{2} // of a bit on its own, and of the groups
	for _, row := range c.Rows {
		elements += len(row.Terms)
		if network.IsOneOf(row) {
			for _, t := range row.Terms {
				group[t.U] = len(sizes)
			}
			sizes = append(sizes, len(row.Terms))
		}
	}
	entries, paid := 0, map[[2]int]int{}
	for e := range c.Graph.Edges() {
		if pair := [2]int{group[e.U], group[e.V]}; e.V != c.Reference() && pair != [2]int{} {
			share := min(network.EntriesPerTerm, sizes[pair[0]]*sizes[pair[1]]-paid[pair])
			entries += share
			if pair[0] > 0 && pair[1] > 0 {
				paid[pair] += share
			}
		}
	}
	return changeBytes*maxTrail(int64(elements+entries)) + elementBytes*int64(elements) + entryBytes*int64(entries)
}

// A marker is the warm start of every node. Each worker makes the root's costs for itself.
type marker struct{ _ byte }

func (*marker) Size() int                      { return 0 }
func (*marker) MarshalBinary() ([]byte, error) { return nil, nil }

// DecodeState implements engine.Engine.
func (Engine) DecodeState([]byte) (engine.State, error) { return &marker{}, nil }

// NewWorker implements engine.Engine.
func (Engine) NewWorker(uint64) engine.Worker { return &Worker{} }

// A Worker keeps what it has learnt of its components. The zero value is ready to use.
type Worker struct {
	searchers map[*model.Component]*searcher
	volume    int64 // of all those
}

// searcherFor returns nil, and the outcome of the node, if it cannot be searched.
func (w *Worker) searcherFor(ctx context.Context, c *model.Component, n engine.Node) (*searcher, engine.Outcome) {
	unbounded := engine.Outcome{Bound: math.Inf(1), Warm: &marker{}}
	if len(n.Path) > 0 && !slices.ContainsFunc(n.Path, func(f model.Fix) bool { return int(f.Vertex) == c.Reference() }) {
		unbounded.Next = engine.Branch{Vertex: c.Reference()}
		return nil, unbounded
	}
	if s, known := w.searchers[c]; known {
		return s, unbounded
	}
	if w.searchers == nil || w.volume > maxKeptVolume {
		w.searchers, w.volume = map[*model.Component]*searcher{}, 0
	}
	s, err := newSearcher(ctx, c, n)
	switch {
	case err == nil:
		w.searchers[c], w.volume = s, w.volume+s.volume
	case errors.Is(err, network.ErrPlan):
		w.searchers[c] = nil
	default:
		unbounded.Next = engine.Interrupted{}
	}
	return s, unbounded
}

// Process implements engine.Worker.
func (w *Worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	s, out := w.searcherFor(ctx, c, n)
	if s != nil {
		out = s.process(ctx, n, host, math.MaxInt64)
	}
	return out, nil
}

// process enters a node and dives into it.
func (s *searcher) process(ctx context.Context, n engine.Node, host engine.Host, hurry int64) engine.Outcome {
	start := s.work
	value, open := s.enter(ctx, n, host, hurry)
	entered := s.work
	out := s.explore(value, open, entered+s.budget)
	s.adapt(entered-s.leftRoot+int64(treeWork*(s.component.Size()+len(s.component.Rows))), s.work-entered)
	host.Count("consistency.work", s.work-start)
	host.Count("consistency.branchings", s.branchings)
	out.Warm = &marker{}
	return out
}

// adapt sets the budget of the next dive.
func (s *searcher) adapt(entering, diving int64) {
	const memory = 1 - 1.0/maxLevels // a long dive is followed by as many short ones as it has levels
	s.entering, s.diving = memory*s.entering+float64(entering), memory*s.diving+float64(diving)
	switch {
	case diving < s.budget:
	case s.entering > mostEntryShare*s.diving:
		s.budget = min(2*s.budget, mostBudget)
	case s.entering < leastEntryShare*s.diving:
		s.budget = max(s.budget/2, leastBudget)
	}
}

// explore searches below the node that was entered, and says what is left of it.
func (s *searcher) explore(value int32, open bool, end int64) (out engine.Outcome) {
	if !open {
		s.close()
	}
	if !open || s.search(value, end) {
		return engine.Outcome{Bound: s.closed, Evidence: s.proof(s.log), Next: engine.Searched{Closed: s.closed, Weights: s.met}}
	}
	if len(s.levels) == 0 {
		out.Bound, out.Evidence = s.bounded(s.log)
		if s.stopped {
			out.Next = engine.Interrupted{}
		}
		return out
	}
	rest := s.remains()
	out.Bound, out.Evidence = s.bounded(s.log[:s.levels[0].start])
	out.Next = rest
	return out
}

// bounded returns the bound of the present node, to which some moves have led.
func (s *searcher) bounded(moves []byte) (float64, engine.Evidence) {
	log := s.log
	s.log = nil
	gain, _ := s.coverGain(s.proving)
	ending := appendMove(s.log, evidence.Close, 0)
	s.log = log
	return max(s.weight(s.bound+gain), s.cutoff-1), s.proof(moves, ending)
}

// remains returns the other side of each level, and both sides of the last. It leaves the state at the dive's first node.
func (s *searcher) remains() engine.Searched {
	// The moves that lead to each level assume the sides above it, and leave out what they closed.
	moves, ends, path := slices.Clone(s.log[:s.levels[0].start]), []int(nil), []model.Fix(nil)
	for k, l := range s.levels {
		s.handed += len(moves) + fixBytes*(s.depth+k)
		if k == maxLevels || k > 0 && s.handed > s.room {
			s.levels, s.closed, s.met = s.levels[:k], l.closed, s.met[:l.met]
			break
		}
		ends, path = append(ends, len(moves)), append(path, s.fix(l.value, !l.refuted))
		if k+1 < len(s.levels) && s.proving {
			from := l.child
			if l.refuted {
				from = l.sibling
			}
			moves = append(appendMove(moves, evidence.Assume, assumption(l.value, !l.refuted)), s.log[from:s.levels[k+1].start]...)
		}
	}
	rest := engine.Searched{Closed: s.closed, Weights: s.met}
	for k, l := range slices.Backward(s.levels) {
		s.undo(l.mark)
		part := engine.Part{Fixings: slices.Clip(path[:k+1]), Open: true}
		part.Bound, part.Evidence = s.bounded(moves[:ends[k]])
		if k == len(s.levels)-1 {
			rest.Parts = append(rest.Parts, part)
		}
		part.Fixings = append(slices.Clip(path[:k]), s.fix(l.value, l.refuted))
		if l.refuted {
			part.Open, part.Bound = false, s.closed
			part.Evidence = s.proof(moves[:ends[k]], appendMove(nil, evidence.Assume, assumption(l.value, true)), s.log[l.child:l.sibling])
		}
		rest.Parts = append(rest.Parts, part)
	}
	return rest
}

// fix says in the tree's terms that a value is taken, or that it is not.
func (s *searcher) fix(value int32, taken bool) model.Fix {
	vertex, one := s.network.Bit(s.Literal(value))
	if one == taken {
		return model.Fix{Vertex: vertex, Sign: -s.mirror}
	}
	return model.Fix{Vertex: vertex, Sign: s.mirror}
}

// proof returns the evidence that some pieces of the log make.
func (s *searcher) proof(pieces ...[]byte) engine.Evidence {
	return func() evidence.Record {
		return evidence.Record{Kind: evidence.Searched, Moves: append([][]byte{s.header}, pieces...)}
	}
}
