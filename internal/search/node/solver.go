package node

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/proof/certificate"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/internal/search/primal"
	"github.com/maxcut/maxcut/internal/support/work"
)

// A Solver processes nodes for one goroutine.
type Solver struct {
	Worker      engine.Worker
	Improver    *primal.Improver // nil for no heuristics
	Prove       bool             // write a record for each bound
	Observer    Observer         // may be nil
	work.Counts                  // may be nil

	encoder   certificate.Encoder
	symmetric *model.Component // the one that symmetry is for
	symmetry  *rows.Symmetry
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
		count, listed := solved.List(n.Pool.Wanted())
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
	switch {
	case rest.Prunable():
		out.Closed = max(out.Closed, rest.IntegerBound())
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
	if signs, feasible, err := n.signs(h.ctx); err != nil || !feasible || !slices.Contains(signs, 0) || 4*len(fixings) >= n.Pool.Order()-len(n.Path) {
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

// host is the engine.Host of one node.
type host struct {
	*Solver
	ctx     context.Context
	enough  context.CancelFunc
	node    Node          // with its best bound so far
	lattice model.Lattice // of its cuts
	records [][]byte      // the proof of that bound, unless the tree has it
}

// bound asks the engine, unless the node holds a single cut or none.
func (h *host) bound() (engine.Outcome, error) {
	n := h.node
	signs, feasible, ended := n.signs(h.ctx)
	if ended != nil {
		return engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}, nil
	}
	if feasible && len(signs) > 1 && slices.Contains(signs, 0) {
		return h.Worker.Process(h.ctx, n.Pool.Component, engine.Node{Path: n.Path, Bound: n.Bound, Warm: n.Warm}, h)
	}
	out := engine.Outcome{Bound: math.Inf(-1), Evidence: func() evidence.Record { return evidence.Record{Kind: evidence.Trivial} }}
	if feasible {
		side := make([]bool, len(signs))
		for v, sign := range signs {
			side[v] = sign > 0
		}
		h.Offer(side)
		out.Bound = n.Pool.Weigh(side)
		out.Next = engine.Solved{List: func(engine.Wanted) (*big.Int, bool) { return big.NewInt(1), true }}
	}
	return out, nil
}

// tighten takes a bound if it is lower. It needs no record if the present
// bound, which has its proof already, is as good in integers.
func (h *host) tighten(bound float64, why engine.Evidence) (lower bool) {
	if !(bound < h.node.IntegerBound()+float64(h.lattice.Step)) {
		return false
	}
	bound = h.roundDown(bound)
	if len(h.node.Pool.Rows) > 0 {
		bound = max(bound, h.node.Pool.LeastBound())
	}
	if bound >= h.node.Bound {
		return false
	}
	if h.Prove && math.Floor(bound) < h.node.IntegerBound() {
		h.records = [][]byte{h.encode(why(), math.Floor(bound))}
	}
	h.node.Bound = bound
	return true
}

// roundDown lowers a bound to the lattice, and keeps a fraction that orders
// equal ones. A bound that prunes as it is stays, so that its proof needs no lattice.
func (h *host) roundDown(bound float64) float64 {
	if h.lattice.Step == 1 || h.node.Pool.Prunes(bound) {
		return bound
	}
	floor := h.lattice.Floor(bound)
	rounded := floor + (bound-floor)/float64(h.lattice.Step)
	if rounded >= floor+1 {
		rounded = floor // the fraction was rounded up
	}
	return rounded
}

func (h *host) encode(r evidence.Record, bound float64) []byte {
	r.Part, r.Path, r.Bound = h.node.Pool.Index, h.node.Path, bound
	return h.encoder.Encode(r)
}

func (h *host) watched() bool { return h.Observer != nil && h.node.IsRoot() }

func (h *host) Cutoff() float64        { return h.lattice.Ceil(h.node.Pool.Cutoff()) }
func (h *host) Incumbent() []bool      { return h.node.Pool.Best().Side }
func (h *host) Offer(side []bool) bool { return h.node.Pool.Offer(side) }

func (h *host) Round(vectors *mat.Dense, hyperplanes int) {
	h.Improver.Round(h.ctx, h.node.Pool, vectors, hyperplanes)
}

func (h *host) Improve(bound float64, why engine.Evidence) {
	if h.tighten(bound, why) && h.watched() {
		h.Observer.Tighten(h.node.Bound, h.records)
		h.records = nil
	}
}

// Tick also stops the engine once a better cut has overtaken the node.
func (h *host) Tick(work float64) {
	if h.watched() {
		h.Observer.Tick()
	}
	h.Improver.KeepPace(h.ctx, h.node.Pool, work)
	h.node.Pool.FillList(h.ctx)
	if h.node.Prunable() {
		h.enough()
	}
}

func (h *host) Idle() int {
	if h.Observer == nil {
		return 0
	}
	return h.Observer.Idle()
}
