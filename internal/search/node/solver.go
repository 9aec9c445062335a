package node

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/symmetry"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/search/improve"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/work"
)

// A node is bounded again before it branches if it has fixed one vertex for every muchNarrower that stay free.
const muchNarrower = 4

// A Solver processes nodes for one goroutine.
type Solver struct {
	Worker      engine.Worker
	Improver    *improve.Improver // nil for no heuristics
	Prove       bool              // write a record for each bound
	MaxBytes    int               // see engine.Node
	Observer    Observer          // may be nil
	work.Counts                   // may be nil

	encoder   certificate.Encoder
	symmetric *model.Component // the one that symmetry is for
	symmetry  *symmetry.Group
}

// An Observer follows the work on a root, and lends it idle workers.
type Observer interface {
	// Tighten is given each lower bound of the root, with its proof.
	Tighten(bound float64, records [][]byte)
	// Tick is called after each round.
	Tick()
	// Idle is engine.Host.Idle.
	Idle() int
}

// Process bounds a node and then closes it or splits it in two. If ctx ends
// first, the node comes back open and is not counted.
func (s *Solver) Process(ctx context.Context, n Node) (Outcome, error) {
	if n.Prunable() {
		return Outcome{Closed: max(n.IntegerBound(), n.Pool.LeastBound())}, nil
	}
	bounding, enough := context.WithCancel(ctx)
	defer enough()
	s.Count("tree.nodes", 1)
	h := &host{Solver: s, ctx: bounding, enough: enough, node: n, lattice: n.Pool.Lattice(n.Path)}
	found, err := h.bound()
	if err != nil {
		return Outcome{}, fmt.Errorf("bounding a node: %w", err)
	}
	h.tighten(found.Bound, found.Evidence)
	rest, out := h.node, Outcome{Closed: n.Pool.LeastBound(), Nodes: 1, Records: h.records}
	interrupted := found.Interrupted()
	if solved, ok := found.Next.(engine.Solved); ok && n.Pool.Wanted().Cuts > 0 && !rest.Prunable() {
		count, listed := list(n.Pool, solved)
		if listed {
			out.Closed, out.Count = found.Bound, count
			return out, nil
		}
		interrupted = ctx.Err() != nil
	}
	rest.Warm = found.Warm
	advice, _ := found.Next.(engine.Branch)
	contraction, contracts := found.Next.(engine.Contract)
	if !rest.Prunable() && !interrupted && !contracts {
		s.Improver.BeforeBranching(ctx, n.Pool, n.IsRoot())
	}
	switch below, searched := found.Next.(engine.Searched); {
	case rest.Prunable():
		out.Closed = max(out.Closed, rest.IntegerBound())
	case searched:
		h.adopt(&out, rest, below)
	case interrupted:
		out.Open, out.Nodes = []Node{rest}, 0
	case advice.Implied != nil && !n.IsRoot() && (n.Pool.Wanted().Cuts > 0 || advice.WhyImplied != nil):
		out.Open, out.Closed = h.narrow(rest, advice)
		out.Records = h.records
	default:
		out.Open = s.branch(ctx, rest, advice)
		h.proposeMerges(&out, contraction)
	}
	return out, nil
}

// list gives a pool what it wants of a solved node. If optima are counted, it returns how many cuts weigh the bound.
func list(p *primal.Pool, solved engine.Solved) (count *big.Int, ok bool) {
	wanted := p.Wanted()
	if wanted.Levels > 0 {
		levels, ok := solved.Count(wanted.Levels)
		if ok {
			p.Tally(levels)
		}
		return nil, ok
	}
	if ok := solved.List(wanted.Cuts); !ok || !wanted.Count {
		return nil, ok
	}
	levels, ok := solved.Count(1)
	if len(levels) == 0 {
		return nil, ok
	}
	return levels[0].Count, ok
}

// narrow adds to a node the fixings that its wanted cuts obey, and branches if
// that is not much. A node that holds a wanted cut is never closed by its bound,
// so without them it would take a level of the tree for each vertex.
func (h *host) narrow(n Node, advice engine.Branch) (open []Node, closed float64) {
	cutoff := h.Cutoff()
	fixings := advice.Implied(cutoff)
	h.Count("tree.fixings", int64(len(fixings)))
	closed = n.Pool.LeastBound()
	if len(fixings) > 0 {
		n.Path, closed = slices.Concat(n.Path, fixings), max(closed, cutoff-float64(h.lattice.Step))
		if h.Prove {
			r := advice.WhyImplied()
			r.Kind, r.Implied = evidence.Narrowed, fixings
			h.records = append(h.records, h.encode(r, closed))
		}
	}
	if signs, feasible, err := n.signs(h.ctx); err != nil || !feasible || !slices.Contains(signs, 0) || muchNarrower*len(fixings) >= n.Pool.Order()-len(n.Path) {
		return []Node{n}, closed
	}
	return h.branch(h.ctx, n, advice), closed
}

// proposeMerges passes on the merges of a root, with their proof.
func (h *host) proposeMerges(out *Outcome, found engine.Contract) {
	excluded := h.roundDown(max(found.Excluded, -1))
	if len(found.Merges) == 0 || !h.node.IsRoot() || len(h.node.Pool.Rows) > 0 || !h.node.Pool.Prunes(excluded) {
		return
	}
	h.Count("tree.merges", int64(len(found.Merges)))
	out.Merges, out.Excluded = found.Merges, max(math.Floor(excluded), 0)
	if h.Prove {
		r := found.Evidence()
		r.Kind, r.Merges = evidence.Contracted, found.Merges
		out.Records = append(out.Records, h.encode(r, out.Excluded))
	}
}
