// Package constrained is the engine for a component with rows, whether they are
// stated or were found in its penalties. It propagates them, enumerates small nodes,
// and leaves the others to the semidefinite engine.
package constrained

import (
	"context"
	"math"

	"github.com/maxcut/maxcut/internal/engine"
	"github.com/maxcut/maxcut/internal/engine/sdp"
	"github.com/maxcut/maxcut/internal/model"
	"github.com/maxcut/maxcut/internal/model/rows"
	"github.com/maxcut/maxcut/internal/proof/evidence"
	"github.com/maxcut/maxcut/relax"
)

// An Engine bounds the cuts that obey a component's Rows. If it has none, the
// engine bounds all cuts, and uses the Penalties only to get there sooner.
type Engine struct{ Form relax.Form }

// termBytes is what the sparse form holds for a term of a row, with its products.
const termBytes = 1 << 10

func (e Engine) sdp() sdp.Engine { return sdp.Engine{Form: e.Form, Hidden: true} }

// Suits reports whether c is for this engine. Penalties are no reason to leave the sparse form.
func Suits(c *model.Component) bool {
	return len(c.Rows) > 0 || len(c.Penalties) > 0 && !sdp.Engine{}.IsSparse(c)
}

// Bytes implements engine.Engine.
func (e Engine) Bytes(c *model.Component) int64 {
	n := int64(c.Order())
	if e.sdp().IsSparse(c) {
		bytes := e.sdp().Bytes(c)
		for _, row := range c.Rows {
			bytes += termBytes * int64(len(row.Terms))
		}
		return bytes
	}
	return e.sdp().Bytes(c) + 24*n*n + 80*n*int64(len(c.Rows)+len(c.Penalties))
}

// NewWorker implements engine.Engine.
func (e Engine) NewWorker(seed uint64) engine.Worker { return worker{sdp.NewWorker(e.sdp(), seed)} }

// DecodeState implements engine.Engine.
func (e Engine) DecodeState(data []byte) (engine.State, error) { return e.sdp().DecodeState(data) }

type worker struct{ sdp *sdp.Worker }

// Process implements engine.Worker.
func (w worker) Process(ctx context.Context, c *model.Component, n engine.Node, host engine.Host) (engine.Outcome, error) {
	signs := model.Signs(c.Order(), n.Path)
	if len(n.Path) > 0 && signs[c.Reference()] != 1 { // a tree that was begun without the penalties
		return w.sdp.Process(ctx, c, n, host)
	}
	feasible, ended := rows.Propagate(ctx, c, signs)
	if ended != nil {
		return engine.Outcome{Bound: math.Inf(1), Next: engine.Interrupted{}}, nil
	}
	if !feasible {
		return engine.Outcome{Bound: math.Inf(-1), Evidence: bareEvidence(evidence.Trivial)}, nil
	}
	index := make([]int32, len(signs))
	if order := model.Number(index, signs); len(c.Rows) > 0 && order <= maxEnumerated {
		e := enumeration{signs: signs, index: index, order: order}
		return engine.Outcome{Bound: e.run(c, host), Evidence: bareEvidence(evidence.Enumerated)}, nil
	}
	return w.sdp.Bound(ctx, c, n, signs, host)
}

func bareEvidence(kind evidence.Kind) engine.Evidence {
	return func() evidence.Record { return evidence.Record{Kind: kind} }
}
