package node

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/proof/evidence"
)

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
		return h.Worker.Process(h.ctx, n.Pool.Component, engine.Node{
			Path: n.Path, Bound: n.Bound, Warm: n.Warm, Prove: h.Prove, OneOptimum: n.Pool.Wanted() == engine.Wanted{}, MaxBytes: h.MaxBytes,
		}, h)
	}
	out := engine.Outcome{Bound: math.Inf(-1), Evidence: func() evidence.Record { return evidence.Record{Kind: evidence.Trivial} }}
	if feasible {
		side := make([]bool, len(signs))
		for v, sign := range signs {
			side[v] = sign > 0
		}
		h.Offer(side)
		out.Bound = n.Pool.Weigh(side)
		out.Next = engine.Solved{
			List:  func(int) bool { return true },
			Count: func(int) (model.Spectrum, bool) { return model.OneCut(out.Bound), true },
		}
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
	// Under rows, elimination may count the levels sooner than neighbours give a cutoff.
	if p := h.node.Pool; p.Wanted().Levels == 0 || len(p.Rows) == 0 || !h.node.IsRoot() {
		h.node.Pool.FillList(h.ctx)
	}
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
